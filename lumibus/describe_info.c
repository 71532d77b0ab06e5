#include <lumibus/describe.h>

const char *lumibus_type_name(lumibus_type type) {
    static const char *const names[] = {"none",     "bus_reset", "write",  "read",
                                        "response", "ack",       "update", "reset"};
    return names[(size_t)type < LUMI_COUNT(names) ? type : LUMIBUS_NONE];
}

static void add_target(lumi_text *text, const lumibus_frame *frame) {
    if (frame->broadcast) {
        lumi_text_add(text, "all devices");
    } else {
        lumi_text_add(text, "device ");
        lumi_text_add_hex(text, frame->device, 2);
    }
}

static void add_registers(lumi_text *text, const lumibus_frame *frame, const lumi_chip_info *chip) {
    lumi_text_add(text, "  ");
    lumi_text_add_register(text, chip, frame->reg);
    if (frame->length > 1) {
        lumi_text_add(text, "..");
        lumi_text_add_register(text, chip, (uint16_t)(frame->reg + frame->length - 1U));
    }
}

static void add_frame(lumi_text *text, const lumibus_event *event, const lumi_chip_info *chip) {
    static const char *const labels[] = {
        [LUMIBUS_NONE] = "",
        [LUMIBUS_BUS_RESET] = "bus reset",
        [LUMIBUS_WRITE] = "write     ",
        [LUMIBUS_READ] = "read      ",
        [LUMIBUS_RESPONSE] = "response  ",
        [LUMIBUS_ACK] = "ack       ",
        [LUMIBUS_UPDATE] = "update    ",
        [LUMIBUS_RESET] = "reset     ",
    };
    const lumibus_frame *frame = &event->frame;
    lumi_text_add(text, labels[frame->type % LUMI_COUNT(labels)]);
    if (frame->device != LUMIBUS_NO_DEVICE) {
        add_target(text, frame);
    }
    if (frame->type == LUMIBUS_RESPONSE && !event->paired) {
        lumi_text_add(text, "  register unknown");
    } else if (frame->length != 0) {
        add_registers(text, frame, chip);
    }
    if (frame->data != NULL) {
        lumi_text_add(text, ": ");
        lumi_text_add_bytes(text, frame->data, frame->length, ' ');
    }
    if (frame->fault) {
        lumi_text_add(text, "  FAULTB is low");
    }
}

static void add_pair(lumi_text *text, const char *lead, uint16_t seen, uint16_t wanted,
                     unsigned digits) {
    lumi_text_add(text, lead);
    lumi_text_add_hex(text, seen, digits);
    lumi_text_add(text, ", should be ");
    lumi_text_add_hex(text, wanted, digits);
}

static void add_cause(lumi_text *text, const lumibus_event *event) {
    lumibus_frame unused;
    switch (event->status) {
    case LUMI_ERROR_HEADER:
        lumi_text_add(text, "illegal header ");
        lumi_text_add_hex(text, event->bytes[0], 2);
        if (lumibus_decode(event->bytes, 1, &unused) == LUMI_ERROR_BROADCAST_READ) {
            lumi_text_add(text, ", a broadcast read");
        }
        return;
    case LUMI_ERROR_PARITY:
        add_pair(text, "parity: the ID is ", event->bytes[1], lumibus_id(event->bytes[1]), 2);
        return;
    case LUMI_ERROR_CRC:
        add_pair(text, "CRC is ", event->crc, event->crc_wanted, 4);
        return;
    case LUMI_ERROR_CRC_REVERSED:
    case LUMI_ERROR_CRC_UNREVERSED:
        add_pair(text, "CRC is ", event->crc, event->crc_wanted, 4);
        lumi_text_add(text, "; ");
        break;
    case LUMI_ERROR_CUT_SHORT:
        lumi_text_add(text, "cut short after ");
        lumi_text_add_number(text, event->size);
        lumi_text_add(text, " of ");
        lumi_text_add_number(text, (int64_t)lumibus_frame_size(event->bytes[0]));
        lumi_text_add(text, " bytes");
        return;
    default:
        break;
    }
    lumi_text_add(text, lumi_status_message(event->status));
}

void lumibus_describe(lumi_text *text, const lumibus_event *event, const lumi_chip_info *chip) {
    if (event->status == LUMI_OK) {
        add_frame(text, event, chip);
        return;
    }
    lumi_text_add(text, "error     ");
    if (event->frame.device != LUMIBUS_NO_DEVICE) {
        add_target(text, &event->frame);
        lumi_text_add(text, "  ");
    }
    add_cause(text, event);
    if (event->size != 0) {
        lumi_text_add(text, ": ");
        lumi_text_add_bytes(text, event->bytes, event->size, ' ');
    }
}
