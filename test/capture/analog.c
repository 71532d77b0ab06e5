// Thresholds, through the format that is quickest to write and read.
#include <test/capture/traffic.h>
#include <test/support/logic2.h>
#include <test/support/random.h>

#include <capture/analog/slicer.h>

#include <math.h>
#include <stdio.h>

#define SAMPLE_NS 50
#define DOUBT "doubt-threshold "

/// What a probe makes of the line.
typedef struct probe {
    float idle, active;
    float noise;   ///< The most that is added or taken.
    float step;    ///< Of the converter; 0 for none.
    float ringing; ///< The first overshoot, as a part of the swing.
    size_t idle_samples;
} probe;

static float volts[4 * ANALOG_LOOK_AHEAD];
static size_t count;
static char told[256];

static void remember(void *context, const char *news) {
    (void)context;
    if (strstr(news, "threshold") != NULL) {
        snprintf(told, sizeof told, "%s", news);
    }
}

static void record(probe how) {
    const traffic known = serial_traffic(SAMPLE_NS, SAMPLE_NS * (double)(how.idle_samples + 100));
    test_random random = {5};
    float ring = 0;
    count = known.count;
    cr_assert(count <= LUMI_COUNT(volts));
    for (size_t i = 0; i < count; i++) {
        const float level = traffic_is_high(&known, i, LUMISNIFF_PIN_RX) ? how.idle : how.active;
        const bool is_edge = i > 0 && known.samples[i] != known.samples[i - 1];
        ring = is_edge ? how.ringing * (2 * level - how.idle - how.active) : -0.6F * ring;
        volts[i] = level + ring + how.noise * ((float)random_below(&random, 2001) / 1000 - 1);
        volts[i] = how.step > 0 ? roundf(volts[i] / how.step) * how.step : volts[i];
    }
    free(known.samples);
}

static const char *read_volts(const float *threshold, bool timed) {
    logic2_file file = logic2_file_start((uint32_t)count % 2, 1, 1);
    logic2_file_add_volts(&file, 0, 1e9 / SAMPLE_NS, volts, count);
    const capture_options options = {.bus = LUMISNIFF_LUMIBUS,
                                     .has_threshold = threshold != NULL,
                                     .threshold_volts = threshold != NULL ? *threshold : 0,
                                     .tell = remember};
    told[0] = '\0';
    const char *trace = reading_of(file.bytes, file.size, options, timed, 30000);
    free(file.bytes);
    return trace;
}

Test(analog, it_tells_the_levels_and_keeps_the_times) {
    record((probe){.idle = 5, .active = 0.2F});
    const char *trace = read_volts(NULL, true);
    cr_expect(strncmp(trace, "[5000] BREAK [215000] 55", 24) == 0, "%s", trace);
    cr_expect_str_eq(told, "'0' has levels of 0.2 V and 5 V, and a threshold of 2.6 V");
}

Test(analog, noise_ringing_and_any_supply) {
    static const probe probes[] = {
        {.idle = 3.3F, .noise = 0.5F},   {.idle = 5, .ringing = 0.6F, .noise = 0.2F, .step = 0.2F},
        {.idle = 1.8F, .noise = 0.1F},   {.idle = 12, .active = 1, .noise = 1},
        {.idle = 0.33F, .noise = 0.02F}, {.idle = 0.7F, .active = -2.6F, .noise = 0.1F},
    };
    for (size_t i = 0; i < LUMI_COUNT(probes); i++) {
        record(probes[i]);
        cr_expect_str_eq(read_volts(NULL, false), SERIAL_TRAFFIC, "%zu: %s", i, told);
    }
}

Test(analog, a_can_pair) {
    static const probe probes[] = {
        {.idle = 2.5F, .active = 1.5F, .noise = 0.1F},
        {.idle = 2.5F, .active = 3.5F, .noise = 0.1F},
        {.idle = 2.3F, .active = 3.0F, .noise = 0.05F, .idle_samples = 70000},
        {.idle = 0, .active = 2, .noise = 0.1F, .idle_samples = 5000},
    };
    for (size_t i = 0; i < LUMI_COUNT(probes); i++) {
        record(probes[i]);
        cr_expect_str_eq(read_volts(NULL, false), SERIAL_TRAFFIC, "%zu: %s", i, told);
        cr_expect_eq(strstr(told, "inverted") != NULL, i > 0);
    }
    record(probes[1]);
    cr_expect_str_eq(read_volts(&(float){3}, false), SERIAL_TRAFFIC);
}

Test(analog, the_first_edge_may_come_anywhere_after_a_noisy_idle_start) {
    static const size_t edges[] = {ANALOG_LOOK_AHEAD / 2, ANALOG_LOOK_AHEAD - 1, ANALOG_LOOK_AHEAD,
                                   2 * ANALOG_LOOK_AHEAD + 1};
    for (size_t i = 0; i < LUMI_COUNT(edges); i++) {
        record((probe){.idle = 3.3F, .noise = 0.15F, .step = 0.2F, .idle_samples = edges[i] - 100});
        cr_expect_str_eq(read_volts(NULL, false), SERIAL_TRAFFIC, "%zu: %s", i, told);
    }
}

Test(analog, spikes_and_samples_off_the_scale_do_not_move_the_threshold) {
    record((probe){.idle = 3.3F, .noise = 0.05F});
    volts[20] = 40;
    volts[1000] = -15;
    cr_expect_str_eq(read_volts(NULL, false), SERIAL_TRAFFIC, "%s", told);
    for (size_t i = 0; i < count; i++) {
        volts[i] = volts[i] > 2 ? INFINITY : fmaxf(volts[i], 0);
    }
    volts[30] = NAN;
    cr_expect_str_eq(read_volts(NULL, false), SERIAL_TRAFFIC, "%s", told);
}

Test(analog, a_pulse_to_the_middle_is_a_doubt_that_the_option_settles) {
    record((probe){.idle = 3.3F});
    for (size_t i = 20; i < 40; i++) {
        volts[i] = 1.5F;
    }
    cr_expect_str_eq(read_volts(NULL, false), DOUBT SERIAL_TRAFFIC);
    cr_expect_str_eq(read_volts(&(float){0.8F}, false), SERIAL_TRAFFIC);
}

Test(analog, what_is_not_two_levels_is_a_doubt) {
    for (int shape = 0; shape < 4; shape++) {
        count = 3000;
        for (size_t i = 0; i < count; i++) {
            const float shapes[] = {1.65F + 1.65F * sinf((float)i / 10), (float)(i % 100) / 30,
                                    1.65F * (float)(i / 50 % 3), 3.3F + 0.04F * (float)(i % 2)};
            volts[i] = shapes[shape];
        }
        cr_expect(strstr(read_volts(NULL, false), "doubt-threshold") != NULL, "%d", shape);
    }
    record((probe){.idle = 3.3F});
    cr_expect_str_eq(read_volts(&(float){4}, false), "doubt-threshold");
}

Test(analog, levels_that_change_are_followed_with_a_doubt) {
    record((probe){.idle = 2.5F, .active = 1.5F, .idle_samples = 100000});
    memset(volts, 0, 20 * sizeof volts[0]); // The supply comes up.
    const char *trace = read_volts(NULL, false);
    cr_expect(strstr(trace, DOUBT) != NULL && strstr(trace, SERIAL_TRAFFIC) != NULL, "%s", trace);
}
