/// What the sniffer reports.
#ifndef I2CMAP_EVENT_H
#define I2CMAP_EVENT_H

#include <i2cmap/chip.h>
#include <lumicore/status.h>

LUMI_BEGIN_API

/// A page or register that the traffic does not tell.
#define I2CMAP_UNKNOWN (-1)
/// Where the pointer stays once it has run past 0xFF.
#define I2CMAP_PAST_END 0x100
/// The device of bytes that follow no address.
#define I2CMAP_NO_DEVICE 0xFFU

/// What an event did to the page.
typedef enum i2cmap_effect {
    I2CMAP_EFFECT_NONE = 0,
    I2CMAP_EFFECT_SELECTED = 1, ///< Its last byte selected a page.
    I2CMAP_EFFECT_RESET = 2,    ///< Its last byte reset the chip.
    I2CMAP_EFFECT_LOCKED = 3,   ///< It wrote the page register without the key, in vain.
    /// It wrote the page register, and the key may have come just before the capture began.
    I2CMAP_EFFECT_UNSURE = 4
} i2cmap_effect;

/// One message, or a piece of one. A write that only sets the pointer and the read behind its
/// repeated start are one event.
typedef struct i2cmap_event {
    /// LUMI_PENDING: nothing happened, and no other member is set. LUMI_OK: acknowledged.
    /// LUMI_ERROR_NACK: the address or the first byte of `data` was refused.
    /// LUMI_ERROR_HEADER: bytes outside any message.
    lumi_status status;
    uint8_t device; ///< The 7-bit address, or I2CMAP_NO_DEVICE.
    bool read;
    bool unanswered;         ///< It is the address that was refused.
    bool continued;          ///< An earlier event has the start of this message.
    uint8_t effect;          ///< An i2cmap_effect.
    const i2cmap_chip *chip; ///< NULL unless the device is watched.
    int16_t page;            ///< The page that was selected as it began, or I2CMAP_UNKNOWN.
    int16_t reg;             ///< Of `data[0]`; or I2CMAP_UNKNOWN, or I2CMAP_PAST_END.
    const uint8_t *data;     ///< In the sniffer's buffer, until the next call on the sniffer.
    size_t size;             ///< 0 for a probe, and for a write that only sets the pointer.
} i2cmap_event;

/// Gives the address in the chip's map that `data[index]` belongs to. False if that is not known,
/// or lies past the end.
LUMI_MUST_USE bool i2cmap_event_address(const i2cmap_event *event, size_t index, uint16_t *address);

LUMI_END_API

#endif
