#include <capture/internal/resolution.h>
#include <capture/waveform.h>
#include <test/support/random.h>

#include <criterion/criterion.h>
#include <stdio.h>

#define PINS(...) .pins = {__VA_ARGS__}

/// "rx=0 tx=2" for channels separated by commas, which never change; or the error.
static const char *picked(capture_options options, const char *channels) {
    static char result[2048];
    char *names = strdup(channels);
    static capture_doubts doubts;
    capture_waveform *waveform = capture_waveform_open(&options, &doubts);
    size_t number = 0;
    for (char *rest = names, *name; (name = strsep(&rest, ",")) != NULL;) {
        capture_waveform_add_channel(waveform, number++, name);
    }
    const char *error = capture_waveform_start(waveform, 1);
    if (error == NULL) {
        for (size_t channel = 0; channel < number; channel++) {
            capture_waveform_set(waveform, channel, CAPTURE_HIGH);
        }
        capture_waveform_commit(waveform, 0);
        capture_waveform_end(waveform, false);
        error = capture_waveform_error(waveform);
    }
    int length = snprintf(result, sizeof result, "%s", error != NULL ? error : "");
    for (lumisniff_pin pin = 0; error == NULL && pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (capture_waveform_channel(waveform, pin) != CAPTURE_NO_CHANNEL) {
            length += sprintf(result + length, "%s%s=%zu", length > 0 ? " " : "",
                              lumisniff_pin_name(pin), capture_waveform_channel(waveform, pin));
        }
    }
    capture_waveform_close(waveform);
    free(names);
    return result;
}

Test(waveform, pins_are_picked_by_name) {
    static const struct {
        capture_options options;
        const char *channels, *wanted;
    } cases[] = {
        {{0}, "Channel 0", "rx=0"},
        {{0}, "D0,Txd,uart_RX", "rx=2 tx=1"},
        {{0}, "D0,TX", "tx=1"},
        {{PINS("tx")}, "RX,TX", "rx=1"},
        {{PINS("3")}, "Channel 13,Channel 3", "rx=1"},
        {{PINS("a")}, "A,a", "rx=1"},
        {{PINS("b.rx")}, "top.a.rx,top.b.rx", "rx=1"},
        {{.bus = LUMISNIFF_I2C}, "top.clk,top.i2c.sda,top.i2c.sda_oe,SCL1", "scl=3 sda=1"},
        {{.bus = LUMISNIFF_SPI}, "CH1 MOSI,CH2 CLK,CH3 CS#,CH4 MISO", "clk=1 di=0 do=3 lat=2"},
        {{.bus = LUMISNIFF_VSB}, "SER,GCLK,CLK,RCK", "clk=2 di=0 lat=3"},
        {{.bus = LUMISNIFF_VSB}, "tb.clk,tb.sclk,tb.di,tb.lat", "clk=1 di=2 lat=3"},
        {{.bus = LUMISNIFF_VSB, PINS([LUMISNIFF_PIN_LAT] = "x")},
         "clk,di,do,x",
         "clk=0 di=1 do=2 lat=3"},
        {{.bus = LUMISNIFF_VSB, PINS([LUMISNIFF_PIN_CLK] = "clk", "di", NULL, "x")},
         "clk,di,do,x",
         "clk=0 di=1 lat=3"},
        {{0},
         "D0,D1",
         "no channel ever changes, and their names do not tell which is rx; the channels are 'D0', "
         "'D1'; "
         "give --pin rx=CHANNEL"},
        {{.bus = LUMISNIFF_I2C},
         "a.scl,b.scl",
         "no channel ever changes, and their names do not tell which is sda; the channels are "
         "'a.scl', 'b.scl'; give --pin sda=CHANNEL"},
        {{PINS("D2")},
         "D0",
         "there is no channel 'D2' for rx; the channels are 'D0'; give --pin "
         "rx=CHANNEL"},
        {{PINS("rx")}, "a.rx,b.rx", "rx=0"},
        {{.bus = LUMISNIFF_I2C, PINS([LUMISNIFF_PIN_SCL] = "sda")},
         "sda",
         "one channel cannot be both scl and sda; the channels are 'sda'; give --pin scl=CHANNEL "
         "--pin sda=CHANNEL"},
        {{.baud = 50}, "rx", "the baud rate must be 300 to 50000000"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const char *actual = picked(cases[i].options, cases[i].channels);
        cr_expect(strcmp(actual, cases[i].wanted) == 0, "%s: %s", cases[i].channels, actual);
    }
}

Test(waveform, a_long_list_of_channels_leaves_room_for_the_advice) {
    static char names[100000];
    for (size_t i = 0; i + 1 < sizeof names; i++) {
        names[i] = i % 200 == 199 ? ',' : 'q';
    }
    cr_expect(strstr(picked((capture_options){0}, names), " more; give --pin rx=CHANNEL") != NULL);
}

Test(waveform, the_sample_period_is_found_behind_rounded_times) {
    static const struct {
        double period;
        int tick;
    } cases[] = {{1000, 1}, {62.5, 1}, {1000.0 / 24, 1}, {1000.0 / 12, 10}, {10, 10}};
    test_random random = {3};
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        lumisniff_edge edges[500];
        uint32_t sample = 0;
        for (size_t j = 0; j < LUMI_COUNT(edges); j++) {
            sample += 4 + random_below(&random, 30);
            edges[j].time =
                (lumisniff_ns)(sample * cases[i].period / cases[i].tick) * cases[i].tick;
        }
        const double estimate = capture_estimate_resolution(edges, LUMI_COUNT(edges));
        cr_expect(estimate >= cases[i].period - 1 &&
                      estimate <= cases[i].period + cases[i].tick + 2,
                  "%f for %f", estimate, cases[i].period);
    }
}
