/// What the sniffer reports: one chip's part of a transfer, or a transfer that cannot be split.
#ifndef VSB_EVENT_H
#define VSB_EVENT_H

#include <lumicore/finding.h>
#include <vsb/frame.h>

LUMI_BEGIN_API

typedef struct vsb_event {
    /// LUMI_OK, or what is wrong:
    /// - LUMI_ERROR_LENGTH: the transfer is short or long for the chain, or not whole bytes. With
    ///   `former_length`, it stands for earlier transfers.
    /// - LUMI_ERROR_HEADER: `command` is unknown. If another kind of chip has it, the rest of the
    ///   transfer can still be split; if none has, this event stands for all of it.
    /// - LUMI_ERROR_AMBIGUOUS: it takes the chain's length to tell what the transfer is.
    /// - LUMI_ERROR_CUT_SHORT: the stream ends before the latch.
    lumi_status status;
    uint8_t type; ///< A vsb_type. Of an error, what the transfer set out to be.
    /// As on the wire. A response has its read's, or 0 if that was not seen.
    uint8_t command;
    uint16_t device;      ///< From 1, or LUMI_NO_DEVICE.
    uint16_t length;      ///< Of the chain; 0 while unknown.
    const vsb_chip *chip; ///< NULL if unknown.

    /// The register as on the wire; NULL if there is none, or its line was not captured. Of an
    /// error, the bytes concerned, as far as they fit. Valid until the next call on the sniffer.
    const uint8_t *data;
    size_t size;

    uint32_t transfer;      ///< How many came before this event's, modulo 2^32.
    uint32_t clocks;        ///< Of the whole transfer. It stops at 2^31.
    uint32_t clocks_wanted; ///< With LUMI_ERROR_LENGTH, what was due; 0 if that is not known.

    bool on_di; ///< A response that came on DI.
    /// The transfers do not agree on the chain's length, and `length` is only the likeliest of
    /// several.
    bool guessed;
    // Only in the first event of a transfer:
    bool mixed;         ///< The chips get different commands.
    bool abandons_read; ///< It comes in place of the answer to a read.

    bool in_high_half; ///< An open or short result that is in the first three bytes of `data`.
    /// Not 0 in an error without bytes which says that the length was revised from this. All events
    /// since that length was taken were of stray transfers, which the chips have lost.
    uint16_t former_length;
} vsb_event;

LUMI_END_API

#endif
