// After a change of page that failed, data lands on the old page. All that it does there is one
// mistake, and so one finding.
#include <i2cmap/internal/checker.h>

typedef struct i2cmap_checker_detour detour;

static void report_overwrite(i2cmap_checker *self, const detour *failed) {
    i2cmap_verdict found = {.address = failed->lowest,
                            .value = failed->highest & 0xFFU,
                            .wanted = failed->page,
                            .cause = CAUSE_SELECT};
    const bool one = failed->lowest == failed->highest;
    i2cmap_finding_kind kind =
        one ? I2CMAP_FINDING_LOCKED_OVERWRITE_ONE : I2CMAP_FINDING_LOCKED_OVERWRITE;
    if (failed->unpaged) {
        kind = I2CMAP_FINDING_UNPAGED_OVERWRITE;
        found.value = (uint16_t)(failed->highest - failed->lowest + 1);
    } else if (failed->refused) {
        kind = one ? I2CMAP_FINDING_REFUSED_OVERWRITE_ONE : I2CMAP_FINDING_REFUSED_OVERWRITE;
    }
    i2cmap_report_state(self, kind, found);
}

static void report_failure(i2cmap_checker *self, const detour *failed, uint8_t cause) {
    const i2cmap_chip *chip = self->chip_;
    if (failed->overwrote) {
        report_overwrite(self, failed);
    } else if (failed->refused) {
        i2cmap_report_state(self, I2CMAP_FINDING_BYTE_REFUSED,
                            (i2cmap_verdict){.value = failed->page, .cause = cause});
    } else {
        i2cmap_report_state(self, I2CMAP_FINDING_PAGE_LOCKED,
                            (i2cmap_verdict){.address = chip->lock_register,
                                             .value = chip->page_register,
                                             .wanted = chip->key,
                                             .cause = cause});
    }
}

void i2cmap_begin_detour(i2cmap_checker *self, const i2cmap_event *event, uint8_t page) {
    i2cmap_end_detour(self);
    const detour failed = {.open = true,
                           .refused = event->status != LUMI_OK,
                           .unpaged = event->page == I2CMAP_UNKNOWN,
                           .page = page,
                           .lowest = UINT16_MAX};
    // A page that is unknown may be the one that was meant: most likely that of power-on.
    if (failed.unpaged ? failed.refused || page == 0 : event->page == page) {
        report_failure(self, &failed, CAUSE_NONE);
    } else {
        self->detour_ = failed;
        i2cmap_note_cause(self, CAUSE_SELECT);
    }
}

void i2cmap_follow_detour(i2cmap_checker *self, uint16_t address, size_t size) {
    detour *failed = &self->detour_;
    const uint16_t last = (uint16_t)(address + size - 1);
    failed->lowest = address < failed->lowest ? address : failed->lowest;
    failed->highest = last > failed->highest ? last : failed->highest;
    failed->overwrote = true;
}

void i2cmap_end_detour(i2cmap_checker *self) {
    if (self->detour_.open) {
        self->detour_.open = false;
        report_failure(self, &self->detour_, CAUSE_SELECT);
    }
}
