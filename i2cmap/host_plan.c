// Which bytes a flush sends.
//
// Each page with something due is selected once, but for the one that is selected already, which
// goes first. Within a page a write costs two bytes more than its data, so bridging a gap pays only
// if that is one register wide. What such gaps join is a cluster, and a cluster that is too long
// for one write must be cut: at a gap for one byte more, and anywhere else for two.
#include <i2cmap/internal/host.h>

static bool is_left_out(const i2cmap_host *self, unsigned address) {
    return address == self->step_.address || address == self->step_.other;
}

/// Whether a register is due. If it is a latched one, that makes the commit due, which lies ahead.
static bool needs_write(i2cmap_host *self, const lumi_registers *run, size_t slot) {
    const bool due = is_due(self, slot);
    if (due && (run->access & LUMI_LATCHED) != 0) {
        i2cmap_force_commit(self);
    }
    return due;
}

/// Moves the cursor on to the next due register of this pass, and returns its run; or NULL.
static const lumi_registers *next_due(i2cmap_host *self, i2cmap_burst *burst) {
    struct i2cmap_host_step *step = &self->step_;
    const lumi_regmap *map = &self->chip_->map;
    size_t first = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        const bool in_pass = (run->address >> 8 == step->value) == (step->pass == 0);
        for (size_t slot = step->cursor > first ? step->cursor : first;
             in_pass && slot < first + run->count; slot++) {
            burst->address = (uint16_t)(run->address + (slot - first));
            if (needs_write(self, run, slot) && !is_left_out(self, burst->address)) {
                burst->slot = step->cursor = slot;
                return run;
            }
        }
        first += run->count;
    }
    return NULL;
}

static unsigned cluster_size(i2cmap_host *self, const lumi_registers *run,
                             const i2cmap_burst *burst) {
    const i2cmap_chip *chip = self->chip_;
    const bool global = i2cmap_is_global(chip, (uint8_t)burst->address);
    unsigned size = 1;
    for (unsigned offset = 1; offset <= size + 1; offset++) {
        const unsigned address = burst->address + offset;
        if (address == (unsigned)run->address + run->count &&
            (++run == chip->map.runs + chip->map.run_count || run->address != address)) {
            break;
        }
        if ((address & 0xFFU) == 0 || i2cmap_is_global(chip, (uint8_t)address) != global ||
            is_left_out(self, address)) {
            break;
        }
        if (needs_write(self, run, burst->slot + offset)) {
            size = offset + 1;
        } else if (!is_setting(run)) {
            break;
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
    const lumi_registers *run = next_due(self, burst);
    if (run == NULL && self->step_.pass == 0) {
        self->step_.pass = 1;
        self->step_.cursor = 0;
        run = next_due(self, burst);
    }
    if (run == NULL) {
        return false;
    }
    burst->size = first_cut(self, burst->slot, cluster_size(self, run, burst));
    return true;
}
