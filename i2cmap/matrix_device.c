#include <i2cmap/matrix_device.h>

#include <i2cmap/internal/breath.h>
#include <i2cmap/internal/device.h>
#include <i2cmap/internal/matrix.h>

#define AUTO_CLEAR_US 8000U

static bool is_set(const i2cmap_device *self, lumi_field field) {
    return (i2cmap_device_peek(self, lumi_field_address(field)) & lumi_field_mask(field)) != 0;
}

static bool is_awake(const i2cmap_device *self) {
    return is_set(self, I2CMAP_SSD) && !self->shutdown_pin_low_;
}

static bool is_on(const i2cmap_device *self, unsigned cell) {
    const uint8_t bits = i2cmap_device_peek(self, (uint16_t)(I2CMAP_LED_ON + cell / 8));
    return i2cmap_bit(&bits, cell % 8);
}

bool i2cmap_device_fault_pin_low(const i2cmap_device *self) {
    return self->model_->behaviour_ != NULL && i2cmap_device_peek(self, I2CMAP_INT_STATUS) != 0;
}

static void interrupt(i2cmap_device *self, lumi_field enable, lumi_field flag) {
    if (!is_set(self, enable)) {
        return;
    }
    const uint8_t status = i2cmap_device_peek(self, I2CMAP_INT_STATUS);
    if (status == 0) {
        self->timers_.pin_low_for = 0;
    }
    i2cmap_device_poke(self, I2CMAP_INT_STATUS, status | lumi_field_mask(flag));
}

/// Refreshes one kind of result for the LEDs that are on. True if one of them has the fault.
static bool detect(i2cmap_device *self, uint16_t results, const uint8_t *faulty) {
    const i2cmap_chip *chip = self->model_->chip;
    const bool valid = i2cmap_device_peek(self, I2CMAP_CURRENT) == DETECTION_GCC;
    bool any = false;
    uint8_t cells[4];
    const unsigned led_count = i2cmap_chip_led_count(chip);
    for (unsigned led = 0; led < led_count; led++) {
        i2cmap_led_cells(chip, led, cells);
        const unsigned cell = i2cmap_fault_cell(chip->matrix_, cells);
        if (is_on(self, cell)) {
            const bool found = valid && i2cmap_bit(faulty, led);
            const uint16_t address = (uint16_t)(results + cell / 8);
            uint8_t bits = i2cmap_device_peek(self, address);
            i2cmap_set_bit(&bits, cell % 8, found);
            i2cmap_device_poke(self, address, bits);
            any = any || found;
        }
    }
    return any;
}

static uint64_t sooner(uint64_t span, uint64_t timer) {
    return timer != 0 && timer < span ? timer : span;
}

/// As much of `span` as passes before a timer runs out.
static uint64_t quiet_part(const i2cmap_device *self, uint64_t span) {
    if (!is_awake(self)) {
        return span;
    }
    for (unsigned i = 0; i < BREATH_MODES; i++) {
        span = sooner(span, self->timers_.breaths[i].left);
    }
    return sooner(span, self->timers_.detection_left);
}

static void run_auto_clear(i2cmap_device *self, uint64_t span) {
    const unsigned left = AUTO_CLEAR_US - self->timers_.pin_low_for;
    self->timers_.pin_low_for = (uint16_t)(AUTO_CLEAR_US - (span < left ? left - span : 0));
    if (span >= left && is_set(self, I2CMAP_IAC)) {
        i2cmap_device_poke(self, I2CMAP_INT_STATUS, 0);
    }
}

static void run_detection(i2cmap_device *self, uint64_t span) {
    if (self->timers_.detection_left == 0) {
        return;
    }
    self->timers_.detection_left = (uint16_t)(self->timers_.detection_left - span);
    if (self->timers_.detection_left != 0) {
        return;
    }
    if (detect(self, I2CMAP_LED_OPEN, self->faults_.open)) {
        interrupt(self, I2CMAP_IO, I2CMAP_OB);
    }
    if (detect(self, I2CMAP_LED_SHORT, self->faults_.shorted)) {
        interrupt(self, I2CMAP_IS, I2CMAP_SB);
    }
}

