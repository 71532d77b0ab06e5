#include <test/i2cmap/wire.h>

#include <string.h>

#include <test/support/i2cmap_reference.h>

#define MS 1000U
#define FULL_NA 13073551 // 840 V / 20 kohm * 255/256 * 2 * 1020/512 / 12.75

static lumi_na current(unsigned led) {
    return i2cmap_device_current(&rig.device, led);
}

static bool intb_low(void) {
    return i2cmap_device_fault_pin_low(&rig.device);
}

/// SW1.CS1 of a 3738, on at full current. Leaves page 3 selected.
static void light(uint8_t a, uint8_t b, uint8_t c, uint8_t d) {
    rig_init(&rig, &is32fl3738_model, 0);
    WRITE(0x00, 0x03, 0x00, 0x03);
    select_page(1);
    WRITE(0x00, a, b);
    WRITE(0x10, c, d);
    select_page(3);
    WRITE(0x00, 0x01, 0xFF);
}

static void breathe(uint8_t mode, uint8_t a, uint8_t b, uint8_t c, uint8_t d) {
    light(1, 1, 1, 1);
    select_page(2);
    WRITE(0x00, mode, mode);
    WRITE(0x10, mode, mode);
    select_page(3);
    WRITE((uint8_t)(4 * mode - 2), a, b, c, d);
    WRITE(0xF0, 0x04);
    WRITE(0x00, 0x03);
    WRITE(0x0E, 0x00);
}

Test(device, gives_the_worked_currents) {
    light(0xFF, 0xFF, 0xFF, 0xFF);
    cr_expect_eq((current(0) + 5000) / 10000, 1307);
    cr_expect_float_eq(current(0), 840e9 / 20000 * 255 / 256 * 2 * 1020 / 512 / 12.75, 1);
    cr_expect_eq(current(1), 0);
    cr_expect_eq(current(48), 0);
    light(0x80, 0x80, 0x80, 0x00);
    cr_expect_eq((current(0) + 5000) / 10000, 492);
}

Test(device, each_cell_lights_its_own_led) {
    static reference_led leds[REFERENCE_LEDS];
    for (size_t chip = 0; chip < rig_matrix_count(); chip++) {
        const unsigned count = reference_leds(reference_of(rig_model(chip)), leds);
        cr_assert_eq(i2cmap_chip_led_count(rig_model(chip)->chip), count);
        for (unsigned led = 0; led < count; led++) {
            const unsigned cell = leds[led].cells[0];
            uint8_t cells[4];
            cr_assert_eq(i2cmap_led_cells(rig_model(chip)->chip, led, cells), leds[led].cell_count);
            cr_assert_eq(cells[leds[led].cell_count - 1],
                         leds[led].cells[leds[led].cell_count - 1]);
            rig_init(&rig, rig_model(chip), 0);
            WRITE((uint8_t)(cell / 8), (uint8_t)(1U << cell % 8));
            select_page(1);
            WRITE((uint8_t)cell, 200);
            select_page(3);
            WRITE(0x00, 0x01, 100);
            double total = 0;
            for (unsigned other = 0; other < count; other++) {
                total += current(other);
            }
            cr_assert_float_eq(total, 840e9 / 20000 * 100 / 256 * 200 / 256 / 12.75, 1);
            cr_assert_float_eq(current(led), total, 0.1);
        }
    }
}

Test(device, checks_its_settings_and_answers_only_its_address) {
    uint8_t memory[I2CMAP_MATRIX_REGISTERS];
    i2cmap_device device;
    i2cmap_device_config config = {memory, sizeof memory - 1, 0x5A, 10000};
    cr_expect_eq(i2cmap_device_init(&device, &is32fl3738_model, &config), LUMI_ERROR_BUFFER);
    config.memory_size++;
    for (config.device = 1; config.device < 0x80; config.device++) {
        const unsigned at = config.device;
        const bool one_pin = at == 0x50 || at == 0x55 || at == 0x5A || at == 0x5F;
        for (size_t chip = 0; chip < rig_matrix_count(); chip++) {
            const char *name = rig_row(chip)->info->name;
            const bool possible =
                strstr(name, "3733") || strstr(name, "3736") ? at / 16 == 5 : one_pin;
            cr_assert_eq(i2cmap_device_init(&device, rig_model(chip), &config),
                         possible ? LUMI_OK : LUMI_ERROR_DEVICE);
        }
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        cr_assert_eq(i2cmap_device_address(&device, (uint8_t)byte), byte / 2 == 0x5F);
        cr_assert_eq(i2cmap_device_feed(&device, 0), byte == 0xBE);
        cr_assert_eq(i2cmap_device_read(&device), byte == 0xBF ? 0 : 0xFF);
        i2cmap_device_stop(&device);
        cr_assert_not(i2cmap_device_feed(&device, 0));
    }
}

