// A device's detection of open and shorted LEDs, and the interrupts that go with one.
#include <i2cmap/internal/device.h>

#include <i2cmap/internal/leds.h>

#define AUTO_CLEAR_US 8000U

static const i2cmap_family *family_of(const i2cmap_device *self) {
    return self->model_->chip->matrix_->family;
}

/// Of a register that the chip has.
static uint8_t *slot_of(i2cmap_device *self, unsigned address) {
    size_t slot = 0;
    i2cmap_find(self->model_->chip, (uint16_t)address, &slot);
    return &self->slots_[slot];
}

void i2cmap_device_interrupt(i2cmap_device *self, unsigned enable, unsigned flag) {
    if ((*slot_of(self, family_of(self)->detection->interrupt_mask) & enable) == 0) {
        return;
    }
    uint8_t *status = slot_of(self, family_of(self)->status);
    if (*status == 0) {
        self->timers_.pin_low_for = 0;
    }
    *status |= (uint8_t)flag;
}

static void run_auto_clear(i2cmap_device *self, uint64_t span) {
    const i2cmap_detection *detection = family_of(self)->detection;
    const unsigned left = AUTO_CLEAR_US - self->timers_.pin_low_for;
    self->timers_.pin_low_for = (uint16_t)(AUTO_CLEAR_US - (span < left ? left - span : 0));
    if (span >= left && (*slot_of(self, detection->interrupt_mask) & detection->auto_clear) != 0) {
        *slot_of(self, family_of(self)->status) = 0;
    }
}

/// Where there are switches, they are laid out as the results.
static bool is_on(const i2cmap_device *self, unsigned bit) {
    const i2cmap_family *family = family_of(self);
    const uint16_t address = (uint16_t)(family->series[SERIES_SWITCH] + bit / 8);
    return !i2cmap_has_series(family, SERIES_SWITCH) ||
           ((unsigned)i2cmap_device_peek(self, address) >> bit % 8 & 1U) != 0;
}

static bool has_right_current(const i2cmap_device *self) {
    return i2cmap_device_peek(self, family_of(self)->current) == DETECTION_GCC;
}

/// Refreshes one kind of result for the LEDs that are on. True if one of them has the fault.
static bool detect(i2cmap_device *self, unsigned kind, unsigned rows) {
    const i2cmap_matrix *matrix = self->model_->chip->matrix_;
    const i2cmap_family *family = matrix->family;
    const bool valid = has_right_current(self) && !self->timers_.detection_spoiled;
    bool any = false;
    const unsigned count = i2cmap_chip_led_count(self->model_->chip);
    for (unsigned led = 0; led < count; led++) {
        const unsigned row = led / matrix->columns;
        const unsigned bit = i2cmap_result_bit(matrix, row, led % matrix->columns);
        if (is_on(self, bit)) {
            const bool found = valid && row < rows && i2cmap_bit(self->faults_[kind], led);
            i2cmap_set_bit(slot_of(self, family->detection->results[kind] + bit / 8), bit % 8,
                           found);
            any = any || found;
        }
    }
    return any;
}

void i2cmap_device_follow_faults(i2cmap_device *self, uint16_t address, uint8_t before,
                                 uint8_t value, uint16_t time_us) {
    const i2cmap_detection *detection = family_of(self)->detection;
    const uint8_t code = value & detection->trigger;
    if (address == detection->interrupt_mask) {
        i2cmap_device_run_faults(self, 0, 0); // An auto-clear may be overdue.
    } else if (address == family_of(self)->config && (before & detection->trigger) != code &&
               code != 0) {
        self->timers_.detection_left = time_us;
        self->timers_.detection_code = code;
        self->timers_.detection_spoiled = detection->current_first && !has_right_current(self);
    }
}

uint64_t i2cmap_device_until_detected(const i2cmap_device *self, uint64_t span) {
    const unsigned left = self->timers_.detection_left;
    return left != 0 && left < span && i2cmap_device_is_awake(self) ? left : span;
}

void i2cmap_device_run_faults(i2cmap_device *self, uint64_t span, unsigned rows) {
    run_auto_clear(self, span);
    if (self->timers_.detection_left == 0 || !i2cmap_device_is_awake(self)) {
        return;
    }
    self->timers_.detection_left = (uint16_t)(self->timers_.detection_left - span);
    const uint8_t *codes = family_of(self)->detection->codes;
    const uint8_t code = self->timers_.detection_code;
    const bool sought[FAULT_KINDS] = {(code & codes[FAULT_OPEN]) != 0, code == codes[FAULT_SHORT]};
    for (unsigned kind = 0; kind < FAULT_KINDS; kind++) {
        if (self->timers_.detection_left == 0 && sought[kind] && detect(self, kind, rows)) {
            i2cmap_device_interrupt(self, 1U << kind, 1U << kind);
        }
    }
}
