#include <lumisniff/internal/adapter.h>

void lumisniff_operation(lumisniff_record *record, const char *type, lumisniff_ns time,
                         lumisniff_ns end) {
    *record = (lumisniff_record){.type = type, .time = time, .end = end, .device = LUMI_NO_DEVICE};
}

void lumisniff_finding(lumisniff_record *record, const lumi_finding *finding,
                       const lumi_finding_info *info, const lumisniff_chip *chip, lumisniff_ns time,
                       lumisniff_ns end) {
    lumisniff_operation(record, "finding", time, end);
    record->device = finding->device;
    record->chip = chip;
    record->finding = *finding;
    record->finding_info = info;
}

lumi_us lumisniff_clock_advance(lumisniff_clock *self, lumisniff_ns time) {
    if (time == LUMISNIFF_NO_TIME || (self->started && time <= self->reached)) {
        return self->now;
    }
    const uint64_t gap_ns = self->started ? (uint64_t)time - (uint64_t)self->reached : 0;
    const uint64_t gap_us = gap_ns / 1000;
    self->now += gap_us < LUMI_LONGEST_WAIT ? (lumi_us)gap_us : LUMI_LONGEST_WAIT;
    self->reached = time - (lumisniff_ns)(gap_ns % 1000);
    self->started = true;
    return self->now;
}
