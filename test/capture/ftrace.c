#include <test/capture/expect.h>

#define AT(time) "  lamp-2044 [000] .... " time ": "
#define WRITE "i2c_write: i2c-1 #0 a=050 f=0000 l=2 [fe-c5]\n"
#define READ "i2c_read: i2c-1 #1 a=050 f=0001 l=1\n"
#define REPLY "i2c_reply: i2c-1 #1 a=050 f=0001 l=1 [80]\n"
#define RESULT(count, result) "i2c_result: i2c-1 n=" #count " ret=" #result "\n"
#define OTHER "i2c_write: i2c-2 #0 a=020 f=0000 l=0 []\ni2c_result: i2c-2 n=1 ret=1\n"

Test(ftrace, transfers) {
    static const example examples[] = {
        {"# tracer: nop\n#\n" AT("1.000001") "sched_switch: x\n" AT("1.000002") WRITE AT("1.000003")
             READ AT("1.000004") REPLY AT("1.000005") RESULT(2, 2),
         "[1000002000] w@50 fe c5 [1000003000] r@50 80 [1000005000] STOP"},
        {"[  151.270000][   T34] " WRITE, "[151270000000] w@50 fe c5 STOP"},
        {WRITE READ RESULT(2, -121) WRITE READ RESULT(2, 1),
         "w@50 NACK STOP w@50 fe c5 r@50 NACK STOP"},
        {REPLY RESULT(2, 2) WRITE WRITE, "w@50 fe c5 STOP w@50 fe c5 STOP"},
        {WRITE "i2c_write: i2c-1 #1 a=050 f=4000 l=1 [01]\n" RESULT(2, 2), "w@50 fe c5 01 STOP"},
        {WRITE READ RESULT(2, 2), "w@50 fe c5 ! line 3: the read above has no i2c_reply"},
        {WRITE RESULT(1, 1) RESULT(1, 1), "w@50 fe c5 STOP ! line 3: an earlier line"},
        {WRITE RESULT(1, 1) WRITE, "w@50 fe c5 STOP w@50 fe c5 STOP ! the trace is cut off"},
        {WRITE "CPU:0 [LOST 9 EVENTS]\n", "! line 2: the kernel lost events"},
        {"i2c_write: i2c-1 #0 a=050 f=0000 l=2 [fe-", "! line 1, column 38: '[fe-' is not a list"},
        {"i2c_write: i2c-1 #0 a=150 f=0010 l=0 []", "! line 1: only 7-bit addresses"},
        {AT("2.000000") WRITE AT("1.000000") RESULT(1, 1), "! line 2, column 24: time runs back"},
        {AT("1.000000") "sched_switch: x\n", "! the trace has no i2c_write"},
        {AT("1.000000") "panel_i2c_write: i2c-1 enter\n" WRITE, "w@50 fe c5 STOP"},
        {AT("1.000000") "i2c_write: (i2c_write+0x0/0x90)\n" WRITE, "w@50 fe c5 STOP"},
        {"cpus=4\n lamp-20 [000] 1.000000001: i2c_write:            i2c-1 #0 a=050 f=0000 l=1 [fe]",
         "[1000000001] w@50 fe STOP"},
        {"i2c_write: i2c-1 #0 a=050 f=0000 l=2 [0xb6f2d664hD]",
         "! line 1, column 38: this trace-cmd"},
        {"lamp 20 [000] 1.000001: i2c:" WRITE, "[1000001000] w@50 fe c5 STOP"},
        {"[    0.500000] Booting Linux\n[    1.000000] " WRITE, "[1000000000] w@50 fe c5 STOP"},
        {OTHER WRITE, "w@20 STOP ! line 3: the trace has the adapters i2c-2 and i2c-1"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
    expect_trace(WRITE, reading(LUMISNIFF_SPI, WRITE), "! it holds I2C traffic, not spi");
}

#define TIMES_8(text, between)                                                                     \
    text between text between text between text between text between text between text between text
#define LONG_WRITE "i2c_write: i2c-1 #0 a=050 f=0000 l=193 [" TIMES_8(TIMES_8("7f", "-"), "-") "]\n"
#define SHOWN "w@50 " TIMES_8(TIMES_8("7f", " "), " ") " STOP "

Test(ftrace, a_message_that_the_kernel_shortens_does_not_end_the_trace) {
    static const char text[] = WRITE LONG_WRITE LONG_WRITE WRITE;
    expect_trace(text, reading(LUMISNIFF_I2C, text),
                 "w@50 fe c5 STOP " SHOWN SHOWN "w@50 fe c5 STOP ! line 2: the kernel shows only "
                 "the first 64 bytes of this message (messages like it in all: 2)");
}

Test(ftrace, a_pin_chooses_the_adapter) {
    static const char text[] = WRITE OTHER RESULT(1, 1);
    capture_options options = {.bus = LUMISNIFF_I2C, .pins[LUMISNIFF_PIN_SDA] = "i2c-1"};
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "w@50 fe c5 STOP");
    options.pins[LUMISNIFF_PIN_SDA] = "i2c-3";
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "! --pin names an");
}

