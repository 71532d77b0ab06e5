/// Symbols that a parser has made and the reader has not yet given out.
#ifndef CAPTURE_INTERNAL_QUEUE_H
#define CAPTURE_INTERNAL_QUEUE_H

#include <lumisniff/symbol.h>

/// The most that may be added between two calls of capture_queue_has_room().
#define CAPTURE_STEP_SYMBOLS 256
#define CAPTURE_STEP_BYTES 8192

typedef struct capture_queue {
    lumisniff_ns time, end; ///< Given to what is added.
    size_t taken, count;
    size_t size;
    lumisniff_symbol symbols[2 * CAPTURE_STEP_SYMBOLS];
    uint8_t bytes[4 * CAPTURE_STEP_BYTES];
} capture_queue;

static inline bool capture_queue_has_room(const capture_queue *self) {
    return self->count + CAPTURE_STEP_SYMBOLS <= LUMI_COUNT(self->symbols) &&
           self->size + CAPTURE_STEP_BYTES <= sizeof self->bytes;
}

/// Adds a symbol that has no bytes.
lumisniff_symbol *capture_queue_add(capture_queue *self, lumisniff_symbol_kind kind, uint8_t value);

/// Adds BYTES or RETURNED, to the last symbol if that differs in nothing else.
void capture_queue_bytes(capture_queue *self, lumisniff_symbol_kind kind, const uint8_t *bytes,
                         size_t size);

/// Parts the bytes that were added since it had that `count` and `size` from the symbol before.
void capture_queue_split(capture_queue *self, size_t count, size_t size);

/// Gives the oldest symbol. False if there is none; only then is room made for more.
bool capture_queue_take(capture_queue *self, lumisniff_symbol *symbol);

#endif
