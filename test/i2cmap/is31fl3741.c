#include <test/i2cmap/wire.h>

#include <i2cmap/is31fl3741.h>

#define HOST (&rig.host)

static lumi_na current(unsigned sw, unsigned cs) {
    return i2cmap_device_current(&rig.device, i2cmap_led(rig.chip, sw - 1, cs - 1));
}

/// One LED, by its page of PWM and its register there. Leaves page 4 selected.
static void light(uint8_t page, uint8_t reg, uint8_t pwm, uint8_t scaling) {
    rig_init(&rig, &is31fl3741_model, 0);
    select_page(page);
    WRITE(reg, pwm);
    select_page(page + 2);
    WRITE(reg, scaling);
    select_page(4);
    WRITE(0x00, 0x01, 0xFF);
}

Test(is31fl3741, gives_the_worked_currents) {
    // The datasheet prints 2.54 mA for this, but its own formula gives 2.65.
    light(0, 0x00, 181, 255);
    cr_expect_float_eq(current(1, 1), 383e9 / 10000 * 255 / 256 * 255 / 256 / 10.125 * 181 / 256,
                       1);
    light(0, 0x00, 255, 127);
    cr_expect_float_eq(current(1, 1), 18.93e6 / 10.125 * 255 / 256, 1000);
}

Test(is31fl3741, has_its_leds_where_the_figure_does) {
    static const uint8_t corners[][4] = {
        // page, register, SW, CS
        {0, 0x1D, 1, 30}, {0, 0x1E, 2, 1},  {0, 0xB3, 6, 30}, {1, 0x00, 7, 1},  {1, 0x59, 9, 30},
        {1, 0x5A, 1, 31}, {1, 0x62, 1, 39}, {1, 0x63, 2, 31}, {1, 0xAA, 9, 39},
    };
    for (size_t i = 0; i < LUMI_COUNT(corners); i++) {
        light(corners[i][0], corners[i][1], 255, 255);
        cr_expect_gt(current(corners[i][2], corners[i][3]), 3700000, "corner %zu", i);
        cr_expect_eq(rig_findings(&rig), 0);
    }
}

Test(is31fl3741, tells_its_address_and_resets_on_the_key_alone) {
    light(0, 0x00, 255, 255);
    cr_expect(read_byte(0xFC) == 0x60 && read_byte(0x01) == 0xFF && read_byte(0x02) == 0x55);
    WRITE(0x3F, 0xAF);
    cr_expect_neq(current(1, 1), 0);
    WRITE(0x3F, 0xAE);
    cr_expect(current(1, 1) == 0 && PEEK(0x000) == 0 && PEEK(0x402) == 0x55 && PEEK(0xFD) == 4);
    cr_expect_eq(rig_findings(&rig), UINT64_C(1) << I2CMAP_FINDING_RESERVED_BITS);
}

Test(is31fl3741, detects_one_kind_at_a_time_in_two_scans) {
    static const lumi_us times[][2] = {{0, 648}, {3, 5184}, {7, 10368}, {11, 20736}};
    for (size_t i = 0; i < LUMI_COUNT(times); i++) {
        light(0, 0x00, 0, 0);
        OK(i2cmap_device_inject_fault(&rig.device, 39 + 32, true, false));
        OK(i2cmap_device_inject_fault(&rig.device, 350, false, true));
        WRITE(0x36, (uint8_t)times[i][0]);
        WRITE(0xF0, 0x12);
        WRITE(0x01, 0x01);
        WRITE(0x00, i == 0 ? 0x07 : 0x03);
        rig_wait(&rig, times[i][1] - 1);
        cr_expect_eq(PEEK(0x40C), 0);
        rig_wait(&rig, 1);
        cr_expect(read_byte(0x0C) == 0x01 && read_byte(0x2F) == 0 && read_byte(0xF1) == 0);
        WRITE(0x00, 0x01);
        WRITE(0x00, 0x05);
        rig_wait(&rig, times[i][1] + 7999);
        cr_expect(read_byte(0x0C) == 0 && read_byte(0x2F) == 0x40 && PEEK(0xF1) == 0x02);
        rig_wait(&rig, 1);
        cr_expect_not(i2cmap_device_fault_pin_low(&rig.device));
        cr_expect_eq(rig_findings(&rig), BOTH_FAULTS);
    }
    cr_expect_eq(i2cmap_device_inject_fault(&rig.device, 351, true, true), LUMI_ERROR_ARGUMENT);
}

