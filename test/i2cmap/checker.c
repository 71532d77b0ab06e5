// The checker's rules for what only some chips have.
#include <test/i2cmap/wire.h>

#include <i2cmap/internal/family.h>
#include <i2cmap/is31fl3731.h>
#include <i2cmap/is31fl3733b.h>
#include <i2cmap/is31fl3737b.h>
#include <i2cmap/is31fl3741.h>

#define FOUND(kind) (UINT64_C(1) << I2CMAP_FINDING_##kind)
#define FUNCTIONS 0x0B

/// If the capture ended here.
static uint64_t findings_now(void) {
    const i2cmap_checker checker = rig.checker;
    const uint64_t findings = rig_findings(&rig);
    rig.checker = checker;
    rig.findings = 0;
    return findings;
}

static void set(uint8_t page, uint8_t reg, uint8_t value) {
    if (rig.chip->key != 0) {
        select_page(page);
    } else {
        WRITE(0xFD, page);
    }
    WRITE(reg, value);
}

static bool is_lit(unsigned led) {
    return i2cmap_device_current(&rig.device, led) != 0;
}

Test(checker, a_start_up_that_chooses_no_frame_shows_the_first) {
    rig_init(&rig, &is31fl3731_model, 0);
    set(1, 0x24, 200);
    cr_expect_eq(findings_now(), FOUND(NO_START_SEEN));
    set(FUNCTIONS, 0x0A, 0x01);
    set(1, 0x00, 0xFF);
    cr_expect(!is_lit(0) && findings_now() == FOUND(NO_FRAME_SEEN));
    set(FUNCTIONS, 0x01, 0);
    cr_expect(!is_lit(0) && findings_now() == FOUND(FRAME_HIDDEN));
    set(FUNCTIONS, 0x01, 1);
    cr_expect(is_lit(0) && findings_now() == 0);
}

Test(checker, a_played_led_must_be_on_in_some_frame) {
    rig_init(&rig, &is31fl3731_model, 0);
    set(FUNCTIONS, 0x0A, 0x01);
    set(FUNCTIONS, 0x00, 0x08);
    set(7, 0x24, 200);
    for (uint8_t frame = 0; frame < 8; frame++) {
        cr_expect_eq(findings_now(), FOUND(RANDOM_SWITCH));
        set(frame, 0x00, 0xFE);
    }
    cr_expect_eq(findings_now(), FOUND(LED_OFF));
    set(7, 0x00, 0x01);
    cr_expect_eq(findings_now(), 0);
}

Test(checker, frames_that_share_the_pwm_of_the_first_need_some_there) {
    rig_init(&rig, &is31fl3731_model, 0);
    set(FUNCTIONS, 0x05, 0x20);
    set(FUNCTIONS, 0x01, 1);
    set(1, 0x24, 200);
    cr_expect_eq(findings_now(), FOUND(DUTY_IGNORED) | FOUND(NO_START_SEEN));
    set(FUNCTIONS, 0x0A, 0x01);
    set(1, 0x00, 0x01);
    cr_expect(!is_lit(0) && findings_now() == FOUND(DUTY_IGNORED));
    set(0, 0x24, 200);
    cr_expect(is_lit(0) && findings_now() == 0);
}

Test(checker, finds_an_led_in_a_row_that_is_not_scanned) {
    rig_init(&rig, &is31fl3741_model, 0);
    set(3, 0x3C, 0xFF);
    set(1, 0x3C, 0xFF); // SW9.CS1
    set(4, 0x01, 0xFF);
    for (unsigned sws = 0; sws < 16; sws++) {
        WRITE(0x00, (uint8_t)(sws << 4 | 0x01));
        const bool left_out = sws >= 1 && sws <= 8;
        cr_expect_neq(is_lit(8 * 39), left_out);
        cr_expect_eq(findings_now(), left_out ? FOUND(ROW_UNSCANNED) : 0, "SWS=%u", sws);
    }
}

Test(checker, the_faintest_led_is_not_dark) {
    rig_init(&rig, &is31fl3741_model, 0);
    set(0, 0x00, 1);
    set(2, 0x00, 1);
    set(4, 0x00, 1);
    set(4, 0x01, 1);
    cr_expect(i2cmap_device_current(&rig.device, 0) == 1 && findings_now() == 0); // 0.23 nA
}

Test(checker, a_start_up_that_sets_no_rest_has_none) {
    rig_init(&rig, &is31fl3733b_model, 0);
    set(3, 0x00, 0x13);
    cr_expect_eq(findings_now(), 0);
    WRITE(0x01, 0xFF);
    for (uint8_t reg = 0x03; reg <= 0x0B; reg += 4) {
        cr_expect_eq(findings_now(), FOUND(NO_REST_SEEN));
        WRITE(reg, 0x02);
        WRITE(0x0E, 0x00);
    }
    cr_expect_eq(findings_now(), 0);
}

