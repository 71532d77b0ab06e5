#include <criterion/criterion.h>

#include <lumibus/frame.h>
#include <test/support/lumibus_builds.h>
#include <test/support/lumibus_reference.h>

#define DATA(...)                                                                                  \
    .data = (const uint8_t[]) {                                                                    \
        __VA_ARGS__                                                                                \
    }

static const struct example {
    const char *wire;
    lumibus_frame frame;
} examples[] = {
    {"82 55 26 1F 2F 3F 74 80",
     {LUMIBUS_WRITE, 3, .device = 0x15, .reg = 0x26, DATA(0x1F, 0x2F, 0x3F)}},
    {"82 55 10 1F 2F 3F 7B 08",
     {LUMIBUS_WRITE, 3, .device = 0x15, .reg = 0x10, DATA(0x1F, 0x2F, 0x3F)}},
    {"C1 A3 57 68 F2", {LUMIBUS_READ, 2, .device = 0x23, .reg = 0x57}},
    {"C1 A3 38 28 DE", {LUMIBUS_READ, 2, .device = 0x23, .reg = 0x38}},
    {"A2 BF 14 0F 1F 2F 70 86",
     {LUMIBUS_WRITE, 3, true, .device = 63, .reg = 0x14, DATA(0x0F, 0x1F, 0x2F)}},
    {"A2 BF 04 0F 1F 2F 74 46",
     {LUMIBUS_WRITE, 3, true, .device = 63, .reg = 0x04, DATA(0x0F, 0x1F, 0x2F)}},
    {"BE BF 30 10", {LUMIBUS_RESET, .broadcast = true, .device = 63}},
    {"B8 BF 33 B0", {LUMIBUS_UPDATE, .broadcast = true, .device = 63}},
    {"01 A3 00 00 8F 7B", {LUMIBUS_RESPONSE, 2, .device = 0x23, DATA(0, 0)}},
    {"7F", {LUMIBUS_ACK, .device = LUMIBUS_NO_DEVICE}},
    {"7E", {LUMIBUS_ACK, .fault = true, .device = LUMIBUS_NO_DEVICE}},
    {"00 55", {LUMIBUS_BUS_RESET, .device = LUMIBUS_NO_DEVICE}},
};

Test(frame, encodes_the_datasheet_examples) {
    for (size_t i = 0; i < LUMI_COUNT(examples); i++) {
        uint8_t wanted[37];
        uint8_t bytes[37];
        size_t size = 0;
        const size_t wanted_size = reference_hex(wanted, examples[i].wire);
        cr_assert_eq(lumibus_encode(&examples[i].frame, bytes, wanted_size, &size), LUMI_OK);
        cr_assert_eq(size, wanted_size, "%s", examples[i].wire);
        cr_assert_arr_eq(bytes, wanted, size, "%s", examples[i].wire);
    }
}

Test(frame, decodes_the_datasheet_examples) {
    for (size_t i = 0; i < LUMI_COUNT(examples); i++) {
        uint8_t bytes[37];
        lumibus_frame frame;
        const lumibus_frame *wanted = &examples[i].frame;
        cr_assert_eq(lumibus_decode(bytes, reference_hex(bytes, examples[i].wire), &frame),
                     LUMI_OK);
        cr_assert(frame.type == wanted->type && frame.length == wanted->length &&
                      frame.broadcast == wanted->broadcast && frame.fault == wanted->fault &&
                      frame.device == wanted->device && frame.reg == wanted->reg,
                  "%s", examples[i].wire);
        cr_assert_eq(frame.data == NULL, wanted->data == NULL);
        cr_assert(frame.data == NULL || memcmp(frame.data, wanted->data, frame.length) == 0);
    }
}

static lumi_status expected_of_header(unsigned header) {
    if (reference_size((uint8_t)header) != 0) {
        return LUMI_OK;
    }
    if (header >= 0xE0 && header <= 0xF0) {
        return LUMI_ERROR_BROADCAST_READ;
    }
    return header >= 0x20 && header < 0x80 ? LUMI_ERROR_HEADER : LUMI_ERROR_LENGTH;
}

