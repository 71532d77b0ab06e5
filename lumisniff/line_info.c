#include <lumisniff/internal/line.h>

const lumi_finding_info lumisniff_line_findings[LUMISNIFF_LINE_FINDING_COUNT] = {
    [LUMISNIFF_BREAK_SHORT] =
        {"break-timing",
         "The break lasts {value:milli} us, and a chip needs 150 us to see a bus reset.",
         "Hold the line low for 150 us to 10 ms; a UART's own break of 10 to 13 bits is too "
         "short."},
    [LUMISNIFF_BREAK_LONG] =
        {"break-timing",
         "The line is low for {value:milli} ms, and a bus reset's break may last 10 ms at most.",
         "End the break by a timer; if none was meant, look for a short or a missing pull-up."},
    [LUMISNIFF_DELIMITER_SHORT] =
        {"break-timing",
         "The delimiter after the break lasts {value:milli} us, and a chip needs 2 us to see it.",
         "Leave the line high for 2 to 100 us before the sync byte."},
    [LUMISNIFF_DELIMITER_LONG] =
        {"break-timing",
         "The delimiter after the break lasts {value} us, and a chip waits only 100 us for the "
         "sync byte.",
         "Send 0x55 within 2 to 100 us of the break's end, with no interrupt or sleep between."},
    [LUMISNIFF_FRAMING] =
        {"framing", "The byte {value:hex} has no stop bit, so its frame is probably lost.",
         "Use 8 data bits and no parity, check the baud rate, and let only one side send at a "
         "time."},
    [LUMISNIFF_BAUD_CHANGED] =
        {"baud-changed",
         "The rate changes from {wanted} to {value} baud without a bus reset, so the chips still "
         "listen at the old one.",
         "Send a break and 0x55 at the new rate first."},
    [LUMISNIFF_BAUD_RANGE] = {"baud-range",
                              "The bus runs at {value} baud, to which a chip cannot synchronise.",
                              "Use 100000 to 1000000 baud."},
    [LUMISNIFF_CLOCK_FAST] = {"clock-too-fast",
                              "The clock runs at {value:milli} MHz, so the chip may miss bits.",
                              "Slow it to {wanted:milli} MHz or less."},
    [LUMISNIFF_BREAK_IS_BYTE] =
        {"break-timing",
         "A byte 0x00 stands in place of the break: the line is low for {value:milli} us, and a "
         "chip needs 150 us to see a bus reset.",
         "Hold the line low for 150 us to 10 ms, or send the 0x00 at 19200 to 57600 baud."},
    [LUMISNIFF_LATCH_SHORT] = {"latch-timing",
                               "LAT or CS is high for {value} ns, and a chip needs {wanted} ns to "
                               "take the transfer before it.",
                               "Wait between raising it and lowering it again."},
    [LUMISNIFF_DOUBT_GUESSED_BAUD] = {"doubt-baud",
                                      "Bytes were read at {value} baud, but no sync byte gives "
                                      "that rate, and their edges fit others too.",
                                      "Give the rate with --baud, or capture from a bus reset on."},
    [LUMISNIFF_DOUBT_GIVEN_BAUD] =
        {"doubt-baud",
         "Bytes are read at the rate that was given, but a sync byte has {value} baud.",
         "Correct --baud, or leave it out to have the rate measured."},
    [LUMISNIFF_DOUBT_MISFIT] =
        {"doubt-baud", "Many bytes fit a rate of {value} baud badly, so they may be wrong.",
         "Give the true rate with --baud. If it is that one, see that the line has 8 data bits and "
         "no parity, and needs no --invert rx."},
    [LUMISNIFF_DOUBT_DUPLEX] = {"doubt-duplex",
                                "RX and TX were read as one half-duplex line, but they send at "
                                "once, so the bytes mix both.",
                                "Read each alone, with --pin rx=CHANNEL."},
    [LUMISNIFF_DOUBT_POLARITY] = {"doubt-polarity",
                                  "The line rests at the level that was read as low, where a UART "
                                  "rests high, so the bytes may be wrong.",
                                  "Give --invert rx if it is inverted at the probe, and only then; "
                                  "--invert tx does the same for a second pin."},
    [LUMISNIFF_DOUBT_EDGE] =
        {"doubt-edge",
         "DI was read on the rising clock edge, but it changes on that edge or right behind it, so "
         "the bits may be off by one.",
         "Say on which edge the chip samples, with --edge falling or --edge rising."},
    [LUMISNIFF_DOUBT_SELECT] = {"doubt-select",
                                "The clocks all come while LAT or CS is read as high, and a chip "
                                "takes them while it is low.",
                                "Give --invert lat for an active-high select or an inverted latch, "
                                "and only then; or name the right channel with --pin lat=CHANNEL."},
    [LUMISNIFF_DOUBT_NO_BYTES] =
        {"doubt-no-bytes", "The pins have edges, but not one byte could be read from them.",
         "Check --bus, and name the channels with --pin ROLE=CHANNEL. A UART may need --baud, and "
         "I2C needs a start within the capture."},
    [LUMISNIFF_DOUBT_SWAPPED] = {"doubt-no-bytes",
                                 "Not one byte could be read, and SDA changes more often than SCL, "
                                 "so the two may be swapped.",
                                 "Name them with --pin scl=CHANNEL --pin sda=CHANNEL."},
};
