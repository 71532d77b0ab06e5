#include <i2cmap/internal/leds_text.h>

#include <i2cmap/internal/leds.h>

enum {
    LEDS_A_LINE = 8,
    ABSENT = -1
};

/// How the values of a series, or of a detection's results, read.
typedef struct wording {
    bool bits;
    bool results; ///< Only one bit of an LED counts.
    uint8_t mask;
    const char *const *words; ///< For each value, or NULL for numbers.
} wording;

static const wording series_wordings[SERIES_COUNT] = {
    [SERIES_SWITCH] = {true, false, 1, (const char *const[]){"off", "on"}},
    [SERIES_BLINK] = {true, false, 1, (const char *const[]){"steady", "blinks"}},
    [SERIES_DUTY] = {false, false, 0xFF, NULL},
    [SERIES_SCALING] = {false, false, 0xFF, NULL},
    [SERIES_MODE] = {false, false, 3, (const char *const[]){"PWM", "ABM1", "ABM2", "ABM3"}},
};

/// The last is for registers that hold either kind.
static const wording result_wordings[FAULT_KINDS + 1] = {
    {true, true, 1, (const char *const[]){"ok", "open"}},
    {true, true, 1, (const char *const[]){"ok", "short"}},
    {true, true, 1, (const char *const[]){"ok", "fault"}},
};

/// The cells or results that some bytes cover.
typedef struct window {
    const i2cmap_matrix *matrix;
    const char *row_prefix;
    const char *column_prefix;
    const wording *wording;
    const uint8_t *bytes;
    unsigned first; ///< The one at `bytes[0]`.
    unsigned count;
} window;

static int value_at(const window *self, unsigned cell) {
    const unsigned offset = cell - self->first;
    if (offset >= self->count) {
        return ABSENT;
    }
    return self->wording->bits ? i2cmap_bit(self->bytes, offset)
                               : self->bytes[offset] & self->wording->mask;
}

static unsigned place_of(const window *self, unsigned row, unsigned column) {
    return self->wording->results ? i2cmap_result_bit(self->matrix, row, column)
                                  : self->matrix->cell_at(row, column);
}

// A line is built here rather than in the lumi_text, because a PWM burst has thousands of pieces.

static char *put_word(char *out, const char *word) {
    while (*word != '\0') {
        *out++ = *word++;
    }
    return out;
}

/// A caller's names may be of any length, and a line is not.
static char *put_prefix(char *out, const char *prefix) {
    for (size_t i = 0; prefix != NULL && i < 2 && prefix[i] != '\0'; i++) {
        *out++ = prefix[i];
    }
    return out;
}

static char *put_number(char *out, unsigned number) {
    if (number >= 100) {
        *out++ = (char)('0' + number / 100);
    }
    if (number >= 10) {
        *out++ = (char)('0' + number / 10 % 10);
    }
    *out++ = (char)('0' + number % 10);
    return out;
}

static char *put_value(char *out, const wording *kind, int value) {
    if (value == ABSENT) {
        return put_word(out, "-");
    }
    return kind->words != NULL ? put_word(out, kind->words[value])
                               : put_number(out, (unsigned)value);
}

static char *put_led(char *out, const window *self, unsigned row, unsigned column) {
    const unsigned cell = place_of(self, row, column);
    int values[4] = {value_at(self, cell)};
    bool alike = true;
    for (unsigned i = 1; i < 4 && self->matrix->side == 2 && !self->wording->results; i++) {
        values[i] = value_at(self, cell + i / 2 * LINE_CELLS + i % 2);
        alike = alike && values[i] == values[0];
    }
    if (alike && values[0] == ABSENT) {
        return out;
    }
    out = put_number(put_prefix(out, self->row_prefix), row + 1);
    out = put_number(put_prefix(put_word(out, "."), self->column_prefix), column + 1);
    for (unsigned i = 0; i < (alike ? 1U : 4U); i++) {
        *out++ = i == 0 ? '=' : '/';
        out = put_value(out, self->wording, values[i]);
    }
    return put_word(out, " ");
}

static void add_row(lumi_text *text, const window *self, unsigned row) {
    const unsigned columns = self->matrix->columns;
    for (unsigned column = 0; column < columns;) {
        char line[LEDS_A_LINE * sizeof "SW12.CS16=ABM1/ABM1/ABM1/ABM2 "];
        char *out = line;
        do {
            out = put_led(out, self, row, column++);
        } while (column < columns && column % LEDS_A_LINE != 0);
        if (out != line) {
            out[-1] = '\n';
            *out = '\0';
            lumi_text_add(text, line);
        }
    }
}

/// `whole` covers all bytes, with `first` as their address. This adds those of them that lie in a
/// block of `count` cells from `cell` on, whose registers begin at `address`.
static void add_block(lumi_text *text, window whole, unsigned address, unsigned cell,
                      unsigned count) {
    const unsigned shift = whole.wording->bits ? 3 : 0;
    const unsigned end = address + (count >> shift);
    const unsigned from = whole.first > address ? whole.first : address;
    const unsigned to = whole.first + whole.count < end ? whole.first + whole.count : end;
    if (from >= to) {
        return;
    }
    window part = whole;
    part.bytes += from - whole.first;
    part.first = cell + ((from - address) << shift);
    part.count = (to - from) << shift;
    const unsigned below = (part.matrix->side - 1U) * (LINE_CELLS + 1);
    for (unsigned row = 0; row < part.matrix->rows; row++) {
        if (place_of(&part, row, 0) < part.first + part.count &&
            place_of(&part, row, part.matrix->columns - 1U) + below >= part.first) {
            add_row(text, &part, row);
        }
    }
}

void i2cmap_add_leds(lumi_text *text, const i2cmap_chip *chip, const lumi_chip_info *info,
                     uint16_t first, const uint8_t *bytes, size_t size) {
    const i2cmap_family *family = chip->matrix_->family;
    window whole = {
        .matrix = chip->matrix_,
        .row_prefix = info != NULL ? info->rows.prefix : "SW",
        .column_prefix = info != NULL ? info->columns.prefix : "CS",
        .bytes = bytes,
        .first = first,
        .count = (unsigned)size,
    };
    for (i2cmap_series series = 0; series < SERIES_COUNT; series++) {
        const uint16_t address = I2CMAP_ADDRESS(first >> 8, family->series[series] & 0xFFU);
        unsigned cell = 0;
        if (i2cmap_cell_in(family, series, address, &cell)) {
            whole.wording = &series_wordings[series];
            add_block(text, whole, address, family->frames != NULL ? 0 : cell, family->page_cells);
        }
    }
    const i2cmap_detection *detection = family->detection;
    if (detection == NULL) {
        return;
    }
    const bool shared = i2cmap_shares_results(detection);
    for (unsigned kind = shared; kind < FAULT_KINDS; kind++) {
        whole.wording = &result_wordings[kind + shared];
        add_block(text, whole, detection->results[kind], 0, detection->registers * 8U);
    }
}
