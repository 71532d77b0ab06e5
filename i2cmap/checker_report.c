// The findings that wait to be taken. Every rule of the checker reports here.
#include <i2cmap/internal/checker.h>

static void report(i2cmap_checker *self, i2cmap_finding_kind kind,
                   struct i2cmap_checker_report found) {
    struct i2cmap_checker_report *last = &self->reports_[kind];
    if (!last->pending && last->count < I2CMAP_CHECKER_REPEATS) {
        found.pending = true;
        found.count = (uint8_t)(last->count + 1);
        *last = found;
        self->pending_++;
    }
}

void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address, unsigned value,
                   unsigned wanted) {
    report(self, kind,
           (struct i2cmap_checker_report){
               .address = (uint16_t)address, .value = (uint16_t)value, .wanted = (uint16_t)wanted});
}

void i2cmap_report_led(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address,
                       unsigned led, unsigned total) {
    report(self, kind,
           (struct i2cmap_checker_report){
               .address = (uint16_t)address, .led = (uint16_t)led, .value = (uint16_t)total});
}

bool i2cmap_checker_take(i2cmap_checker *self, lumi_finding *finding) {
    if (self->pending_ == 0) {
        return false;
    }
    uint8_t kind = 0;
    while (kind < I2CMAP_FINDING_KINDS_ - 1 && !self->reports_[kind].pending) {
        kind++;
    }
    struct i2cmap_checker_report *first = &self->reports_[kind];
    first->pending = false;
    self->pending_--;
    *finding = (lumi_finding){
        .kind = kind,
        .level = kind < I2CMAP_FINDING_NO_ANSWER ? LUMI_LEVEL_ERROR : LUMI_LEVEL_WARNING,
        .device = self->device_,
        .address = first->address,
        .led = first->led,
        .value = first->value,
        .wanted = first->wanted,
    };
    return true;
}
