#include <lumibus/parser.h>

#include <lumibus/internal/wire.h>

void lumibus_parser_init(lumibus_parser *self) {
    memset(self, 0, sizeof *self);
}

static void report(lumibus_parser *self, lumibus_event *event) {
    *event = (lumibus_event){.size = self->held_, .bytes = self->bytes_};
    wire_bare(&event->frame, (lumibus_type)wire_header_of(self->bytes_[0]).type, false);
    event->status = lumibus_decode(self->bytes_, self->held_, &event->frame);
    self->held_ = 0;
    if (event->frame.type == LUMIBUS_NONE) {
        self->header_errors++;
    } else if (event->status == LUMI_ERROR_PARITY || event->status == LUMI_ERROR_BROADCAST_ID) {
        self->id_errors++;
    } else if (event->status != LUMI_OK) {
        self->crc_errors++;
    }
}

size_t lumibus_parser_feed(lumibus_parser *self, const uint8_t *bytes, size_t size,
                           lumibus_event *event) {
    event->status = LUMI_PENDING;
    for (size_t taken = 0; taken < size;) {
        if (self->held_ == 0) {
            self->size_ = (uint8_t)wire_size(bytes[taken]);
        }
        self->bytes_[self->held_++] = bytes[taken++];
        if (self->held_ >= LUMIBUS_MAX_FRAME || self->held_ >= self->size_) {
            report(self, event);
            return taken;
        }
    }
    return size;
}
