#include <capture/internal/writer.h>

#include <lumicore/text.h>

#include <stdlib.h>
#include <string.h>

const char *capture_write(capture_writer *self, const lumisniff_symbol *symbol) {
    self->write(self, symbol);
    return self->error;
}

void capture_writer_close(capture_writer *self) {
    free(self);
}

bool capture_keep(capture_writer *self, capture_bytes *bytes, const lumisniff_symbol *symbol) {
    if (symbol->size > CAPTURE_MAX_TRANSFER - bytes->size) {
        self->error = "a transfer is longer than 1048576 bytes; check the bus and the pins";
        return false;
    }
    if (symbol->size == 1) {
        bytes->at[bytes->size] = symbol->bytes[0];
    } else {
        memcpy(bytes->at + bytes->size, symbol->bytes, symbol->size);
    }
    bytes->size += symbol->size;
    return true;
}

bool capture_gather(capture_writer *self, capture_transfer *transfer,
                    const lumisniff_symbol *symbol) {
    const bool is_empty = transfer->in.size == 0 && transfer->out.size == 0;
    if (is_empty) {
        transfer->time = symbol->time;
    }
    if (symbol->kind == LUMISNIFF_BYTES || symbol->kind == LUMISNIFF_RETURNED) {
        capture_keep(self, symbol->kind == LUMISNIFF_BYTES ? &transfer->in : &transfer->out,
                     symbol);
        return false;
    }
    if (symbol->kind == LUMISNIFF_LATCH) {
        return !is_empty || symbol->value != 0;
    }
    return symbol->kind == LUMISNIFF_END && !is_empty && self->error == NULL;
}

void capture_put_number(capture_writer *self, int64_t value, unsigned decimals) {
    char chars[24];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_fixed(&text, value, decimals);
    capture_put_text(self, chars);
}
