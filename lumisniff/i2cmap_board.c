#include <lumisniff/internal/i2cmap_board.h>

#include <i2cmap/internal/chip.h>
#include <i2cmap/internal/device.h>
#include <i2cmap/matrix_device.h>

void i2cmap_board_fit(i2cmap_board *self, i2cmap_board_place *place) {
    place->number = self->place_count++;
    place->next = self->places;
    self->places = place;
}

/// Not by lumisniff_clock, which shortens long gaps: a breath keeps its phase through any.
static void pass_time(i2cmap_board *self, lumisniff_ns time) {
    if (time == LUMISNIFF_NO_TIME) {
        return;
    }
    if (!self->timed) {
        self->timed = true;
        self->reached = time;
    }
    const int64_t span_us = (time - self->reached) / 1000;
    if (span_us <= 0) {
        return;
    }
    self->reached += span_us * 1000;
    for (i2cmap_board_place *place = self->places; place != NULL; place = place->next) {
        if (place->present) {
            place->device.model_->behaviour_->elapse(&place->device, (uint64_t)span_us);
        }
    }
}

static void trace_write(const i2cmap_board *self, uint8_t byte) {
    const i2cmap_device *device = &self->addressed->device;
    const i2cmap_chip *chip = device->model_->chip;
    const uint16_t address = i2cmap_device_next_address(device);
    if (i2cmap_is_reset(chip, address) && byte == chip->reset_key) {
        lumisniff_trace_reset(self->trace, self->addressed->number);
    } else {
        lumisniff_trace_write(self->trace, self->addressed->number, &chip->map, address, 1);
    }
}

static void read_byte(i2cmap_board *self) {
    i2cmap_device *device = &self->addressed->device;
    if (self->trace != NULL &&
        (i2cmap_access(device->model_->chip, i2cmap_device_next_address(device)) &
         I2CMAP_READ_RESETS) != 0) {
        lumisniff_trace_reset(self->trace, self->addressed->number);
    }
    i2cmap_device_read(device);
}

static void write_byte(i2cmap_board *self, uint8_t byte) {
    if (self->trace != NULL) {
        trace_write(self, byte);
    }
    // A model acknowledges every byte of a write that it was addressed for.
    const bool acknowledged = i2cmap_device_feed(&self->addressed->device, byte);
    (void)acknowledged;
}

static void release_held(i2cmap_board *self) {
    if (self->holds_address) {
        self->addressed->present = i2cmap_device_address(&self->addressed->device, self->held);
    } else if (self->holds_byte) {
        write_byte(self, self->held);
    }
    self->holds_address = self->holds_byte = false;
}

static void put_address(i2cmap_board *self, uint8_t byte) {
    self->addressed = self->places;
    while (self->addressed != NULL && self->addressed->device.device_ != byte >> 1) {
        self->addressed = self->addressed->next;
    }
    self->holds_address = self->addressed != NULL;
    self->reading = (byte & 1U) != 0;
    self->held = byte;
}

static void put_bytes(i2cmap_board *self, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size && self->addressed != NULL; i++) {
        release_held(self);
        if (self->reading) {
            read_byte(self);
        } else {
            self->held = bytes[i];
            self->holds_byte = true;
        }
    }
}

void i2cmap_board_put(i2cmap_board *self, const lumisniff_symbol *symbol) {
    switch (symbol->kind) {
    case LUMISNIFF_ADDRESS:
        release_held(self);
        put_address(self, symbol->value);
        break;
    case LUMISNIFF_BYTES:
        pass_time(self, symbol->time);
        put_bytes(self, symbol->bytes, symbol->size);
        break;
    case LUMISNIFF_NACK:
        if (self->holds_address || self->holds_byte) {
            self->holds_address = self->holds_byte = false;
            self->addressed = NULL;
        }
        break;
    case LUMISNIFF_STOP:
    case LUMISNIFF_END:
        release_held(self);
        self->addressed = NULL;
        break;
    default:
        break;
    }
    pass_time(self, symbol->time);
}

lumi_na i2cmap_board_current(const i2cmap_board *self, const i2cmap_board_place *place,
                             unsigned led) {
    return self->timed ? i2cmap_device_current(&place->device, led)
                       : i2cmap_device_peak_current(&place->device, led);
}
