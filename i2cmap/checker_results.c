// The open and shorted LEDs that the chip reports. A driver may read them a register at a time and
// many times over, so they are counted up to the end.
#include <i2cmap/internal/checker.h>

/// A scaling of 0 does not keep an LED from being tested. It marks one as not in use only where
/// others have a scaling.
static bool is_switched_off(const i2cmap_checker *self, unsigned cell) {
    const i2cmap_knowledge *known = &self->leds_;
    return i2cmap_bit(known->off, cell) &&
           (i2cmap_has_series(i2cmap_checked_family(self), SERIES_SWITCH) ||
            i2cmap_any_set(known->on, I2CMAP_MOST_LEDS_ / 8));
}

void i2cmap_follow_result(i2cmap_checker *self, unsigned kind, unsigned reg, uint8_t value) {
    const i2cmap_matrix *matrix = self->chip_->matrix_;
    uint8_t *faulty = self->results_.faulty[kind];
    const bool had_some = i2cmap_any_set(faulty, sizeof self->results_.faulty[kind]);
    const unsigned row = reg / (matrix->family->detection->registers / matrix->rows);
    for (unsigned column = 0; column < matrix->columns; column++) {
        const unsigned bit = i2cmap_result_bit(matrix, row, column);
        if (bit / 8 == reg && i2cmap_bit(&value, bit % 8) &&
            !is_switched_off(self, matrix->cell_at(row, column) + matrix->side - 1U)) {
            i2cmap_set_bit(faulty, row * matrix->columns + column, true);
            if (!had_some) {
                i2cmap_note_cause(self, CAUSE_OPEN + kind);
            }
        }
    }
}

static void report_faults(i2cmap_checker *self, unsigned kind) {
    i2cmap_verdict found = {.address = i2cmap_checked_family(self)->detection->results[kind],
                            .cause = (uint8_t)(CAUSE_OPEN + kind)};
    for (unsigned led = i2cmap_chip_led_count(self->chip_); led-- > 0;) {
        if (i2cmap_bit(self->results_.faulty[kind], led)) {
            found.led = (uint16_t)led;
            found.value++;
        }
    }
    if (found.value != 0) {
        i2cmap_report_state(
            self, kind == FAULT_OPEN ? I2CMAP_FINDING_LED_OPEN : I2CMAP_FINDING_LED_SHORTED, found);
    }
}

void i2cmap_check_results(i2cmap_checker *self) {
    if (self->results_.unexplained && !self->results_.explained) {
        i2cmap_report_state(self, I2CMAP_FINDING_NO_DETECTION_SEEN,
                            (i2cmap_verdict){.cut = LUMI_CUT_START, .cause = CAUSE_RESULT});
    }
    if (i2cmap_checked_family(self)->detection != NULL && !self->guessed_) {
        report_faults(self, FAULT_OPEN);
        report_faults(self, FAULT_SHORT);
    }
}
