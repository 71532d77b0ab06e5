#include <lumisniff/internal/census.h>

#include <lumisniff/internal/adapter.h>

enum {
    NO_OPERATION,
    NOTHING_FOR_A_DEVICE,
    ONLY_OTHER_DEVICES, ///< `value` is the busiest.
    SILENT_DEVICE
};

#define CHECK_THE_CAPTURE                                                                          \
    "Check the bus and the pins, and that the capture spans a time at which the firmware sends."

const lumi_finding_info *lumisniff_census_finding_info(unsigned kind) {
    static const lumi_finding_info words[] = {
        [NO_OPERATION] = {"no-traffic", "The capture holds no operation, so nothing was checked.",
                          CHECK_THE_CAPTURE},
        [NOTHING_FOR_A_DEVICE] = {"no-traffic",
                                  "Nothing in the capture reaches a register of a device, so no "
                                  "device was checked.",
                                  CHECK_THE_CAPTURE},
        [ONLY_OTHER_DEVICES] = {"no-traffic",
                                "The traffic is for other devices than the chips that were looked "
                                "for, most of it for {value:hex}, so nothing was checked.",
                                "Check the chip's name and address."},
        [SILENT_DEVICE] = {"no-traffic",
                           "The device was named, but nothing in the capture is for it.",
                           "Check its address, and that the capture spans a time at which the "
                           "firmware sends to it."},
    };
    return kind < LUMI_COUNT(words) ? &words[kind] : NULL;
}

void lumisniff_census_init(lumisniff_census *self) {
    self->first = self->last = LUMISNIFF_NO_TIME;
}

void lumisniff_census_time(lumisniff_census *self, const lumisniff_symbol *symbol) {
    self->first = self->first == LUMISNIFF_NO_TIME ? symbol->time : self->first;
    self->last = symbol->end > self->last ? symbol->end : self->last;
}

/// On a bus with pages, a device without a name shows by a page select that it is one of ours.
static lumisniff_depth depth_of(const lumisniff_record *operation) {
    if (operation->chip != NULL) {
        return LUMISNIFF_IN_FULL;
    }
    return (operation->has & LUMISNIFF_HAS_PAGE) != 0 && operation->page == LUMISNIFF_UNKNOWN
               ? LUMISNIFF_LEFT_ALONE
               : LUMISNIFF_FRAMES_ONLY;
}

void lumisniff_census_count(lumisniff_census *self, const lumisniff_record *operation) {
    const bool has_data = operation->error == LUMI_OK && operation->data_size != 0;
    self->operations++;
    if (operation->broadcast) {
        self->broadcasts++;
        self->broadcast_writes += has_data;
    } else if (operation->device != LUMI_NO_DEVICE) {
        struct lumisniff_census_device *device = &self->devices[operation->device];
        const lumisniff_depth depth = depth_of(operation);
        device->operations++;
        device->probes += (operation->has & LUMISNIFF_HAS_PAGE) != 0 &&
                          operation->reg == LUMISNIFF_UNKNOWN && operation->data_size == 0;
        device->errors += operation->error != LUMI_OK;
        device->depth = depth > device->depth ? depth : device->depth;
        self->unpaged +=
            has_data && operation->chip != NULL &&
            (operation->has & (LUMISNIFF_HAS_PAGE | LUMISNIFF_HAS_ADDRESS)) == LUMISNIFF_HAS_PAGE;
    }
}

static bool has_traffic(const struct lumisniff_census_device *device) {
    return device->operations > device->probes;
}

/// False if anything could be checked.
static bool judge_capture(const lumisniff_census *self, lumi_finding *finding) {
    uint64_t most = 0;
    finding->kind = self->operations == 0 ? NO_OPERATION : NOTHING_FOR_A_DEVICE;
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        const struct lumisniff_census_device *seen = &self->devices[device];
        if (seen->depth > LUMISNIFF_LEFT_ALONE && has_traffic(seen)) {
            return false;
        }
        if (seen->depth == LUMISNIFF_LEFT_ALONE && seen->operations > most) {
            most = seen->operations;
            finding->kind = ONLY_OTHER_DEVICES;
            finding->value = device;
        }
    }
    return self->broadcasts == 0;
}

static bool next_finding(const lumisniff_census *self, const lumisniff_config *config,
                         uint16_t *next, lumi_finding *finding) {
    if (*next == 0 && judge_capture(self, finding)) {
        *next = LUMISNIFF_LAST_DEVICE + 1;
        return true;
    }
    while (*next <= LUMISNIFF_LAST_DEVICE && self->broadcast_writes == 0) {
        const uint16_t device = (*next)++;
        if (!has_traffic(&self->devices[device]) && lumisniff_placed_chip(config, device) != NULL) {
            *finding = (lumi_finding){.kind = SILENT_DEVICE, .device = device};
            return true;
        }
    }
    return false;
}

bool lumisniff_census_take(const lumisniff_census *self, const lumisniff_config *config,
                           uint16_t *next, lumisniff_record *record) {
    lumi_finding finding = {.device = LUMI_NO_DEVICE};
    if (!next_finding(self, config, next, &finding)) {
        return false;
    }
    lumisniff_finding(record, &finding, lumisniff_census_finding_info(finding.kind),
                      lumisniff_placed_chip(config, finding.device), self->last, self->last);
    return true;
}
