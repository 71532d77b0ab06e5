/// IS31FL3731: 144 LEDs in 9 rows of 16, at 0x74 to 0x77. C1.1 is the datasheet's C1-1; columns 1
/// to 8 are its matrix A, and 9 to 16 its matrix B. It has no lock, no reset, no global current and
/// no detection. `lumiwire regs --chip is31fl3731` shows what every value means.
///
/// It stores eight frames, each with an on/off bit, a blink bit and a PWM byte for every LED. It
/// shows one of them, plays them in turn, or picks one by the level at its audio input. The calls
/// of host.h and matrix_host.h set LEDs in the frame that IS31FL3731_PFS names in the shadow.
///
/// - The frames hold anything at power-on. A host wakes the chip only once it has read that no
///   power loss has come since it wrote all eight, so leaving shutdown writes every setting. For
///   that it keeps a mark in AAR during any flush or check that has the chip shut down.
/// - LEDs that are not fitted must stay switched off. Drawing switches on any LED that gets a level
///   above 0; clearing IS31FL3731_ON() is the way back.
/// - Frames can be read only in shutdown.
/// - A flush that changes only one register of MODE, FS, PFS, CNS, FNS, IC and AE goes straight to
///   the new picture. With more to change it shuts the chip down meanwhile. So to flip frames, draw
///   the hidden one and flush, and then call is31fl3731_host_show() and flush.
/// - An LED that is played, blinks or fades counts at its peak. With IS31FL3731_B_EN a frame that
///   has been left fades out with whatever is written to it meanwhile.
/// - In writes of 32 a check takes 1665 bytes, and some 1840 if it switches every LED on. A power
///   loss between operations while the chip is shut down is repaired but not counted.
#ifndef I2CMAP_IS31FL3731_H
#define I2CMAP_IS31FL3731_H

#include <i2cmap/device.h>
#include <i2cmap/host.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3731_chip;
extern const i2cmap_model is31fl3731_model;
extern const lumi_chip_info is31fl3731_info;

#define IS31FL3731_LED_COUNT 144U
#define IS31FL3731_FRAME_COUNT 8U
/// For sizing the memory of a device.
#define IS31FL3731_REGISTERS 1453U
#define IS31FL3731_MORE_FLOORS_                                                                    \
    (IS31FL3731_FRAME_COUNT * IS31FL3731_LED_COUNT / 8U + 1U - I2CMAP_HOST_FLOORS_)
/// The memory of a host, in place of I2CMAP_HOST_MEMORY.
#define IS31FL3731_HOST_MEMORY(max_transfer)                                                       \
    (I2CMAP_HOST_MEMORY(IS31FL3731_REGISTERS, max_transfer) + IS31FL3731_MORE_FLOORS_)

/// Register addresses. Of a series, the first. Frames 2 to 8 are as frame 1, on pages 1 to 7.
enum {
    IS31FL3731_FRAME1_ON = 0x000,    ///< A bit an LED: bit led % 8 of register led / 8.
    IS31FL3731_FRAME1_BLINK = 0x012, ///< Likewise.
    IS31FL3731_FRAME1_PWM = 0x024,   ///< A byte an LED.
    IS31FL3731_PAGE = 0x0FD,
    IS31FL3731_CONFIG = 0xB00,
    IS31FL3731_PICTURE = 0xB01,
    IS31FL3731_PLAY1 = 0xB02,
    IS31FL3731_PLAY2 = 0xB03,
    IS31FL3731_DISPLAY = 0xB05,
    IS31FL3731_AUDIO_SYNC = 0xB06,
    IS31FL3731_FRAME_STATE = 0xB07, ///< What i2cmap_host_read_interrupts() reads.
    IS31FL3731_BREATH1 = 0xB08,
    IS31FL3731_BREATH2 = 0xB09,
    IS31FL3731_SHUTDOWN = 0xB0A,
    IS31FL3731_AGC_CTRL = 0xB0B,
    IS31FL3731_ADC_RATE = 0xB0C
};

#define IS31FL3731_TAG 7
#define IS31FL3731_FIELD(address, shift, width) LUMI_FIELD(IS31FL3731_TAG, address, shift, width)

