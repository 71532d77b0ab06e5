// Open and shorted LEDs: a detection, and a look at the results of the last one.
#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>
#include <lumicore/internal/compiler.h>

#define CHANGED 0x100U

/// The bits of a register of results that report an LED. Those LEDs get their bit of `received_` in
/// `found`, unless that is NULL, and the answer has CHANGED too if that is news.
static unsigned reporting_bits(const i2cmap_host *self, unsigned reg, uint8_t *found) {
    const i2cmap_matrix *matrix = self->chip_->matrix_;
    unsigned row = matrix->rows - 1U;
    while (i2cmap_result_bit(matrix, row, 0) / 8 > reg) {
        row--;
    }
    unsigned bits = 0;
    for (unsigned column = 0; column < matrix->columns; column++) {
        const unsigned bit = i2cmap_result_bit(matrix, row, column);
        const unsigned led = row * matrix->columns + column;
        if (bit / 8 == reg) {
            bits |= 1U << bit % 8;
            if (found != NULL && i2cmap_bit(found, led) != i2cmap_bit(&self->received_, bit % 8)) {
                found[led / 8] ^= (uint8_t)(1U << led % 8);
                bits |= CHANGED;
            }
        }
    }
    return bits;
}

/// Takes the register before `reg`, and reads that one. It leaves out those that report nothing,
/// of the last of which a datasheet is of two minds whether it can be read. True if `found`
/// changes.
static bool step_results(i2cmap_host *self, unsigned kind, unsigned reg, uint8_t *found) {
    const unsigned taken = reg != 0 ? reporting_bits(self, reg - 1, found) : 0;
    if ((taken & self->received_) != 0) {
        self->found_faults_ |= (uint8_t)(1U << kind);
    }
    if (reporting_bits(self, reg, NULL) != 0) {
        step_read(self, (uint16_t)(family_of(self)->detection->results[kind] + reg));
    } else {
        step_skip(self);
    }
    return taken >= CHANGED;
}

void i2cmap_step_fault_scan(i2cmap_host *self, unsigned stage) {
    const unsigned stages = fault_scan_stages(self) / FAULT_KINDS;
    const unsigned kind = stage >= stages;
    step_results(self, kind, stage - kind * stages, NULL);
}

/// The stages of a round of detection, for each kind of fault in turn. A power loss within a change
/// of page gives no sign, and leaves results that say all is well. So there are two rounds, which
/// must agree.
enum {
    GLOW,
    TRIGGER,
    SETTLE,
    READ_RESULTS
};

/// A round relies on nothing that was written before it.
static void aim_afresh(i2cmap_host *self, uint16_t address, unsigned value) {
    set_due(self, i2cmap_host_slot(self, address), true);
    i2cmap_aim(self, address, value);
}

/// Only the LEDs that are on are tested.
static void switch_all_on(i2cmap_host *self, const i2cmap_family *family) {
    const unsigned registers =
        i2cmap_has_series(family, SERIES_SWITCH) ? family->cell_count / 8U : 0;
    const bool squares = self->chip_->matrix_->side == 2;
    for (unsigned reg = 0; reg < registers; reg++) {
        // A square reports at the second cell of its upper line.
        const unsigned bits = reporting_bits(self, squares ? reg & ~(LINE_CELLS / 8) : reg, NULL);
        aim_afresh(self, (uint16_t)(family->series[SERIES_SWITCH] + reg), bits | bits >> squares);
    }
}

static void aim_at_glow(i2cmap_host *self, const i2cmap_family *family) {
    const unsigned config = *i2cmap_shadow(self, family->config) | family->wake;
    watch_lock(self);
    if (family->steer != NULL) {
        family->steer(self);
    }
    aim_afresh(self, family->current, DETECTION_GCC);
    aim_afresh(self, family->config, config & ~(unsigned)family->detection->trigger);
    switch_all_on(self, family);
}

static void step_detection(i2cmap_host *self, unsigned kind, unsigned stage) {
    const i2cmap_family *family = family_of(self);
    const i2cmap_detection *detection = family->detection;
    if (kind != FAULT_OPEN && !i2cmap_shares_results(detection)) {
        step_skip(self);
    } else if (stage == SETTLE) {
        step_wait(self, detection->wait_us);
    } else {
        if (stage == GLOW) {
            aim_at_glow(self, family);
        } else {
            i2cmap_aim(self, family->config,
                       *i2cmap_goal(self, family->config) | detection->codes[kind]);
        }
        i2cmap_step_flush(self);
    }
}

static void faults_script(i2cmap_host *self, unsigned stage) {
    const unsigned stages = READ_RESULTS + family_of(self)->detection->registers + 1U;
    if (stage == 0) {
        self->found_faults_ = 0;
    }
    unsigned turn = 0;
    for (; stage >= stages; stage -= stages) {
        turn++;
    }
    const unsigned kind = turn % FAULT_KINDS;
    if (turn == 2 * FAULT_KINDS) {
        if (stage == 0) {
            // A check follows at once, so that health does not contradict them for a period.
            self->kept_faults_ = self->found_faults_;
            self->supervision_.is_new = true;
            i2cmap_aim_at_shadow(self);
            i2cmap_step_flush(self);
        }
    } else if (stage < READ_RESULTS) {
        step_detection(self, kind, stage);
    } else if (step_results(self, kind, stage - READ_RESULTS, self->operation_.faults[kind]) &&
               turn >= FAULT_KINDS) {
        i2cmap_begin_anew(self);
    }
}

lumi_status i2cmap_host_detect_faults_into(i2cmap_host *self, uint8_t *open, uint8_t *shorted,
                                           size_t size) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL || family->detection == NULL) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (size < (i2cmap_host_led_count(self) + 7) / 8) {
        return LUMI_ERROR_BUFFER;
    }
    const lumi_status status = request(self, faults_script);
    if (status == LUMI_OK) {
        self->operation_.faults[FAULT_OPEN] = memset(open, 0, size);
        self->operation_.faults[FAULT_SHORT] = memset(shorted, 0, size);
    }
    return status;
}

lumi_status i2cmap_host_detect_faults(i2cmap_host *self, i2cmap_faults *faults) {
    return i2cmap_host_detect_faults_into(self, faults->open, faults->shorted, sizeof faults->open);
}
