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
        {AT("1.000000") "smbus_write: i2c-1 a=050\n", "! the trace has no i2c_write"},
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