Test(is31fl3741, a_host_needs_the_memory_of_its_macro) {
    static uint8_t memory[IS31FL3741_HOST_MEMORY(32)];
    i2cmap_host_config config = {memory, sizeof memory, 0x33, 32};
    OK(i2cmap_host_init(HOST, &is31fl3741_chip, &config));
    config.memory_size--;
    cr_expect_eq(i2cmap_host_init(HOST, &is31fl3741_chip, &config), LUMI_ERROR_BUFFER);
    rig_init(&rig, &is31fl3741_model, 32);
    cr_expect_eq(rig.register_count, IS31FL3741_REGISTERS);
}

Test(is31fl3741, a_host_resets_by_a_write_and_changes_the_scan_in_the_dark) {
    rig_init(&rig, &is31fl3741_model, 32);
    FINISH(i2cmap_host_reset(HOST));
    expect_log("fe c5\nfd 04\n3f ae\nfe c5\nfd 00\n3f 00\n");
    OK(i2cmap_host_set_shutdown(HOST, false));
    OK(i2cmap_host_set(HOST, IS31FL3741_GCC, 255));
    OK(i2cmap_host_set_scaling(HOST, 38, 255));
    OK(i2cmap_host_draw(HOST, 38, &(uint16_t){0xFFFF}, 1));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("fe c5\nfd 01\n62 ff\nfe c5\nfd 03\n62 ff\nfe c5\nfd 04\n00 01 ff\n");
    const lumi_na of_nine = current(1, 39);
    OK(i2cmap_host_set(HOST, IS31FL3741_SWS, 6));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("00 00\n00 61\n");
    cr_expect_float_eq(current(1, 39), 3.0 * of_nine, 2);
}

Test(is31fl3741, a_power_loss_within_a_reset_leaves_no_key_as_a_pwm_value) {
    for (unsigned loss = 0; loss < 6; loss++) {
        rig_init(&rig, &is31fl3741_model, 32);
        OK(i2cmap_host_reset(HOST));
        for (unsigned transfer = 0; transfer < loss; transfer++) {
            cr_assert_eq(rig_step(&rig), LUMI_PENDING);
        }
        i2cmap_device_power_cycle(&rig.device);
        FINISH(LUMI_OK);
        cr_expect(PEEK(0x03F) == 0 && rig_in_step(&rig), "before transfer %u", loss);
    }
}

Test(is31fl3741, a_host_refuses_what_the_chip_lacks) {
    rig_init(&rig, &is31fl3741_model, 32);
    i2cmap_faults faults;
    uint8_t cells[4];
    cr_expect_eq(i2cmap_host_detect_faults(HOST, &faults), LUMI_ERROR_BUFFER);
    cr_expect_eq(i2cmap_host_set(HOST, IS31FL3741_PFS, 4), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_set(HOST, IS31FL3741_FIELD(0x43F, 0, 8), 0xAE), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_set(HOST, I2CMAP_GCC, 1), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_set_pwm(HOST, i2cmap_led(rig.chip, 9, 0), 1), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_start_breathing(HOST), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(i2cmap_led_cells(rig.chip, 0, cells), 0);
}

Test(is31fl3741, health_keeps_both_kinds_of_fault_until_a_reset) {
    rig_init(&rig, &is31fl3741_model, 32);
    OK(i2cmap_device_inject_fault(&rig.device, 200, true, false));
    OK(i2cmap_device_inject_fault(&rig.device, 350, false, true));
    uint8_t open[IS31FL3741_FAULT_BYTES];
    uint8_t shorted[IS31FL3741_FAULT_BYTES];
    lumi_health health;
    FINISH(i2cmap_host_detect_faults_into(HOST, open, shorted, sizeof open));
    cr_expect(open[25] == 0x01 && open[43] == 0 && shorted[25] == 0 && shorted[43] == 0x40);
    OK(i2cmap_host_supervise(HOST, &health, 0));
    FINISH(LUMI_OK);
    cr_expect_eq(health.faults, LUMI_FAULT_OPEN | LUMI_FAULT_SHORT);
    FINISH(i2cmap_host_reset(HOST));
    FINISH(i2cmap_host_check(HOST));
    cr_expect(health.state == LUMI_HEALTH_SOUND && rig_findings(&rig) == BOTH_FAULTS);
}
