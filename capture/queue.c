#include <capture/internal/queue.h>

#include <string.h>

lumisniff_symbol *capture_queue_add(capture_queue *self, lumisniff_symbol_kind kind,
                                    uint8_t value) {
    lumisniff_symbol *symbol = &self->symbols[self->count++];
    *symbol =
        (lumisniff_symbol){.kind = kind, .time = self->time, .end = self->end, .value = value};
    return symbol;
}

void capture_queue_bytes(capture_queue *self, lumisniff_symbol_kind kind, const uint8_t *bytes,
                         size_t size) {
    if (size == 0) {
        return;
    }
    lumisniff_symbol *last = self->count > 0 ? &self->symbols[self->count - 1] : NULL;
    if (last == NULL || last->kind != kind || last->time != self->time || last->end != self->end) {
        last = capture_queue_add(self, kind, 0);
        last->bytes = self->bytes + self->size;
    }
    memcpy(self->bytes + self->size, bytes, size);
    self->size += size;
    last->size += size;
}

void capture_queue_split(capture_queue *self, size_t count, size_t size) {
    lumisniff_symbol *last = count > 0 ? &self->symbols[count - 1] : NULL;
    const uint8_t *const later = self->bytes + size;
    if (last == NULL || last->size == 0 || last->bytes + last->size <= later) {
        return;
    }
    memmove(last + 1, last, (self->count++ - count + 1) * sizeof *last);
    last->size = (size_t)(later - last->bytes);
    last[1].bytes = later;
    last[1].size -= last->size;
}

bool capture_queue_take(capture_queue *self, lumisniff_symbol *symbol) {
    if (self->taken == self->count) {
        self->taken = self->count = self->size = 0;
        return false;
    }
    *symbol = self->symbols[self->taken++];
    return true;
}
