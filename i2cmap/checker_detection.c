// Whether the open and short results that are read can be right.
#include <i2cmap/internal/checker.h>

#include <lumicore/internal/compiler.h>

typedef struct i2cmap_checker_detection test;

enum {
    DETECTION_UNSEEN, ///< There may have been one before the capture.
    DETECTION_NEVER,
    DETECTION_RUNNING,
    DETECTION_PAST
};

static bool is_awake(const i2cmap_checker *self) {
    return i2cmap_is_known_set(self->leds_.config, i2cmap_checked_family(self)->wake);
}

/// Shutdown pauses it.
void i2cmap_check_detection_time(i2cmap_checker *self, lumi_us span) {
    test *last = &self->leds_.detection;
    if (last->state != DETECTION_RUNNING || !is_awake(self)) {
        return;
    }
    if (span < (lumi_us)(last->takes_us - last->ran_us)) {
        last->ran_us = (uint16_t)(last->ran_us + span);
    } else {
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
            .code = (uint8_t)(value & trigger),
            .wrong_current = wrong,
            .unknown_current = known->current == I2CMAP_UNKNOWN,
            .late_current = wrong && family->detection->current_first,
            .asleep = true,
            .all_off = is_all_off(self, family),
            .maybe_earlier = known->config == I2CMAP_UNKNOWN,
            .takes_us = i2cmap_stated_us(family->detection, value),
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
            last->unknown_current = last->unknown_current && family->detection->current_first;
        }
    } else if ((unsigned)address - family->timing < family->timing_count) {
        // All settings are being refreshed, and no detection was meant.
        last->repeated = false;
        memset(last->read, 0, sizeof last->read);
    } else if (runs && value != 0 && i2cmap_cell_in(family, SERIES_SWITCH, address, &cell)) {
        last->all_off = false;
    }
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
    const bool unfinished = last->state == DETECTION_RUNNING && self->time_moves_;
    if (last->asleep || (unfinished && !is_awake(self))) {
        report(self, I2CMAP_FINDING_DETECTION_ASLEEP, (i2cmap_verdict){.address = family->config});
    } else if (unfinished) {
        report(
            self, I2CMAP_FINDING_READ_TOO_EARLY,
            (i2cmap_verdict){.address = address, .value = last->ran_us, .wanted = last->takes_us});
    }
    if (last->late_current || last->wrong_current) {
        report(self,
               last->late_current ? I2CMAP_FINDING_LATE_CURRENT : I2CMAP_FINDING_DETECTION_CURRENT,
               (i2cmap_verdict){.address = family->current, .wanted = DETECTION_GCC});
    } else if (last->unknown_current && !self->leds_.mid_run) {
        i2cmap_report_state(self, I2CMAP_FINDING_NO_DETECTION_CURRENT_SEEN,
                            (i2cmap_verdict){.address = family->current,
                                             .wanted = DETECTION_GCC,
                                             .cut = LUMI_CUT_START});
    }
    if (last->all_off) {
        report(self, I2CMAP_FINDING_DETECTION_ALL_OFF,
               (i2cmap_verdict){.address = family->series[SERIES_SWITCH]});
    }
}

/// `index` counts the registers of both kinds.
static void check_age(i2cmap_checker *self, const i2cmap_family *family, unsigned index) {
    test *last = &self->leds_.detection;
    if (last->repeated) {
        i2cmap_report(self, I2CMAP_FINDING_DETECTION_STALE, family->config, 0, 0);
        last->stale = true;
    } else if (i2cmap_bit(last->read, index) && !last->stale) {
        // One that began before the capture may have ended between the two reads.
        const uint8_t cut = last->state == DETECTION_UNSEEN ? LUMI_CUT_START : LUMI_CUT_NONE;
        i2cmap_report_state(self, I2CMAP_FINDING_RESULT_REREAD,
                            (i2cmap_verdict){.address = family->config, .cut = cut});
        last->stale = true;
    }
    last->repeated = false;
    const bool may_change = last->state == DETECTION_RUNNING && self->time_moves_;
    i2cmap_set_bit(last->read, index, !may_change && last->state != DETECTION_NEVER);
}

/// Of results that both kinds share; FAULT_KINDS if the traffic does not tell.
static unsigned sought_kind(const i2cmap_checker *self, const i2cmap_detection *detection) {
    const i2cmap_knowledge *known = &self->leds_;
    unsigned code = known->detection.code;
    if (code == 0 && known->config != I2CMAP_UNKNOWN) {
        code = (unsigned)known->config & detection->trigger;
    }
    if (code == 0) {
        return FAULT_KINDS;
    }
    return code == detection->codes[FAULT_SHORT] ? FAULT_SHORT : FAULT_OPEN;
}

static void note_unseen(i2cmap_checker *self, uint8_t value) {
    struct i2cmap_checker_results *results = &self->results_;
    if (!results->unexplained) {
        i2cmap_note_cause(self, CAUSE_RESULT);
    }
    results->unexplained = true;
    results->explained = results->explained || value != 0 || self->leds_.mid_run;
}

void i2cmap_check_detection_read(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    const i2cmap_detection *detection = family->detection;
    const bool is_open = (unsigned)address - detection->results[FAULT_OPEN] < detection->registers;
    const unsigned place = is_open ? FAULT_OPEN : FAULT_SHORT;
    const unsigned reg = (unsigned)address - detection->results[place];
    if (reg >= detection->registers) {
        return;
    }
    test *last = &self->leds_.detection;
    if (!last->judged) {
        judge(self, family, address);
    }
    last->judged = true;
    check_age(self, family, place * detection->registers + reg);
    if (last->state == DETECTION_UNSEEN) {
        note_unseen(self, value);
    }
    const unsigned kind = i2cmap_shares_results(detection) ? sought_kind(self, detection) : place;
    if (value != 0 && kind != FAULT_KINDS) {
        i2cmap_follow_result(self, kind, reg, value);
    }
}
