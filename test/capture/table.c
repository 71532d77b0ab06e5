#include <test/capture/expect.h>

#define SERIAL_1 "Time [s],Value,Parity Error,Framing Error\n"
#define SPI_1 "Time [s],Packet ID,MOSI,MISO\n"
#define I2C_1 "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n"
#define SERIAL_2 "name,type,start_time,duration,\"data\",\"error\"\n"
#define SPI_2 "name,type,start_time,duration,\"mosi\",\"miso\"\n"
#define I2C_2 "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n"

Test(table, logic1_serial) {
    static const example examples[] = {
        {SERIAL_1 "-0.5,0x00,,Error\n5.2e-006,0x55,,\n1,0x82,,Error\n",
         "[-500000000] BREAK [5200] 55 [1000000000] 82"},
        {SERIAL_1 "1,'0',,\n2,0,,\n3,COMMA,,\n4,' ',,\n5,\\r,,\n6,'225' (0xE1),,\n7,\",,\n8,',,\n"
                  "9,;,,\n10,A (0x41),,\n",
         "00 30 2c 20 0d e1 22 27 3b 41"},
        {SERIAL_1 "1,5,,\n2,130,,\n3,0b  1000  0010,,\n", "05 82 82"},
        {"Lamp test\n\nTIME [MS];VALUE;Parity Error;Framing Error\n0,5;0x82;;\n;;;\n",
         "[500000] 82"},
        {SERIAL_1 "0,0625,0x82,,\n", "[62500000] 82"},
        {SERIAL_1 "# a, b\n#DIV/0!,0x82,,\n", "! line 3, column 1: '#DIV/0!' is not a time"},
        {SERIAL_1 "1,0x182,,\n", "! line 2, column 3: '0x182' is not a byte"},
        {SERIAL_1 "1,a,,\n2,130,,\n", "! line 2, column 3: the values could be decimal or"},
        {SERIAL_1 "2,0x01,,\n1,0x02,,\n", "01 ! line 3, column 1: time runs backwards"},
        {SERIAL_1 "1,0x01,,\n2,0x0", "01 ! line 3: the file is cut off inside this row"},
        {SERIAL_1 "1,0x01,,,0x02\n", "! line 2: it has more cells than the 4 of the header"},
        {I2C_1, "! it holds I2C traffic, not lumibus; give --bus i2c"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(table, logic1_spi) {
    static const example examples[] = {
        {SPI_1 "1,0,0x05,0xFF\n2,0,0x06,0xFE\n3,,0x07,0xFD\n",
         "[1000000000] 05 /ff [2000000000] 06 /fe LATCH [3000000000] 07 /fd LATCH"},
        {"0.21,0,0x05,\n0.22,1,0x06,\n", "05 LATCH 06 LATCH"},
        {"```\n" SPI_1 "1,0.0,0x05,\n2,1.0,0x06,\n```\n", "05 LATCH 06 LATCH"},
        {SPI_1 "1,0,0xCD00,0x5B5C\n", "cd 00 /5b /5c LATCH"},
        {SPI_1 "1,0,\",\"\n", "22 /22 LATCH"},
        {SPI_1 "1,0,0x01,0x02\n2,0,0x03,\n", "01 /02 ! line 3, column 10: MISO must have"},
        {SPI_1 "1,0,,0x02\n", "! line 2, column 5: a value is missing"},
        {SPI_1 "1,0,0x01,0x2", "! line 2, column 10: the file is cut off inside this value"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_VSB, examples);
}

Test(table, logic1_i2c) {
    static const example examples[] = {
        {I2C_1 "1,0,0xA0,0x00,Write,ACK\n9,0,0xA0,0x7A,Write,ACK\n10,1,0xA1,0xA5,Read,NAK\n"
               "11,,0xAA,,Write,NAK\n12,,0xAA,,Write,NAK\n13,4,0xA0,0x01,Write,NAK\n",
         "w@50 00 7a r@50 a5 STOP w@55 NACK STOP w@55 NACK STOP w@50 01 NACK STOP"},
        {I2C_1 "1,0,0x50,0x01,Write,ACK\n2,1,0x50,0x02,Read,NAK\n", "w@50 01 r@50 02 STOP"},
        {I2C_1 "1,0,0x78,0x01,Write,ACK\n2,1,0x79,0x02,Read,NAK\n", "w@3c 01 r@3c 02 STOP"},
        {I2C_1 "1,1,N,'0',Write,ACK\n2,2,N,4,Write,ACK\n", "w@4e 00 STOP w@4e 34 STOP"},
        {I2C_1 "1.0,0,0x50,0xFE,Write,ACK\n1.1,0,0x50,0xC5,Write,ACK\n"
               "1.31,0,0x50,0xFD,Write,ACK\n1.42,0,0x50,0x03,Write,ACK\n",
         "w@50 fe c5 STOP w@50 fd 03 STOP"},
        {"Time[s], Packet ID, Address, Read/Write, Data, ACK,\n1,0,0xA0,Write,0x01,ACK,\n"
         "2,1,0xA2,Write,,NAK,\n",
         "w@50 01 STOP w@51 NACK STOP"},
        {"Time[s],Packet ID,Address,Read/Write,Data\n1,0,0xA0,W,0xFE 0xC5\n2,0,0xA0,W,0xFD 0x03\n",
         "w@50 fe c5 STOP w@50 fd 03 STOP"},
        {I2C_1 "1,0,0x50,,Write,ACK\n2,0,,0x42,Write,ACK\n", "w@50 42 STOP"},
        {I2C_1 "1,0,0x50,0x01,Wrote,ACK\n", "! line 2, column 15: 'Wrote' is neither"},
        {I2C_1 "1,0,0x50,0x01,Write,NA\n", "! line 2, column 21: 'NA' is neither"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_I2C, examples);
}

Test(table, logic2_serial) {
    static const example examples[] = {
        {SERIAL_2 "\"A\",\"data\",1,0.5,0x00,\"framing\"\n\"A\",\"data\",2,0.5,0x55,\n",
         "[1000000000] BREAK [2000000000] 55"},
        {SERIAL_2 "A,data,2026-01-31T23:59:59.5+00:00,0.1,\",\",\nA,data,2026-02-01T01:00:00+01:00,"
                  "0.1,\\x82,\n",
         "[0] 2c [500000000] 82"},
        {SERIAL_2 "TX,data,1,1,0x82,\nRX,data,1.1,1,0x82,\nRX,data,2.1,1,0x82,\n", "82 82"},
        {SERIAL_2 "A,data,1,1,0x01,\nB,data,2,1,0x02,\n",
         "01 ! line 3: the table has rows of the analyzers 'A' and 'B'; choose with --pin rx="},
        {SERIAL_2 "A,date,1,1,0x01,\nA,data,2,1,0x02,\n", "! line 3: 'A' gave a row of an unknown"},
        {SPI_2 "SPI,enable,1,0,,\n", "! it holds SPI traffic, not lumibus; give --bus spi"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(table, a_pin_chooses_the_analyzer) {
    static const char text[] = SERIAL_2 "A,data,1,1,0x01,\nB,data,2,1,0x02,\nC,data,3,1,0x03,\n";
    capture_options options = {.pins[LUMISNIFF_PIN_RX] = "b"};
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "02");
    options.pins[LUMISNIFF_PIN_TX] = "C";
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "02 03");
    options.pins[LUMISNIFF_PIN_TX] = "D";
    expect_trace(text, reading_of(text, strlen(text), options, false, 9), "02 ! --pin names an");
}

Test(table, logic2_spi) {
    static const example examples[] = {
        {SPI_2 "S,result,1,0,0x01,0x02\nS,disable,2,0,,\nS,enable,3,0,,\nS,result,4,0,0x03,0x04\n"
               "S,disable,5,0,,\nS,enable,6,0,,\nS,disable,7,0,,\n",
         "01 /02 LATCH? 03 /04 LATCH"},
        {SPI_2 "S,result,1,0,0x01,\n", "01 ! the table does not show where transfers end"},
        {SPI_2 "S,enable,1,0,,\nS,error,2,0,,\n", "! line 3, column 3: the analyzer gave a row"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_SPI, examples);
}

Test(table, logic2_i2c_among_other_analyzers) {
    static const char text[] =
        I2C_2 "I,data,0,0,true,,,0x99\nI,start,1,0,,,,\nI,address,2,0,true,0x50,false,\n"
              "U,data,2.5,0,,,,0x77\nI,data,3,0,true,,,0x11\nI,start,4,0,,,,\n"
              "I,address,5,0,true,0x50,true,\nI,data,6,0,false,,,0x22\nI,stop,7,0,,,,\n"
              "I,start,8,0,,,,\nI,address,9,0,FALSE,0x55,FALSE,\nI,stop,10,0,,,,\n";
    expect_trace(text, reading(LUMISNIFF_I2C, text), "w@50 11 r@50 22 STOP w@55 NACK STOP");
    expect_trace(text, reading(LUMISNIFF_LUMIBUS, text), "77");
}
