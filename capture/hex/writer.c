#include <capture/internal/writer.h>

#include <stdlib.h>

/// A longer LumiBus burst goes on in the next line. Any frame is shorter.
#define LONGEST_BURST 64U
#define LONGEST_DELIMITER_NS 100000

typedef struct hex_writer {
    capture_writer base;
    size_t words; ///< On the current line.

    /// LumiBus: a byte that begins later than this begins a burst.
    lumisniff_ns burst_until;

    /// A chain's transfer. For I2C `in` has the message's bytes, and `out` a 1 for each refused.
    capture_transfer transfer;
    bool has_message;
    uint8_t address;
    bool is_address_refused;
} hex_writer;

static inline void begin_word(hex_writer *self) {
    if (self->words++ > 0) {
        capture_put_char(&self->base, ' ');
    }
}

static void put_word(hex_writer *self, const char *word) {
    begin_word(self);
    capture_put_text(&self->base, word);
}

static inline void put_digits(hex_writer *self, uint8_t byte) {
    static const char digits[] = "0123456789abcdef";
    capture_put_char(&self->base, digits[byte >> 4]);
    capture_put_char(&self->base, digits[byte & 0x0F]);
}

static void put_bytes(hex_writer *self, const capture_bytes *bytes) {
    for (size_t i = 0; i < bytes->size; i++) {
        begin_word(self);
        put_digits(self, bytes->at[i]);
    }
}

static void put_time(hex_writer *self, lumisniff_ns time) {
    if (time != LUMISNIFF_NO_TIME) {
        const bool is_round = time % 1000 == 0;
        put_word(self, "[");
        capture_put_number(&self->base, is_round ? time / 1000 : time, is_round ? 6 : 9);
        capture_put_char(&self->base, ']');
    }
}

static void end_line(hex_writer *self) {
    if (self->words > 0) {
        capture_put_char(&self->base, '\n');
    }
    self->words = 0;
}

static void write_lumibus(capture_writer *base, const lumisniff_symbol *symbol) {
    hex_writer *self = (hex_writer *)base;
    if (symbol->kind == LUMISNIFF_BYTES) {
        if (symbol->time > self->burst_until) {
            end_line(self);
        }
        for (size_t i = 0; i < symbol->size; i++) {
            if (self->words == 0 || self->words >= LONGEST_BURST) {
                end_line(self);
                put_time(self, symbol->time);
            }
            begin_word(self);
            put_digits(self, symbol->bytes[i]);
        }
        // A second stop bit does not end a burst.
        self->burst_until = symbol->end + (symbol->end - symbol->time) / 4;
    } else if (symbol->kind == LUMISNIFF_BREAK) {
        end_line(self);
        put_time(self, symbol->time);
        put_word(self, "BREAK");
        self->burst_until = symbol->end + (symbol->end > symbol->time ? LONGEST_DELIMITER_NS : 0);
    } else if (symbol->kind == LUMISNIFF_END) {
        end_line(self);
    }
}

static void write_chain(capture_writer *base, const lumisniff_symbol *symbol) {
    hex_writer *self = (hex_writer *)base;
    capture_transfer *transfer = &self->transfer;
    if (!capture_gather(base, transfer, symbol)) {
        return;
    }
    const bool is_latched = symbol->kind == LUMISNIFF_LATCH;
    if (!is_latched) {
        put_word(self, "# never latched:");
    }
    put_time(self, transfer->time);
    if (is_latched && symbol->maybe_cut) {
        put_word(self, "...");
    }
    put_bytes(self, &transfer->in);
    if (is_latched && symbol->value != 0) {
        put_word(self, "+");
        capture_put_number(base, symbol->value, 0);
    }
    if (transfer->out.size > 0) {
        put_word(self, "/");
        put_bytes(self, &transfer->out);
    }
    end_line(self);
    transfer->in.size = transfer->out.size = 0;
}

static void end_message(hex_writer *self) {
    capture_transfer *message = &self->transfer;
    if (!self->has_message) {
        return;
    }
    put_word(self, (self->address & 1) != 0 ? "r" : "w");
    capture_put_number(&self->base, (int64_t)message->in.size, 0);
    capture_put_text(&self->base, "@0x");
    put_digits(self, self->address >> 1);
    if (self->is_address_refused) {
        put_word(self, "NACK");
    }
    for (size_t i = 0; i < message->in.size; i++) {
        put_word(self, "0x");
        put_digits(self, message->in.at[i]);
        if (message->out.at[i] != 0) {
            put_word(self, "NACK");
            message->out.at[i] = 0;
        }
    }
    message->in.size = 0;
    self->has_message = self->is_address_refused = false;
}

static void write_i2c(capture_writer *base, const lumisniff_symbol *symbol) {
    hex_writer *self = (hex_writer *)base;
    capture_transfer *message = &self->transfer;
    if (symbol->kind == LUMISNIFF_BYTES) {
        capture_keep(base, &message->in, symbol);
    } else if (symbol->kind == LUMISNIFF_ADDRESS) {
        end_message(self);
        if (self->words == 0) {
            put_time(self, symbol->time);
        }
        self->has_message = true;
        self->address = symbol->value;
    } else if (symbol->kind == LUMISNIFF_NACK && message->in.size > 0) {
        message->out.at[message->in.size - 1] = 1;
    } else if (symbol->kind == LUMISNIFF_NACK) {
        self->is_address_refused = true;
    } else if (symbol->kind == LUMISNIFF_STOP || symbol->kind == LUMISNIFF_END) {
        end_message(self);
        end_line(self);
    }
}

capture_writer *capture_hex_writer(FILE *out, const capture_options *options) {
    hex_writer *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->base.out = out;
    self->base.write = options->bus == LUMISNIFF_LUMIBUS ? write_lumibus
                       : options->bus == LUMISNIFF_I2C   ? write_i2c
                                                         : write_chain;
    return &self->base;
}
