#include <test/capture/traffic.h>

#include <stdio.h>

#define SAMPLE_NS 250

/// How an instrument writes SCL and SDA. In a row, `T` is the time in `unit`, `N` the sample's
/// number, `C` and `D` are the two channels in `volt`, and `H` is them in hex.
typedef struct dialect {
    const char *head;
    const char *row;
    double unit, volt; ///< What a second and a volt are written as.
    const char *scl, *sda;
} dialect;

static char *write_file(const dialect *how, size_t *size) {
    const traffic known = i2c_traffic(SAMPLE_NS, 5000);
    char *text = NULL;
    FILE *file = open_memstream(&text, size);
    fputs(how->head, file);
    for (size_t i = 0; i < known.count; i++) {
        for (const char *next = how->row; *next != '\0'; next++) {
            const lumisniff_pin pin = *next == 'C' ? LUMISNIFF_PIN_SCL : LUMISNIFF_PIN_SDA;
            const double volts =
                (traffic_is_high(&known, i, pin) ? 3.28 : 0.04) + 0.04 * (i % 3 == 0);
            if (*next == 'T') {
                fprintf(file, "%.6e", how->unit * (SAMPLE_NS * 1e-9 * (double)i - 1e-5));
            } else if (*next == 'C' || *next == 'D') {
                fprintf(file, "%.3f", how->volt * volts);
            } else if (*next == 'N' || *next == 'H') {
                fprintf(file, *next == 'N' ? "%zu" : "0x%02zx",
                        *next == 'N' ? i : known.samples[i]);
            } else {
                fputc(*next, file);
            }
        }
    }
    fclose(file);
    free(known.samples);
    for (char *at = text; strchr(how->row, ';') != NULL && *at != '\0'; at++) {
        *at = (char)(*at == '.' ? ',' : *at);
    }
    return text;
}

