// What the chip is to hold, and in which order it may get there.
//
// An LED's current never falls as one of its factors rises. So a flush cannot flash if it
//
//   1. lowers every factor but the duty to a floor, the dimmer of what it is and what it is to be,
//   2. writes the duties, when each LED has its old or its new one with the dimmer of all else, and
//   3. raises the rest, when nothing is above its goal any more.
//
// The last two are one phase if no duty falls where something else rises, which spares pages.
//
// A floor rises only once a whole flush has arrived, so it stays true wherever one fails. In a new
// host all are 0, which darkens a chip that may hold anything. A chip that has lost power may be
// below its floors, but then its duties are 0 until the first phase is over.
#include <i2cmap/internal/host.h>

#include <lumicore/internal/compiler.h>

size_t i2cmap_host_slot(const i2cmap_host *self, uint16_t address) {
    size_t slot = 0;
    i2cmap_find(self->chip_, address, &slot);
    return slot;
}

const i2cmap_factor *i2cmap_factor_of(const i2cmap_host *self, const lumi_registers *run) {
    static const i2cmap_factor none = {.kind = FACTOR_NONE};
    const i2cmap_family *family = family_of(self);
    for (size_t i = 0; family != NULL && i < family->factor_count; i++) {
        if (family->factors[i].address == run->address) {
            return &family->factors[i];
        }
    }
    return &none;
}

void i2cmap_set_commit_due(i2cmap_host *self, bool due) {
    set_due(self, i2cmap_host_slot(self, self->chip_->commit_address), due);
}

void i2cmap_set_all_due(i2cmap_host *self, i2cmap_selection selection, bool due) {
    const lumi_regmap *map = &self->chip_->map;
    size_t first = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        const bool latched = (run->access & LUMI_LATCHED) != 0;
        if (is_setting(run) == (selection != ACTIONS) &&
            (latched || selection != LATCHED_SETTINGS)) {
            for (size_t i = 0; i < run->count; i++) {
                set_due(self, first + i, due);
            }
            if (latched) {
                i2cmap_set_commit_due(self, due);
            }
        }
        first += run->count;
    }
}

// ---- Floors ----

_Static_assert(sizeof((i2cmap_host *)NULL)->floors_ >= MATRIX_FLOORS, "a floor for each");

static void lower_floor(i2cmap_host *self, const i2cmap_factor *factor, unsigned address,
                        size_t slot, unsigned value) {
    uint8_t *floor = floor_of(self, factor, address);
    const unsigned lowered = factor->kind == FACTOR_GATES ? *floor & value : value;
    if (lowered < *floor) {
        *floor = (uint8_t)lowered;
        set_due(self, slot, true);
    }
}

/// Makes what is below its goal due; or, once that has `arrived`, raises its floor.
static void raise_floors(i2cmap_host *self, bool arrived) {
    const i2cmap_family *family = family_of(self);
    for (size_t i = 0; family != NULL && i < family->factor_count; i++) {
        const i2cmap_factor *factor = &family->factors[i];
        size_t slot = 0;
        const unsigned count =
            has_floor(factor) ? i2cmap_find(self->chip_, factor->address, &slot)->count : 0;
        uint8_t *floors = floor_of(self, factor, factor->address);
        for (unsigned j = 0; j < count; j++) {
            if (arrived) {
                floors[j] = self->goal_[slot + j];
            } else if (floors[j] != self->goal_[slot + j]) {
                set_due(self, slot + j, true);
            }
        }
    }
}

bool i2cmap_next_phase(i2cmap_host *self) {
    struct i2cmap_host_flush *flush = &self->step_.flush;
    const bool arrived = flush->phase == PHASE_REST;
    flush->phase = flush->phase == PHASE_DIM && flush->duties_first ? PHASE_DUTY : PHASE_REST;
    if (flush->phase == PHASE_REST) {
        raise_floors(self, arrived);
    }
    self->torn_ = !arrived;
    return !arrived;
}

void i2cmap_take_as_reset(i2cmap_host *self) {
    i2cmap_reset_slots(self->chip_, self->goal_);
    i2cmap_set_all_due(self, SETTINGS, false);
    raise_floors(self, true);
    self->torn_ = self->detected_ = false;
}

// ---- Goals ----

static void aim(i2cmap_host *self, const lumi_registers *run, const i2cmap_factor *factor,
                unsigned address, size_t slot, unsigned value) {
    self->goal_[slot] = (uint8_t)value;
    if (has_floor(factor)) {
        lower_floor(self, factor, address, slot, value);
        const i2cmap_bits *detection = &family_of(self)->detection;
        self->detected_ |= address == detection->address && (value & detection->mask) != 0;
    } else {
        set_due(self, slot, true);
    }
    if ((run->access & LUMI_LATCHED) != 0) {
        i2cmap_set_commit_due(self, true);
    }
}

void i2cmap_aim(i2cmap_host *self, uint16_t address, unsigned value) {
    size_t slot = 0;
    const lumi_registers *run = i2cmap_find(self->chip_, address, &slot);
    aim(self, run, i2cmap_factor_of(self, run), address, slot, value);
}

/// Looks at what the shadow does to each LED. True if one is switched on while its duty falls.
///
/// The duties of an LED with several cells add up, so it could flash if one rose before another
/// fell. Such an LED is switched off meanwhile; as is any that changes while it is not known how
/// far the last flush came.
static bool survey_leds(i2cmap_host *self, const i2cmap_family *family) {
    const size_t duties = i2cmap_host_slot(self, family->duties);
    size_t switches = 0;
    const lumi_registers *run = i2cmap_find(self->chip_, family->switches, &switches);
    if (self->chip_->matrix_->side == 1 &&
        memcmp(&self->wanted_[switches], &self->goal_[switches], run->count) == 0) {
        return false;
    }
    const i2cmap_factor *gates = i2cmap_factor_of(self, run);
    bool crosses = false;
    uint8_t cells[4];
    for (unsigned led = 0, count; (count = i2cmap_led_cells(self->chip_, led, cells)) != 0; led++) {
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
            const unsigned address = family->switches + reg;
            if (darkens) {
                lower_floor(self, gates, address, switches + reg, ~bit);
            }
            crosses |=
                (self->wanted_[switches + reg] & ~*floor_of(self, gates, address) & bit) != 0;
        }
    }
    return crosses;
}

bool i2cmap_aim_at_shadow(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    bool duties_first = (family != NULL && survey_leds(self, family)) || self->torn_;
    const lumi_regmap *map = &self->chip_->map;
    size_t first = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        const i2cmap_factor *factor = i2cmap_factor_of(self, run);
        const bool unsurveyed =
            family != NULL && factor->kind > FACTOR_DUTY && run->address != family->switches;
        const unsigned count = is_setting(run) ? run->count : 0;
        for (unsigned i = 0; i < count; i++) {
            if (self->wanted_[first + i] != self->goal_[first + i]) {
                aim(self, run, factor, run->address + i, first + i, self->wanted_[first + i]);
                duties_first |= unsurveyed;
            }
        }
        first += run->count;
    }
    return duties_first;
}