Test(frame, all_256_headers) {
    test_random random = {1};
    unsigned legal = 0;
    for (unsigned header = 0; header < 256; header++) {
        uint8_t body[33];
        uint8_t wire[37] = {0};
        random_fill(&random, body, sizeof body);
        const size_t size = reference_frame(wire, (uint8_t)header, 0x2A, body);
        cr_assert_eq(fast_build.frame_size((uint8_t)header), size, "%02X", header);
        cr_assert_eq(small_build.frame_size((uint8_t)header), size, "%02X", header);

        lumibus_frame frame;
        cr_assert_eq(lumibus_decode(wire, sizeof wire, &frame), expected_of_header(header), "%02X",
                     header);
        if (size != 0) {
            uint8_t again[37];
            size_t again_size = 0;
            cr_assert_eq(lumibus_encode(&frame, again, sizeof again, &again_size), LUMI_OK);
            cr_assert(again_size == size && memcmp(again, wire, size) == 0, "%02X", header);
            legal++;
        }
    }
    cr_assert_eq(legal, 4 * 17 + 4 + 2);
}

Test(frame, all_256_id_bytes) {
    for (unsigned id = 0; id < 256; id++) {
        const bool listed = memchr(reference_id_table, (int)id, 64) != NULL;
        cr_assert_eq(fast_build.id((uint8_t)id), reference_id(id % 64));
        cr_assert_eq(small_build.id((uint8_t)id), reference_id(id % 64));

        lumibus_frame frame = {0};
        uint8_t single[4] = {0x98, (uint8_t)id};
        reference_seal(single, 4);
        cr_assert_eq(lumibus_decode(single, 4, &frame), listed ? LUMI_OK : LUMI_ERROR_PARITY);
        cr_assert(!listed || (frame.device == id % 64 && !frame.broadcast));

        uint8_t broadcast[4] = {0xB8, (uint8_t)id};
        reference_seal(broadcast, 4);
        cr_assert_eq(lumibus_decode(broadcast, 4, &frame), id == 0xBF ? LUMI_OK
                                                           : listed   ? LUMI_ERROR_BROADCAST_ID
                                                                      : LUMI_ERROR_PARITY);
    }
}

Test(frame, straps_give_the_id_table) {
    static const uint32_t ohms[] = {10000, 30000, 51000, 75000};
    for (unsigned row = 0; row < 64; row++) {
        const uint8_t device =
            lumibus_strapped_device(ohms[row % 4], ohms[row / 4 % 4], ohms[row / 16]);
        cr_assert_eq(lumibus_id(device), reference_id_table[row]);
    }
    cr_assert_eq(lumibus_strapped_device(51100, 9500, 78750), 0x23);
    cr_assert_eq(lumibus_strapped_device(51000, 9499, 75000), LUMIBUS_NO_DEVICE);
    cr_assert_eq(lumibus_strapped_device(51000, 10000, 78751), LUMIBUS_NO_DEVICE);
    cr_assert_eq(lumibus_strapped_device(40000, 10000, 10000), LUMIBUS_NO_DEVICE);
}

Test(frame, both_crc_builds_equal_the_bitwise_one) {
    // The check value of CRC-16/ARC in the CRC catalogue.
    cr_assert_eq(reference_crc((const uint8_t *)"123456789", 9), 0xBB3D);
    test_random random = {2};
    for (size_t round = 0; round < 20000; round++) {
        uint8_t bytes[50];
        const size_t size = round % sizeof bytes;
        random_fill(&random, bytes, size);
        const uint16_t crc = reference_crc(bytes, size);
        if (fast_build.crc(bytes, size) != crc || small_build.crc(bytes, size) != crc) {
            cr_assert_fail("round %zu", round);
        }
    }
    cr_assert_eq(lumibus_crc_reversed(0xDEF1), 0x7B8F);
}

static void flip(uint8_t *bytes, size_t bit) {
    bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
}

Test(frame, every_one_and_two_bit_error_behind_the_header_is_refused) {
    test_random random = {3};
    for (unsigned header = 0; header < 256; header++) {
        uint8_t body[33];
        uint8_t wire[37];
        random_fill(&random, body, sizeof body);
        const size_t size = reference_frame(wire, (uint8_t)header, header % 64, body);
        for (size_t first = 8; first < size * 8; first++) {
            flip(wire, first);
            for (size_t second = first; second < size * 8; second++) {
                uint8_t damaged[37];
                memcpy(damaged, wire, size);
                if (second != first) {
                    flip(damaged, second);
                }
                lumibus_frame frame;
                if (lumibus_decode(damaged, size, &frame) == LUMI_OK) {
                    cr_assert_fail("header %02X, bits %zu and %zu", header, first, second);
                }
            }
            flip(wire, first);
        }
    }
}

