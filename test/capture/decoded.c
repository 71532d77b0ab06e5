/// What the core of the tables works out, and where it doubts.
#include <test/capture/expect.h>
#include <test/support/shell.h>

#include <stdio.h>

#define SERIAL "Time [s],Value,Parity Error,Framing Error\n"
#define SPI "Time [us],Packet ID,MOSI,MISO\n"
#define I2C "Time [us],Packet ID,Address,Data,Read/Write,ACK/NAK\n"
#define KINGST "Time[s],Packet ID,Address,Read/Write,Data\n"

#define SENT(time, byte) #time ",0,0x" #byte ",\n"
#define WRITTEN(time, device, byte) #time ",0,0x" #device ",0x" #byte ",Write,ACK\n"
#define READ(time, device, byte) #time ",1,0x" #device ",0x" #byte ",Read,NAK\n"

static void expect_with(capture_options options, const char *text, const char *symbols) {
    expect_trace(text, reading_of(text, strlen(text), options, false, 4096), symbols);
}

/// Rows 4 us apart with a packet ID that never changes. A `|` is a pause of 100 us more.
static void expect_chain(const char *bytes, const char *symbols) {
    char text[4096] = SPI;
    unsigned time = 0;
    for (const char *next = bytes; *next != '\0'; next++) {
        time += *next == '|' ? 100 : 0;
        if (*next != '|' && *next != ' ') {
            (void)sprintf(text + strlen(text), "%u,0,0x%.2s,\n", time += 4, next++);
        }
    }
    expect_trace(bytes, reading(LUMISNIFF_SPI, text), symbols);
}

#define FC0 "20 00 00 00 00 00 0b"
#define FC1 "22 00 00 00 00 00 01"

Test(decoded, a_chain_without_ids_goes_by_pauses_and_frames) {
    expect_chain(FC0 " " FC0 "|" FC1 " " FC1, FC0 " " FC0 " LATCH " FC1 " " FC1 " LATCH");
    expect_chain(FC0 " " FC1, FC0 " " FC1 " LATCH");
    expect_chain("20 00 00|00 00 00 0b|" FC1, FC0 " LATCH " FC1 " LATCH");
    expect_chain("a0 ff ff ff ff ff ff|02", "a0 LATCH ff ff ff ff ff ff LATCH 02 LATCH");
    expect_chain("02 02|02|0e 0e", "doubt-transfers 02 02 LATCH 02 LATCH 0e 0e LATCH");
    expect_chain("20 00 11|20 01 22|20 02 33",
                 "doubt-transfers 20 00 11 LATCH 20 01 22 LATCH 20 02 33 LATCH");
    expect_chain("ff 01 02", "ff 01 02 LATCH");

    static const char even[] = SPI SENT(0, FF) SENT(10000, FE) SENT(20000, FD);
    expect_with((capture_options){.bus = LUMISNIFF_SPI}, even, "ff fe fd doubt-transfers LATCH");
    expect_with((capture_options){.bus = LUMISNIFF_SPI, .gap = 1000000}, even,
                "ff LATCH fe LATCH fd LATCH");
}

#define ONE_BYTE_WRITES I2C WRITTEN(1000, 27, 11) WRITTEN(1230, 27, 22) WRITTEN(1460, 27, 33)
#define STALL(third, fourth)                                                                       \
    I2C WRITTEN(0, 50, 00) WRITTEN(23, 50, 11) WRITTEN(third, 50, 22) WRITTEN(fourth, 50, 33)