Test(device, the_key_allows_one_page_write) {
    rig_init(&rig, &is32fl3738_model, 0);
    WRITE(0xFD, 1);
    cr_expect_eq(PEEK(0xFD), 0);
    WRITE(0xFE, 0xC5);
    WRITE(0x00, 0x03);
    cr_expect_eq(read_byte(0xFE), 0xC5);
    WRITE(0xFD, 1);
    cr_expect_eq(read_byte(0xFE), 0);
    WRITE(0xFD, 2);
    WRITE(0xFE, 0xC5);
    WRITE(0xFE, 0xC4);
    WRITE(0xFD, 3);
    cr_expect_eq(PEEK(0xFD), 1);
    i2cmap_device_poke(&rig.device, 0xFE, 0xC5);
    WRITE(0xFD, 3);
    cr_expect_eq(PEEK(0xFD), 3);
    i2cmap_device_poke(&rig.device, 0xFD, 2);
    i2cmap_device_poke(&rig.device, 0x2C0, 9);
    WRITE(0x07, 1);
    cr_expect_eq(PEEK(0x207), 1);
}

Test(device, loses_what_has_no_writable_register) {
    rig_init(&rig, &is32fl3738_model, 0);
    WRITE(0x17, 0xAA, 0xBB);
    cr_expect(PEEK(0x17) == 0xAA && PEEK(0x18) == 0 && read_byte(0x17) == 0);
    WRITE(0xFF, 1, 2, 3);
    cr_expect(PEEK(0x00) == 0 && PEEK(0x01) == 0);
    select_page(1);
    WRITE(0xBF, 7, 8);
    WRITE(0xEF, 1, 2);
    cr_expect(PEEK(0x1BF) == 7 && PEEK(0x1C0) == 0 && PEEK(0x200) == 0 && PEEK(0xF0) == 2);
    select_page(4);
    WRITE(0x00, 9);
    cr_expect(PEEK(0x000) == 0 && PEEK(0x100) == 0 && PEEK(0x400) == 0);
}

Test(device, resets_on_a_read_and_on_power) {
    light(9, 9, 9, 9);
    WRITE(0x11, 0);
    cr_expect_neq(current(0), 0);
    WRITE(0xF0, 0x0F);
    WRITE(0xFE, 0xC5);
    read_byte(0x11);
    for (uint16_t address = 0; address < 0x400; address++) {
        cr_assert_eq(PEEK(address), address == 0xFD ? 3 : 0);
    }
    light(9, 9, 9, 9);
    i2cmap_device_power_cycle(&rig.device);
    cr_expect(PEEK(0x100) == 0 && PEEK(0xFD) == 0);
}

Test(device, shutdown_blanks_and_keeps) {
    light(255, 255, 255, 255);
    WRITE(0x00, 0x00);
    cr_expect_eq(current(0), 0);
    WRITE(0x00, 0x01);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.shutdown_pin_low = true});
    cr_expect_eq(current(0), 0);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){0});
    cr_expect_geq(current(0), FULL_NA - 1000);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.faults.shorted = {1}});
    cr_expect_eq(current(0), 0);
}

Test(device, breathes_through_its_four_phases) {
    // 0.42 s up, 0.21 s lit, 0.84 s down and 1.68 s dark, without end.
    breathe(2, 1 << 5 | 1 << 1, 2 << 5 | 4 << 1, 0, 0);
    for (unsigned loop = 0; loop < 3; loop++) {
        lumi_na last = 0;
        for (unsigned ms = 0; ms < 3150; ms++) {
            const lumi_na now = current(0);
            cr_assert(ms < 420 ? now >= last : ms == 420 || now <= last, "at %u ms", ms);
            cr_assert((now > FULL_NA - 1000) == (ms >= 417 && ms < 637), "at %u ms", ms);
            cr_assert((now == 0) == (ms < 10 || ms > 1450), "at %u ms", ms);
            last = now;
            rig_wait(&rig, MS);
        }
        rig_wait(&rig, 3150 * MS * 300);
    }
    cr_expect_not(intb_low());
    WRITE(0x00, 0x01);
    cr_expect_eq(current(0) / 1000, 51, "its PWM again");
}