static void run_breaths(i2cmap_device *self, uint64_t span) {
    for (unsigned i = 0; i < BREATH_MODES && is_set(self, I2CMAP_B_EN); i++) {
        if (i2cmap_breath_elapse(&self->timers_.breaths[i], span)) {
            interrupt(self, I2CMAP_IAB, I2CMAP_ABM(i + 1));
        }
    }
}

/// Each round but the last uses up one of four timers.
static void elapse(i2cmap_device *self, uint64_t span) {
    while (span != 0) {
        const uint64_t part = quiet_part(self, span);
        run_auto_clear(self, part);
        if (is_awake(self)) {
            run_detection(self, part);
            run_breaths(self, part);
        }
        span -= part;
    }
}

static void restart_breaths(i2cmap_device *self) {
    for (unsigned i = 0; i < BREATH_MODES; i++) {
        i2cmap_breath_start(&self->timers_.breaths[i]);
        if (!is_set(self, I2CMAP_B_EN)) {
            self->timers_.breaths[i].left = 0;
        }
    }
}

static void commit_timing(i2cmap_device *self) {
    for (unsigned i = 0; i < TIMING_REGISTERS; i++) {
        self->timers_.breaths[i / 4].timing[i % 4] =
            i2cmap_device_peek(self, (uint16_t)(I2CMAP_ABM1_CTRL1 + i));
    }
    restart_breaths(self);
}

static void written(i2cmap_device *self, uint16_t address, uint8_t before, uint8_t value) {
    if (address == I2CMAP_CONFIG) {
        if (((before ^ value) & CONFIG_B_EN) != 0) {
            restart_breaths(self);
        }
        if ((before & CONFIG_OSD) == 0 && (value & CONFIG_OSD) != 0) {
            self->timers_.detection_left = DETECTION_US;
        }
    } else if (address == I2CMAP_TIME_UPDATE && value == 0) {
        commit_timing(self);
    } else if (address == I2CMAP_INT_MASK) {
        run_auto_clear(self, 0);
    }
}

const i2cmap_behaviour i2cmap_matrix_behaviour = {written, elapse};

void i2cmap_device_inject(i2cmap_device *self, const i2cmap_conditions *conditions) {
    self->faults_ = conditions->faults;
    self->shutdown_pin_low_ = conditions->shutdown_pin_low;
}

static unsigned duty(const i2cmap_device *self, unsigned cell, bool at_peak) {
    const unsigned mode = i2cmap_device_peek(self, (uint16_t)(I2CMAP_MODE + cell)) & 3U;
    if (mode == 0 || !is_set(self, I2CMAP_B_EN)) {
        return i2cmap_device_peek(self, (uint16_t)(I2CMAP_PWM + cell));
    }
    return at_peak ? UINT8_MAX : i2cmap_breath_level(&self->timers_.breaths[mode - 1]);
}

static lumi_na current(const i2cmap_device *self, unsigned led, bool at_peak) {
    const i2cmap_chip *chip = self->model_->chip;
    if (led >= i2cmap_chip_led_count(chip) || !is_awake(self) ||
        i2cmap_bit(self->faults_.open, led) || i2cmap_bit(self->faults_.shorted, led)) {
        return 0;
    }
    uint8_t cells[4];
    const unsigned count = i2cmap_led_cells(chip, led, cells);
    uint32_t sum = 0;
    for (unsigned i = 0; i < count; i++) {
        sum += is_on(self, cells[i]) ? duty(self, cells[i], at_peak) : 0;
    }
    // Each cell gives 840 V / R * GCC / 256 * PWM / 256, for 4/51 (1/12.75) of the time.
    const uint64_t dividend =
        UINT64_C(840000000000) * 4 * i2cmap_device_peek(self, I2CMAP_CURRENT) * sum;
    const uint64_t divisor = UINT64_C(65536) * 51 * self->riset_ohms_;
    return lumi_saturate((dividend + divisor / 2) / divisor);
}

lumi_na i2cmap_device_current(const i2cmap_device *self, unsigned led) {
    return current(self, led, false);
}

lumi_na i2cmap_device_peak_current(const i2cmap_device *self, unsigned led) {
    return current(self, led, true);
}