Test(decoded, i2c_without_ids_goes_by_pauses) {
    static const example examples[] = {
        {ONE_BYTE_WRITES, "doubt-transfers w@27 11 22 33 STOP"},
        {ONE_BYTE_WRITES WRITTEN(1690, 21, 44),
         "doubt-transfers w@27 11 STOP w@27 22 STOP w@27 33 STOP w@21 44 STOP"},
        {I2C WRITTEN(0, 27, 11) WRITTEN(91, 27, 22), "w@27 11 22 STOP"},
        {STALL(65, 88), "doubt-transfers w@50 00 11 22 33 STOP"},
        {STALL(92, 115), "doubt-transfers w@50 00 11 STOP w@50 22 33 STOP"},
        {STALL(1000, 1023), "w@50 00 11 STOP w@50 22 33 STOP"},
        {I2C WRITTEN(0, 50, FD) WRITTEN(23, 50, 01) WRITTEN(66, 50, 00) WRITTEN(89, 50, FF),
         "w@50 fd 01 STOP w@50 00 ff STOP"},
        {STALL(75, 98) WRITTEN(150, 51, 44), "w@50 00 11 STOP w@50 22 33 STOP w@51 44 STOP"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
    capture_options options = {.bus = LUMISNIFF_I2C, .gap = 100000};
    expect_with(options, ONE_BYTE_WRITES, "w@27 11 STOP w@27 22 STOP w@27 33 STOP");
    expect_with(options, STALL(92, 115), "w@50 00 11 22 33 STOP");
}

#define THEN_READ(time) I2C WRITTEN(1000, 50, 10) WRITTEN(1090, 50, 11) READ(time, 50, 22)

Test(decoded, a_late_read_follows_a_stop) {
    static const example examples[] = {
        {THEN_READ(1290), "w@50 10 11 r@50 22 STOP"},
        {THEN_READ(6000), "doubt-restart w@50 10 11 STOP r@50 22 STOP"},
        {THEN_READ(3500000), "w@50 10 11 STOP r@50 22 STOP"},
        {I2C WRITTEN(0, 50, 10) READ(3500000, 50, 22), "w@50 10 STOP r@50 22 STOP"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
    capture_options options = {.bus = LUMISNIFF_I2C, .gap = 10000000};
    expect_with(options, THEN_READ(6000), "w@50 10 11 r@50 22 STOP");
    options.gap = 1000000;
    expect_with(options, THEN_READ(6000), "w@50 10 11 STOP r@50 22 STOP");
}

Test(decoded, the_width_of_addresses) {
    static const example examples[] = {
        {KINGST "0.001,0,0x60,Write,0xFE 0xC5\n0.002,1,0x60,Write,0xFD 0x04\n",
         "w@30 fe c5 STOP w@30 fd 04 STOP"},
        {KINGST "1,0,0x60,Write,0x00 0x01\n", "w@30 00 01 STOP"},
        {I2C WRITTEN(0, 60, FE), "w@30 fe STOP"},
        {I2C WRITTEN(0, 60, 00), "doubt-address w@60 00 STOP"},
        {I2C WRITTEN(0, 4E, 00), "doubt-address w@4e 00 STOP"},
        {I2C WRITTEN(0, 78, 00), "w@3c 00 STOP"},
        {I2C WRITTEN(0, 74, 00), "w@74 00 STOP"},
        {I2C WRITTEN(0, 0C, 00), "w@0c 00 STOP"},
        {I2C WRITTEN(0, 10, 00), "doubt-address w@10 00 STOP"},
        {I2C WRITTEN(0, 4E, 00) READ(200, 4E, 01), "w@4e 00 r@4e 01 STOP"},
        {I2C WRITTEN(0, 4E, 00) READ(200, 4F, 01), "w@27 00 r@27 01 STOP"},
        {I2C WRITTEN(0, A0, 00) WRITTEN(200, 27, 01), "doubt-address w@50 00 STOP w@13 01 STOP"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
    capture_options options = {.bus = LUMISNIFF_I2C, .address_bits = 8};
    expect_with(options, I2C WRITTEN(0, 4E, 00), "w@27 00 STOP");
    options.address_bits = 7;
    expect_with(options, I2C WRITTEN(0, 60, FE), "w@60 fe STOP");
    expect_with(options, I2C WRITTEN(0, A0, FE), "! line 2: 0xA0 is not the address of this");
}

Test(decoded, the_radix_of_a_lone_digit) {
    static const example examples[] = {
        {SERIAL "1,5,,\n2,7,,\n", "doubt-bytes 35 37"},
        {SERIAL "1,5,,\n2,'7',,\n", "35 07"},
        {SERIAL "1,5,,\n2,17,,\n", "05 11"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
    expect_with((capture_options){.radix = CAPTURE_DECIMAL}, SERIAL "1,5,,\n", "05");
    expect_with((capture_options){.radix = CAPTURE_ASCII}, SERIAL "1,5,,\n", "35");
    expect_with((capture_options){.radix = CAPTURE_HEX}, SERIAL "1,17,,\n2,0A,,\n", "17 0a");
}

Test(decoded, a_value_that_the_file_ends_in) {
    static const example examples[] = {
        {"uart-1: 82\nuart-1: 55\nuart-1: 5", "doubt-bytes 82 55 ! line 3: the file is cut off"},
        {"uart-1: 8F\nuart-1: C", "8f ! line 2: the file is cut off inside this value"},
        {"uart-1: 8F\nuart-1: 13", "8f 13"},
        {"uart-1: 199\nuart-1: 13", "doubt-bytes c7 0d"},
        {"uart-1: 199\nuart-1: 13\n", "c7 0d"},
        {"uart-1: 130\nuart-1: 85", "82 55"},
        {"uart-1: [8F]\nuart-1: [", "doubt-bytes 8f 5b"},
        {"uart-1: [8F]\nuart-1: 7", "8f 37"},
        {"uart-1: [8F]\nuart-1:", "8f ! line 2, column 8: a value is missing"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(decoded, two_lines_that_talk_at_once) {
    expect_with((capture_options){0},
                "name,type,start_time,duration,data\nTX,data,1,1,0x82\nRX,data,1.1,1,0x55\n",
                "doubt-pins 82 55");
}

/// Converts `head`, 17,000 times `row` and then `last`, and gives what the command says of it.
static const char *said_of_late_row(const char *head, const char *row, const char *last) {
    return shell("(echo '%s'; seq 17000 | sed 's/.*/%s/'; echo '%s') | "
                 "lumiwire convert --to hex - > /dev/null",
                 head, row, last)
        .err;
}

Test(decoded, evidence_beyond_the_first_rows_is_not_lost) {
    static const char *const cases[][4] = {
        {"Time,Value", "&,5", "18000,130", "line 17002: this value is in the radix dec"},
        {"Time,Packet ID,Address,Data,Read/Write", "&,&,0x50,0x00,Write", "18000,0,0xA0,0x00,Write",
         "[doubt-address] Addresses were taken to have 7 bits, but 0xA0 in line 17002"},
        {"name,type,start_time,duration,data", "U,data,&,0,0x00", "S,enable,18000,0,",
         "[doubt-bus]"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const char *const said = said_of_late_row(cases[i][0], cases[i][1], cases[i][2]);
        cr_expect(strstr(said, cases[i][3]) != NULL, "%s gives %s", cases[i][1], said);
    }
}

Test(decoded, the_options_that_doubts_name) {
    const shell_result result =
        shell("printf 'Time,Packet ID,Address,Data,Read/Write\\n1,0,78,5,W\\n2,0,78,6,W\\n' | "
              "lumiwire convert --to hex --bus i2c --address-bits 8 --gap 0.5 --radix dec -");
    cr_expect_str_eq(result.out, "[1.000000] w1@0x27 0x05\n[2.000000] w1@0x27 0x06\n");
    cr_expect_str_eq(result.err, "");
}
