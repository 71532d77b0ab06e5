/// The LED matrix that the IS32FL3738, IS31FL3733, IS31FL3736, IS31FL3737 and their B revisions
/// share. They have the same registers, and differ only in which cells drive which LED. `lumiwire
/// regs --chip NAME` shows what every value means.
///
/// A cell is a PWM byte, a mode byte and an on/off bit. There are 12 lines of 16.
/// LEDs count from 0, row by row.
#ifndef I2CMAP_MATRIX_H
#define I2CMAP_MATRIX_H

#include <i2cmap/chip.h>

LUMI_BEGIN_API

#define I2CMAP_CELL_COUNT 192U
/// The capacity of i2cmap_faults. Chips of other families may have more LEDs.
#define I2CMAP_MAX_LEDS 192U
/// The registers of such a chip, for sizing the memory of a host or a device.
#define I2CMAP_MATRIX_REGISTERS 478U

/// Register addresses. Of a series, the first.
enum {
    I2CMAP_LED_ON = 0x000,    ///< A bit a cell: bit cell % 8 of register cell / 8.
    I2CMAP_LED_OPEN = 0x018,  ///< Likewise.
    I2CMAP_LED_SHORT = 0x030, ///< Likewise.
    I2CMAP_INT_MASK = 0x0F0,
    I2CMAP_INT_STATUS = 0x0F1,
    I2CMAP_PAGE = 0x0FD,
    I2CMAP_LOCK = 0x0FE,
    I2CMAP_PWM = 0x100,  ///< A byte a cell.
    I2CMAP_MODE = 0x200, ///< A byte a cell.
    I2CMAP_CONFIG = 0x300,
    I2CMAP_CURRENT = 0x301,
    I2CMAP_ABM1_CTRL1 = 0x302, ///< Four for each of the three breath modes.
    I2CMAP_TIME_UPDATE = 0x30E,
    I2CMAP_PULL_UP = 0x30F,
    I2CMAP_PULL_DOWN = 0x310,
    I2CMAP_RESET = 0x311
};

#define I2CMAP_MATRIX_TAG 5
#define I2CMAP_FIELD(address, shift, width) LUMI_FIELD(I2CMAP_MATRIX_TAG, address, shift, width)

// Fields: register, lowest bit, width.
#define I2CMAP_IAC I2CMAP_FIELD(I2CMAP_INT_MASK, 3, 1)
#define I2CMAP_IAB I2CMAP_FIELD(I2CMAP_INT_MASK, 2, 1)
#define I2CMAP_IS I2CMAP_FIELD(I2CMAP_INT_MASK, 1, 1)
#define I2CMAP_IO I2CMAP_FIELD(I2CMAP_INT_MASK, 0, 1)
#define I2CMAP_SB I2CMAP_FIELD(I2CMAP_INT_STATUS, 1, 1)
#define I2CMAP_OB I2CMAP_FIELD(I2CMAP_INT_STATUS, 0, 1)
#define I2CMAP_SYNC I2CMAP_FIELD(I2CMAP_CONFIG, 6, 2)
#define I2CMAP_PFS I2CMAP_FIELD(I2CMAP_CONFIG, 3, 3) ///< Reserved but on the B revisions.
#define I2CMAP_OSD I2CMAP_FIELD(I2CMAP_CONFIG, 2, 1)
#define I2CMAP_B_EN I2CMAP_FIELD(I2CMAP_CONFIG, 1, 1)
#define I2CMAP_SSD I2CMAP_FIELD(I2CMAP_CONFIG, 0, 1)
#define I2CMAP_GCC I2CMAP_FIELD(I2CMAP_CURRENT, 0, 8)
#define I2CMAP_PUR I2CMAP_FIELD(I2CMAP_PULL_UP, 0, 3)
#define I2CMAP_PDR I2CMAP_FIELD(I2CMAP_PULL_DOWN, 0, 3)

