#include <test/support/i2cmap_reference.h>

#include <i2cmap/is31fl3733.h>
#include <i2cmap/is31fl3736.h>
#include <i2cmap/is31fl3737.h>
#include <i2cmap/is32fl3738.h>

static reference_led led_at(const i2cmap_model *model, unsigned sw, unsigned cs) {
    if (model == &is32fl3738_model) {
        const unsigned first = 0x20 * sw + 2 * cs;
        return (reference_led){4, {first, first + 1, first + 0x10, first + 0x11}};
    }
    if (model == &is31fl3736_model) {
        return (reference_led){1, {16 * sw + 2 * cs}};
    }
    return (reference_led){1, {16 * sw + cs + (model == &is31fl3737_model && cs >= 6 ? 2 : 0)}};
}

unsigned reference_leds(const i2cmap_model *model, reference_led leds[I2CMAP_MAX_LEDS]) {
    static const struct {
        const i2cmap_model *model;
        unsigned rows, columns;
    } chips[] = {{&is32fl3738_model, 6, 8},
                 {&is31fl3733_model, 12, 16},
                 {&is31fl3736_model, 12, 8},
                 {&is31fl3737_model, 12, 12}};
    unsigned count = 0;
    for (size_t i = 0; i < LUMI_COUNT(chips); i++) {
        for (; chips[i].model == model && count < chips[i].rows * chips[i].columns; count++) {
            leds[count] = led_at(model, count / chips[i].columns, count % chips[i].columns);
        }
    }
    return count;
}

bool reference_breathes(const uint8_t *picture) {
    return (picture[0x300] & 0x02) != 0;
}

uint32_t reference_light(const uint8_t *picture, const reference_led *led) {
    uint32_t sum = 0;
    for (unsigned i = 0; i < led->cell_count; i++) {
        const unsigned cell = led->cells[i];
        if ((picture[cell / 8] >> cell % 8 & 1) != 0) {
            const bool breathes = (picture[0x200 + cell] & 3) != 0 && reference_breathes(picture);
            sum += breathes ? 255 : picture[0x100 + cell];
        }
    }
    return (picture[0x300] & 0x01) != 0 ? sum * picture[0x301] : 0;
}

uint32_t reference_glow(const reference_led *led) {
    return 255 * led->cell_count;
}

double reference_nanoamperes(uint32_t light) {
    return 840.0 / 20000 * light / 256 / 256 / 12.75 * 1e9;
}

bool reference_is_available(const uint8_t *picture) {
    for (unsigned first = 0x302; first < 0x30E; first += 4) {
        if ((picture[first] >> 1 & 15) > 8 || (picture[first + 1] >> 1 & 15) > 10 ||
            picture[first + 2] >> 6 > 1) {
            return false;
        }
    }
    return true;
}

static void set_bit(uint8_t *byte, unsigned bit, bool value) {
    *byte = (uint8_t)((*byte & ~(1U << bit)) | (unsigned)value << bit);
}

void reference_set_field(uint8_t *picture, lumi_field field, uint32_t value) {
    for (unsigned i = 0; i < lumi_field_width(field); i++) {
        const unsigned bit = lumi_field_shift(field) + i;
        set_bit(&picture[lumi_field_address(field) - bit / 8], bit % 8, (value >> i & 1) != 0);
    }
}

void reference_set_on(uint8_t *picture, const reference_led *led, bool on) {
    for (unsigned i = 0; i < led->cell_count; i++) {
        set_bit(&picture[led->cells[i] / 8], led->cells[i] % 8, on);
    }
}

void reference_set_half_steps(uint8_t *picture, const reference_led *led, unsigned half_steps) {
    for (unsigned i = 0; i < led->cell_count; i++) {
        picture[0x100 + led->cells[i]] = (uint8_t)(half_steps / 2 + (i < 2 ? half_steps % 2 : 0));
    }
    if (half_steps != 0) {
        reference_set_on(picture, led, true);
    }
}

void reference_set_mode(uint8_t *picture, const reference_led *led, unsigned mode) {
    for (unsigned i = 0; i < led->cell_count; i++) {
        picture[0x200 + led->cells[i]] = (uint8_t)mode;
    }
    if (mode != 0) {
        reference_set_on(picture, led, true);
    }
}
