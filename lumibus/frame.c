#include <lumibus/frame.h>

#include <lumibus/internal/wire.h>

/// By type, before the length and the broadcast bit are added. An ACK has two to choose from.
static const uint8_t headers[] = {
    [LUMIBUS_BUS_RESET] = WIRE_BREAK,
    [LUMIBUS_WRITE] = WIRE_COMMAND,
    [LUMIBUS_READ] = WIRE_COMMAND | WIRE_READ,
    [LUMIBUS_RESPONSE] = 0,
    [LUMIBUS_UPDATE] = WIRE_COMMAND | WIRE_CODE_UPDATE,
    [LUMIBUS_RESET] = WIRE_COMMAND | WIRE_CODE_RESET,
};

/// Checks a frame that has an ID, and completes its header.
static lumi_status address(const lumibus_frame *frame, unsigned *header) {
    const unsigned type = frame->type;
    if (type <= LUMIBUS_RESPONSE) {
        if (!lumibus_is_length(frame->length)) {
            return LUMI_ERROR_LENGTH;
        }
        *header |= frame->length == LUMIBUS_MAX_LENGTH ? WIRE_CODE_32 : frame->length - 1U;
    }
    if (frame->device >= LUMIBUS_DEVICE_COUNT) {
        return LUMI_ERROR_DEVICE;
    }
    if (frame->broadcast) {
        if (type == LUMIBUS_READ || type == LUMIBUS_RESPONSE) {
            return LUMI_ERROR_BROADCAST_READ;
        }
        if (frame->device != LUMIBUS_BROADCAST_DEVICE) {
            return LUMI_ERROR_BROADCAST_ID;
        }
        *header |= WIRE_BROADCAST;
    }
    return LUMI_OK;
}

lumi_status lumibus_encode(const lumibus_frame *frame, uint8_t *bytes, size_t capacity,
                           size_t *size) {
    const unsigned type = frame->type;
    if (type == LUMIBUS_NONE || type > LUMIBUS_RESET) {
        return LUMI_ERROR_ARGUMENT;
    }
    unsigned header = headers[type];
    if (type == LUMIBUS_ACK) {
        header = frame->fault ? WIRE_ACK_FAULT : WIRE_ACK;
    } else if (type != LUMIBUS_BUS_RESET) {
        const lumi_status status = address(frame, &header);
        if (status != LUMI_OK) {
            return status;
        }
    }
    const bool has_data = type == LUMIBUS_WRITE || type == LUMIBUS_RESPONSE;
    if (has_data && frame->data == NULL) {
        return LUMI_ERROR_ARGUMENT;
    }
    const size_t total = type == LUMIBUS_BUS_RESET ? 2 : lumibus_frame_size((uint8_t)header);
    if (capacity < total) {
        return LUMI_ERROR_BUFFER;
    }
    *size = total;
    bytes[0] = (uint8_t)header;
    if (type == LUMIBUS_BUS_RESET) {
        bytes[1] = LUMIBUS_SYNC;
    } else if (type != LUMIBUS_ACK) {
        uint8_t *end = bytes + total - WIRE_CRC_SIZE;
        bytes[1] = wire_id(frame->device);
        if (type <= LUMIBUS_READ) {
            bytes[2] = frame->reg;
        }
        if (has_data && frame->data != end - frame->length) {
            memcpy(end - frame->length, frame->data, frame->length);
        }
        const uint16_t crc = wire_crc_wanted(bytes, total);
        end[0] = (uint8_t)crc;
        end[1] = (uint8_t)(crc >> 8);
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