static void expect_refused(lumibus_frame frame, size_t capacity, lumi_status wanted) {
    uint8_t bytes[37];
    uint8_t untouched[37];
    memset(bytes, 0xEE, sizeof bytes);
    memset(untouched, 0xEE, sizeof untouched);
    size_t size = 99;
    cr_assert_eq(lumibus_encode(&frame, bytes, capacity, &size), wanted);
    cr_assert_eq(size, 99);
    cr_assert_arr_eq(bytes, untouched, sizeof bytes);
}

Test(frame, each_bad_request_has_its_error_and_writes_nothing) {
    static const uint8_t data[255];
    for (unsigned length = 0; length < 256; length++) {
        for (uint8_t type = LUMIBUS_WRITE; type <= (uint8_t)LUMIBUS_RESPONSE; type++) {
            if (length == 0 || (length > 16 && length != 32)) {
                expect_refused((lumibus_frame){type, (uint8_t)length, .data = data}, 37,
                               LUMI_ERROR_LENGTH);
            }
        }
    }
    expect_refused((lumibus_frame){LUMIBUS_READ, 1, true, .device = 63}, 37,
                   LUMI_ERROR_BROADCAST_READ);
    expect_refused((lumibus_frame){LUMIBUS_RESPONSE, 1, true, .device = 63, .data = data}, 37,
                   LUMI_ERROR_BROADCAST_READ);
    expect_refused((lumibus_frame){LUMIBUS_UPDATE, 0, true, .device = 62}, 37,
                   LUMI_ERROR_BROADCAST_ID);
    expect_refused((lumibus_frame){LUMIBUS_UPDATE, .device = 64}, 37, LUMI_ERROR_DEVICE);
    expect_refused((lumibus_frame){LUMIBUS_WRITE, .length = 1}, 37, LUMI_ERROR_ARGUMENT);
    expect_refused((lumibus_frame){.type = LUMIBUS_NONE}, 37, LUMI_ERROR_ARGUMENT);
    expect_refused((lumibus_frame){.type = 8}, 37, LUMI_ERROR_ARGUMENT);
    for (size_t i = 0; i < LUMI_COUNT(examples); i++) {
        uint8_t wire[37];
        expect_refused(examples[i].frame, reference_hex(wire, examples[i].wire) - 1,
                       LUMI_ERROR_BUFFER);
    }
}

Test(frame, a_failed_decode_names_the_cause_and_writes_nothing) {
    static const struct {
        const char *wire;
        lumi_status status;
    } cases[] = {
        {"", LUMI_ERROR_CUT_SHORT},
        {"00", LUMI_ERROR_CUT_SHORT},
        {"00 80", LUMI_ERROR_CUT_SHORT},
        {"01 55", LUMI_ERROR_CUT_SHORT},
        {"82 55 26 1F 2F 3F 74", LUMI_ERROR_CUT_SHORT},
        {"82 55 26 1F 2F 3F 74 81", LUMI_ERROR_CRC},
        {"82 55 26 1F 2F 3F 2E 01", LUMI_ERROR_CRC_REVERSED},
        {"01 A3 00 00 F1 DE", LUMI_ERROR_CRC_UNREVERSED},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        uint8_t bytes[37];
        lumibus_frame frame = {.type = 99, .device = 99};
        cr_assert_eq(lumibus_decode(bytes, reference_hex(bytes, cases[i].wire), &frame),
                     cases[i].status, "%s", cases[i].wire);
        cr_assert(frame.type == 99 && frame.device == 99);
    }
}

Test(frame, data_may_already_be_in_place) {
    uint8_t bytes[8] = {0, 0, 0, 0x1F, 0x2F, 0x3F};
    const lumibus_frame frame = {LUMIBUS_WRITE, 3, .device = 0x15, .reg = 0x26, .data = bytes + 3};
    size_t size = 0;
    cr_assert_eq(lumibus_encode(&frame, bytes, sizeof bytes, &size), LUMI_OK);
    cr_assert_arr_eq(bytes, "\x82\x55\x26\x1F\x2F\x3F\x74\x80", 8);
}
