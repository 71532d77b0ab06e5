/// A kind of chained chip, as the roles take it. Each chip's own header declares one.
///
/// In a chain, chips count from 1, which is nearest the host. An array of chips begins with it.
#ifndef VSB_CHIP_H
#define VSB_CHIP_H

#include <lumicore/info.h>

LUMI_BEGIN_API

#define VSB_COLUMNS 24U ///< The current sinks of every chip.
#define VSB_MAX_ROWS 4U
#define VSB_MAX_CHAIN 256U

/// Register addresses. The high byte is the command that writes the register, or else reads it.
#define VSB_FC0 0x2000U
#define VSB_FC1 0x2200U
#define VSB_SCALING(row) (0x4000U + 0x200U * (row))
#define VSB_PWM(row) (0x6000U + 0x200U * (row))
#define VSB_OPEN 0xB000U       ///< IS32FL3268 only.
#define VSB_OPEN_SHORT 0xB400U ///< IS31FL3749 only.
#define VSB_SHORT 0xC000U      ///< IS32FL3268 only.
#define VSB_FLAGS 0xDE00U

/// Register sizes in bytes. FC0, FC1 and all that can be read are words.
#define VSB_WORD_SIZE 6U
#define VSB_SCALING_SIZE 24U
#define VSB_PWM_SIZE 48U

/// The bits of VSB_FLAGS.
enum {
    VSB_FAULT_ISET_SHORT = 0x01,
    VSB_FAULT_THERMAL_SHUTDOWN = 0x02,
    VSB_FAULT_OPEN = 0x04,
    VSB_FAULT_SHORT = 0x08,
    VSB_FAULT_OVERCURRENT = 0x10 ///< Of the IS31FL3749's row 0. The next three are rows 1 to 3.
};

/// What the codec, the host and the sniffer need to know of a chip.
typedef struct vsb_chip vsb_chip;

/// What the device needs beyond that.
typedef struct vsb_model vsb_model;

const lumi_regmap *vsb_chip_map(const vsb_chip *chip);

unsigned vsb_chip_led_count(const vsb_chip *chip);

/// The LED at a row (PSW) and column (CS or OUT). Past the last of either, one that no chip has.
static inline unsigned vsb_led(unsigned row, unsigned column) {
    return row < VSB_MAX_ROWS && column < VSB_COLUMNS ? row * VSB_COLUMNS + column
                                                      : VSB_MAX_ROWS * VSB_COLUMNS;
}

LUMI_END_API

#endif
