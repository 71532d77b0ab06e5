// Keeps a chip out of the combination that its datasheet bans, which takes an animation and a
// latched timing. So the animation waits for as long as the chip may hold a banned timing.
#include <i2cmap/internal/host.h>

static bool lacks_a_need(const i2cmap_host *self, const i2cmap_ban *ban) {
    bool lacks = false;
    for (size_t i = 0; i < LUMI_COUNT(ban->needs); i++) {
        lacks |= (*i2cmap_goal(self, ban->needs[i].address) & ban->needs[i].mask) == 0;
    }
    return lacks;
}

void i2cmap_guard(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    struct i2cmap_host_flush *flush = &self->step_.flush;
    uint8_t *config = &self->goal_[i2cmap_host_slot(self, family->config)];
    if (flush->withholds) {
        // The flush goes round once more.
        flush->withholds = false;
        flush->phase = PHASE_DIM;
        self->torn_ = true;
        *config |= family->animation;
        i2cmap_set_commit_due(self, true);
        return;
    }
    const bool at_stake = (*config & family->ban->mask) == family->ban->value;
    self->refused_ = at_stake && lacks_a_need(self, family->ban);
    flush->withholds = at_stake && !self->refused_ && is_commit_due(self);
    if (self->refused_ || flush->withholds) {
        *config &= (uint8_t)~family->animation;
    }
    // The floor may be the banned setting even if the goal is not.
    if (self->refused_ || is_commit_due(self)) {
        i2cmap_close_gate(self, family->config, family->animation);
    }
}
