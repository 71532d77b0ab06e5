// LEDs by number, wherever a chip's description puts their cells.
#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>

#define MOST_HALF_STEPS (2U * UINT8_MAX)

static uint8_t *shadow_of_cell(i2cmap_host *self, i2cmap_series series, unsigned cell) {
    const i2cmap_family *family = self->chip_->matrix_->family;
    if (cell >= family->page_cells) {
        return i2cmap_shadow(self, i2cmap_cell_address(family, series, cell));
    }
    return &self->wanted_[self->series_slots_[series] +
                          (i2cmap_is_bit_series(series) ? cell / 8 : cell)];
}

lumi_status i2cmap_set_cells(i2cmap_host *self, unsigned frame, i2cmap_series series, unsigned led,
                             unsigned half_steps) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL || !i2cmap_has_series(family, series)) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    unsigned cells[4];
    const unsigned count = i2cmap_cells(self->chip_, led, cells);
    for (unsigned i = 0; i < count; i++) {
        const unsigned cell = frame * family->page_cells + cells[i];
        uint8_t *value = shadow_of_cell(self, series, cell);
        if (i2cmap_is_bit_series(series)) {
            i2cmap_set_bit(value, cell % 8, half_steps != 0);
            continue;
        }
        *value = (uint8_t)((half_steps + (i < 2)) / 2);
        if (half_steps != 0 && i2cmap_has_series(family, SERIES_SWITCH)) {
            i2cmap_set_bit(shadow_of_cell(self, SERIES_SWITCH, cell), cell % 8, true);
        }
    }
    return count != 0 ? LUMI_OK : LUMI_ERROR_ARGUMENT;
}

size_t i2cmap_host_led_count(const i2cmap_host *self) {
    return i2cmap_chip_led_count(self->chip_);
}

lumi_status i2cmap_draw_frame(i2cmap_host *self, unsigned frame, size_t first,
                              const uint16_t *levels, size_t count) {
    const size_t led_count = i2cmap_host_led_count(self);
    if (led_count == 0) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (first > led_count || count > led_count - first) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (self->requested_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    const unsigned kept_bits = self->chip_->matrix_->side == 2 ? 0x1FFU : 0x1FEU;
    for (size_t i = 0; i < count; i++) {
        const unsigned half_steps = (unsigned)levels[i] >> 7 & kept_bits;
        i2cmap_set_cells(self, frame, SERIES_DUTY, (unsigned)(first + i),
                         half_steps < MOST_HALF_STEPS ? half_steps : MOST_HALF_STEPS);
    }
    return LUMI_OK;
}

lumi_status i2cmap_host_draw(i2cmap_host *self, size_t first, const uint16_t *levels,
                             size_t count) {
    return i2cmap_draw_frame(self, shown_frame(self), first, levels, count);
}

lumi_status i2cmap_host_set_shutdown(i2cmap_host *self, bool shut_down) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    uint8_t *config = i2cmap_shadow(self, family->config);
    *config = (uint8_t)(shut_down ? *config & ~family->wake : *config | family->wake);
    return LUMI_OK;
}

lumi_status i2cmap_host_set_on(i2cmap_host *self, unsigned led, bool on) {
    return i2cmap_set_cells(self, shown_frame(self), SERIES_SWITCH, led, on);
}

lumi_status i2cmap_host_set_pwm(i2cmap_host *self, unsigned led, uint8_t pwm) {
    return i2cmap_set_cells(self, shown_frame(self), SERIES_DUTY, led, 2U * pwm);
}

lumi_status i2cmap_host_set_scaling(i2cmap_host *self, unsigned led, uint8_t scaling) {
    return i2cmap_set_cells(self, 0, SERIES_SCALING, led, 2U * scaling);
}

lumi_status i2cmap_host_set_fine_pwm(i2cmap_host *self, unsigned led, unsigned half_steps) {
    if (self->chip_->matrix_ == NULL || self->chip_->matrix_->side == 1) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    return half_steps <= MOST_HALF_STEPS ? i2cmap_set_cells(self, 0, SERIES_DUTY, led, half_steps)
                                         : LUMI_ERROR_ARGUMENT;
}

lumi_status i2cmap_host_read_interrupts(i2cmap_host *self, uint8_t *status) {
    const i2cmap_family *family = family_of(self);
    return family != NULL ? i2cmap_host_read(self, family->status, status, 1)
                          : LUMI_ERROR_UNSUPPORTED;
}
