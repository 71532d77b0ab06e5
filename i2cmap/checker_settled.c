// A capture that is cut can look just like a mistake. This tells how far the two can be told apart.
#include <i2cmap/internal/checker.h>

bool i2cmap_shows_start_up(const i2cmap_checker *self) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    const i2cmap_knowledge *known = &self->leds_;
    const bool has_current = known->current > 0 || family->current == I2CMAP_NO_ADDRESS;
    const int made = i2cmap_any_set(known->on, sizeof known->on) +
                     i2cmap_is_known_set(known->config, family->wake) + has_current;
    return made >= 2 && !known->mid_run;
}

/// Firmware falls silent while it waits for a detection, and has not finished.
static bool is_testing(const i2cmap_checker *self) {
    const i2cmap_detection *detection = i2cmap_checked_family(self)->detection;
    return detection != NULL && i2cmap_is_known_set(self->leds_.config, detection->trigger) &&
           self->leds_.current == DETECTION_GCC;
}

uint8_t i2cmap_ending(const i2cmap_checker *self, i2cmap_wait wait) {
    const bool moved_on =
        self->leds_.waits[wait] > LONGEST_WAIT || (self->quiet_ && !is_testing(self));
    return moved_on ? LUMI_CUT_NONE : LUMI_CUT_END;
}
