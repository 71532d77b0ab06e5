// Pictures that a driver's buffer cuts short: as a whole, or in each of their pieces.
//
// A driver may well change just that many cells. So it takes a sign that more were meant.
#include <i2cmap/internal/checker.h>

typedef struct i2cmap_checker_bursts bursts;

/// So many pictures, pages or pieces in a row that stop at the same byte are no chance.
#define SURE_BURSTS 3U

static uint8_t one_more(uint8_t count) {
    return (uint8_t)(count + (count < SURE_BURSTS));
}

/// Whether a write so far into its page is the next piece of the picture, behind a gap.
static bool is_next_piece(const bursts *seen, unsigned cell, unsigned offset, size_t size) {
    if (seen->pieces == 0 || cell - offset != seen->cell) {
        return false;
    }
    return seen->stride != 0 ? offset == (unsigned)seen->pieces * seen->stride
                             : offset > WIRE_DATA && size == WIRE_DATA;
}

static void take_piece(i2cmap_checker *self, const uint8_t *values) {
    bursts *seen = &self->leds_.bursts;
    seen->pieces++;
    seen->most = seen->pieces > seen->most ? seen->pieces : seen->most;
    seen->is_last_write = true;
    if (!seen->counted && i2cmap_any_set(values, WIRE_DATA)) {
        seen->counted = true;
        seen->count = one_more(seen->count);
        i2cmap_note_cause(self, CAUSE_BURST);
    }
}

void i2cmap_follow_bursts(i2cmap_checker *self, unsigned cell, unsigned offset,
                          const uint8_t *values, size_t size, bool is_new) {
    bursts *seen = &self->leds_.bursts;
    if (offset + size > WIRE_DATA) {
        seen->lit_further = seen->lit_further || is_new;
        if (!is_next_piece(seen, cell, offset, size)) {
            seen->count = seen->stride = seen->pieces = seen->most = 0;
        } else if (size == WIRE_DATA) {
            seen->stride = seen->stride != 0 ? seen->stride : (uint8_t)offset;
            take_piece(self, values);
        }
    } else if (size == WIRE_DATA) {
        seen->cell = (uint16_t)cell;
        seen->pieces = 0;
        seen->counted = false;
        take_piece(self, values);
    }
}

void i2cmap_follow_other_bursts(i2cmap_checker *self, uint16_t address, size_t size) {
    bursts *seen = &self->leds_.bursts;
    const unsigned offset = address & 0xFFU;
    unsigned cell = 0;
    if (offset > WIRE_DATA ||
        !i2cmap_cell_in(i2cmap_checked_family(self), SERIES_SCALING, address, &cell)) {
        return;
    }
    if (offset + size > WIRE_DATA) {
        seen->scalings = 0;
    } else if (size == WIRE_DATA) {
        seen->scalings = one_more(seen->scalings);
        seen->is_last_write = true;
    }
}

/// The first cell that the picture leaves out and that tells: it has an LED, and if the picture is
/// one write, it is in the next register of switches. 0 if the gaps have no LED.
static unsigned first_left_out(const i2cmap_knowledge *known) {
    const bursts *seen = &known->bursts;
    if (seen->stride == 0) {
        return seen->cell + WIRE_DATA + 1;
    }
    for (unsigned cell = seen->cell + WIRE_DATA; cell < seen->cell + seen->stride; cell++) {
        if (!i2cmap_is_hole(known, cell)) {
            return cell;
        }
    }
    return 0;
}

/// For a picture that is not sent again and again: the LEDs behind are dark, and were meant.
static bool leaves_dark(const i2cmap_checker *self, unsigned next) {
    const i2cmap_knowledge *known = &self->leds_;
    const bursts *seen = &known->bursts;
    if (seen->stride != 0) {
        return !i2cmap_bit(known->lit, next) &&
               (seen->most >= SURE_BURSTS ||
                seen->most * seen->stride >= i2cmap_checked_family(self)->page_cells);
    }
    // A detection switches every LED on.
    const bool on = i2cmap_bit(known->on, next) && known->current != DETECTION_GCC;
    return !seen->lit_further && (on || seen->scalings != 0);
}

void i2cmap_check_bursts(i2cmap_checker *self) {
    const i2cmap_knowledge *known = &self->leds_;
    const bursts *seen = &known->bursts;
    const unsigned next = first_left_out(known);
    // Scalings that are cut too say nothing of what was meant.
    const bool cut_too = seen->scalings != 0;
    if (seen->count == 0 || self->long_writes_ || next == 0 ||
        (i2cmap_bit(known->off, next) && !cut_too) ||
        (seen->count < SURE_BURSTS && !leaves_dark(self, next))) {
        return;
    }
    const bool sure = seen->count + seen->scalings >= SURE_BURSTS || seen->most >= SURE_BURSTS;
    const bool may_go_on = !sure && seen->is_last_write && !self->quiet_;
    // Else the LEDs behind may have been switched off, or got their values, before the capture.
    const bool knows_next = (i2cmap_bit(known->on, next) || cut_too) &&
                            (may_go_on || sure || i2cmap_bit(known->written, next));
    const uint8_t ending = may_go_on ? LUMI_CUT_END : LUMI_CUT_NONE;
    const bool whole = seen->stride == 0;
    i2cmap_report_state(
        self, whole ? I2CMAP_FINDING_CUT_BURST : I2CMAP_FINDING_CUT_PIECES,
        (i2cmap_verdict){.address = i2cmap_cell_address(i2cmap_checked_family(self), SERIES_DUTY,
                                                        whole ? seen->cell : next),
                         .value = whole ? WIRE_DATA + 1 : seen->stride,
                         .wanted = WIRE_DATA,
                         .cut = knows_next ? ending : LUMI_CUT_START,
                         .cause = CAUSE_BURST});
}
