// The LEDs and pins of any library chip.
#include <i2cmap/matrix_device.h>

#include <i2cmap/internal/device.h>
#include <i2cmap/internal/leds.h>
#include <lumicore/internal/compiler.h>

unsigned i2cmap_device_field(const i2cmap_device *self, lumi_field field) {
    const unsigned byte = i2cmap_device_peek(self, lumi_field_address(field));
    return (byte & lumi_field_mask(field)) >> lumi_field_shift(field);
}

unsigned i2cmap_device_cell(const i2cmap_device *self, i2cmap_series series, unsigned cell) {
    return i2cmap_device_field(self, i2cmap_cell_field(self->model_->chip, series, cell));
}

bool i2cmap_device_is_awake(const i2cmap_device *self) {
    const i2cmap_family *family = self->model_->chip->matrix_->family;
    return (i2cmap_device_peek(self, family->config) & family->wake) != 0 &&
           !self->shutdown_pin_low_;
}

lumi_na i2cmap_device_divide(const i2cmap_device *self, uint64_t dividend, uint32_t divisor) {
    const uint64_t whole = (uint64_t)divisor * self->riset_ohms_;
    const lumi_na current = lumi_saturate((dividend + whole / 2) / whole);
    return current != 0 ? current : dividend != 0;
}

void i2cmap_device_inject(i2cmap_device *self, const i2cmap_conditions *conditions) {
    const i2cmap_faults *faults = &conditions->faults;
    memset(self->faults_, 0, sizeof self->faults_);
    memcpy(self->faults_[FAULT_OPEN], faults->open, sizeof faults->open);
    memcpy(self->faults_[FAULT_SHORT], faults->shorted, sizeof faults->shorted);
    self->shutdown_pin_low_ = conditions->shutdown_pin_low;
    self->audio_level_ = conditions->audio_level;
}

lumi_status i2cmap_device_inject_fault(i2cmap_device *self, unsigned led, bool open, bool shorted) {
    if (led >= i2cmap_chip_led_count(self->model_->chip)) {
        return LUMI_ERROR_ARGUMENT;
    }
    i2cmap_set_bit(self->faults_[FAULT_OPEN], led, open);
    i2cmap_set_bit(self->faults_[FAULT_SHORT], led, shorted);
    return LUMI_OK;
}

static lumi_na led_current(const i2cmap_device *self, unsigned led, bool at_peak) {
    const i2cmap_behaviour *behaviour = self->model_->behaviour_;
    if (behaviour == NULL || led >= i2cmap_chip_led_count(self->model_->chip) ||
        !i2cmap_device_is_awake(self) || i2cmap_bit(self->faults_[FAULT_OPEN], led) ||
        i2cmap_bit(self->faults_[FAULT_SHORT], led)) {
        return 0;
    }
    return behaviour->current(self, led, at_peak);
}

lumi_na i2cmap_device_current(const i2cmap_device *self, unsigned led) {
    return led_current(self, led, false);
}

lumi_na i2cmap_device_peak_current(const i2cmap_device *self, unsigned led) {
    return led_current(self, led, true);
}

bool i2cmap_device_fault_pin_low(const i2cmap_device *self) {
    const i2cmap_behaviour *behaviour = self->model_->behaviour_;
    if (behaviour == NULL) {
        return false;
    }
    return behaviour->pin_low != NULL
               ? behaviour->pin_low(self)
               : i2cmap_device_peek(self, self->model_->chip->matrix_->family->status) != 0;
}
