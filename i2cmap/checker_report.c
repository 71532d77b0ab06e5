// The findings that wait to be taken. Every rule of the checker reports here.
#include <i2cmap/internal/checker.h>

void i2cmap_report_state(i2cmap_checker *self, i2cmap_finding_kind kind, i2cmap_verdict found) {
    i2cmap_verdict *last = &self->reports_[kind];
    if (!self->muted_ && !last->pending && last->count < I2CMAP_CHECKER_REPEATS) {
        found.pending = true;
        found.count = (uint8_t)(last->count + 1);
        *last = found;
        self->pending_++;
    }
}

void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address, unsigned value,
                   unsigned wanted) {
    i2cmap_report_state(self, kind,
                        (i2cmap_verdict){.address = (uint16_t)address,
                                         .value = (uint16_t)value,
                                         .wanted = (uint16_t)wanted});
}

static bool is_error(unsigned kind) {
    return kind < I2CMAP_FINDING_NO_ANSWER || kind == I2CMAP_FINDING_LOCKED_OVERWRITE ||
           kind == I2CMAP_FINDING_REFUSED_OVERWRITE ||
           (kind >= I2CMAP_FINDING_LOCKED_OVERWRITE_ONE &&
            kind <= I2CMAP_FINDING_UNPAGED_OVERWRITE);
}

bool i2cmap_checker_take(i2cmap_checker *self, lumi_finding *finding) {
    if (self->pending_ == 0) {
        return false;
    }
    uint8_t kind = 0;
    while (kind < I2CMAP_FINDING_KINDS_ - 1 && !self->reports_[kind].pending) {
        kind++;
    }
    i2cmap_verdict *first = &self->reports_[kind];
    first->pending = false;
    self->pending_--;
    *finding = (lumi_finding){
        .kind = kind,
        .level = is_error(kind) ? LUMI_LEVEL_ERROR : LUMI_LEVEL_WARNING,
        .device = self->device_,
        .address = first->address,
        .led = first->led,
        .value = first->value,
        .wanted = first->wanted,
        .cut = first->cut,
    };
    return true;
}
