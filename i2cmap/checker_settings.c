// What each register should hold, and which hold data that was meant for another page.
#include <i2cmap/internal/checker.h>

typedef struct i2cmap_checker_settings settings;

static bool is_setting(const i2cmap_checker *self, const lumi_registers *run) {
    unsigned cell = 0;
    return (run->access & (LUMI_WRITE | LUMI_VOLATILE)) == LUMI_WRITE &&
           !i2cmap_cell_in(i2cmap_checked_family(self), SERIES_DUTY, run->address, &cell);
}

/// A setting's place among all.
static size_t index_of(const i2cmap_checker *self, const lumi_registers *run, uint16_t address) {
    size_t index = (size_t)address - run->address;
    for (const lumi_registers *other = self->chip_->map.runs; other != run; other++) {
        index += is_setting(self, other) ? other->count : 0U;
    }
    return index;
}

void i2cmap_follow_settings(i2cmap_checker *self, const lumi_registers *run, uint16_t address,
                            const uint8_t *values, size_t size) {
    settings *held = &self->leds_.settings;
    held->any_muddled = held->any_muddled || self->detour_.open;
    if (((run->access & LUMI_READ) == 0 && !held->any_muddled) || !is_setting(self, run)) {
        return;
    }
    const size_t first = index_of(self, run, address);
    for (size_t i = 0; i < size; i++) {
        held->values[first + i] = values[i];
        i2cmap_set_bit(held->known, first + i, true);
        i2cmap_set_bit(held->muddled, first + i, self->detour_.open);
    }
    held->differ = false;
}

bool i2cmap_is_muddled(const i2cmap_checker *self, uint16_t address) {
    if (!self->leds_.settings.any_muddled) {
        return false;
    }
    const lumi_registers *run = lumi_regmap_at(&self->chip_->map, address);
    return is_setting(self, run) &&
           i2cmap_bit(self->leds_.settings.muddled, index_of(self, run, address));
}

/// A frame may give anything unless the chip is known to be in shutdown.
static bool gives_its_value(const i2cmap_checker *self, uint16_t address) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    return family->frames == NULL || !family->frames->read_in_shutdown ||
           address >> 8U == family->config >> 8U ||
           (self->leds_.config != I2CMAP_UNKNOWN &&
            !i2cmap_is_known_set(self->leds_.config, family->wake));
}

/// A setting that was unknown holds `value` from now on.
static uint8_t due_in(i2cmap_checker *self, const lumi_registers *run, uint16_t address,
                      uint8_t value) {
    i2cmap_knowledge *known = &self->leds_;
    unsigned cell = 0;
    if (i2cmap_cell_in(i2cmap_checked_family(self), SERIES_DUTY, address, &cell)) {
        return i2cmap_bit(known->written, cell) ? known->pwm[cell] : value;
    }
    const size_t index = index_of(self, run, address);
    if (!i2cmap_bit(known->settings.known, index)) {
        i2cmap_set_bit(known->settings.known, index, true);
        known->settings.values[index] = known->was_reset ? run->reset : value;
    }
    return known->settings.values[index];
}

void i2cmap_check_read_back(i2cmap_checker *self, const lumi_registers *run, uint16_t address,
                            uint8_t value) {
    if ((run->access & LUMI_VOLATILE) != 0 || !gives_its_value(self, address)) {
        return;
    }
    settings *held = &self->leds_.settings;
    const uint8_t due = due_in(self, run, address, value);
    // After a loss of power all differ, which is one finding.
    if (((due ^ value) & run->defined) != 0 && !held->differ) {
        held->differ = !self->muted_;
        i2cmap_report(self, I2CMAP_FINDING_READ_BACK, address, value, due);
    }
}
