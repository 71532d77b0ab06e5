#include <i2cmap/is31fl3741.h>

#include <i2cmap/internal/device.h>
#include <i2cmap/internal/leds.h>

/// All nine rows at 29 kHz.
#define SCAN_US 324U

static unsigned scanned_rows(const i2cmap_device *self) {
    return i2cmap_scanned_rows(self->model_->chip->matrix_,
                               i2cmap_device_peek(self, IS31FL3741_CONFIG));
}

static unsigned slowness(const i2cmap_device *self) {
    switch (i2cmap_device_field(self, IS31FL3741_PFS)) {
    case IS31FL3741_PFS_3K6:
        return 8;
    case IS31FL3741_PFS_1K8:
        return 16;
    case IS31FL3741_PFS_900:
        return 32;
    default:
        return 1;
    }
}

static void written(i2cmap_device *self, uint16_t address, uint8_t before, uint8_t value) {
    if (address == IS31FL3741_CONFIG || address == IS31FL3741_INT_MASK) {
        i2cmap_device_follow_faults(self, address, before, value,
                                    (uint16_t)(2 * SCAN_US * slowness(self)));
    }
}

static void elapse(i2cmap_device *self, uint64_t span) {
    while (span != 0) {
        const uint64_t part = i2cmap_device_until_detected(self, span);
        i2cmap_device_run_faults(self, part, scanned_rows(self));
        span -= part;
    }
}

static lumi_na current(const i2cmap_device *self, unsigned led, bool at_peak) {
    (void)at_peak;
    const i2cmap_matrix *matrix = self->model_->chip->matrix_;
    const unsigned rows = scanned_rows(self);
    if (led / matrix->columns >= rows) {
        return 0;
    }
    const unsigned cell = matrix->cell_at(led / matrix->columns, led % matrix->columns);
    const uint32_t steps = (uint32_t)i2cmap_device_field(self, IS31FL3741_GCC) *
                           i2cmap_device_cell(self, SERIES_SCALING, cell) *
                           i2cmap_device_cell(self, SERIES_DUTY, cell);
    // 383 V / R * GCC / 256 * SL / 256 * PWM / 256, for 8/9 of the row's turn.
    return i2cmap_device_divide(self, UINT64_C(383000000000) * steps,
                                (UINT32_C(1) << 24) / 8 * 9 * rows);
}

static uint8_t answer(const i2cmap_device *self, uint16_t address, uint8_t value) {
    return address == IS31FL3741_ID ? (uint8_t)(self->device_ * 2U) : value;
}

static const i2cmap_behaviour behaviour = {
    .riset_ohms = 10000,
    .written = written,
    .elapse = elapse,
    .current = current,
    .read = answer,
};

const i2cmap_model is31fl3741_model = {&is31fl3741_chip, &behaviour};
