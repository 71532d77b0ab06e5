#include <capture/decoded/address.h>
#include <capture/decoded/buses.h>
#include <capture/decoded/pauses.h>

#include <inttypes.h>

bool decoded_i2c_fits(decoded *self, size_t analyzer) {
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const unsigned written = decoded_peek_byte(self, event);
        if (event->analyzer == analyzer && event->kind == DECODED_ADDRESS &&
            (decoded_is_chip(written) ||
             (self->tool.width != DECODED_ALWAYS_7 && decoded_is_chip(written / 2)))) {
            return true;
        }
    }
    return false;
}

void decoded_i2c_survey(decoded *self) {
    decoded_i2c *const i2c = &self->i2c;
    const decoded_event *byte = NULL;
    bool has_addresses = false;
    i2c->has_stops = self->tool.has_stops;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        i2c->has_stops |= event->kind == DECODED_STOP;
        i2c->has_starts |= event->kind == DECODED_START;
        i2c->has_restarts |= event->kind == DECODED_RESTART;
        i2c->has_answers |= event->kind == DECODED_ACK || event->kind == DECODED_NACK;
        i2c->has_ids |= (event->flags & DECODED_NEW_PACKET) != 0;
        has_addresses |= event->kind == DECODED_ADDRESS;
        byte = byte == NULL && event->kind == DECODED_BYTE ? event : byte;
    }
    if (byte != NULL && !has_addresses && self->tool.is_partial) {
        decoded_fail(self, byte->line, "it has data but no addresses; %s", self->tool.advice);
    }
    decoded_survey_addresses(self);
    decoded_survey_pauses(self);
}

static void doubt_hidden_rows(decoded *self, const char *sign, uint64_t line) {
    if (self->tool.is_partial) {
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_BYTES,
                            "The rows were taken for all there is, but %s (line %" PRIu64
                            "), so some kinds may not be shown. To settle it, %s.",
                            sign, line, self->tool.advice);
    }
}

static void end_message(decoded *self) {
    const decoded_i2c *const i2c = &self->i2c;
    if (i2c->open && i2c->size == 0 && !i2c->answered && !i2c->has_answers) {
        doubt_hidden_rows(self, "an address has neither data nor an answer", i2c->line);
    }
}

static void stop(decoded *self, lumisniff_ns time, lumisniff_ns end) {
    end_message(self);
    if (self->i2c.open) {
        decoded_stamp(self, time, end);
        capture_queue_add(&self->input->queue, LUMISNIFF_STOP, 0);
    }
    self->i2c.open = false;
}

/// A stop without a row of its own has the time of the row before it.
static void imply_stop(decoded *self) {
    stop(self, self->time, self->time);
}

static bool goes_on(decoded *self, const decoded_event *event, uint8_t address) {
    decoded_i2c *const i2c = &self->i2c;
    const bool is_new_packet = (event->flags & DECODED_NEW_PACKET) != 0;
    i2c->has_ids |= is_new_packet;
    return (event->flags & DECODED_RESTATED) != 0 && i2c->open && address == i2c->address &&
           !i2c->refused && !is_new_packet &&
           (i2c->has_ids || !decoded_pause_ends_message(self, event));
}

/// Whether an address that no row of a start or stop announces belongs to the open transfer.
static bool restarts(decoded *self, const decoded_event *event, uint8_t address) {
    const decoded_i2c *const i2c = &self->i2c;
    if (i2c->has_stops || i2c->has_starts || i2c->has_restarts) {
        return i2c->has_stops || i2c->has_starts;
    }
    return address % 2 == 1 && address == i2c->address + 1 && !i2c->refused &&
           decoded_is_restart(self, event);
}

static void put_address(decoded *self, const decoded_event *event) {
    decoded_i2c *const i2c = &self->i2c;
    uint8_t address = 0;
    if (!decoded_take_address(self, event, &address) || goes_on(self, event, address)) {
        return;
    }
    if (i2c->open && !i2c->started && !restarts(self, event, address)) {
        imply_stop(self);
    }
    end_message(self);
    const bool has_start = i2c->started && i2c->start >= self->time && i2c->start <= event->time;
    decoded_stamp(self, has_start ? i2c->start : event->time, event->end);
    capture_queue_add(&self->input->queue, LUMISNIFF_ADDRESS, address);
    i2c->open = true;
    i2c->refused = i2c->answered = i2c->started = false;
    i2c->address = address;
    i2c->size = 0;
    i2c->line = event->line;
}

static void put_byte(decoded *self, const decoded_event *event) {
    decoded_i2c *const i2c = &self->i2c;
    uint8_t byte = 0;
    if (i2c->started || (event->flags & (i2c->address % 2 == 1 ? DECODED_WRITE : DECODED_READ))) {
        decoded_fail(self, event->line, "the address of this byte is not shown; %s",
                     self->tool.advice);
    } else if (decoded_take_byte(self, event, &byte)) {
        if (i2c->size > 0 && self->tool.is_partial && decoded_overlaps(self, event)) {
            capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_PINS,
                                "The rows were taken for one bus's, but bytes overlap in line "
                                "%" PRIu64 ". Export the rows of one decoder alone.",
                                event->line);
        }
        decoded_stamp(self, event->time, event->end);
        capture_queue_bytes(&self->input->queue, LUMISNIFF_BYTES, &byte, 1);
        i2c->first_byte = i2c->size++ == 0 ? byte : i2c->first_byte;
        i2c->answered = i2c->refused = false;
    }
}

static void put_answer(decoded *self, const decoded_event *event) {
    decoded_i2c *const i2c = &self->i2c;
    const bool reads = i2c->address % 2 == 1;
    if (i2c->answered) {
        doubt_hidden_rows(self, "an ACK or NACK answers nothing", event->line);
    } else if (event->kind == DECODED_NACK) {
        i2c->refused = reads || i2c->size == 0;
        if (!reads || i2c->size == 0) {
            decoded_stamp(self, event->time, event->end);
            capture_queue_add(&self->input->queue, LUMISNIFF_NACK, 0);
        }
    }
    i2c->answered = true;
}

void decoded_i2c_put(decoded *self, const decoded_event *event) {
    decoded_i2c *const i2c = &self->i2c;
    if (!decoded_is_in_order(self, event)) {
        return;
    }
    if (event->kind == DECODED_ADDRESS) {
        put_address(self, event);
    } else if (event->kind == DECODED_START || event->kind == DECODED_RESTART) {
        if (event->kind == DECODED_START) {
            imply_stop(self);
        }
        i2c->started = true;
        i2c->start = event->time;
    } else if (event->kind == DECODED_STOP) {
        i2c->has_stops = true;
        i2c->started = false;
        stop(self, event->time, event->end);
    } else if (i2c->open) {
        (event->kind == DECODED_BYTE ? put_byte : put_answer)(self, event);
    } else if (event->kind == DECODED_BYTE && i2c->line != 0) {
        // Before the first address, the capture merely began inside a message.
        doubt_hidden_rows(self, "data without an address were passed over", event->line);
    }
}

void decoded_i2c_end(decoded *self) {
    if (!self->i2c.has_stops) {
        imply_stop(self);
    }
}
