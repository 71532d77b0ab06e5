#include <lumisniff/internal/lumibus_board.h>

static const lumibus_event bus_reset = {.status = LUMI_OK, .frame = {.type = LUMIBUS_BUS_RESET}};

static void power_on(lumisniff_lumibus_board *self, const lumisniff_config *config,
                     const lumisniff_chip *chip) {
    const lumibus_device_config board = {.fail_safe_mode = config->fail_safe_mode,
                                         .riset_ohms = lumisniff_riset(config, chip)};
    if (lumibus_device_init(&self->models[self->count], lumisniff_lumibus_model(chip), &board) ==
        LUMI_OK) {
        self->count++;
    }
}

static void note_address(lumisniff_lumibus_board *self, const lumibus_frame *frame) {
    if (!frame->broadcast && frame->device < LUMIBUS_DEVICE_COUNT && self->common != NULL &&
        self->chips[frame->device] == NULL) {
        self->chips[frame->device] = self->common;
        self->places[frame->device] = self->count;
        lumisniff_trace_copy(self->trace, self->count, 0);
        self->models[self->count++] = self->models[0];
    }
}

static void hand_over(lumisniff_lumibus_board *self, size_t number, const lumibus_event *event) {
    const lumibus_frame *frame = &event->frame;
    lumibus_reply unused;
    lumibus_device_handle(&self->models[number], event, &unused);
    if (self->trace == NULL || self->deaf || event->status != LUMI_OK) {
        return;
    }
    if (frame->type == LUMIBUS_WRITE) {
        lumisniff_trace_write(self->trace, number, &self->models[number].model_->chip->map,
                              frame->reg, frame->length);
    } else if (frame->type == LUMIBUS_UPDATE) {
        lumisniff_trace_update(self->trace, number, LUMISNIFF_TAKEN);
    } else if (frame->type == LUMIBUS_RESET) {
        lumisniff_trace_reset(self->trace, number);
    }
}

static void deliver(lumisniff_lumibus_board *self, lumibus_event event) {
    lumibus_frame *frame = &event.frame;
    if (event.status != LUMI_OK || frame->broadcast || frame->type == LUMIBUS_BUS_RESET) {
        for (size_t i = 0; i < self->count; i++) {
            hand_over(self, i, &event);
        }
        return;
    }
    note_address(self, frame);
    if (frame->type != LUMIBUS_ACK && self->chips[frame->device] != NULL) {
        const size_t number = self->places[frame->device];
        frame->device = 0;
        hand_over(self, number, &event);
    }
}

void lumisniff_lumibus_board_init(lumisniff_lumibus_board *self, const lumisniff_config *config) {
    lumibus_parser_init(&self->parser);
    self->common = config->chip;
    if (self->common != NULL) {
        power_on(self, config, self->common);
    }
    for (uint8_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
        self->chips[i] = lumisniff_placed_chip(config, i);
        if (self->chips[i] != NULL) {
            self->places[i] = self->count;
            power_on(self, config, self->chips[i]);
        }
    }
    deliver(self, bus_reset);
}

void lumisniff_lumibus_board_advance(lumisniff_lumibus_board *self, lumi_us now) {
    for (size_t i = 0; i < self->count; i++) {
        lumibus_device_advance(&self->models[i], now);
    }
}

void lumisniff_lumibus_board_put(lumisniff_lumibus_board *self, const lumibus_event *event) {
    // The tail of a frame that began before the capture must not put the models out of step.
    self->started |= event->status == LUMI_OK || event->status == LUMI_ERROR_SYNC ||
                     (event->offset == 0 && event->frame.device != LUMIBUS_NO_DEVICE &&
                      event->frame.type != LUMIBUS_RESPONSE);
    if (!self->started) {
        return;
    }
    // A chip out of step may miss a frame for it, and refuses a damaged one, but it was meant.
    if (event->status == LUMI_OK || event->status == LUMI_ERROR_CRC ||
        event->status == LUMI_ERROR_CRC_REVERSED) {
        note_address(self, &event->frame);
    }
    if (event->status == LUMI_ERROR_SYNC) {
        self->deaf = true;
        for (size_t i = 0; i < self->count; i++) {
            lumibus_device_break(&self->models[i]);
        }
    } else if (event->frame.type == LUMIBUS_BUS_RESET) {
        self->deaf = false;
        lumibus_parser_restart(&self->parser);
        deliver(self, bus_reset);
        return;
    }
    for (size_t done = 0; done < event->size;) {
        lumibus_event heard;
        done += lumibus_parser_feed(&self->parser, event->bytes + done, event->size - done, &heard);
        if (heard.status != LUMI_PENDING) {
            deliver(self, heard);
        }
    }
}