Test(checker, test_registers_take_only_the_advised_values) {
    static const uint8_t harmful[][2] = {{0xE0, 0x01}, {0xE1, 0x01}, {0xE1, 0xF7}, {0xE2, 0x07},
                                         {0xE3, 0xFF}, {0x12, 0x01}, {0x12, 0x00}};
    rig_init(&rig, &is31fl3737b_model, 0);
    select_page(3);
    WRITE(0xE0, 0xF7, 0x00, 0x00, 0x00);
    WRITE(0xE0, 0x00);
    cr_expect_eq(findings_now(), 0);
    for (size_t i = 0; i < LUMI_COUNT(harmful); i++) {
        write_bytes(harmful[i], 2);
        cr_expect_eq(findings_now(), FOUND(TEST_MODE), "write %zu", i);
    }
    WRITE(0xE4, 0x00);
    read_byte(0xE0);
    cr_expect_eq(findings_now(), FOUND(PAST_END) | FOUND(READ_UNLISTED));
}

Test(checker, results_are_due_after_two_scans_at_the_frequency_that_is_set) {
    static const lumi_us two_scans[] = {3264, 6528, 1088, 13056, 26112};
    for (unsigned i = 0; i < 2 * LUMI_COUNT(two_scans); i++) {
        const unsigned pfs = i / 2;
        const bool early = i % 2 != 0;
        rig_init(&rig, pfs % 2 != 0 ? &is31fl3733b_model : &is31fl3737b_model, 0);
        OK(i2cmap_device_inject_fault(&rig.device, 0, true, false));
        set(0, 0x00, 0x01);
        set(3, 0x00, (uint8_t)(pfs << 3 | 0x05));
        WRITE(0x01, 0x01);
        select_page(0);
        rig_wait(&rig, two_scans[pfs] - early);
        cr_expect_eq(read_byte(0x18), !early, "PFS=%u", pfs);
        cr_expect_eq(findings_now(), early ? FOUND(READ_TOO_EARLY) : FOUND(LED_OPEN), "PFS=%u",
                     pfs);
    }
}

Test(checker, one_chip_needs_its_current_before_a_detection_starts) {
    rig_init(&rig, &is31fl3741_model, 0);
    OK(i2cmap_device_inject_fault(&rig.device, 0, false, true));
    set(4, 0x01, 0xFF);
    WRITE(0x00, 0x05, 0x01);
    rig_wait(&rig, 1000);
    cr_expect(read_byte(0x03) == 0 && findings_now() == FOUND(LATE_CURRENT));
    WRITE(0x00, 0x01);
    WRITE(0x00, 0x05);
    rig_wait(&rig, 1000);
    cr_expect(read_byte(0x03) == 0x01 && findings_now() == FOUND(LED_SHORTED));
}

Test(checker, a_change_from_opens_to_shorts_starts_a_detection) {
    rig_init(&rig, &is31fl3741_model, 0);
    OK(i2cmap_device_inject_fault(&rig.device, 0, true, false));
    OK(i2cmap_device_inject_fault(&rig.device, 1, false, true));
    set(4, 0x01, 0x01);
    WRITE(0x00, 0x03);
    rig_wait(&rig, 1000);
    cr_expect_eq(read_byte(0x03), 0x01);
    WRITE(0x00, 0x05);
    rig_wait(&rig, 1000);
    cr_expect_eq(read_byte(0x03), 0x02);
    WRITE(0x01, 0xFF);
    WRITE(0x00, 0x05);
    rig_wait(&rig, 1000);
    cr_expect(read_byte(0x03) == 0x02 && findings_now() == (BOTH_FAULTS | FOUND(DETECTION_STALE)));
    WRITE(0x00, 0x03);
    rig_wait(&rig, 1000);
    cr_expect(read_byte(0x03) == 0 && findings_now() == (BOTH_FAULTS | FOUND(LATE_CURRENT)));
}

Test(checker, has_room_for_every_chip) {
    for (size_t i = 0; i < rig_row_count(); i++) {
        const i2cmap_chip *chip = lumisniff_i2cmap_chip(rig_row(i));
        const i2cmap_family *family = i2cmap_family_of(chip);
        unsigned settings = 0;
        for (size_t run = 0; run < chip->map.run_count; run++) {
            const unsigned access = chip->map.runs[run].access & (LUMI_WRITE | LUMI_VOLATILE);
            settings += access == LUMI_WRITE ? chip->map.runs[run].count : 0U;
        }
        cr_expect_leq(family->cell_count, I2CMAP_MOST_CELLS_);
        cr_expect_leq(settings - family->cell_count, I2CMAP_MOST_SETTINGS_);
        cr_expect_leq(i2cmap_chip_led_count(chip), I2CMAP_MOST_LEDS_);
        const i2cmap_detection *detection = family->detection;
        if (detection != NULL) {
            cr_expect_leq(detection->registers * (i2cmap_shares_results(detection) ? 1U : 2U),
                          I2CMAP_MOST_RESULTS_);
            cr_expect_eq(detection->registers % chip->matrix_->rows, 0);
        }
    }
}
