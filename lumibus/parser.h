/// Splits a byte stream into frames as a chip does: it takes each frame whole by its header, drops
/// an illegal header as one byte, and never looks inside a frame for another. So data is never
/// mistaken for a command, but after a lost byte it may stay out of step until it is restarted.
///
/// The device and the host are built on it. To listen to a bus, use sniffer.h.
#ifndef LUMIBUS_PARSER_H
#define LUMIBUS_PARSER_H

#include <lumibus/event.h>

LUMI_BEGIN_API

typedef struct lumibus_parser {
    /// The caller may read and reset the counters. They wrap.
    uint16_t header_errors;
    uint16_t id_errors;
    uint16_t crc_errors;

    // Private.
    uint8_t held_;
    uint8_t size_; // Of the frame that is held.
    uint8_t bytes_[LUMIBUS_MAX_FRAME];
} lumibus_parser;

void lumibus_parser_init(lumibus_parser *self);

/// Takes bytes up to the end of the next frame and returns how many it took. `event->status` is
/// LUMI_PENDING only when it took them all, and otherwise what lumibus_decode() says of the frame.
/// 00 55 begins a response here: report a bus reset with lumibus_parser_restart().
LUMI_MUST_USE size_t lumibus_parser_feed(lumibus_parser *self, const uint8_t *bytes, size_t size,
                                         lumibus_event *event);

/// Drops an unfinished frame.
static inline void lumibus_parser_restart(lumibus_parser *self) {
    self->held_ = 0;
}

/// The number of bytes of an unfinished frame that it holds.
static inline size_t lumibus_parser_held(const lumibus_parser *self) {
    return self->held_;
}

LUMI_END_API

#endif
