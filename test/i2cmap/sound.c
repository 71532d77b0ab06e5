#include <criterion/criterion.h>

#include <string.h>

#include <test/support/i2cmap_rig.h>
#include <test/support/i2cmap_sound.h>
#include <test/support/random.h>

#define SEEDS 3U

static i2cmap_recording recording;

static void record(size_t chip, test_random *random) {
    uint8_t choices[100];
    random_fill(random, choices, sizeof choices);
    record_hosts(&recording, rig_row(chip), choices, sizeof choices);
}

static void expect_sound(const char *code, unsigned seed, size_t first, size_t end, bool timed) {
    if (code != NULL) {
        cr_assert_fail("%s, seed %u, transfers %zu to %zu of %zu, %s times: %s",
                       recording.chip->info->name, seed, first, end, recording.count,
                       timed ? "with" : "without", code);
    }
}

Test(sound, whole_traffic_has_no_finding) {
    for (unsigned seed = 0; seed < rig_row_count() * SEEDS * 6; seed++) {
        record(seed, &(test_random){seed});
        for (unsigned timed = 0; timed < 2; timed++) {
            expect_sound(unsound_finding(&recording, 0, recording.count, timed), seed, 0,
                         recording.count, timed);
        }
    }
}

Test(sound, a_capture_may_end_at_any_transfer) {
    for (unsigned seed = 0; seed < SEEDS * rig_row_count(); seed++) {
        record(seed, &(test_random){1000 + seed});
        const bool timed = seed / rig_row_count() % 3 != 1;
        size_t end = 0;
        const char *code = unsound_ending(&recording, timed, &end);
        expect_sound(code, seed, 0, end, timed);
    }
}

/// Mostly for a short while, in which the least is known; now and then to the very end.
Test(sound, a_capture_may_start_at_any_transfer) {
    for (unsigned seed = 0; seed < SEEDS * rig_row_count() * 2 / 3; seed++) {
        test_random random = {2000 + seed};
        record(seed, &random);
        for (size_t first = 0; first < recording.count; first++) {
            const uint32_t left = (uint32_t)(recording.count - first);
            const uint32_t most = random_one_in(&random, 8) || left < 60 ? left : 60;
            const size_t end =
                first + (random_one_in(&random, 16) ? left : 1 + random_below(&random, most));
            const bool timed = !random_one_in(&random, 3);
            expect_sound(unsound_finding(&recording, first, end, timed), seed, first, end, timed);
        }
    }
}

Test(sound, the_judge_objects_to_a_host_that_forgets_a_step) {
    record_hosts(&recording, lumisniff_chip_named("is31fl3733"), NULL, 0);
    cr_assert_null(unsound_finding(&recording, 0, recording.count, true));
    for (recorded_transfer *transfer = recording.transfers;
         transfer != recording.transfers + recording.count; transfer++) {
        if (transfer->write_size == 3 && transfer->bytes[0] == 0x00) {
            transfer->bytes[1] = 0x00; // SSD
        }
    }
    cr_expect_str_eq(unsound_finding(&recording, 0, recording.count, true), "pwm-in-shutdown");
    cr_expect_str_eq(unsound_finding(&recording, 1, recording.count, true), "pwm-in-shutdown");
    size_t end = 0;
    cr_expect_str_eq(unsound_ending(&recording, false, &end), "pwm-in-shutdown");
}
