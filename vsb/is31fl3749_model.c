#include <vsb/internal/is31fl3749.h>

#include <lumicore/internal/compiler.h>
#include <vsb/internal/device.h>

/// The full current times the resistor on ISET, in nanovolts.
#define GAIN UINT64_C(60000000000)

static void written(vsb_device *self) {
    memcpy(self->shown_.scaling, self->written_.scaling, sizeof self->shown_.scaling);
}

/// The row whose registers drive the columns while `row` is powered.
static unsigned source_of(const vsb_device *self, unsigned row) {
    return vsb_device_setting(self, IS31FL3749_PSWS) == IS31FL3749_SCAN_PAIRS ? row % 2 : row;
}

static bool is_overloaded(const vsb_device *self, unsigned row) {
    return ((unsigned)self->conditions_.overloaded_rows >> row & 1U) != 0;
}

static uint32_t duty_of(const vsb_device *self, unsigned row, unsigned column) {
    const uint32_t global = vsb_device_setting(self, IS31FL3749_GPWM);
    if (global == VSB_ALL_OFF || !vsb_powers_row(&is31fl3749_chip, self->settings_, row) ||
        is_overloaded(self, row)) {
        return 0;
    }
    return global == VSB_ALL_ON ? VSB_FULL_DUTY
                                : vsb_device_duty(self, source_of(self, row), column);
}

static bool can_test(const vsb_device *self, unsigned row, unsigned column) {
    return vsb_can_test_at(self, duty_of(self, row, column)) &&
           vsb_device_scaling(self, source_of(self, row), column) != 0 &&
           vsb_suits_led_test(&is31fl3749_chip, self->settings_, column);
}

static void detect(vsb_device *self) {
    for (unsigned row = 0; row < IS31FL3749_ROWS; row++) {
        if (is_overloaded(self, row) && vsb_powers_row(&is31fl3749_chip, self->settings_, row)) {
            self->flags_ |= (uint8_t)(VSB_FAULT_OVERCURRENT << row);
        }
    }
    const uint32_t kind = vsb_device_setting(self, IS31FL3749_OSDE);
    if (kind < IS31FL3749_DETECT_SHORT || vsb_is_deghosting(&is31fl3749_chip, self->settings_)) {
        return;
    }
    const unsigned row = vsb_device_setting(self, IS31FL3749_OSDS) & 3U;
    uint32_t tested = 0;
    for (unsigned column = 0; column < VSB_COLUMNS; column++) {
        tested |= (uint32_t)can_test(self, row, column) << column;
    }
    if (kind == IS31FL3749_DETECT_OPEN) {
        self->open_ |= self->conditions_.open[row] & tested;
    } else {
        self->shorted_ |= self->conditions_.shorted[row] & tested;
    }
}

/// A row's share of the time is 1/4.001 of four with 16-bit PWM, and otherwise 1/4.27.
static uint64_t scanned(const vsb_device *self, uint64_t value) {
    static const uint8_t turns[8] = {4, 3, 2, 2, 1, 1, 1, 1};
    const uint32_t four_turns = vsb_device_setting(self, IS31FL3749_PWMM) == 0 ? 4001 : 4270;
    return vsb_scale(value, 4000,
                     four_turns * turns[vsb_device_setting(self, IS31FL3749_PSWS) & 7U]);
}

static uint64_t derated(const vsb_device *self, uint64_t value) {
    static const uint8_t start_celsius[4] = {140, 120, 100, 90};
    static const uint8_t percent[4] = {100, 75, 55, 30};
    if (self->conditions_.celsius >= start_celsius[vsb_device_setting(self, IS31FL3749_TS) & 3U]) {
        value = vsb_scale(value, percent[vsb_device_setting(self, IS31FL3749_TROF) & 3U], 100);
    }
    return vsb_device_setting(self, IS31FL3749_PSM) != 0 ? vsb_scale(value, 2, 7) : value;
}

static uint64_t current(const vsb_device *self, unsigned row, unsigned column) {
    const uint32_t scaling = vsb_device_scaling(self, source_of(self, row), column);
    uint64_t value = vsb_scale(GAIN, 1, self->riset_ohms_);
    value = vsb_scale(value, vsb_device_global_current(self, column) * scaling, UINT32_C(65536));
    return vsb_scale(scanned(self, derated(self, value)), duty_of(self, row, column),
                     VSB_FULL_DUTY);
}

static uint8_t reported(const vsb_device *self) {
    (void)self;
    return 0xFF;
}

const vsb_model is31fl3749_model = {
    .chip = &is31fl3749_chip,
    .riset_ohms = 1000,
    .thermal_shutdown = IS31FL3749_TSD,
    .has_shutdown_pin = true,
    .written = written,
    .detect = detect,
    .current = current,
    .reported = reported,
};