// Fields: register, lowest bit, width. Those that name a frame take its number less 1.
#define IS31FL3731_MODE IS31FL3731_FIELD(IS31FL3731_CONFIG, 3, 2)
#define IS31FL3731_FS IS31FL3731_FIELD(IS31FL3731_CONFIG, 0, 3)
#define IS31FL3731_PFS IS31FL3731_FIELD(IS31FL3731_PICTURE, 0, 3)
#define IS31FL3731_CNS IS31FL3731_FIELD(IS31FL3731_PLAY1, 4, 3)
#define IS31FL3731_FNS IS31FL3731_FIELD(IS31FL3731_PLAY1, 0, 3)
#define IS31FL3731_FDT IS31FL3731_FIELD(IS31FL3731_PLAY2, 0, 6)
#define IS31FL3731_IC IS31FL3731_FIELD(IS31FL3731_DISPLAY, 5, 1)
#define IS31FL3731_BE IS31FL3731_FIELD(IS31FL3731_DISPLAY, 3, 1)
#define IS31FL3731_BPT IS31FL3731_FIELD(IS31FL3731_DISPLAY, 0, 3)
#define IS31FL3731_AE IS31FL3731_FIELD(IS31FL3731_AUDIO_SYNC, 0, 1)
#define IS31FL3731_INT IS31FL3731_FIELD(IS31FL3731_FRAME_STATE, 4, 1)
#define IS31FL3731_CFD IS31FL3731_FIELD(IS31FL3731_FRAME_STATE, 0, 3)
#define IS31FL3731_FOT IS31FL3731_FIELD(IS31FL3731_BREATH1, 4, 3)
#define IS31FL3731_FIT IS31FL3731_FIELD(IS31FL3731_BREATH1, 0, 3)
#define IS31FL3731_B_EN IS31FL3731_FIELD(IS31FL3731_BREATH2, 4, 1)
#define IS31FL3731_ET IS31FL3731_FIELD(IS31FL3731_BREATH2, 0, 3)
#define IS31FL3731_SSD IS31FL3731_FIELD(IS31FL3731_SHUTDOWN, 0, 1)
#define IS31FL3731_AGCM IS31FL3731_FIELD(IS31FL3731_AGC_CTRL, 4, 1)
#define IS31FL3731_AGC IS31FL3731_FIELD(IS31FL3731_AGC_CTRL, 3, 1)
#define IS31FL3731_AGS IS31FL3731_FIELD(IS31FL3731_AGC_CTRL, 0, 3)
#define IS31FL3731_AAR IS31FL3731_FIELD(IS31FL3731_ADC_RATE, 0, 8)

#define IS31FL3731_ON_(led) IS31FL3731_FIELD(IS31FL3731_FRAME1_ON + (led) / 8, (led) % 8, 1)
#define IS31FL3731_BLINK_(led) IS31FL3731_FIELD(IS31FL3731_FRAME1_BLINK + (led) / 8, (led) % 8, 1)
#define IS31FL3731_PWM_(led) IS31FL3731_FIELD(IS31FL3731_FRAME1_PWM + (led), 0, 8)
#define IS31FL3731_IN_FRAME_(FIELD, frame, led)                                                    \
    LUMI_SERIES_(LUMI_UNEVEN_SERIES_(FIELD, led, 0, IS31FL3731_LED_COUNT), 0x100, frame, 1,        \
                 IS31FL3731_FRAME_COUNT)

// Fields of an LED, 0 to 143, in a frame, 1 to 8; no field for any other. `led` is evaluated more
// than once.
#define IS31FL3731_ON(frame, led) IS31FL3731_IN_FRAME_(IS31FL3731_ON_, frame, led)
#define IS31FL3731_BLINK(frame, led) IS31FL3731_IN_FRAME_(IS31FL3731_BLINK_, frame, led)
#define IS31FL3731_PWM(frame, led) IS31FL3731_IN_FRAME_(IS31FL3731_PWM_, frame, led)

/// Values of IS31FL3731_MODE.
enum {
    IS31FL3731_MODE_PICTURE = 0,
    IS31FL3731_MODE_PLAY = 1,
    IS31FL3731_MODE_AUDIO = 2
};

/// As i2cmap_host_draw(), in frame 1 to 8. Fails with LUMI_ERROR_ARGUMENT for any other, and with
/// LUMI_ERROR_UNSUPPORTED for another chip.
LUMI_MUST_USE lumi_status is31fl3731_host_draw(i2cmap_host *self, unsigned frame, size_t first,
                                               const uint16_t *levels, size_t count);

/// Sets IS31FL3731_PFS to frame 1 to 8, which IS31FL3731_MODE_PICTURE shows from the next flush on.
/// Fails as is31fl3731_host_draw() does for another frame or chip.
LUMI_MUST_USE lumi_status is31fl3731_host_show(i2cmap_host *self, unsigned frame);

LUMI_END_API

#endif
