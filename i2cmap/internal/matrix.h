/// What the roles share of the LED matrix.
#ifndef I2CMAP_INTERNAL_MATRIX_H
#define I2CMAP_INTERNAL_MATRIX_H

#include <i2cmap/internal/chip.h>
#include <i2cmap/internal/family.h>
#include <i2cmap/matrix.h>

enum {
    LINE_CELLS = 16,
    BIT_REGISTERS = I2CMAP_CELL_COUNT / 8,
    BREATH_MODES = 3,
    TIMING_REGISTERS = 4 * BREATH_MODES,
    MATRIX_RUN_COUNT = 19,
    PAGE_0_REGISTERS = 3 * BIT_REGISTERS + 4, ///< With the global ones.
    MATRIX_FLOORS = BIT_REGISTERS + 2,        ///< Its registers that are gains or gates.

    CONFIG_SSD = 0x01,
    CONFIG_B_EN = 0x02,
    CONFIG_OSD = 0x04,

    /// The highest codes of T2 and of T4.
    LONGEST_HOLD = 8,
    LONGEST_REST = 10,
    BREATH_UNIT_MS = 210,

    DETECTION_US = 3264, ///< Two scans of the matrix.
    DETECTION_GCC = 1
};

typedef struct i2cmap_matrix {
    const i2cmap_family *family;
    uint8_t rows;
    uint8_t columns;
    uint8_t side;             ///< An LED is a square of cells with this side: 1 or 2.
    uint8_t column_cells[16]; ///< Where in a line of cells each column begins.
} i2cmap_matrix;

extern const lumi_registers i2cmap_matrix_runs[MATRIX_RUN_COUNT];
extern const i2cmap_family i2cmap_matrix_family;

/// The initialiser of a chip of the family. `strapped` is its `devices`.
#define MATRIX_CHIP(strapped, geometry)                                                            \
    {                                                                                              \
        .map = {i2cmap_matrix_runs, MATRIX_RUN_COUNT, I2CMAP_MATRIX_TAG}, .first_device = 0x50,    \
        .devices = (strapped), .first_global = 0xF0, .global_count = 16,                           \
        .page_register = I2CMAP_PAGE, .lock_register = I2CMAP_LOCK, .key = 0xC5,                   \
        .commit_address = I2CMAP_TIME_UPDATE, .matrix_ = (geometry)                                \
    }

#define ONE_ADDRESS_PIN 0x8421U
#define TWO_ADDRESS_PINS 0xFFFFU

/// Of an LED's cells, the one whose bit reports it open or shorted.
static inline unsigned i2cmap_fault_cell(const i2cmap_matrix *matrix, const uint8_t *cells) {
    return cells[0] + matrix->side - 1U;
}

#endif
