// Settings that have no dimmer and brighter value, such as which frame shows or how many rows are
// scanned. They change while the chip is dark: its gate closes in the first phase of the flush, and
// opens in the last.
#include <i2cmap/internal/host.h>

static bool changes_one_register(const i2cmap_host *self) {
    size_t changes = 0;
    for (const uint8_t *wanted = self->wanted_, *goal = self->goal_; wanted != self->goal_;) {
        changes += *wanted++ != *goal++;
    }
    return changes == 1;
}

bool i2cmap_steer(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    bool steers = false;
    bool has_floor = false;
    for (size_t i = 0; i < family->steering_count; i++) {
        const i2cmap_bits *bits = &family->steering[i];
        const size_t slot = i2cmap_host_slot(self, bits->address);
        if (((self->wanted_[slot] ^ self->goal_[slot]) & bits->mask) != 0) {
            steers = true;
            has_floor |= bits->address == family->config;
        }
    }
    // One byte leads from the old picture straight to the new, unless its flush fails.
    const bool flips = steers && !has_floor && !self->torn_ && changes_one_register(self);
    if ((steers && !flips) || (self->flipped_ && self->torn_)) {
        i2cmap_close_gate(self, family->config, family->wake);
    }
    self->flipped_ = flips;
    return steers;
}
