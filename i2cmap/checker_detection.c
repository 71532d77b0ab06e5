// Whether the open and short results that are read can be right.
#include <i2cmap/internal/checker.h>

typedef struct i2cmap_checker_detection test;

enum {
    DETECTION_PAST, ///< As far as is known.
    DETECTION_NEVER,
    DETECTION_RUNNING
};

void i2cmap_check_detection_time(i2cmap_checker *self) {
    test *last = &self->leds_.detection;
    if (last->state == DETECTION_RUNNING && (lumi_us)(self->now_ - last->began) >= last->takes_us) {
        last->state = DETECTION_PAST;
    }
}

void i2cmap_check_detection_reset(i2cmap_checker *self) {
    self->leds_.detection.state = DETECTION_NEVER;
}

/// A chip without switches tests every LED.
static bool is_all_off(const i2cmap_checker *self, const i2cmap_family *family) {
    bool off = i2cmap_has_series(family, SERIES_SWITCH);
    for (unsigned i = 0; off && i < family->cell_count / 8U; i++) {
        off = self->leds_.off[i] == UINT8_MAX;
    }
    return off;
}

static void write_config(i2cmap_checker *self, const i2cmap_family *family, uint8_t value) {
    i2cmap_knowledge *known = &self->leds_;
    const unsigned trigger = family->detection->trigger;
    const unsigned before = known->config != I2CMAP_UNKNOWN ? (unsigned)known->config & trigger : 0;
    if ((value & trigger) != 0 && (value & trigger) != before) {
        const bool wrong = known->current != I2CMAP_UNKNOWN && known->current != DETECTION_GCC;
        known->detection = (test){
            .state = DETECTION_RUNNING,
            .wrong_current = wrong,
            .late_current = wrong && family->detection->current_first,
            .asleep = true,
            .all_off = is_all_off(self, family),
            .maybe_earlier = known->config == I2CMAP_UNKNOWN,
            .takes_us = i2cmap_stated_us(family->detection, value),
            .began = self->now_,
        };
    } else if ((value & trigger) != 0) {
        known->detection.repeated = known->detection.judged;
    }
    known->detection.asleep = known->detection.asleep && (value & family->wake) == 0;
}

void i2cmap_check_detection_write(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    test *last = &self->leds_.detection;
    const bool runs = last->state == DETECTION_RUNNING;
    unsigned cell = 0;
    if (address == family->config) {
        write_config(self, family, value);
    } else if (address == family->current) {
        // One burst starts a detection a byte before GCC. Without time, it may be over by now.
        if (runs && (value == DETECTION_GCC || self->time_moves_)) {
            last->wrong_current = value != DETECTION_GCC;
        }
    } else if ((unsigned)address - family->timing < family->timing_count) {
        last->repeated = false; // All settings are being refreshed, and no detection was meant.
    } else if (runs && value != 0 && i2cmap_cell_in(family, SERIES_SWITCH, address, &cell)) {
        last->all_off = false;
    }
}

static bool is_result(const i2cmap_detection *detection, uint16_t address) {
    return (unsigned)address - detection->results[FAULT_OPEN] < detection->registers ||
           (unsigned)address - detection->results[FAULT_SHORT] < detection->registers;
}

static void report(i2cmap_checker *self, i2cmap_finding_kind kind, i2cmap_verdict found) {
    found.cut = self->leds_.detection.maybe_earlier ? LUMI_CUT_START : LUMI_CUT_NONE;
    i2cmap_report_state(self, kind, found);
}

static void judge(i2cmap_checker *self, const i2cmap_family *family, uint16_t address) {
    const test *last = &self->leds_.detection;
    if (last->state == DETECTION_NEVER) {
        i2cmap_report(self, I2CMAP_FINDING_NO_DETECTION, address, 0, 0);
    }
    if (last->state == DETECTION_RUNNING && self->time_moves_) {
        report(self, I2CMAP_FINDING_READ_TOO_EARLY,
               (i2cmap_verdict){.address = address,
                                .value = (uint16_t)(self->now_ - last->began),
                                .wanted = last->takes_us});
    }
    if (last->late_current || last->wrong_current) {
        report(self,
               last->late_current ? I2CMAP_FINDING_LATE_CURRENT : I2CMAP_FINDING_DETECTION_CURRENT,
               (i2cmap_verdict){.address = family->current, .wanted = DETECTION_GCC});
    }
    if (last->asleep) {
        report(self, I2CMAP_FINDING_DETECTION_ASLEEP, (i2cmap_verdict){.address = family->config});
    }
    if (last->all_off) {
        report(self, I2CMAP_FINDING_DETECTION_ALL_OFF,
               (i2cmap_verdict){.address = family->series[SERIES_SWITCH]});
    }
}

void i2cmap_check_detection_read(i2cmap_checker *self, uint16_t address) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    test *last = &self->leds_.detection;
    if (!is_result(family->detection, address)) {
        return;
    }
    if (!last->judged) {
        judge(self, family, address);
    } else if (last->repeated) {
        i2cmap_report(self, I2CMAP_FINDING_DETECTION_STALE, family->config, 0, 0);
    }
    last->judged = true;
    last->repeated = false;
}
