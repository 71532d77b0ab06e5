#include <capture/ftrace/ftrace.h>

#include <inttypes.h>
#include <string.h>

/// The most DO bytes that are made up at once, for transfers that had no buffer to receive in.
#define LONGEST_FILL 4096

static const uint8_t zeros[LONGEST_FILL];

bool ftrace_device_named(scan_span name, ftrace_device *device) {
    name = scan_after(name, scan_starts(name, "spi") ? 3 : 0);
    const size_t digits = scan_digits(name, 10);
    return scan_starts(scan_after(name, digits), ".") &&
           scan_unsigned((scan_span){name.chars, digits}, 10, &device->bus) &&
           scan_unsigned(scan_after(name, digits + 1), 10, &device->select);
}

/// Keeps DO as long as DI, from the first transfer of a frame that received anything.
static void give_returned(ftrace_spi *self, capture_input *input, const ftrace_bytes *received) {
    const uint64_t lacking = self->frame.shape.size - self->frame.returned - received->size;
    if (received->size == 0 && self->frame.returned == 0) {
        return;
    }
    if (lacking > 0) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                            "At line %" PRIu64
                            " only some transfers under one chip select have an rx buffer. DO was "
                            "taken for 00 in the others. Capture the wires to see it.",
                            input->text.line);
    }
    if (lacking <= LONGEST_FILL) {
        capture_queue_bytes(&input->queue, LUMISNIFF_RETURNED, zeros, (size_t)lacking);
        capture_queue_bytes(&input->queue, LUMISNIFF_RETURNED, received->at, received->size);
        self->frame.returned = self->frame.shape.size;
    }
}

static void give_transfer(ftrace_spi *self, capture_input *input, const ftrace_bytes *received) {
    const ftrace_bytes *sent = &self->transfer.sent;
    const uint64_t length = self->transfer.length;
    const size_t size = length < FTRACE_MOST_BYTES ? (size_t)length : FTRACE_MOST_BYTES;
    const uint8_t *const bytes = sent->size > 0 ? sent->at : zeros; // As the controller sends.
    self->transfer.started = false;
    if (size == 0) {
        return;
    }
    self->frame.could_split |=
        self->frame.shape.size > 0 && !hex_shape_is_unfinished(&self->frame.shape);
    self->frame.is_short |= self->transfer.is_short;
    hex_shape_add(&self->frame.shape, bytes, size);
    input->queue.time = input->queue.end = self->transfer.time;
    capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, size);
    give_returned(self, input, received);
}

static void give_started(ftrace_spi *self, capture_input *input) {
    if (self->transfer.started) {
        give_transfer(self, input, &(ftrace_bytes){0});
    }
}

/// Without the chip select's own events, the latches are a guess that the bytes must bear out.
static void check_framing(const ftrace_spi *self, capture_input *input) {
    const hex_shape *shape = &self->frame.shape;
    const bool is_sure = self->any_frame ? !self->frame.could_split
                                         : !hex_shape_is_unfinished(shape) || self->frame.is_short;
    if (!self->selected && !is_sure) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TRANSFERS,
                            "Each %s was taken to end in a latch, and to have no other, but the "
                            "bytes above line %" PRIu64
                            " leave that open. Enable all spi events, with spi_set_cs.",
                            self->any_frame ? "message" : "transfer", input->text.line);
    }
}

static void latch(ftrace_spi *self, capture_input *input, lumisniff_ns time) {
    give_started(self, input);
    if (self->frame.shape.size == 0) {
        return;
    }
    const bool lacks_start =
        self->any_frame && !self->any_latch && !self->in_message && !self->selected;
    check_framing(self, input);
    input->queue.time = input->queue.end = time;
    capture_queue_add(&input->queue, LUMISNIFF_LATCH, 0)->maybe_cut =
        lacks_start || self->frame.is_short;
    self->any_latch = true;
    memset(&self->frame, 0, sizeof self->frame);
}

/// A driver may receive into the buffer that it sends from, so only the start shows DI for sure.
static void check_sent(const ftrace_spi *self, capture_input *input, const ftrace_bytes *received) {
    const ftrace_bytes *sent = &self->transfer.sent;
    if (received->size > 0 && sent->size > 0 && memcmp(sent->at, zeros, sent->size) != 0 &&
        memcmp(sent->at, received->at, sent->size) == 0) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                            "In line %" PRIu64
                            " tx was taken for DI, but it equals rx, which may have overwritten "
                            "it. Enable spi_transfer_start too.",
                            input->text.line);
    }
}