#define SMBUS(event, fields) "smbus_" event ": i2c-1 a=050 f=0000 c=fe " fields "\n"
#define BYTE_WRITE SMBUS("write", "BYTE_DATA l=1 [c5]")
#define BYTE_WRITTEN SMBUS("result", "BYTE_DATA wr res=0")
#define BYTE_READ SMBUS("read", "BYTE_DATA")

Test(ftrace, smbus_protocols) {
    static const example examples[] = {
        {SMBUS("write", "QUICK l=0 []") SMBUS("read", "QUICK") SMBUS("reply", "QUICK l=0 []"),
         "w@50 STOP r@50 STOP"},
        {SMBUS("write", "BYTE l=0 []") SMBUS("read", "BYTE") SMBUS("reply", "BYTE l=1 [01]"),
         "w@50 fe STOP r@50 01 STOP"},
        {BYTE_WRITE BYTE_READ SMBUS("reply", "BYTE_DATA l=1 [01]"),
         "w@50 fe c5 STOP w@50 fe r@50 01 STOP"},
        {SMBUS("write", "WORD_DATA l=2 [34-12]") SMBUS("read", "WORD_DATA")
             SMBUS("reply", "WORD_DATA l=2 [78-56]"),
         "w@50 fe 34 12 STOP w@50 fe r@50 78 56 STOP"},
        {SMBUS("write", "BLOCK_DATA l=3 [02-aa-bb]") SMBUS("read", "BLOCK_DATA")
             SMBUS("reply", "BLOCK_DATA l=2 [01-cc]"),
         "w@50 fe 02 aa bb STOP w@50 fe r@50 01 cc STOP"},
        {SMBUS("write", "I2C_BLOCK_DATA l=3 [02-aa-bb]") SMBUS("read", "I2C_BLOCK_DATA")
             SMBUS("reply", "I2C_BLOCK_DATA l=2 [01-cc]"),
         "w@50 fe aa bb STOP w@50 fe r@50 cc STOP"},
        {SMBUS("write", "PROC_CALL l=2 [34-12]") SMBUS("reply", "PROC_CALL l=2 [78-56]"),
         "w@50 fe 34 12 r@50 78 56 STOP"},
        {SMBUS("write", "BLOCK_PROC_CALL l=2 [01-aa]") SMBUS("result", "BLOCK_PROC_CALL wr res=0"),
         "doubt-bytes w@50 fe 01 aa r@50 STOP"},
        // The packet error codes are the usual test vectors of the MLX90614.
        {"smbus_read: i2c-1 a=05a f=0004 c=7 WORD_DATA\n"
         "smbus_reply: i2c-1 a=05a f=0004 c=7 WORD_DATA l=2 [d2-3a]\n"
         "smbus_write: i2c-1 a=05a f=0004 c=22 WORD_DATA l=2 [07-c8]\n",
         "w@5a 07 r@5a d2 3a 30 STOP w@5a 22 07 c8 48 STOP"},
        {BYTE_READ SMBUS("result", "BYTE_DATA rd res=-6"), "w@50 NACK STOP"},
        {BYTE_READ SMBUS("result", "BYTE_DATA rd res=-95"), ""},
        {BYTE_READ SMBUS("result", "BYTE_DATA rd res=0"),
         "! line 2: the read above has no smbus_r"},
        {BYTE_WRITTEN BYTE_WRITE BYTE_WRITTEN, "w@50 fe c5 STOP"},
        {BYTE_WRITE BYTE_WRITTEN BYTE_WRITE, "w@50 fe c5 STOP w@50 fe c5 STOP ! the trace is cut"},
        {BYTE_WRITTEN, "! the trace has no smbus_write"},
        {SMBUS("write", "TRIPLE l=0 []"), "! line 1, column 38: 'TRIPLE' is not a protocol"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
}

Test(ftrace, smbus_among_i2c_events_gives_each_transfer_once) {
    static const example examples[] = {
        {AT("1.000000") BYTE_WRITE AT("2.000000") WRITE AT("3.000000") RESULT(1, 1) AT("4.000000")
             BYTE_WRITTEN,
         "[2000000000] w@50 fe c5 [3000000000] STOP"},
        {AT("5.000010") BYTE_WRITE AT("5.000300") BYTE_WRITTEN AT("5.001000") WRITE AT("5.001300")
             RESULT(1, 1),
         "[5000010000] w@50 fe c5 [5000300000] STOP [5001000000] w@50 fe c5 [5001300000] STOP"},
        {BYTE_READ "i2c_write: i2c-1 #0 a=050 f=0000 l=1 [fe]\n" READ REPLY RESULT(2, 2)
             SMBUS("reply", "BYTE_DATA l=1 [80]") SMBUS("result", "BYTE_DATA rd res=0"),
         "w@50 fe r@50 80 STOP"},
        {BYTE_WRITE WRITE BYTE_WRITE WRITE WRITE,
         "w@50 fe c5 STOP w@50 fe c5 STOP w@50 fe c5 STOP"},
        {SMBUS("write", "BYTE_DATA l=1 [00]") WRITE, "w@50 fe 00 STOP w@50 fe c5 STOP"},
        {WRITE BYTE_WRITTEN WRITE BYTE_WRITTEN, "w@50 fe c5 STOP w@50 fe c5 STOP"},
        {BYTE_WRITE BYTE_WRITTEN BYTE_WRITTEN, "w@50 fe c5 STOP doubt-transfers"},
        {OTHER BYTE_WRITE, "w@20 STOP doubt-pins"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
}

#define SENSOR "smbus_write: i2c-0 a=02d f=0000 c=1 BYTE_DATA l=1 [02]\n"

Test(ftrace, an_adapter_with_only_smbus_calls_gives_way) {
    static const example examples[] = {
        {SENSOR SENSOR WRITE RESULT(1, 1) SENSOR, "w@50 fe c5 STOP"},
        {SENSOR "# " OTHER, "! line 3: the trace has the adapters i2c-0 and i2c-2"},
        {BYTE_WRITE BYTE_WRITTEN OTHER, "doubt-pins w@20 STOP"},
        {SENSOR, "w@2d 01 02 STOP"},
        {SENSOR BYTE_WRITE, "! line 2: the trace has the adapters i2c-0 and i2c-1"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
}

#define SELECT "spi_set_cs: spi0.0 activate\n"
#define DESELECT "spi_set_cs: spi0.0 deactivate\n"
#define MESSAGE "spi_message_start: spi0.0 000000004372ce45\n"
#define DONE(lengths) "spi_message_done: spi0.0 000000004372ce45 len=" lengths "\n"
#define HALF(event, length, tx, rx)                                                                \
    "spi_transfer_" event ": spi0.0 00000000aabbccdd len=" #length " tx=[" tx "] rx=[" rx "]\n"
#define SEND(length, tx) HALF("start", length, tx, "") HALF("stop", length, tx, "")
#define ELSEWHERE "spi_transfer_stop: spi0.1 00000000aabbccdd len=1 tx=[02] rx=[]\n"

Test(ftrace, spi) {
    static const example examples[] = {
        {AT("5.000010") SELECT AT("5.000020") HALF("start", 2, "20-01", "00-00") AT("5.000040")
             HALF("stop", 2, "20-01", "12-34") AT("5.000050") DESELECT,
         "[5000020000] 20 01 /12 /34 [5000050000] LATCH"},
        // One buffer for both directions, and none to send from.
        {SELECT HALF("start", 1, "de", "de") HALF("stop", 1, "12", "12") DESELECT, "de /12 LATCH"},
        {SELECT HALF("stop", 2, "", "12-34") DESELECT, "00 00 /12 /34 LATCH"},
        // The chip select decides, within a message and across messages.
        {MESSAGE SELECT SEND(1, "0e") DESELECT SELECT SEND(1, "02") DONE("2/2")
             MESSAGE SEND(1, "02") DESELECT DONE("1/1"),
         "0e LATCH 02 02 LATCH"},
        {MESSAGE SEND(1, "20") SEND(2, "00-01") DONE("3/3") MESSAGE SEND(1, "08") DONE("1/1"),
         "20 00 01 LATCH 08 LATCH"},
        {SEND(2, "0e-0e") SEND(2, "08 08"), "0e 0e LATCH 08 08 LATCH"},
        {HALF("start", 1, "0e", "55") HALF("start", 1, "08", "55"), "0e LATCH 08 LATCH"},
        {HALF("stop", 1, "0e", "") DESELECT DONE("1/1"), "0e LATCH?"},
        {"spi_set_cs: spi0.1 deactivate, cs_high\n" SELECT SEND(1, "0e") DESELECT, "0e LATCH"},
        {SEND(1, "0e") ELSEWHERE,
         "0e ! line 3: the trace has the devices spi0.0 and spi0.1; choose"},
        {"spi_transfer_start: spi0.0 aabbccdd len=2\n", "! line 1: the transfer has no tx="},
        {HALF("start", 2, "0e", ""), "! line 1, column 51: 'tx=[0e]' is not a list of 2 bytes"},
        {WRITE SEND(1, "0e"), "0e LATCH"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_SPI, examples);
    EXPECT_EXAMPLES(LUMISNIFF_VSB, examples);
    expect_trace("", reading(LUMISNIFF_I2C, SEND(1, "0e")), "! it holds SPI traffic, not i2c");
}

Test(ftrace, spi_that_the_trace_leaves_open_is_a_doubt) {
    static const example examples[] = {
        {SEND(1, "20") SEND(1, "00"), "20 doubt-transfers LATCH 00 LATCH"},
        {MESSAGE SEND(1, "0e") SEND(1, "0e") DONE("2/2"), "0e 0e doubt-transfers LATCH"},
        {SELECT SEND(1, "de") HALF("stop", 1, "", "12") DESELECT,
         "de doubt-bytes 00 /00 /12 LATCH"},
        {SELECT HALF("stop", 1, "12", "12") DESELECT, "doubt-bytes 12 /12 LATCH"},
        {MESSAGE HALF("start", 1, "0e", "") DONE("0/1"), "doubt-bytes 0e LATCH"},
        {"spi_setup: spi0.0 setup mode 0, 16 bits/w, 1000000 Hz max --> 0\n" SEND(2, "0e-0e"),
         "doubt-bytes 0e 0e LATCH"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_SPI, examples);
}

Test(ftrace, a_transfer_that_the_kernel_shortens) {
    static const char text[] =
        SELECT SEND(98, TIMES_8(TIMES_8("60", "-"), "-")) DESELECT SELECT SEND(1, "08") DESELECT;
    expect_trace(text, reading(LUMISNIFF_SPI, text),
                 TIMES_8(TIMES_8("60", " "),
                         " ") " LATCH? 08 LATCH ! line 2: the kernel shows only "
                              "the first 64 bytes of this message (messages like it in all: 1)");
}

Test(ftrace, a_pin_chooses_the_device) {
    static const char text[] = WRITE SEND(1, "0e") ELSEWHERE;
    capture_options options = {.bus = CAPTURE_ANY_BUS, .pins[LUMISNIFF_PIN_LAT] = "spi0.1"};
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "spi: 02 LATCH");
    options.pins[LUMISNIFF_PIN_LAT] = "spi1.0";
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "! --pin names a device");
}

Test(ftrace, the_first_traffic_settles_the_bus) {
    static const example examples[] = {
        {"# tracer: nop\n", ""},
        {DESELECT BYTE_WRITE, "i2c: w@50 fe c5 STOP"},
        {SELECT SEND(1, "0e") DESELECT, "spi: 0e LATCH"},
        {WRITE RESULT(1, 1) SEND(1, "0e"), "i2c: w@50 fe c5 STOP doubt-bus"},
    };
    EXPECT_EXAMPLES(CAPTURE_ANY_BUS, examples);
}
