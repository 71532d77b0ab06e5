// What the shadow does to each LED, where that spares a flush a phase or calls for darkness.
#include <i2cmap/internal/host.h>

#include <lumicore/internal/compiler.h>

/// The duties of an LED with several cells add up, so it could flash if one rose before another
/// fell. Such an LED is switched off meanwhile; as is any that changes while it is not known how
/// far the last flush came.
bool i2cmap_survey_leds(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    const size_t duties = self->series_slots_[SERIES_DUTY];
    size_t switches = 0;
    const lumi_registers *run = i2cmap_find(self->chip_, family->series[SERIES_SWITCH], &switches);
    if (self->chip_->matrix_->side == 1 &&
        memcmp(&self->wanted_[switches], &self->goal_[switches], run->count) == 0) {
        return false;
    }
    const i2cmap_factor *gates = i2cmap_factor_of(self, run);
    bool crosses = false;
    unsigned cells[4];
    for (unsigned led = 0, count; (count = i2cmap_cells(self->chip_, led, cells)) != 0; led++) {
        bool rises = false;
        bool falls = false;
        for (unsigned i = 0; i < count; i++) {
            rises |= self->wanted_[duties + cells[i]] > self->goal_[duties + cells[i]];
            falls |= self->wanted_[duties + cells[i]] < self->goal_[duties + cells[i]];
        }
        const bool darkens = count > 1 && rises + falls + self->torn_ >= 2;
        for (unsigned i = 0; (falls || darkens) && i < count; i++) {
            const unsigned reg = cells[i] / 8U;
            const unsigned bit = 1U << cells[i] % 8U;
            const unsigned address = run->address + reg;
            if (darkens) {
                i2cmap_close_gate(self, (uint16_t)address, bit);
            }
            crosses |=
                (self->wanted_[switches + reg] & ~*floor_of(self, gates, address) & bit) != 0;
        }
    }
    return crosses;
}
