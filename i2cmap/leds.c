#include <i2cmap/internal/leds.h>

unsigned i2cmap_chip_led_count(const i2cmap_chip *chip) {
    return chip->matrix_ != NULL ? (unsigned)chip->matrix_->rows * chip->matrix_->columns : 0;
}

unsigned i2cmap_led(const i2cmap_chip *chip, unsigned row, unsigned column) {
    const i2cmap_matrix *matrix = chip->matrix_;
    if (matrix != NULL && row < matrix->rows && column < matrix->columns) {
        return row * matrix->columns + column;
    }
    return i2cmap_chip_led_count(chip) <= I2CMAP_MAX_LEDS ? I2CMAP_MAX_LEDS : UINT16_MAX;
}

unsigned i2cmap_cells(const i2cmap_chip *chip, unsigned led, unsigned cells[4]) {
    if (led >= i2cmap_chip_led_count(chip)) {
        return 0;
    }
    const i2cmap_matrix *matrix = chip->matrix_;
    // A round a row, where a division would link a routine on small cores.
    unsigned row = 0;
    for (; led >= matrix->columns; led -= matrix->columns) {
        row++;
    }
    cells[0] = matrix->cell_at(row, led);
    if (matrix->side == 1) {
        return 1;
    }
    cells[1] = cells[0] + 1;
    cells[2] = cells[0] + LINE_CELLS;
    cells[3] = cells[2] + 1;
    return 4;
}

unsigned i2cmap_led_cells(const i2cmap_chip *chip, unsigned led, uint8_t cells[4]) {
    unsigned wide[4];
    const unsigned count = chip->map.tag == I2CMAP_MATRIX_TAG ? i2cmap_cells(chip, led, wide) : 0;
    for (unsigned i = 0; i < count; i++) {
        cells[i] = (uint8_t)wide[i];
    }
    return count;
}

uint16_t i2cmap_cell_address(const i2cmap_family *family, i2cmap_series series, unsigned cell) {
    unsigned address = family->series[series];
    for (; cell >= family->page_cells; cell -= family->page_cells) {
        address += I2CMAP_ADDRESS(1, 0);
    }
    return (uint16_t)(address + (i2cmap_is_bit_series(series) ? cell / 8 : cell));
}

bool i2cmap_cell_in(const i2cmap_family *family, i2cmap_series series, uint16_t address,
                    unsigned *cell) {
    if (address < family->series[series] || !i2cmap_has_series(family, series)) {
        return false;
    }
    const unsigned offset = (unsigned)address - family->series[series];
    const unsigned in_page = (offset & 0xFFU) * (i2cmap_is_bit_series(series) ? 8U : 1U);
    *cell = (offset >> 8) * family->page_cells + in_page;
    return in_page < family->page_cells && *cell < family->cell_count;
}
