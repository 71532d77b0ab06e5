/// IS31FL3741 and IS31FL3741A: 9 rows (SW) by 39 columns (CS), at 0x30 to 0x33. Each LED has a PWM
/// and a scaling byte, and lights only if both, GCC and SSD are above 0. matrix_host.h and
/// matrix_device.h have the calls for them; `lumiwire regs --chip is31fl3741` shows every value.
///
/// The bytes of CS1 to CS30 come first, row by row, and then those of CS31 to CS39. 180 of them lie
/// on one page and the rest on the next.
///
/// In writes of 32 a host's check takes about 850 bytes, and 1250 if it raises every scaling.
#ifndef I2CMAP_IS31FL3741_H
#define I2CMAP_IS31FL3741_H

#include <i2cmap/device.h>
#include <i2cmap/host.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3741_chip;
extern const i2cmap_model is31fl3741_model;
extern const lumi_chip_info is31fl3741_info;

#define IS31FL3741_LED_COUNT 351U
/// For sizing the memory of a device.
#define IS31FL3741_REGISTERS 757U
#define IS31FL3741_MORE_FLOORS_ (IS31FL3741_LED_COUNT + 2U - I2CMAP_HOST_FLOORS_)
/// The memory of a host, in place of I2CMAP_HOST_MEMORY.
#define IS31FL3741_HOST_MEMORY(max_transfer)                                                       \
    (I2CMAP_HOST_MEMORY(IS31FL3741_REGISTERS, max_transfer) + IS31FL3741_MORE_FLOORS_)
/// The size of each array for i2cmap_host_detect_faults_into().
#define IS31FL3741_FAULT_BYTES ((IS31FL3741_LED_COUNT + 7U) / 8U)

/// Register addresses. Of a series, the first.
enum {
    IS31FL3741_PWM1 = 0x000,
    IS31FL3741_INT_MASK = 0x0F0,
    IS31FL3741_INT_STATUS = 0x0F1,
    IS31FL3741_ID = 0x0FC,
    IS31FL3741_PAGE = 0x0FD,
    IS31FL3741_LOCK = 0x0FE,
    IS31FL3741_PWM2 = 0x100,
    IS31FL3741_SCALING1 = 0x200,
    IS31FL3741_SCALING2 = 0x300,
    IS31FL3741_CONFIG = 0x400,
    IS31FL3741_CURRENT = 0x401,
    IS31FL3741_PULL = 0x402,
    IS31FL3741_OPEN_SHORT = 0x403, ///< Five for each row, with a bit a column.
    IS31FL3741_FREQUENCY = 0x436,
    IS31FL3741_RESET = 0x43F
};

#define IS31FL3741_TAG 6
#define IS31FL3741_FIELD(address, shift, width) LUMI_FIELD(IS31FL3741_TAG, address, shift, width)

// Fields: register, lowest bit, width.
#define IS31FL3741_IAC IS31FL3741_FIELD(IS31FL3741_INT_MASK, 4, 1)
#define IS31FL3741_IS IS31FL3741_FIELD(IS31FL3741_INT_MASK, 1, 1)
#define IS31FL3741_IO IS31FL3741_FIELD(IS31FL3741_INT_MASK, 0, 1)
#define IS31FL3741_SB IS31FL3741_FIELD(IS31FL3741_INT_STATUS, 1, 1)
#define IS31FL3741_OB IS31FL3741_FIELD(IS31FL3741_INT_STATUS, 0, 1)
/// So many of the last rows, up to 8, are not scanned, and the others get their time. A host
/// changes it with the chip shut down.
#define IS31FL3741_SWS IS31FL3741_FIELD(IS31FL3741_CONFIG, 4, 4)
#define IS31FL3741_LGC IS31FL3741_FIELD(IS31FL3741_CONFIG, 3, 1)
#define IS31FL3741_OSDE IS31FL3741_FIELD(IS31FL3741_CONFIG, 1, 2)
#define IS31FL3741_SSD IS31FL3741_FIELD(IS31FL3741_CONFIG, 0, 1)
#define IS31FL3741_GCC IS31FL3741_FIELD(IS31FL3741_CURRENT, 0, 8)
/// The two take the I2CMAP_PULL_ values of matrix.h.
#define IS31FL3741_PDR IS31FL3741_FIELD(IS31FL3741_PULL, 4, 3)
#define IS31FL3741_PUR IS31FL3741_FIELD(IS31FL3741_PULL, 0, 3)
#define IS31FL3741_PFS IS31FL3741_FIELD(IS31FL3741_FREQUENCY, 0, 4)

/// Values of IS31FL3741_PFS, the PWM frequency.
enum {
    IS31FL3741_PFS_29K = 0,
    IS31FL3741_PFS_3K6 = 3,
    IS31FL3741_PFS_1K8 = 7,
    IS31FL3741_PFS_900 = 11
};

LUMI_END_API

#endif