Test(scope, the_dialects) {
    static const dialect dialects[] = {
        {"Time(s),CH1V,CH2V\n", "T,C,D\n", 1, 1, "CH1", "CH2"},
        {"Time [s],SCL,SDA\n", "T,C,D\n", 1, 1, NULL, NULL},
        {"time_us\tscl_mV\tsda_mV\n", "T\tC\tD\n", 1e6, 1e3, NULL, NULL},
        {"", "T,C,D\n", 1, 1, "1", "2"},
        {"nr,time,scl,sda\n", "N,T,C,D\n", 1, 1, NULL, NULL},
        {"in s,C1 in V,C2 in V\n", "T,C,D\n", 1, 1, "C1", "C2"},
        {"#Sample rate: 4e+06Hz\n\nTime (s),SCL (V),SDA (V)\n", "T,C,D\n", 1, 1, NULL, NULL},
        {"Trigger [s],Time [s],SCL,SDA\n", "1.5,T,C,D\n", 1, 1, NULL, NULL},
        {"SCL (V),SDA (V),Time (s),Remarks\n", "C,D,T,ok\n", 1, 1, NULL, NULL},
        {"SCL,SDA,Time\n(V),(V),(s)\n", "C,D,T\n", 1, 1, NULL, NULL},
        // Rigol
        {"X,CH1,CH2,Start,Increment,\r\nSequence,Volt,Volt,-1.000000e-05,2.500000e-07\r\n",
         "N,C,D,\r\n", 1, 1, "CH1", "CH2"},
        {"X,CH1,D7-D0,Start,Increment,\nCounter,Volt,,-1.0e-05,2.5e-07\n", "N,C,H,\n", 1, 1, "CH1",
         "D3"},
        {"CH1V,CH2V,t0 =-1.000000e-05, tInc = 2.500000e-07,\n", "C,D,,\n", 1, 1, "CH1", "CH2"},
        {"Time(s),CH1(V),CH2(V),t0 = -1e-05s, tInc = 2.5e-07\n", "T,C,D,,\n", 1, 1, "CH1", "CH2"},
        {",CH2,CH4\nSecond,Volt,Volt\n", "T,C,D, \n", 1, 1, "CH2", "CH4"},
        {"X(CH1),CH1,X(CH2),CH2\nSecond,Volt,Second,Volt\n", "T,C,T,D\n", 1, 1, "CH1", "CH2"},
        {"X,CH 1 (V),CH 2 (V)\n", "T,C,D\n", 1, 1, "CH 1", "CH 2"},
        // PicoScope
        {"Time,Channel A,Channel B\n(ms),(V),(V)\n\n", "T,C,D\n", 1e3, 1, "A", "B"},
        {"Zeit;Kanal A;Kanal B\n(\xC2\xB5s);(mV);(mV)\n\n", "T;C;D\n", 1e6, 1e3, "A", "B"},
        // Keysight
        {"x-axis,3,4\nsecond,Volt,Volt\n-10.25E-06,,\n", "T,C,D\n", 1, 1, "3", "4"},
        // Siglent
        {"Record Length,Analog:700\nSample Rate,4000000.0\nHorizontal Scale, 0.00001\n"
         "Second,Volt,Volt\n",
         "T,C,D,\n", 1, 1, "1", "2"},
        {"Record Length,Analog:700\nModel,SDS824X HD\nSource,C3,C4\nSecond,Value,Value\n",
         "T,C,D\n", 1, 1, "C3", "C4"},
        // Tektronix
        {"Model,MDO3014\nFirmware Version,1.20\n\nWaveform Type,ANALOG,\nPoint Format,Y,\n"
         "Horizontal Units,s,\nA,\nA,\nA,\nA,\nA,\nA,\nA,\nA,\nA,\nA,\nA,\nLabel,,\nTIME,CH1,CH2\n",
         "T,C,D\n", 1, 1, "CH1", "CH2"},
        {"Record Length,700,Points,-1.05e-5,3.3,,Record Length,700,Points,-1.05e-5,3.3\n"
         "Source,CH3,,-1.025e-5,3.3,,Source,CH4,,-1.025e-5,3.3\n",
         ",,,T,C,,,,,T,D\n", 1, 1, "CH3", "CH4"},
    };
    for (size_t i = 0; i < LUMI_COUNT(dialects); i++) {
        capture_options options = {.bus = LUMISNIFF_I2C};
        options.pins[LUMISNIFF_PIN_SCL] = dialects[i].scl;
        options.pins[LUMISNIFF_PIN_SDA] = dialects[i].sda;
        size_t size = 0;
        char *text = write_file(&dialects[i], &size);
        expect_trace(text, reading_of(text, size, options, false, 900), I2C_TRAFFIC);
        // SDA first falls at sample 9.
        const char *trace = reading_of(text, size, options, true, 900);
        cr_expect(strncmp(trace, "[-7750] ", 8) == 0, "%zu: %.60s", i, trace);
        free(text);
    }
}

#define PULSES(low, high)                                                                          \
    "0," high "\n10," low "\n30," high "\n32," low "\n33," high "\n34," low "\n35," high           \
    "\n36," low "\n37," high "\n38," low "\n39," high "\n40," low "\n41," high "\n43," low         \
    "\n47," high "\n50," low "\n51," high "\n54," low "\n63," high "\n74," high "\n"
#define PULSE_BYTES "FINDING BREAK 55 b8 00"

