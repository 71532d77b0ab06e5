// The gate of a chip that powers on shut down, on page 0, and with anything in its cells.
//
// It may open only if the chip has had power ever since its cells were written. So something that
// a power loss clears stands all that while, and is never written again: the open gate itself, and
// while a flush has that closed, a mark. The two overlap where the gate closes only to open again.
// No page is selected between the read of the mark and the write that opens, so after a power loss
// there the write lands on page 0. A read of the page then tells of that.
#include <i2cmap/internal/host.h>

/// The transfers around the writes of a flush. Those that are not called for are left out.
enum {
    NO_ERRAND,
    SET_MARK,
    READ_GATE,
    HEAR_GATE,
    READ_WITNESS,
    HEAR_WITNESS,
    CLEAR_MARK,
    OPEN_GATE,
    READ_PAGE,
    HEAR_PAGE
};

/// In `errand`: the last answer was wrong, and may have been damaged.
#define ASKS_AGAIN 0x80U

static uint8_t *gate_floor(i2cmap_host *self) {
    const uint16_t address = family_of(self)->config;
    const lumi_registers *run = lumi_regmap_at(&self->chip_->map, address);
    return floor_of(self, i2cmap_factor_of(self, run), address);
}

/// A flush that leaves the gate alone cannot wake the chip, and has no errands.
static void begin(i2cmap_host *self, const i2cmap_family *family, uint8_t floor) {
    struct i2cmap_host_flush *flush = &self->step_.flush;
    const size_t slot = i2cmap_host_slot(self, family->config);
    if (!is_due(self, slot) && floor == self->goal_[slot]) {
        return;
    }
    flush->withholds = true;
    if (floor != 0) {
        set_due(self, slot, false);
        flush->errand = READ_GATE;
        return;
    }
    if (!self->gate_open_) {
        i2cmap_set_all_due(self, SETTINGS, true);
    }
    self->gate_opens_ = self->goal_[slot] != 0;
    self->goal_[slot] = 0;
    set_due(self, i2cmap_host_slot(self, family->mark.address), false);
    flush->errand = SET_MARK;
}

/// Goes on to errand `next` if the last read gave what is `expected`, and tells whether it did.
static bool hear(i2cmap_host *self, unsigned expected, unsigned next) {
    uint8_t *errand = &self->step_.flush.errand;
    if (self->received_ == expected) {
        *errand = (uint8_t)next;
        return true;
    }
    if ((*errand & ASKS_AGAIN) == 0) {
        *errand = (uint8_t)((*errand - 1U) | ASKS_AGAIN);
    } else {
        *gate_floor(self) = 0;
        self->gate_open_ = false;
        i2cmap_begin_anew(self);
    }
    return false;
}

/// Goes on to the next errand, unless the page must be selected first.
static void run(i2cmap_host *self, uint16_t address, bool writes, uint8_t value) {
    if (i2cmap_send_access(self, address, writes, value)) {
        self->step_.flush.errand++;
    }
}

void i2cmap_keep_gate(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    const i2cmap_bits *mark = &family->mark;
    struct i2cmap_host_flush *flush = &self->step_.flush;
    uint8_t *floor = gate_floor(self);
    const bool marked = *floor == 0;
    switch (flush->errand & ~ASKS_AGAIN) {
    case NO_ERRAND:
        if (flush->withholds) {
            flush->errand = READ_WITNESS;
        } else {
            begin(self, family, *floor);
        }
        break;
    case SET_MARK:
        run(self, mark->address, true, mark->mask);
        break;
    case READ_GATE:
        flush->first_page = (uint8_t)(family->config >> 8);
        if (self->gate_open_) {
            run(self, family->config, false, 0);
        } else {
            flush->errand = NO_ERRAND;
        }
        break;
    case HEAR_GATE:
        if (hear(self, family->wake, NO_ERRAND) && marked) {
            self->gate_open_ = false;
        }
        break;
    case READ_WITNESS:
        run(self, marked ? mark->address : family->config, false, 0);
        break;
    case HEAR_WITNESS:
        hear(self, marked ? mark->mask : family->wake, marked ? CLEAR_MARK : READ_PAGE);
        break;
    case CLEAR_MARK:
        run(self, mark->address, true, *i2cmap_goal(self, mark->address));
        break;
    case OPEN_GATE:
        if (self->gate_opens_) {
            run(self, family->config, true, family->wake);
        } else {
            flush->errand = READ_PAGE;
        }
        break;
    case READ_PAGE:
        if (marked && self->gate_opens_) {
            *floor = self->goal_[i2cmap_host_slot(self, family->config)] = family->wake;
            self->gate_open_ = true;
        }
        run(self, self->chip_->page_register, false, 0);
        break;
    default:
        if (hear(self, self->page_, NO_ERRAND)) {
            step_skip(self);
        }
    }
}