static void read_transfer(ftrace_spi *self, capture_input *input, ftrace_event *event) {
    const bool stops = event->kind == FTRACE_SPI_TRANSFER_STOP;
    uint64_t length = 0;
    ftrace_bytes sent;
    ftrace_bytes received;
    (void)scan_word(&event->rest); // Its address in memory.
    if (!ftrace_field(event, input, "len=", 10, &length)) {
        return;
    }
    if (*scan_skip_blanks(event->rest) == '\0') {
        capture_fail_at(input, NULL,
                        "the transfer has no tx=[...]: the line is cut, or the kernel "
                        "is too old to trace the bytes of SPI");
    }
    if (!ftrace_list(event, input, "tx=", length, &sent) ||
        !ftrace_list(event, input, "rx=", length, &received)) {
        return;
    }
    if (!stops || !self->transfer.started || length != self->transfer.length) {
        give_started(self, input);
        if (!self->any_frame) {
            latch(self, input, input->queue.time);
        }
        self->transfer.started = true;
        self->transfer.is_short = ftrace_shortens(&self->shortened, input, length);
        self->transfer.time = event->time;
        self->transfer.length = length;
        self->transfer.sent = sent;
        if (stops) {
            check_sent(self, input, &received);
        }
    }
    if (self->has_words && ftrace_is_device(self->worded, self->device)) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                            "The bytes of line %" PRIu64
                            " were taken as they lie in memory, but spi_setup shows other words "
                            "than 8 bits, highest first. Capture the wires to see their order.",
                            input->text.line);
    }
    if (stops) {
        give_transfer(self, input, &received);
    }
}

/// len=2/4: of four bytes, two were transferred.
static void check_done(const ftrace_event *event, capture_input *input) {
    const char *rest = strstr(event->rest, "len=");
    const scan_span lengths = rest != NULL ? scan_after(scan_word(&rest), 4) : (scan_span){"", 0};
    const size_t digits = scan_digits(lengths, 10);
    uint64_t done = 0;
    uint64_t all = 0;
    if (digits < lengths.length && scan_unsigned((scan_span){lengths.chars, digits}, 10, &done) &&
        scan_unsigned(scan_after(lengths, digits + 1), 10, &all) && done < all) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                            "The transfers above line %" PRIu64
                            " were taken as sent, but their message failed before its end. Capture "
                            "the wires to see how far it came.",
                            input->text.line);
    }
}

static void read_frame_event(ftrace_spi *self, capture_input *input, ftrace_event *event) {
    const bool is_select = event->kind == FTRACE_SPI_SET_CS;
    const bool begins = is_select ? scan_starts(scan_word(&event->rest), "activate")
                                  : event->kind == FTRACE_SPI_MESSAGE_START;
    self->any_frame = true;
    if (event->kind == FTRACE_SPI_MESSAGE_DONE && self->any_transfer) {
        check_done(event, input);
    }
    // A message may leave the chip selected for the next.
    if (!self->selected || (is_select && !begins)) {
        latch(self, input, event->time);
    }
    *(is_select ? &self->selected : &self->in_message) = begins;
}

static void read_setup(ftrace_spi *self, const ftrace_event *event, ftrace_device device) {
    const bool has_words =
        strstr(event->rest, "lsb") != NULL ||
        (strstr(event->rest, " bits/w") != NULL && strstr(event->rest, " 8 bits/w") == NULL);
    if (has_words || ftrace_is_device(device, self->worded)) {
        self->has_words = has_words;
        self->worded = device;
    }
}

void ftrace_spi_event(ftrace_spi *self, capture_input *input, ftrace_event *event,
                      ftrace_device device) {
    const bool is_transfer = event->kind >= FTRACE_SPI_TRANSFER_START;
    if (!ftrace_is_device(device, self->device) && self->any_transfer) {
        if (is_transfer) {
            capture_fail_at(input, NULL,
                            "the trace has the devices spi%" PRIu64 ".%" PRIu64 " and spi%" PRIu64
                            ".%" PRIu64 "; choose with --pin lat=spi%" PRIu64 ".%" PRIu64,
                            self->device.bus, self->device.select, device.bus, device.select,
                            self->device.bus, self->device.select);
        }
        return;
    }
    if (event->kind == FTRACE_SPI_SETUP) {
        read_setup(self, event, device);
        return;
    }
    if (!ftrace_is_device(device, self->device)) {
        self->device = device;
        self->selected = self->in_message = false;
    }
    self->any_transfer |= is_transfer;
    if (is_transfer) {
        read_transfer(self, input, event);
    } else {
        read_frame_event(self, input, event);
    }
}

void ftrace_spi_end(ftrace_spi *self, capture_input *input) {
    give_started(self, input);
    if (!self->any_frame) {
        latch(self, input, input->queue.time);
    }
    ftrace_report_shortened(&self->shortened, input);
}