Test(scope, rows_may_be_transitions) {
    static const example examples[] = {
        {"Time(us),CH1V\n" PULSES("0.04", "3.30"), PULSE_BYTES},
        {"Time,D0\n(us),\n\n" PULSES("0", "1"), PULSE_BYTES},
        {"Time,A\n(us),(V)\n\n" PULSES("0.04", "\xE2\x88\x9E"), PULSE_BYTES},
        {"Time [us],A [mV]\n" PULSES("40", "3300"), PULSE_BYTES},
        {"Time [us],A\n" PULSES("40.0 mV", "9.9E+37"), PULSE_BYTES},
        {"Time [us],CANH,CANL\n" PULSES("3.5,1.5", "2.5,2.5"), PULSE_BYTES},
        {"Time [us],Math\n" PULSES("2.1", "0.0"), PULSE_BYTES},
        {"X,CH1,Start,Increment,\nSequence,Volt,0.0e+00,1.0e-06\n0,3.3,\n1,3.3,\n2,.04,\n3,3.3,\n"
         "4,.04,\n5,3.3,\n6,.04,\n7,3.3,\n8,.04,\n9,3.3,\n10,.04,\n11,3.3,\n12,3.3,\n13,3.3,\n",
         "[2000] 55"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(scope, a_channel_that_is_no_pin_may_carry_anything) {
    char text[4096] = "Time [us],rx,current\n";
    for (int i = 0; i < 100; i++) {
        snprintf(text + strlen(text), 32, "%d,%s,%.1f\n", i,
                 i > 1 && i < 11 && i % 2 == 0 ? ".1" : "3.3", i % 30 / 10.0);
    }
    cr_expect_str_eq(reading(LUMISNIFF_LUMIBUS, text), "55");
}

Test(scope, logic_levels_and_tables_stay_with_their_reader) {
    static const example examples[] = {
        {"Time [us],rx\n" PULSES("L", "H"), PULSE_BYTES},
        {"Time [us],rx\n" PULSES("0.0", "1.0") "75,x\n", PULSE_BYTES},
        {"Time [us],rx,supply\n" PULSES("0,3.28", "1,3.31") "75,1,none\n", PULSE_BYTES},
        {"Time [s],Value,Parity Error,Framing Error\n0.1,130,,\n0.2,85,,\n", "82 55"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(scope, doubtful_times) {
    cr_expect(
        strstr(reading(LUMISNIFF_LUMIBUS, "Time,CH1\n" PULSES("0.04", "3.30")), "doubt-time"));
    cr_expect(strstr(reading(LUMISNIFF_LUMIBUS, "Time [s],CH1\n1.00e-3,3.3\n1.00e-3,0.1\n"
                                                "1.00e-3,3.3\n1.01e-3,0.1\n"),
                     "doubt-time"));
}

Test(scope, damage_is_named_after_what_came_before) {
#define GOOD "Time(us),CH1V\n" PULSES("0.04", "3.30")
    static const example examples[] = {
        {GOOD "75,high\n", PULSE_BYTES " ! line 22, column 4: 'high' is not a voltage"},
        {GOOD "soon,3.3\n", PULSE_BYTES " ! line 22, column 1: 'soon' is not a time"},
        {GOOD "0,3.3\n", PULSE_BYTES " ! line 22, column 1: time runs backwards"},
        {GOOD "75,3,3\n", PULSE_BYTES " ! line 22: it has more cells than the 2 of the header"},
        {GOOD "75,-", PULSE_BYTES " ! line 22: the file is cut off inside this row"},
        {GOOD "75", PULSE_BYTES " ! line 22: the file is cut off inside this row"},
        {"Time [s],A,Time [s],B\n0.1,3.3,0.2,3.3\n",
         "! line 2, column 9: this channel has times of its own"},
        {"CH1\n3.3\n0.1\n", "! the samples have neither times nor a rate"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(scope, samples_without_times_take_the_rate) {
    static const char text[] = "CH1\n3.3\n3.3\n.1\n3.3\n.1\n3.3\n.1\n3.3\n.1\n3.3\n.1\n3.3\n3.3\n";
    const capture_options options = {.bus = LUMISNIFF_LUMIBUS, .sample_rate_hz = 500000};
    cr_expect_str_eq(reading_of(text, strlen(text), options, true, 3), "[4000] 55");
}

Test(scope, numbered_samples_take_the_rate) {
    static const char text[] = "Sample,CH1\n0,3.3\n2,.1\n3,3.3\n4,.1\n5,3.3\n6,.1\n7,3.3\n8,.1\n"
                               "9,3.3\n10,.1\n11,3.3\n12,3.3\n";
    const capture_options options = {.bus = LUMISNIFF_LUMIBUS, .sample_rate_hz = 500000};
    cr_expect_str_eq(reading_of(text, strlen(text), options, true, 3), "[4000] 55");
}
