/// From LEDs to cells to registers, and back, by a chip's description.
#ifndef I2CMAP_INTERNAL_LEDS_H
#define I2CMAP_INTERNAL_LEDS_H

#include <i2cmap/internal/family.h>
#include <i2cmap/matrix.h>

/// An LED's cells in the first frame, by rising number. Returns how many: 0 if there is no such
/// LED.
unsigned i2cmap_cells(const i2cmap_chip *chip, unsigned led, unsigned cells[4]);

/// The register of a series that has the cell: as its bit cell % 8, if the series is of bits.
uint16_t i2cmap_cell_address(const i2cmap_family *family, i2cmap_series series, unsigned cell);

/// The first cell that a register has. False if it is not of that series.
bool i2cmap_cell_in(const i2cmap_family *family, i2cmap_series series, uint16_t address,
                    unsigned *cell);

static inline bool i2cmap_is_bit_series(i2cmap_series series) {
    return series < SERIES_DUTY;
}

/// The cell's bit or byte in a series.
static inline lumi_field i2cmap_cell_field(const i2cmap_chip *chip, i2cmap_series series,
                                           unsigned cell) {
    const uint16_t address = i2cmap_cell_address(chip->matrix_->family, series, cell);
    return i2cmap_is_bit_series(series) ? LUMI_FIELD(chip->map.tag, address, cell % 8, 1)
                                        : LUMI_FIELD(chip->map.tag, address, 0, 8);
}

/// Which bit of a detection's results reports an LED, counted through their registers.
static inline unsigned i2cmap_result_bit(const i2cmap_matrix *matrix, unsigned row,
                                         unsigned column) {
    const unsigned row_registers = matrix->family->detection->row_registers;
    return row_registers != 0 ? row * row_registers * 8 + column
                              : matrix->cell_at(row, column) + matrix->side - 1U;
}

#endif
