/// The device role on the bus: chips in a row, which take clocks and latches and answer reads.
///
/// A transfer that is not one whole frame for each chip changes nothing. The chips may be of
/// different kinds. Bits and bytes may be fed in any mix, at a constant cost each.
#ifndef VSB_CHAIN_H
#define VSB_CHAIN_H

#include <vsb/device.h>

LUMI_BEGIN_API

typedef struct vsb_chain {
    /// Refused transfers by cause. The caller may read and reset them. They wrap.
    struct vsb_chain_errors {
        uint32_t length;
        uint32_t command;
    } errors;

    // Private.
    vsb_device *devices_;
    uint16_t length_;
    vsb_wiring wiring_;
    bool selected_;
    uint8_t line_; // On which a read is being answered.
    struct vsb_chain_transfer {
        uint16_t size; // It stops beyond the longest.
        uint16_t frames;
        uint8_t filled; // Bytes of the next frame,
        uint8_t bits;   // and bits of its next byte.
        uint8_t byte;
        uint8_t status;
    } transfer_;
} vsb_chain;

/// Joins `length` devices, which were initialised and must outlive the chain. `wiring` may be NULL.
/// Fails with LUMI_ERROR_DEVICE unless `length` is 1 to VSB_MAX_CHAIN.
LUMI_MUST_USE lumi_status vsb_chain_init(vsb_chain *self, vsb_device *devices, size_t length,
                                         const vsb_wiring *wiring);

/// CS falls. On SPI, clocks before it are some other chip's; on VSB it does nothing.
void vsb_chain_select(vsb_chain *self);

/// One clock with DI at `bit`. Returns what the chain drives on vsb_chain_line(); low if nothing.
bool vsb_chain_feed_bit(vsb_chain *self, bool bit);

/// Eight clocks for each byte. `returned` gets as many bytes, may be `bytes`, and may be NULL.
void vsb_chain_feed(vsb_chain *self, const uint8_t *bytes, uint8_t *returned, size_t size);

/// LAT or CS rises. LUMI_ERROR_LENGTH and LUMI_ERROR_HEADER say why the transfer was refused. But a
/// command that only another kind of chip has is ignored by that one device, with the latter error.
lumi_status vsb_chain_latch(vsb_chain *self);

/// The line that the chain drives: one from a read's latch to the next, and otherwise none.
vsb_line vsb_chain_line(const vsb_chain *self);

LUMI_END_API

#endif
