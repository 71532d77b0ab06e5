#include <test/support/i2cmap_rig.h>

#include <test/support/require.h>

enum {
    ACTION = LUMI_WRITE | LUMI_VOLATILE,
    STATUS = LUMI_READ | LUMI_VOLATILE
};

static const lumi_registers panel_runs[] = {
    {0x000, 1, ACTION | LUMI_READ, 0x00, 0xFF}, // The page.
    {0x001, 1, LUMI_READ_WRITE, 0x80, 0x0F},
    {0x002, 3, LUMI_READ_WRITE, 0x11, 0xFF},
    {0x005, 1, STATUS | I2CMAP_READ_CLEARS, 0x00, 0xFF},
    {0x006, 2, LUMI_WRITE, 0x00, 0xFF},
    {0x010, 1, LUMI_WRITE | LUMI_ONE_TIME, 0x00, 0xFF},
    {0x7F7, 9, LUMI_READ_WRITE, 0x00, 0xFF},
};

static const i2cmap_chip panel_chip = {
    .map = {panel_runs, LUMI_COUNT(panel_runs), PANEL_TAG},
    .first_device = 0x18,
    .devices = 0x3,
    .first_global = 0x00,
    .global_count = 2,
    .page_register = 0x00,
};

const i2cmap_model panel_model = {&panel_chip, NULL};

static const lumi_registers stepper_runs[] = {
    {0x020, 2, ACTION, 0x00, 0xFF}, // The page and the lock.
    {0x1FE, 2, LUMI_READ_WRITE, 0x00, 0xFF}, {0x200, 2, LUMI_WRITE | LUMI_LATCHED, 0x00, 0xFF},
    {0x202, 1, ACTION, 0x01, 0x00},          {0x203, 1, STATUS | I2CMAP_READ_RESETS, 0x5A, 0x00},
};

static const i2cmap_chip stepper_chip = {
    .map = {stepper_runs, LUMI_COUNT(stepper_runs), PANEL_TAG + 1},
    .first_device = 0x70,
    .devices = 0x1,
    .first_global = 0x20,
    .global_count = 2,
    .page_register = 0x20,
    .lock_register = 0x21,
    .key = 0x3C,
    .fixed_pointer = true,
    .commit_address = 0x202,
};

const i2cmap_model stepper_model = {&stepper_chip, NULL};

const i2cmap_model *rig_model(size_t index) {
    const size_t rows = rig_row_count();
    REQUIRE(index < rig_model_count());
    return index < rows    ? lumisniff_i2cmap_model(rig_row(index))
           : index == rows ? &panel_model
                           : &stepper_model;
}

size_t rig_matrix_count(void) {
    size_t count = 0;
    while (rig_model(count)->chip->map.tag == I2CMAP_MATRIX_TAG) {
        count++;
    }
    return count;
}
