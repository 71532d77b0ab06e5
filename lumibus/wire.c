/// Header, ID and CRC, in their two builds.
#include <lumibus/internal/wire.h>

#if LUMI_FAST

// A CRC is linear: that of any byte is the XOR of those of its bits, given here from bit 0 up.
#define SPAN_2(sum, b0) (sum), (sum) ^ (b0)
#define SPAN_4(sum, b0, b1) SPAN_2(sum, b0), SPAN_2((sum) ^ (b1), b0)
#define SPAN_8(sum, b0, b1, b2) SPAN_4(sum, b0, b1), SPAN_4((sum) ^ (b2), b0, b1)
#define SPAN_16(sum, b0, b1, b2, b3) SPAN_8(sum, b0, b1, b2), SPAN_8((sum) ^ (b3), b0, b1, b2)
#define SPAN_32(sum, b0, b1, b2, b3, b4)                                                           \
    SPAN_16(sum, b0, b1, b2, b3), SPAN_16((sum) ^ (b4), b0, b1, b2, b3)
#define SPAN_64(sum, b0, b1, b2, b3, b4, b5)                                                       \
    SPAN_32(sum, b0, b1, b2, b3, b4), SPAN_32((sum) ^ (b5), b0, b1, b2, b3, b4)
#define SPAN_256(b0, b1, b2, b3, b4, b5, b6, b7)                                                   \
    SPAN_64(0, b0, b1, b2, b3, b4, b5), SPAN_64(b6, b0, b1, b2, b3, b4, b5),                       \
        SPAN_64(b7, b0, b1, b2, b3, b4, b5), SPAN_64((b6) ^ (b7), b0, b1, b2, b3, b4, b5)

#define EACH_4(f, n) f(n), f((n) + 1), f((n) + 2), f((n) + 3)
#define EACH_16(f, n) EACH_4(f, n), EACH_4(f, (n) + 4), EACH_4(f, (n) + 8), EACH_4(f, (n) + 12)
#define EACH_64(f, n)                                                                              \
    EACH_16(f, n), EACH_16(f, (n) + 16), EACH_16(f, (n) + 32), EACH_16(f, (n) + 48)
#define EACH_BYTE(f) EACH_64(f, 0), EACH_64(f, 64), EACH_64(f, 128), EACH_64(f, 192)
#define SIZE_OF(h) WIRE_SIZE(WIRE_TYPE(h), WIRE_LENGTH(h))

const wire_tables lumibus_wire_tables = {
    .crc =
        {
            {SPAN_256(0xC0C1, 0xC181, 0xC301, 0xC601, 0xCC01, 0xD801, 0xF001, 0xA001)},
            {SPAN_256(0x9001, 0x6001, 0xC002, 0xC007, 0xC00D, 0xC019, 0xC031, 0xC061)},
            {SPAN_256(0xC051, 0xC0A1, 0xC141, 0xC281, 0xC501, 0xCA01, 0xD401, 0xE801)},
            {SPAN_256(0xFC01, 0xB801, 0x3001, 0x6002, 0xC004, 0xC00B, 0xC015, 0xC029)},
            {SPAN_256(0xC03D, 0xC079, 0xC0F1, 0xC1E1, 0xC3C1, 0xC781, 0xCF01, 0xDE01)},
            {SPAN_256(0xD101, 0xE201, 0x8401, 0x4801, 0x9002, 0x6007, 0xC00E, 0xC01F)},
            {SPAN_256(0xC010, 0xC023, 0xC045, 0xC089, 0xC111, 0xC221, 0xC441, 0xC881)},
            {SPAN_256(0xCCC1, 0xD981, 0xF301, 0xA601, 0x0C01, 0x1802, 0x3004, 0x6008)},
        },
    .header = {EACH_BYTE(WIRE_HEADER)},
    .size = {EACH_BYTE(SIZE_OF)},
    .id = {EACH_BYTE(WIRE_ID)},
};

size_t lumibus_frame_size(uint8_t header) {
    return wire_size(header);
}

uint8_t lumibus_id(uint8_t device) {
    return wire_id(device);
}

uint16_t lumibus_crc(const uint8_t *bytes, size_t size) {
    return wire_crc(bytes, size);
}

#else

wire_header lumibus_wire_header(uint8_t header) {
    return (wire_header)WIRE_HEADER(header);
}

size_t lumibus_frame_size(uint8_t header) {
    const wire_header said = lumibus_wire_header(header);
    return (size_t)WIRE_SIZE(said.type, said.length);
}

uint8_t lumibus_id(uint8_t device) {
    return (uint8_t)WIRE_ID(device);
}

/// Needs no table: for this polynomial, eight steps come to two shifts and the byte's parity.
uint16_t lumibus_crc(const uint8_t *bytes, size_t size) {
    unsigned crc = 0;
    for (size_t i = 0; i < size; i++) {
        const unsigned byte = (uint8_t)(crc ^ bytes[i]);
        unsigned parity = byte ^ byte << 1;
        crc = crc >> 8 ^ parity << 6;
        parity ^= parity << 2;
        parity ^= parity << 4;
        if ((parity & 0x80U) != 0) {
            crc ^= 0xC001U;
        }
    }
    return (uint16_t)crc;
}

#endif

uint16_t lumibus_crc_reversed(uint16_t crc) {
    unsigned bits = crc;
    bits = (bits & 0xF0F0U) >> 4 | (bits & 0x0F0FU) << 4;
    bits = (bits & 0xCCCCU) >> 2 | (bits & 0x3333U) << 2;
    return (uint16_t)((bits & 0xAAAAU) >> 1 | (bits & 0x5555U) << 1);
}