Test(device, counts_loops_at_the_end_of_t3) {
    // T1 to T4 are 1, 2, 4 and 8 units of 0.21 s.
    static const struct {
        uint8_t control, loops;
        unsigned units;
    } cases[] = {
        {0x00, 1, 7},
        {0x10, 1, 6},
        {0x20, 1, 4},
        {0x30, 1, 15},
        {0x00, 2, 22},
        {0x40, 1, 7 + 9},
        {0x70, 2, 30 + 9},
        {0x80, 1, 7},
        {0x02, 100, 7 + 611 * 15},
        {0x01, 0, 7 + 255 * 15},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const uint8_t mode = (uint8_t)(i % 3 + 1);
        breathe(mode, 2 << 1, 2 << 5 | 4 << 1, cases[i].control, cases[i].loops);
        rig_wait(&rig, cases[i].units * 105 * MS);
        rig_wait(&rig, cases[i].units * 105 * MS - 1);
        cr_expect_not(intb_low(), "case %zu", i);
        rig_wait(&rig, 1);
        cr_expect(intb_low(), "case %zu", i);
        cr_expect_eq(read_byte(0xF1), 2 << mode);
        rig_wait(&rig, 12345 * MS / 10);
        cr_expect(!intb_low() && read_byte(0xF1) == 0);
        cr_expect_eq(current(0) / 10000, cases[i].control >> 6 == 1 ? 1307 : 0, "case %zu", i);
    }
}

Test(device, takes_the_longest_pause_for_a_reserved_code_and_none_for_zero) {
    breathe(1, 15 << 1, 15 << 1, 0x30, 1);
    rig_wait(&rig, (107520 + 210 + 26880 + 210) * MS - 1);
    cr_expect_not(intb_low());
    rig_wait(&rig, 1);
    cr_expect(intb_low());
    breathe(1, 0, 0, 0x30, 1);
    rig_wait(&rig, 420 * MS - 1);
    cr_expect_not(intb_low());
    rig_wait(&rig, 1);
    cr_expect(intb_low());
}

Test(device, timing_waits_for_its_commit_and_shutdown_pauses_it) {
    breathe(1, 1 << 1, 0, 0, 0);
    WRITE(0x02, 7 << 5);
    WRITE(0x0E, 0x01);
    WRITE(0x00, 0x02);
    rig_wait(&rig, 300 * MS);
    WRITE(0x00, 0x03);
    cr_expect_eq(current(0), 0);
    rig_wait(&rig, 300 * MS);
    cr_expect_geq(current(0), FULL_NA - 1000);
    WRITE(0x0E, 0x00);
    rig_wait(&rig, 300 * MS);
    cr_expect_eq(current(0), 0);
}

Test(device, auto_clear_releases_intb_after_8_ms) {
    breathe(1, 0, 0, 0, 1);
    WRITE(0xF0, 0x0C);
    rig_wait(&rig, 428 * MS - 1);
    cr_expect(intb_low());
    rig_wait(&rig, 1);
    cr_expect(!intb_low() && read_byte(0xF1) == 0);

    breathe(1, 0, 0, 0, 1);
    rig_wait(&rig, 9000 * MS);
    cr_expect(intb_low());
    WRITE(0xF0, 0x0C);
    cr_expect_not(intb_low());

    breathe(1, 0, 0, 0, 1);
    WRITE(0xF0, 0x00);
    rig_wait(&rig, 9000 * MS);
    cr_expect_not(intb_low());
}

static void detect(lumi_us span) {
    select_page(3);
    WRITE(0x00, 0x01);
    WRITE(0x00, 0x05);
    rig_wait(&rig, span);
    select_page(0);
}

Test(device, detects_once_and_only_leds_that_are_on) {
    light(9, 9, 9, 9);
    // SW1.CS1 and SW1.CS2 are open, SW6.CS8 is shorted.
    i2cmap_device_inject(&rig.device,
                         &(i2cmap_conditions){.faults = {.open = {0x03}, .shorted = {[5] = 0x80}}});
    cr_expect_eq(current(0), 0);
    WRITE(0xF0, 0x03);
    detect(4 * MS);
    cr_expect_eq(read_byte(0x18), 0, "GCC is not 1");
    WRITE(0x15, 0xC0, 0x00, 0xC0);
    select_page(3);
    WRITE(0x01, 0x01);
    detect(3263);
    cr_expect(read_byte(0x18) == 0 && !intb_low());
    rig_wait(&rig, 1);
    cr_expect(read_byte(0x18) == 0x02 && read_byte(0x45) == 0x80 && read_byte(0x2D) == 0);
    cr_expect(intb_low() && read_byte(0xF1) == 0x03 && !intb_low());

    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){0});
    select_page(3);
    WRITE(0x00, 0x05);
    rig_wait(&rig, 10 * MS);
    cr_expect_eq(PEEK(0x45), 0x80, "OSD did not rise");
    select_page(0);
    WRITE(0x00, 0x00, 0x00, 0x00);
    detect(4 * MS);
    cr_expect(read_byte(0x18) == 0x02 && read_byte(0x45) == 0 && !intb_low());
}
