#include <criterion/criterion.h>

#include <test/support/lumibus_reference.h>
#include <test/support/lumibus_sound.h>

static bus_tape *record_seeded(uint64_t seed, size_t length) {
    test_random random = {seed};
    uint8_t script[32];
    random_fill(&random, script, length);
    return tape_record(script, length);
}

static void expect_sound(const bus_tape *tape, uint64_t seed, size_t first, size_t end) {
    for (int timed = 0; timed < 2; timed++) {
        const char *code = tape_false_finding(tape, first, end, timed);
        if (code != NULL) {
            cr_assert_fail("seed %d, transfers %zu to %zu of %zu, %s times: %s", (int)seed, first,
                           end, tape->count, timed ? "with" : "without", code);
        }
    }
}

Test(sound, from_every_start_and_to_every_end) {
    size_t judged = 0;
    for (uint64_t seed = 0; judged < 10; seed++) {
        const bus_tape *tape = record_seeded(seed, 16);
        for (size_t cut = 0; cut < tape->count && tape->count < 150; cut++) {
            expect_sound(tape, seed, cut, tape->count);
            expect_sound(tape, seed, 0, cut + 1);
        }
        judged += tape->count < 150;
    }
}

Test(sound, whole_and_between_seeded_transfers) {
    test_random random = {13};
    for (uint64_t seed = 100; seed < 200; seed++) {
        const bus_tape *tape = record_seeded(seed, 32);
        expect_sound(tape, seed, 0, tape->count);
        for (int i = 0; i < 25; i++) {
            const uint32_t first = random_below(&random, (uint32_t)tape->count);
            const uint32_t left = (uint32_t)tape->count - first;
            const uint32_t most = i != 0 && left > 60 ? 60 : left;
            expect_sound(tape, seed, first, first + 1 + random_below(&random, most));
        }
    }
}

Test(sound, the_judge_sees_an_update_that_is_left_out) {
    bus_tape *tape = tape_record((const uint8_t[]){0, 1, 0, 1}, 4);
    cr_assert_null(tape_false_finding(tape, 0, tape->count, true));
    for (size_t i = 0; i < tape->count; i++) {
        tape_transfer *transfer = &tape->transfers[i];
        if (transfer->bytes[0] == 0x98) {
            transfer->size =
                (uint8_t)reference_frame(transfer->bytes, 0x80, 0x15, (const uint8_t[]){1, 0x3F});
        }
    }
    cr_expect_str_eq(tape_false_finding(tape, 0, tape->count, true), "no-update");
}
