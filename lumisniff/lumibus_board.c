#include <lumisniff/internal/lumibus_board.h>

static const lumibus_event bus_reset = {.status = LUMI_OK, .frame = {.type = LUMIBUS_BUS_RESET}};

/// A frame for one device changes nothing in the others, so they need not see it.
static void deliver(lumisniff_lumibus_board *self, const lumibus_event *event) {
    const lumibus_frame *frame = &event->frame;
    const bool good = event->status == LUMI_OK;
    if (good && (frame->type == LUMIBUS_ACK || frame->type == LUMIBUS_RESPONSE)) {
        return;
    }
    const bool for_one = good && !frame->broadcast && frame->type != LUMIBUS_BUS_RESET;
    const size_t first = for_one ? frame->device : 0;
    const size_t end = for_one ? first + 1 : LUMIBUS_DEVICE_COUNT;
    for (size_t i = first; i < end; i++) {
        lumibus_reply unused;
        if (self->chips[i] == NULL) {
            continue;
        }
        if (self->timed) {
            lumibus_device_advance(&self->devices[i], self->now);
        }
        lumibus_device_handle(&self->devices[i], event, &unused);
    }
}

void lumisniff_lumibus_board_init(lumisniff_lumibus_board *self, const lumisniff_config *config) {
    lumibus_parser_init(&self->parser);
    for (uint8_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
        const lumisniff_chip *chip = lumisniff_configured_chip(config, i);
        if (chip == NULL) {
            continue;
        }
        const lumisniff_lumibus_chip *kind = chip->model_;
        const lumibus_device_config board = {.device = i,
                                             .fail_safe_mode = config->fail_safe_mode,
                                             .riset_ohms = lumisniff_riset(config, chip)};
        const lumi_status status = lumibus_device_init(&self->devices[i], kind->model, &board);
        self->chips[i] = status == LUMI_OK ? chip : NULL;
        self->named[i] = lumisniff_placed_chip(config, i) != NULL;
    }
    deliver(self, &bus_reset);
}

void lumisniff_lumibus_board_advance(lumisniff_lumibus_board *self, lumi_us now) {
    // The others catch up when a frame reaches them, or before their clocks could wrap.
    const bool all = !self->timed || (now ^ self->now) >= LUMI_LONGEST_WAIT / 2;
    self->timed = true;
    self->now = now;
    for (uint16_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
        if (self->chips[i] != NULL && (all || self->named[i])) {
            lumibus_device_advance(&self->devices[i], now);
        }
    }
}

static void note_address(lumisniff_lumibus_board *self, const lumibus_event *event) {
    const lumibus_frame *frame = &event->frame;
    const bool whole = event->status == LUMI_OK || event->status == LUMI_ERROR_CRC ||
                       event->status == LUMI_ERROR_CRC_REVERSED;
    if (whole && !frame->broadcast && frame->device < LUMIBUS_DEVICE_COUNT) {
        self->named[frame->device] = true;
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
    note_address(self, event);
    if (event->status == LUMI_ERROR_SYNC) {
        for (size_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
            lumibus_device_break(&self->devices[i]);
        }
    } else if (event->frame.type == LUMIBUS_BUS_RESET) {
        lumibus_parser_restart(&self->parser);
        deliver(self, &bus_reset);
        return;
    }
    for (size_t done = 0; done < event->size;) {
        lumibus_event heard;
        done += lumibus_parser_feed(&self->parser, event->bytes + done, event->size - done, &heard);
        if (heard.status != LUMI_PENDING) {
            deliver(self, &heard);
        }
    }
}

const lumisniff_chip *lumisniff_lumibus_board_chip(const lumisniff_lumibus_board *self,
                                                   uint16_t device) {
    return device < LUMIBUS_DEVICE_COUNT && self->named[device] ? self->chips[device] : NULL;
}
