// Which bytes a phase of a flush sends. host_goal.c says what belongs to it.
//
// Each page with something due is selected once, but for the one that is selected already, which
// goes first. Within a page a write costs two bytes more than its data, so bridging a gap pays only
// if that is one register wide. What such gaps join is a cluster, and a cluster that is too long
// for one write must be cut: at a gap for one byte more, and anywhere else for two.
#include <i2cmap/internal/host.h>

/// Moves the cursor on to the next register of this phase, on the first page or else on the others,
/// and returns its run; or NULL.
static const lumi_registers *next_due(i2cmap_host *self, i2cmap_burst *burst) {
    struct i2cmap_host_flush *flush = &self->step_.flush;
    const lumi_regmap *map = &self->chip_->map;
    size_t first = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        const bool in_pass = (run->address >> 8 == flush->first_page) != flush->past_first_page;
        for (size_t slot = flush->cursor > first ? flush->cursor : first;
             in_pass && slot < first + run->count; slot++) {
            if (self->due_[slot / 8] == 0) {
                slot |= 7;
            } else if (is_due(self, slot)) {
                const i2cmap_factor *factor = i2cmap_factor_of(self, run);
                if (may_go(self, factor, slot)) {
                    burst->address = (uint16_t)(run->address + (slot - first));
                    burst->slot = flush->cursor = (uint16_t)slot;
                    return run;
                }
                if (factor->kind != FACTOR_CHOICE) {
                    break; // The whole run waits.
                }
            }
        }
        first += run->count;
    }
    return NULL;
}

/// Also puts as many of its values as a write takes into the buffer, behind the register byte.
static unsigned gather_cluster(i2cmap_host *self, const lumi_registers *run,
                               const i2cmap_burst *burst) {
    const i2cmap_chip *chip = self->chip_;
    const bool global = i2cmap_is_global(chip, (uint8_t)burst->address);
    const i2cmap_factor *factor = i2cmap_factor_of(self, run);
    unsigned size = 1;
    for (unsigned offset = 0; offset <= size + 1; offset++) {
        const unsigned address = burst->address + offset;
        const size_t slot = burst->slot + offset;
        if (address == (unsigned)run->address + run->count) {
            if (++run == chip->map.runs + chip->map.run_count || run->address != address ||
                (address & 0xFFU) == 0) {
                break;
            }
            factor = i2cmap_factor_of(self, run);
        }
        const bool due = is_due(self, slot);
        // Writing a last gate again could wake a chip that has lost power.
        const bool bridges = is_setting(run) && factor->kind != FACTOR_LAST_GATE;
        if (i2cmap_is_global(chip, (uint8_t)address) != global ||
            !(due ? may_go(self, factor, slot) : bridges)) {
            break;
        }
        if (due) {
            size = offset + 1;
            // A setting saw to its commit when it got its goal, but an action has no goal.
            if (!is_setting(run) && (run->access & LUMI_LATCHED) != 0) {
                i2cmap_set_commit_due(self, true);
            }
        }
        if (offset < self->max_burst_) {
            self->buffer_[1 + offset] = value_to_send(self, run, factor, address, slot);
        }
    }
    return size;
}

/// A way through a cluster: where its next write begins, and the size of its first.
typedef struct route {
    unsigned at;
    unsigned first_size;
} route;

static void try_cut(route *best, route from, unsigned size, unsigned skipped) {
    if (from.at + size + skipped > best->at) {
        best->at = from.at + size + skipped;
        best->first_size = from.at == 0 ? size : from.first_size;
    }
}

/// Getting farther for the same cost is never worse, so it is enough to know the farthest route
/// for each cost in turn; and each follows from the two before it.
static unsigned first_cut(const i2cmap_host *self, size_t slot, unsigned size) {
    const unsigned most = self->max_burst_;
    route cheaper = {0, size};
    route best = cheaper;
    for (unsigned cost = 1; size - best.at > most; cost++) {
        const route last = best;
        unsigned gap = most;
        while (gap != 0 && is_due(self, slot + last.at + gap)) {
            gap--;
        }
        if (gap != 0) {
            try_cut(&best, last, gap, 1);
        }
        if (cost > 1) {
            try_cut(&best, cheaper, most, 0);
        }
        cheaper = last;
    }
    return best.first_size;
}

bool i2cmap_plan_burst(i2cmap_host *self, i2cmap_burst *burst) {
    struct i2cmap_host_flush *flush = &self->step_.flush;
    const lumi_registers *run = NULL;
    while ((run = next_due(self, burst)) == NULL) {
        flush->cursor = 0;
        flush->past_first_page = !flush->past_first_page;
        if (!flush->past_first_page) {
            flush->first_page = self->page_;
            if (!i2cmap_next_phase(self)) {
                return false;
            }
        }
    }
    burst->size = first_cut(self, burst->slot, gather_cluster(self, run, burst));
    return true;
}
