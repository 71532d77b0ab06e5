#include <i2cmap/internal/matrix_text.h>

#include <i2cmap/internal/matrix.h>

enum {
    LEDS_A_LINE = 8,
    ABSENT = -1
};

/// A series of registers with a value for each cell.
typedef struct block {
    uint16_t address;
    uint8_t shift; ///< A register holds 1 << shift cells.
    bool faults;   ///< Only one cell of an LED counts.
    uint8_t mask;
    const char *const *words; ///< For each value, or NULL for numbers.
} block;

static const block blocks[] = {
    {I2CMAP_LED_ON, 3, false, 1, (const char *const[]){"off", "on"}},
    {I2CMAP_LED_OPEN, 3, true, 1, (const char *const[]){"ok", "open"}},
    {I2CMAP_LED_SHORT, 3, true, 1, (const char *const[]){"ok", "short"}},
    {I2CMAP_PWM, 0, false, 0xFF, NULL},
    {I2CMAP_MODE, 0, false, 3, (const char *const[]){"PWM", "ABM1", "ABM2", "ABM3"}},
};

/// The part of a block that some bytes cover.
typedef struct window {
    const block *block;
    const uint8_t *bytes;
    unsigned first; ///< The cell at `bytes[0]`.
    unsigned count;
} window;

static int value_at(const window *self, unsigned cell) {
    const unsigned offset = cell - self->first;
    if (offset >= self->count) {
        return ABSENT;
    }
    return self->block->shift != 0 ? i2cmap_bit(self->bytes, offset)
                                   : self->bytes[offset] & self->block->mask;
}

// A line is built here rather than in the lumi_text, because a PWM burst has thousands of pieces.

static char *put_word(char *out, const char *word) {
    while (*word != '\0') {
        *out++ = *word++;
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

static char *put_value(char *out, const block *kind, int value) {
    if (value == ABSENT) {
        return put_word(out, "-");
    }
    return kind->words != NULL ? put_word(out, kind->words[value])
                               : put_number(out, (unsigned)value);
}

static char *put_led(char *out, const window *self, const i2cmap_matrix *matrix, unsigned row,
                     unsigned column) {
    const uint8_t cell = (uint8_t)(row * matrix->side * LINE_CELLS + matrix->column_cells[column]);
    int values[4] = {value_at(self, self->block->faults ? i2cmap_fault_cell(matrix, &cell) : cell)};
    bool alike = true;
    for (unsigned i = 1; i < 4 && matrix->side == 2 && !self->block->faults; i++) {
        values[i] = value_at(self, cell + i / 2 * LINE_CELLS + i % 2);
        alike = alike && values[i] == values[0];
    }
    if (alike && values[0] == ABSENT) {
        return out;
    }
    out = put_number(put_word(out, "SW"), row + 1);
    out = put_number(put_word(out, ".CS"), column + 1);
    for (unsigned i = 0; i < (alike ? 1U : 4U); i++) {
        *out++ = i == 0 ? '=' : '/';
        out = put_value(out, self->block, values[i]);
    }
    return put_word(out, " ");
}

static void add_row(lumi_text *text, const window *self, const i2cmap_matrix *matrix,
                    unsigned row) {
    for (unsigned column = 0; column < matrix->columns;) {
        char line[LEDS_A_LINE * sizeof "SW12.CS16=ABM1/ABM1/ABM1/ABM2 "];
        char *out = line;
        do {
            out = put_led(out, self, matrix, row, column++);
        } while (column < matrix->columns && column % LEDS_A_LINE != 0);
        if (out != line) {
            out[-1] = '\n';
            *out = '\0';
            lumi_text_add(text, line);
        }
    }
}

bool i2cmap_add_leds(lumi_text *text, const i2cmap_chip *chip, uint16_t first, const uint8_t *bytes,
                     size_t size) {
    bool any = false;
    for (size_t i = 0; i < LUMI_COUNT(blocks); i++) {
        const block *kind = &blocks[i];
        const unsigned block_end = kind->address + (I2CMAP_CELL_COUNT >> kind->shift);
        const unsigned from = first > kind->address ? first : kind->address;
        const unsigned to = first + size < block_end ? first + (unsigned)size : block_end;
        if (from >= to) {
            continue;
        }
        const window cells = {kind, &bytes[from - first], (from - kind->address) << kind->shift,
                              (to - from) << kind->shift};
        const unsigned row_cells = (unsigned)chip->matrix_->side * LINE_CELLS;
        for (unsigned row = cells.first / row_cells;
             row < chip->matrix_->rows && row * row_cells < cells.first + cells.count; row++) {
            add_row(text, &cells, chip->matrix_, row);
        }
        any = true;
    }
    return any;
}
