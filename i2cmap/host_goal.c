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
// below its floors, but then its duties are 0 until the first phase is over, or host_gate.c
// keeps it shut down.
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

static void lower_floor(i2cmap_host *self, const i2cmap_factor *factor, unsigned address,
                        size_t slot, unsigned value) {
    uint8_t *floor = floor_of(self, factor, address);
    const unsigned lowered = factor->kind == FACTOR_GAIN ? value : *floor & value;
    if (lowered < *floor) {
        *floor = (uint8_t)lowered;
        set_due(self, slot, true);
    }
}

void i2cmap_close_gate(i2cmap_host *self, uint16_t address, unsigned bits) {
    size_t slot = 0;
    const lumi_registers *run = i2cmap_find(self->chip_, address, &slot);
    lower_floor(self, i2cmap_factor_of(self, run), address, slot, ~bits);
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

void i2cmap_step_flush(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    self->step_kind_ = STEP_FLUSH;
    self->step_.flush = (struct i2cmap_host_flush){
        .phase = PHASE_DIM, .first_page = self->page_, .duties_first = true};
    self->torn_ = true;
    if (family != NULL && family->guard != NULL) {
        family->guard(self);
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
        const i2cmap_family *family = family_of(self);
        self->detected_ |= address == family->config && family->detection != NULL &&
                           (value & family->detection->trigger) != 0;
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

bool i2cmap_aim_at_changes(i2cmap_host *self, unsigned surveyed) {
    bool duties_first = false;
    const lumi_regmap *map = &self->chip_->map;
    size_t first = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        const i2cmap_factor *factor = i2cmap_factor_of(self, run);
        const unsigned count = is_setting(run) ? run->count : 0;
        for (unsigned i = 0; i < count; i++) {
            if (self->wanted_[first + i] != self->goal_[first + i]) {
                aim(self, run, factor, run->address + i, first + i, self->wanted_[first + i]);
                duties_first |= factor->kind > FACTOR_DUTY && run->address != surveyed;
            }
        }
        first += run->count;
    }
    return duties_first;
}
