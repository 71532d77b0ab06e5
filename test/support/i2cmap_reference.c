#include <test/support/i2cmap_reference.h>

#include <string.h>

#include <test/support/i2cmap_rig.h>
#include <test/support/require.h>

static const reference_chip *const families[] = {
    reference_matrix_chips,
    reference_is31fl3741,
    reference_is31fl3731,
};

const reference_chip *reference_of(const i2cmap_model *model) {
    if (model->behaviour_ == NULL) {
        return NULL;
    }
    size_t index = 0;
    while (rig_model(index) != model) {
        index++;
    }
    const reference_chip *found = NULL;
    for (size_t i = 0; i < LUMI_COUNT(families); i++) {
        for (const reference_chip *chip = families[i]; chip->name != NULL; chip++) {
            found = strcmp(chip->name, rig_row(index)->info->name) == 0 ? chip : found;
        }
    }
    REQUIRE(found != NULL);
    return found;
}

unsigned reference_leds(const reference_chip *chip, reference_led leds[REFERENCE_LEDS]) {
    const unsigned count = chip != NULL ? chip->rows * chip->columns : 0;
    for (unsigned led = 0; led < count; led++) {
        const unsigned row = led / chip->columns;
        const unsigned first = chip->first_cell(row, led % chip->columns);
        leds[led] =
            (reference_led){row, chip->cell_count, {first, first + 1, first + 0x10, first + 0x11}};
    }
    return count;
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

void reference_set_on(const reference_family *family, uint8_t *picture, const reference_led *led,
                      bool on) {
    for (unsigned i = 0; family->on != NULL && i < led->cell_count; i++) {
        set_bit(&picture[family->on(picture, led->cells[i])], led->cells[i] % 8, on);
    }
}

void reference_set_half_steps(const reference_family *family, uint8_t *picture,
                              const reference_led *led, unsigned half_steps) {
    for (unsigned i = 0; i < led->cell_count; i++) {
        picture[family->duty(picture, led->cells[i])] =
            (uint8_t)(half_steps / 2 + (i < 2 ? half_steps % 2 : 0));
    }
    if (half_steps != 0) {
        reference_set_on(family, picture, led, true);
    }
}

void reference_set_mode(const reference_family *family, uint8_t *picture, const reference_led *led,
                        unsigned mode) {
    for (unsigned i = 0; i < led->cell_count; i++) {
        picture[family->mode(led->cells[i])] = (uint8_t)mode;
    }
    if (mode != 0) {
        reference_set_on(family, picture, led, true);
    }
}
