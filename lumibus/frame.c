#include <lumibus/frame.h>

#include <lumibus/internal/wire.h>

static uint8_t header_of(const lumibus_frame *frame) {
    const unsigned command = frame->broadcast ? WIRE_COMMAND | WIRE_BROADCAST : WIRE_COMMAND;
    const unsigned code = frame->length == LUMIBUS_MAX_LENGTH ? WIRE_CODE_32 : frame->length - 1U;
    switch (frame->type) {
    case LUMIBUS_WRITE:
        return (uint8_t)(command | code);
    case LUMIBUS_READ:
        return (uint8_t)(command | WIRE_READ | code);
    case LUMIBUS_RESPONSE:
        return (uint8_t)code;
    case LUMIBUS_UPDATE:
        return (uint8_t)(command | WIRE_CODE_UPDATE);
    case LUMIBUS_RESET:
        return (uint8_t)(command | WIRE_CODE_RESET);
    case LUMIBUS_ACK:
        return frame->fault ? WIRE_ACK_FAULT : WIRE_ACK;
    default:
        return WIRE_BREAK;
    }
}

static bool has_data(const lumibus_frame *frame) {
    return frame->type == LUMIBUS_WRITE || frame->type == LUMIBUS_RESPONSE;
}

static lumi_status validate(const lumibus_frame *frame) {
    if (frame->type == LUMIBUS_ACK || frame->type == LUMIBUS_BUS_RESET) {
        return LUMI_OK;
    }
    if (frame->type == LUMIBUS_NONE || frame->type > LUMIBUS_RESET) {
        return LUMI_ERROR_ARGUMENT;
    }
    if ((has_data(frame) || frame->type == LUMIBUS_READ) && !lumibus_is_length(frame->length)) {
        return LUMI_ERROR_LENGTH;
    }
    if (frame->device >= LUMIBUS_DEVICE_COUNT) {
        return LUMI_ERROR_DEVICE;
    }
    if (frame->broadcast && (frame->type == LUMIBUS_READ || frame->type == LUMIBUS_RESPONSE)) {
        return LUMI_ERROR_BROADCAST_READ;
    }
    if (frame->broadcast && frame->device != LUMIBUS_BROADCAST_DEVICE) {
        return LUMI_ERROR_BROADCAST_ID;
    }
    return has_data(frame) && frame->data == NULL ? LUMI_ERROR_ARGUMENT : LUMI_OK;
}

lumi_status lumibus_encode(const lumibus_frame *frame, uint8_t *bytes, size_t capacity,
                           size_t *size) {
    const lumi_status status = validate(frame);
    if (status != LUMI_OK) {
        return status;
    }
    const uint8_t header = header_of(frame);
    const size_t total = frame->type == LUMIBUS_BUS_RESET ? 2 : lumibus_frame_size(header);
    if (capacity < total) {
        return LUMI_ERROR_BUFFER;
    }
    *size = total;
    if (has_data(frame)) {
        memmove(bytes + total - WIRE_CRC_SIZE - frame->length, frame->data, frame->length);
    }
    bytes[0] = header;
    if (frame->type == LUMIBUS_BUS_RESET) {
        bytes[1] = LUMIBUS_SYNC;
    } else if (frame->type != LUMIBUS_ACK) {
        bytes[1] = wire_id(frame->device);
        if (frame->type == LUMIBUS_WRITE || frame->type == LUMIBUS_READ) {
            bytes[2] = frame->reg;
        }
        const uint16_t crc = wire_crc_wanted(bytes, total);
        bytes[total - 2] = (uint8_t)crc;
        bytes[total - 1] = (uint8_t)(crc >> 8);
    }
    return LUMI_OK;
}

static lumi_status why_illegal(uint8_t header) {
    if (!wire_is_command(header) && WIRE_KIND(header) != 0) {
        return LUMI_ERROR_HEADER;
    }
    return (header & WIRE_CODE) > WIRE_CODE_32 ? LUMI_ERROR_LENGTH : LUMI_ERROR_BROADCAST_READ;
}

lumi_status lumibus_decode(const uint8_t *bytes, size_t size, lumibus_frame *frame) {
    if (size == 0) {
        return LUMI_ERROR_CUT_SHORT;
    }
    if (size == 2 && bytes[0] == WIRE_BREAK && bytes[1] == LUMIBUS_SYNC) {
        wire_bare(frame, LUMIBUS_BUS_RESET, false);
        return LUMI_OK;
    }
    const size_t total = wire_size(bytes[0]);
    if (total == 0) {
        return why_illegal(bytes[0]);
    }
    if (total < WIRE_BARE_SIZE) {
        wire_bare(frame, LUMIBUS_ACK, bytes[0] == WIRE_ACK_FAULT);
        return LUMI_OK;
    }
    if (size < total) {
        return LUMI_ERROR_CUT_SHORT;
    }
    lumi_status status = wire_check_crc(bytes, total);
    if (status == LUMI_OK) {
        status = wire_check_id(bytes);
    }
    if (status == LUMI_OK) {
        wire_unpack(bytes, frame);
    }
    return status;
}

uint8_t lumibus_strapped_device(uint32_t addr0_ohms, uint32_t addr1_ohms, uint32_t addr2_ohms) {
    static const uint8_t kiloohms[] = {10, 30, 51, 75};
    const uint32_t straps[] = {addr0_ohms, addr1_ohms, addr2_ohms};
    unsigned device = 0;
    for (size_t pin = 0; pin < LUMI_COUNT(straps); pin++) {
        unsigned level = 0;
        while (straps[pin] < kiloohms[level] * UINT32_C(950) ||
               straps[pin] > kiloohms[level] * UINT32_C(1050)) {
            if (++level == LUMI_COUNT(kiloohms)) {
                return LUMIBUS_NO_DEVICE;
            }
        }
        device = device << 2 | level;
    }
    return (uint8_t)device;
}
