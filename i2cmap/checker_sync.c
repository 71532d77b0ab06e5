// Chips whose SYNC pins are joined need exactly one master.
#include <i2cmap/internal/checker.h>

static bool has_sync(const i2cmap_checker *self) {
    return i2cmap_checked_family(self)->sync != 0;
}

static bool knows_role(const i2cmap_checker *self) {
    return self->leds_.config != I2CMAP_UNKNOWN &&
           !i2cmap_is_muddled(self, i2cmap_checked_family(self)->config);
}

static unsigned role_of(const i2cmap_checker *self) {
    return knows_role(self)
               ? i2cmap_code_in((unsigned)self->leds_.config, i2cmap_checked_family(self)->sync)
               : I2CMAP_SYNC_OFF;
}

void i2cmap_count_sync(i2cmap_sync_census *census, const i2cmap_checker *checker) {
    if (!has_sync(checker)) {
        return;
    }
    if (!knows_role(checker)) {
        census->is_whole = false;
    } else if (i2cmap_ending(checker, WAIT_SETTING) != LUMI_CUT_NONE) {
        census->unsettled = true;
    }
    if (census->first_master == 0 && role_of(checker) == I2CMAP_SYNC_MASTER) {
        census->first_master = checker->device_;
    }
}

void i2cmap_check_sync(i2cmap_checker *self, const i2cmap_sync_census *census) {
    i2cmap_verdict found = {.address = i2cmap_checked_family(self)->config,
                            .value = census->first_master,
                            .cut = census->unsettled ? LUMI_CUT_END : LUMI_CUT_NONE};
    if (role_of(self) == I2CMAP_SYNC_MASTER && census->first_master != self->device_) {
        i2cmap_report_state(self, I2CMAP_FINDING_TWO_MASTERS, found);
    } else if (role_of(self) == I2CMAP_SYNC_SLAVE && census->first_master == 0) {
        found.cut = census->is_whole || census->unsettled ? found.cut : LUMI_CUT_START;
        i2cmap_report_state(self, I2CMAP_FINDING_NO_MASTER, found);
    }
}
