// Open and shorted LEDs: a detection, and a look at the results of the last one.
#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>
#include <lumicore/internal/compiler.h>

/// Half as much again as the datasheet's figure, which is for a typical oscillator.
#define DETECTION_WAIT_US 5000U

/// Of the eight cells in a register of bits, those that belong to an LED. Their LEDs get the
/// register's `results` in `found`, unless that is NULL; and then only those count that change.
static unsigned fitted_cells(const i2cmap_matrix *matrix, unsigned reg, uint8_t results,
                             uint8_t *found) {
    const unsigned row = reg / 2 >> (matrix->side - 1U);
    unsigned bits = 0;
    for (unsigned column = 0; column < matrix->columns; column++) {
        const uint8_t *cell = &matrix->column_cells[column];
        if (*cell / 8U == reg % 2) {
            if (found != NULL) {
                const unsigned led = row * matrix->columns + column;
                const bool faulty =
                    ((unsigned)results >> i2cmap_fault_cell(matrix, cell) % 8 & 1U) != 0;
                if (faulty == i2cmap_bit(found, led)) {
                    continue;
                }
                i2cmap_set_bit(found, led, faulty);
            }
            bits |= (2U * matrix->side - 1) << *cell % 8U;
        }
    }
    return bits;
}

/// Results are counted from the first open register. Those in an LED's second line have nothing,
/// and the datasheet is of two minds whether the last of them can be read.
static bool has_results(const i2cmap_matrix *matrix, unsigned result) {
    return result < 2 * BIT_REGISTERS && (result / 2 & (matrix->side - 1U)) == 0;
}

/// Reads a register of results, unless it has none.
static void step_result(i2cmap_host *self, unsigned result) {
    if (has_results(self->chip_->matrix_, result)) {
        step_read(self, (uint16_t)(I2CMAP_LED_OPEN + result));
    } else {
        step_skip(self);
    }
}

void i2cmap_step_fault_scan(i2cmap_host *self, unsigned stage) {
    const i2cmap_matrix *matrix = self->chip_->matrix_;
    const unsigned last = stage - 1;
    if (has_results(matrix, last)) {
        const unsigned reporting = matrix->side == 2 ? 0xAAU : 0xFFU;
        if ((self->received_ & reporting & fitted_cells(matrix, last % 2, 0, NULL)) != 0) {
            self->found_faults_ |= last < BIT_REGISTERS ? LUMI_FAULT_OPEN : LUMI_FAULT_SHORT;
        }
    }
    step_result(self, stage);
}

/// The stages of a round of detection. A power loss within a change of page gives no sign, and
/// leaves results that say all is well. So there are two rounds, which must agree.
enum {
    GLOW,
    TRIGGER,
    SETTLE,
    READ_RESULTS,
    END_OF_ROUND = READ_RESULTS + 2 * BIT_REGISTERS
};

/// A round relies on nothing that was written before it.
static void aim_afresh(i2cmap_host *self, uint16_t address, unsigned value) {
    i2cmap_aim(self, address, value);
    set_due(self, i2cmap_host_slot(self, address), true);
}

static void aim_at_glow(i2cmap_host *self) {
    const unsigned config = self->wanted_[i2cmap_host_slot(self, I2CMAP_CONFIG)];
    aim_afresh(self, I2CMAP_CURRENT, DETECTION_GCC);
    aim_afresh(self, I2CMAP_CONFIG, (config | CONFIG_SSD) & ~(unsigned)CONFIG_OSD);
    for (unsigned reg = 0; reg < BIT_REGISTERS; reg++) {
        aim_afresh(self, (uint16_t)(I2CMAP_LED_ON + reg),
                   fitted_cells(self->chip_->matrix_, reg, 0, NULL));
    }
}

/// Takes the register of results that has been read. True if that changes the findings.
static bool take_result(i2cmap_host *self, unsigned result) {
    const bool open = result < BIT_REGISTERS;
    uint8_t *found = open ? self->operation_.faults->open : self->operation_.faults->shorted;
    const unsigned reg = open ? result : result - BIT_REGISTERS;
    return fitted_cells(self->chip_->matrix_, reg, self->received_, found) != 0;
}

/// A check follows at once, so that health does not contradict them for a period.
static void keep_faults(i2cmap_host *self) {
    const i2cmap_faults *faults = self->operation_.faults;
    self->supervision_.is_new = true;
    self->kept_faults_ = 0;
    for (size_t i = 0; i < sizeof faults->open; i++) {
        self->kept_faults_ |= faults->open[i] != 0 ? LUMI_FAULT_OPEN : 0;
        self->kept_faults_ |= faults->shorted[i] != 0 ? LUMI_FAULT_SHORT : 0;
    }
}

static void faults_script(i2cmap_host *self, unsigned stage) {
    const bool second = stage > END_OF_ROUND;
    stage -= second ? END_OF_ROUND : 0;
    const unsigned last = stage - 1 - READ_RESULTS;
    if (has_results(self->chip_->matrix_, last) && take_result(self, last) && second) {
        i2cmap_begin_anew(self);
    } else if (stage == GLOW || (stage == END_OF_ROUND && !second)) {
        watch_lock(self);
        aim_at_glow(self);
        step_flush(self);
    } else if (stage == TRIGGER) {
        i2cmap_aim(self, I2CMAP_CONFIG, *i2cmap_goal(self, I2CMAP_CONFIG) | CONFIG_OSD);
        step_flush(self);
    } else if (stage == SETTLE) {
        step_wait(self, DETECTION_WAIT_US);
    } else if (stage < END_OF_ROUND) {
        step_result(self, stage - READ_RESULTS);
    } else if (stage == END_OF_ROUND) {
        keep_faults(self);
        i2cmap_aim_at_shadow(self);
        step_flush(self);
    }
}

lumi_status i2cmap_host_detect_faults(i2cmap_host *self, i2cmap_faults *faults) {
    const lumi_status status =
        self->chip_->matrix_ != NULL ? request(self, faults_script) : LUMI_ERROR_UNSUPPORTED;
    if (status == LUMI_OK) {
        self->operation_.faults = memset(faults, 0, sizeof *faults);
    }
    return status;
}
