// Ways in which a host has made a lamp flash or stay wrong. These tests need only the simulated bus
// and the host calls of the first release, so that they can be shown to fail on that.
#include <criterion/criterion.h>

#include <i2cmap/is31fl3733.h>
#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sim.h>

#define OK(call) cr_assert_eq(call, LUMI_OK)

static const i2cmap_model *model;
static i2cmap_device chip;
static i2cmap_sim bus;
static i2cmap_host host;

static void make_host(void) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    const i2cmap_host_config config = {.memory = memory, .memory_size = sizeof memory};
    OK(i2cmap_host_init(&host, model->chip, &config));
}

static void ask(uint8_t gcc, uint8_t pwm) {
    OK(i2cmap_host_set_shutdown(&host, false));
    OK(i2cmap_host_set(&host, I2CMAP_GCC, gcc));
    OK(i2cmap_host_set_pwm(&host, 0, pwm));
}

static lumi_status flush(void) {
    return i2cmap_sim_run(&bus, &host, i2cmap_host_flush(&host));
}

/// Returns the current of LED 0.
static lumi_na light(const i2cmap_model *which, uint8_t gcc, uint8_t pwm) {
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    const i2cmap_device_config config = {.memory = registers, .memory_size = sizeof registers};
    model = which;
    OK(i2cmap_device_init(&chip, model, &config));
    OK(i2cmap_sim_init(&bus, &chip, 1, &(i2cmap_sim_config){0}));
    make_host();
    ask(gcc, pwm);
    OK(flush());
    cr_assert_gt(i2cmap_sim_current(&bus, 0), 0);
    return i2cmap_sim_current(&bus, 0);
}

/// Flushes a byte at a time. LED 0 must stay within the brighter of `before` and where it ends.
static void expect_no_flash(lumi_na before) {
    lumi_na peak = 0;
    i2cmap_transfer transfer;
    OK(i2cmap_host_flush(&host));
    while (i2cmap_host_poll(&host, i2cmap_sim_now(&bus), &transfer) == LUMI_PENDING) {
        lumi_status status = LUMI_PENDING;
        for (i2cmap_sim_start(&bus, &transfer); status == LUMI_PENDING;) {
            status = i2cmap_sim_step(&bus);
            peak = i2cmap_sim_current(&bus, 0) > peak ? i2cmap_sim_current(&bus, 0) : peak;
        }
        OK(status);
        i2cmap_host_complete(&host, status);
    }
    const lumi_na after = i2cmap_sim_current(&bus, 0);
    cr_assert(peak <= before || peak <= after, "%u nA between %u and %u", peak, before, after);
}

Test(hazards, a_flush_raises_gcc_four_times_and_quarters_pwm) {
    const lumi_na before = light(&is32fl3738_model, 50, 200);
    ask(200, 50);
    expect_no_flash(before);
    cr_expect_eq(i2cmap_sim_current(&bus, 0), before);
}

Test(hazards, new_firmware_finds_a_high_gcc_in_the_chip) {
    const lumi_na before = light(&is31fl3733_model, 200, 50);
    make_host();
    ask(50, 200);
    expect_no_flash(before);
}

Test(hazards, a_flush_wakes_the_chip_and_lowers_gcc) {
    light(&is31fl3733_model, 200, 200);
    OK(i2cmap_host_set_shutdown(&host, true));
    OK(flush());
    ask(10, 200);
    expect_no_flash(0);
}

Test(hazards, the_lines_of_a_3738_led_change_places) {
    light(&is32fl3738_model, 200, 200);
    OK(i2cmap_host_set(&host, I2CMAP_FIELD(0x101, 0, 16), 0));
    OK(flush());
    OK(i2cmap_host_set(&host, I2CMAP_FIELD(0x101, 0, 16), 0xC8C8));
    OK(i2cmap_host_set(&host, I2CMAP_FIELD(0x111, 0, 16), 0));
    expect_no_flash(i2cmap_sim_current(&bus, 0));
}

Test(hazards, a_flush_follows_one_that_met_a_brown_out) {
    const lumi_na before = light(&is31fl3733_model, 100, 100);
    OK(i2cmap_sim_inject(&bus, &(lumi_mishap){.kind = LUMI_MISHAP_POWER_CYCLE, .duration = 1000}));
    OK(i2cmap_host_set_pwm(&host, 1, 7));
    cr_assert_eq(flush(), LUMI_ERROR_NACK);
    i2cmap_sim_mend(&bus);
    OK(flush());
    cr_assert_eq(i2cmap_sim_current(&bus, 0), before);
}

Test(hazards, a_field_is_set_to_an_unavailable_code) {
    light(&is31fl3733_model, 100, 100);
    cr_assert_eq(i2cmap_host_set(&host, I2CMAP_T2(1), 9), LUMI_ERROR_ARGUMENT);
}
