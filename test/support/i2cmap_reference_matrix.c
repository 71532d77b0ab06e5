// The IS31FL3733 and the chips that have its registers.
#include <test/support/i2cmap_reference.h>

#define FIELD(address, shift, width) LUMI_FIELD(I2CMAP_MATRIX_TAG, address, shift, width)
#define STEP_NA (840.0 / 20000 / 256 / 256 / 12.75 * 1e9)

static bool breathes(const uint8_t *picture) {
    return reference_bit(picture, 0x300, 1);
}

static double nanoamperes(const uint8_t *picture, const reference_led *led) {
    unsigned sum = 0;
    for (unsigned i = 0; i < led->cell_count; i++) {
        const unsigned cell = led->cells[i];
        if (reference_bit(picture, cell / 8, cell % 8)) {
            const bool at_peak = (picture[0x200 + cell] & 3) != 0 && breathes(picture);
            sum += at_peak ? 255 : picture[0x100 + cell];
        }
    }
    return reference_bit(picture, 0x300, 0) ? sum * picture[0x301] * STEP_NA : 0;
}

static unsigned duty(const uint8_t *picture, unsigned cell) {
    (void)picture;
    return 0x100 + cell;
}

static unsigned on(const uint8_t *picture, unsigned cell) {
    (void)picture;
    return cell / 8;
}

static unsigned mode(unsigned cell) {
    return 0x200 + cell;
}

static unsigned cell_at(unsigned address) {
    return address >= 0x100 && address < 0x300 ? address % 0x100 : REFERENCE_NO_CELL;
}

static const reference_family family = {
    .nanoamperes = nanoamperes,
    .glow = 255 * STEP_NA,
    .duty = duty,
    .on = on,
    .mode = mode,
    .cell_at = cell_at,
    .wake = FIELD(0x300, 0, 1),
    .animation = FIELD(0x300, 1, 1),
    .status = 0x0F1,
    .reset = 0x311,
    .timing = 0x302,
    .moves = breathes,
    .check_bytes = 1200,
};

/// T2, T4 and LE of every mode.
static bool has_timing(const uint8_t *picture) {
    for (unsigned first = 0x302; first < 0x30E; first += 4) {
        if ((picture[first] >> 1 & 15) > 8 || (picture[first + 1] >> 1 & 15) > 10 ||
            picture[first + 2] >> 6 > 1) {
            return false;
        }
    }
    return true;
}

static unsigned cell_of_3738(unsigned sw, unsigned cs) {
    return 0x20 * sw + 2 * cs;
}

static unsigned cell_of_3733(unsigned sw, unsigned cs) {
    return 16 * sw + cs;
}

static unsigned cell_of_3736(unsigned sw, unsigned cs) {
    return 16 * sw + 2 * cs;
}

static unsigned cell_of_3737(unsigned sw, unsigned cs) {
    return 16 * sw + cs + (cs >= 6 ? 2 : 0);
}

static const reference_knob knobs[] = {
    {FIELD(0x301, 0, 8), {50, 200}}, // GCC
    {FIELD(0x302, 5, 3), {2, 1}},    // T1
    {0},
};

static bool has_timing_and_frequency(const uint8_t *picture) {
    return has_timing(picture) && (picture[0x300] >> 3 & 7) <= 4;
}

static bool breathes_fast_without_rest(const uint8_t *picture, const uint8_t *timing) {
    return breathes(picture) && (picture[0x300] >> 3 & 7) == 2 &&
           ((timing[1] & 0x1E) == 0 || (timing[5] & 0x1E) == 0 || (timing[9] & 0x1E) == 0);
}

/// Half of the way from one picture to the other is forbidden on an IS31FL3733B.
static const reference_knob revised_knobs[] = {
    {FIELD(0x301, 0, 8), {50, 200}}, // GCC
    {FIELD(0x300, 3, 3), {2, 3}},    // PFS
    {FIELD(0x303, 1, 4), {1, 0}},    // T4
    {FIELD(0x307, 1, 4), {1, 1}},    // T4
    {FIELD(0x30B, 1, 4), {2, 2}},    // T4
    {0},
};

const reference_chip reference_matrix_chips[] = {
    {"IS32FL3738", &family, 6, 8, cell_of_3738, 4, has_timing, NULL, knobs},
    {"IS31FL3733", &family, 12, 16, cell_of_3733, 1, has_timing, NULL, knobs},
    {"IS31FL3736", &family, 12, 8, cell_of_3736, 1, has_timing, NULL, knobs},
    {"IS31FL3737", &family, 12, 12, cell_of_3737, 1, has_timing, NULL, knobs},
    {"IS31FL3733B", &family, 12, 16, cell_of_3733, 1, has_timing_and_frequency,
     breathes_fast_without_rest, revised_knobs},
    {"IS31FL3737B", &family, 12, 12, cell_of_3737, 1, has_timing_and_frequency, NULL,
     revised_knobs},
    {0},
};
