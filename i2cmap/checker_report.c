// The findings that wait to be taken. Every rule of the checker reports here.
#include <i2cmap/internal/checker.h>

void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned subject, unsigned value,
                   unsigned wanted) {
    struct i2cmap_checker_report *report = &self->reports_[kind];
    const uint32_t bit = UINT32_C(1) << kind;
    if ((self->pending_ & bit) == 0 && report->count < I2CMAP_CHECKER_REPEATS) {
        self->pending_ |= bit;
        *report = (struct i2cmap_checker_report){(uint16_t)subject, (uint16_t)value,
                                                 (uint16_t)wanted, (uint8_t)(report->count + 1)};
    }
}

bool i2cmap_checker_take(i2cmap_checker *self, lumi_finding *finding) {
    if (self->pending_ == 0) {
        return false;
    }
    uint8_t kind = 0;
    while (kind < I2CMAP_FINDING_KINDS_ - 1 && (self->pending_ >> kind & 1U) == 0) {
        kind++;
    }
    self->pending_ &= self->pending_ - 1;
    const struct i2cmap_checker_report *report = &self->reports_[kind];
    const bool of_led = kind >= I2CMAP_FINDING_PARTIAL_ON && kind <= I2CMAP_FINDING_NO_SWITCH_SEEN;
    *finding = (lumi_finding){
        .kind = kind,
        .level = kind < I2CMAP_FINDING_NO_ANSWER ? LUMI_LEVEL_ERROR : LUMI_LEVEL_WARNING,
        .device = self->device_,
        .address = of_led ? 0 : report->subject,
        .led = of_led ? report->subject : 0,
        .value = report->value,
        .wanted = report->wanted,
    };
    return true;
}
