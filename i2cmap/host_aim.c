// Makes the shadow the goal, and tells how many phases the flush needs.
#include <i2cmap/internal/host.h>

/// Whether its switches and duties lie on a page each, as i2cmap_survey_leds() needs.
static bool is_surveyed(const i2cmap_family *family) {
    return i2cmap_has_series(family, SERIES_SWITCH) && family->cell_count == family->page_cells;
}

bool i2cmap_aim_at_shadow(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    bool duties_first = self->torn_;
    unsigned surveyed = I2CMAP_NO_ADDRESS;
    if (family != NULL && family->steer != NULL) {
        duties_first |= family->steer(self);
    }
    if (family != NULL && is_surveyed(family)) {
        surveyed = family->series[SERIES_SWITCH];
        duties_first |= i2cmap_survey_leds(self);
    }
    return i2cmap_aim_at_changes(self, surveyed) || duties_first;
}