/// The address of register `n`, 1 to 4, of a breath mode. Not a field, so nothing checks the two.
#define I2CMAP_ABM_CTRL(mode, n) (I2CMAP_ABM1_CTRL1 + ((mode)-1) * 4 + (n)-1)
#define I2CMAP_ABM_FIELD_(mode, n, shift, width)                                                   \
    LUMI_SERIES_(I2CMAP_FIELD(I2CMAP_ABM_CTRL(1, n), shift, width), 4, mode, 1, 3)

// Fields of one breath mode, 1 to 3; no field for any other.
/// Its flag in I2CMAP_INT_STATUS: it has finished.
#define I2CMAP_ABM(mode)                                                                           \
    LUMI_SERIES_(I2CMAP_FIELD(I2CMAP_INT_STATUS, 2, 1), LUMI_NEXT_BIT_, mode, 1, 3)
#define I2CMAP_T1(mode) I2CMAP_ABM_FIELD_(mode, 1, 5, 3)
#define I2CMAP_T2(mode) I2CMAP_ABM_FIELD_(mode, 1, 1, 4)
#define I2CMAP_T3(mode) I2CMAP_ABM_FIELD_(mode, 2, 5, 3)
#define I2CMAP_T4(mode) I2CMAP_ABM_FIELD_(mode, 2, 1, 4)
#define I2CMAP_LE(mode) I2CMAP_ABM_FIELD_(mode, 3, 6, 2)
#define I2CMAP_LB(mode) I2CMAP_ABM_FIELD_(mode, 3, 4, 2)
/// LTA and LTB together.
#define I2CMAP_LOOPS(mode) I2CMAP_ABM_FIELD_(mode, 4, 0, 12)

/// Values of I2CMAP_SYNC.
enum {
    I2CMAP_SYNC_OFF = 0,
    I2CMAP_SYNC_MASTER = 1,
    I2CMAP_SYNC_SLAVE = 2
};

/// Values of I2CMAP_PFS, the PWM frequency, and what each makes of a breath's times.
enum {
    I2CMAP_PFS_8K4 = 0,
    I2CMAP_PFS_4K2 = 1,  ///< Twice as long.
    I2CMAP_PFS_26K7 = 2, ///< A third.
    I2CMAP_PFS_2K1 = 3,  ///< Four times.
    I2CMAP_PFS_1K05 = 4  ///< Eight times.
};

/// Values of I2CMAP_PUR and I2CMAP_PDR, the resistors against ghosting. On the B revisions 2 is 500
/// ohms, 3 is 3 kilohms, and 4 of I2CMAP_PDR is 68 kilohms; and 3 to 6 pull all the time, not only
/// between two rows of the scan.
enum {
    I2CMAP_PULL_NONE = 0,
    I2CMAP_PULL_500R = 1,
    I2CMAP_PULL_1K = 2,
    I2CMAP_PULL_2K = 3,
    I2CMAP_PULL_4K = 4,
    I2CMAP_PULL_8K = 5,
    I2CMAP_PULL_16K = 6,
    I2CMAP_PULL_32K = 7
};

/// A bit an LED: bit led % 8 of byte led / 8.
typedef struct i2cmap_faults {
    uint8_t open[I2CMAP_MAX_LEDS / 8];
    uint8_t shorted[I2CMAP_MAX_LEDS / 8];
} i2cmap_faults;

/// PWM values that look evenly spaced. The datasheet advises 32 steps for a breath of a second,
/// and 64 for one of two.
extern const uint8_t i2cmap_gamma32[32];
extern const uint8_t i2cmap_gamma64[64];

// For any of the library's chips, of this family or not.

/// 0 for a chip of your own.
unsigned i2cmap_chip_led_count(const i2cmap_chip *chip);

/// The LED at a row (SW) and column (CS), each from 0. Past the last of either, one that the chip
/// does not have.
unsigned i2cmap_led(const i2cmap_chip *chip, unsigned row, unsigned column);

/// Gives the cells of an LED by rising number and returns how many they are: 1 or 4, or 0 if the
/// chip has no such LED or is of another family.
unsigned i2cmap_led_cells(const i2cmap_chip *chip, unsigned led, uint8_t cells[4]);

LUMI_END_API

#endif
