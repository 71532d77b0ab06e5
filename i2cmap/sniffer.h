/// Listens to an I2C bus from any point on, and follows the page, lock and pointer of the devices
/// that it watches. It never guesses: a page is unknown until one is selected.
///
/// - A message is reported once it ends, or in pieces if it outgrows the buffer, changes the page
///   on its way, or is refused part of the way.
/// - Every byte is in the `data` of exactly one event, but for a write's accepted register byte.
/// - How the bytes are divided among calls does not change the events.
/// - Of other devices it takes a write's first byte as the register, and assumes nothing more.
#ifndef I2CMAP_SNIFFER_H
#define I2CMAP_SNIFFER_H

#include <i2cmap/event.h>

LUMI_BEGIN_API

/// The most devices that one sniffer watches.
#define I2CMAP_SNIFFER_DEVICES 16U

typedef struct i2cmap_sniffer {
    /// Events by what went wrong. The caller may read and reset them. They wrap.
    struct i2cmap_sniffer_errors {
        uint32_t unanswered;
        uint32_t refused;
        uint32_t stray;
        uint32_t locked;
    } errors;

    // Private.
    struct i2cmap_sniffer_device {
        const i2cmap_chip *chip;
        int16_t page, pointer;
        uint8_t device, lock;
    } devices_[I2CMAP_SNIFFER_DEVICES + 1]; // The first is the last unwatched one.
    uint8_t watched_;
    uint8_t current_;
    uint8_t *buffer_;
    size_t capacity_;
    size_t held_;
    size_t spent_;    // Of those held, the bytes already reported.
    size_t accepted_; // Of those held, the bytes before a refusal.
    uint8_t phase_;
    bool read_;
    bool reported_;
} i2cmap_sniffer;

/// `buffer` collects a message and must outlive the sniffer; 257 bytes hold a write of any whole
/// page. Fails with LUMI_ERROR_BUFFER if `size` is below 2.
LUMI_MUST_USE lumi_status i2cmap_sniffer_init(i2cmap_sniffer *self, uint8_t *buffer, size_t size);

/// Says that `chip` sits at a 7-bit address, and forgets what was known of that device. Fails with
/// LUMI_ERROR_ARGUMENT if the description breaks a rule of chip.h, LUMI_ERROR_DEVICE if the chip
/// cannot have the address, and LUMI_ERROR_BUFFER past I2CMAP_SNIFFER_DEVICES devices.
LUMI_MUST_USE lumi_status i2cmap_sniffer_watch(i2cmap_sniffer *self, uint8_t device,
                                               const i2cmap_chip *chip);

/// Reports a start or repeated start and its byte: the address times 2, plus 1 for a read.
/// That ends the message before it. Call it with the same byte until it returns false.
LUMI_MUST_USE bool i2cmap_sniffer_address(i2cmap_sniffer *self, uint8_t byte, i2cmap_event *event);

/// Feeds the bytes behind an address and stops after the first event; call again with the rest
/// until the status is LUMI_PENDING. Returns the number of bytes taken, which is all of them with
/// LUMI_PENDING and can be 0 with an event.
LUMI_MUST_USE size_t i2cmap_sniffer_feed(i2cmap_sniffer *self, const uint8_t *bytes, size_t size,
                                         i2cmap_event *event);

/// Reports that the last address or byte was not acknowledged. From there on the message has no
/// effect. The NACK that ends a read may be reported or not.
void i2cmap_sniffer_nack(i2cmap_sniffer *self);

/// Reports a stop, or the end of the capture. Call it until it returns false.
LUMI_MUST_USE bool i2cmap_sniffer_stop(i2cmap_sniffer *self, i2cmap_event *event);

LUMI_END_API

#endif
