/// Hex text. parser.c finds its words, bytes.c reads the spellings of a byte, dump.c reads
/// dumps with offsets, bus.c knows what a line means on each bus, and survey.c which bus it is.
#ifndef CAPTURE_HEX_HEX_H
#define CAPTURE_HEX_HEX_H

#include <capture/hex/shape.h>
#include <capture/internal/parser.h>

/// A longer word is read in pieces of this size, which holds whole bytes in every spelling.
#define HEX_LONGEST_WORD 252
#define HEX_DUMP_WIDTH 256

/// What a number without 0x means.
typedef enum hex_numbers {
    HEX_NUMBERS_HEX,
    HEX_NUMBERS_C,
    HEX_NUMBERS_UNSURE ///< In a list that has not yet shown which.
} hex_numbers;

typedef struct hex_bytes {
    size_t size;
    uint8_t bytes[HEX_DUMP_WIDTH];
} hex_bytes;

/// NULL, or what is wrong with `word`, to follow it in a message. It settles `*numbers` if it can.
const char *hex_spelling(scan_span word, hex_numbers *numbers, hex_bytes *out);

/// Whether a word outside a list is bytes.
bool hex_is_bytes(scan_span word);

/// As hex_spelling(), for a piece of an overlong word.
const char *hex_piece(scan_span piece, hex_bytes *out);

/// The transfer that is being read.
typedef struct hex_transfer {
    bool open;
    bool maybe_cut;
    bool returning; ///< After the `/`.
    uint8_t clocks;
    uint64_t sent, returned; ///< Bytes of the chain's transfer, or `sent` of the I2C message.

    bool command; ///< The line is an i2ctransfer command.
    bool reading;
    bool refused; ///< The last thing in the message was a NACK.
    bool addressed;
    uint8_t address;
    uint64_t length; ///< That the message states.

    /// Of this line, and of the full lines right above it that end inside a chain's frame.
    /// Text with times has none: those tell its transfers.
    hex_shape joined;
} hex_transfer;

/// Whether a word begins as an I2C message does: w2@0x50, or r1.
bool hex_is_message(scan_span word);

/// Takes a word that has a meaning of its own on this bus; false if it is no such word. If the bus
/// is open, such a word settles it.
bool hex_transfer_word(hex_transfer *self, capture_input *input, scan_span word);

/// `place` is where the bytes are written, or NULL.
void hex_transfer_bytes(hex_transfer *self, capture_input *input, const char *place,
                        const uint8_t *bytes, size_t size);

void hex_transfer_end(hex_transfer *self, capture_input *input);

#define HEX_RADIX_COUNT 3

typedef struct hex_dump {
    bool open;
    size_t offset_width;
    bool colon;
    size_t group_width;
    bool words;       ///< Groups are little-endian 16-bit words.
    bool order_known; ///< The order of the bytes in a group is beyond doubt.
    bool needs_end;   ///< It cannot be trusted without a last line that gives the size.
    bool holds_zero;  ///< The last byte is kept back, since it may only fill up a word.
    bool starred;
    unsigned radixes;               ///< A bit for each radix that the offsets so far fit.
    uint64_t next[HEX_RADIX_COUNT]; ///< The offset that is due, in each.
    uint64_t repeats;               ///< Of `last`, still to be given.
    hex_bytes last;
} hex_dump;

typedef enum hex_dump_result {
    HEX_DUMP_NONE, ///< The line is not part of a dump.
    HEX_DUMP_READ,
    HEX_DUMP_AGAIN ///< There is more to do for the same line.
} hex_dump_result;

hex_dump_result hex_dump_line(hex_dump *self, hex_transfer *transfer, capture_input *input,
                              const char *line);

/// Whether `shown` is `bytes` as a dump's characters, in a frame or not.
bool hex_shows_characters(scan_span shown, const uint8_t *bytes, size_t size);

/// At anything that is not part of the open dump.
void hex_dump_end(hex_dump *self, hex_transfer *transfer, capture_input *input);

/// Settles an open bus, or ends the input. It reads the start of the text with the format's `step`,
/// which is to give BYTES, and a LATCH wherever a chain's transfer would end, or else to settle the
/// bus itself. Then it rewinds the text and zeroes `state`.
void hex_survey(const capture_format *format, void *state, capture_input *input);

static inline bool hex_needs_survey(const capture_input *input) {
    return input->options.bus == CAPTURE_ANY_BUS && !input->text.keeps;
}

/// So much of nothing but hex settles the format, without waiting for a line end that may never
/// come.
#define HEX_GLANCE 20

/// `line` has at least HEX_GLANCE characters.
bool hex_is_plain_at_a_glance(const char *line);

/// Prose without anything that could be data; a line of data with a typo is never that. Nor are
/// the names of columns, since not every column below them need be bytes.
bool hex_is_title(scan_span line);

bool hex_claims_line(scan_span line);

#endif
