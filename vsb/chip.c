#include <vsb/internal/chip.h>

const lumi_regmap *vsb_chip_map(const vsb_chip *chip) {
    return &chip->map;
}

unsigned vsb_chip_led_count(const vsb_chip *chip) {
    return chip->rows * VSB_COLUMNS;
}

uint32_t vsb_setting(const uint8_t *settings, lumi_field field) {
    const uint16_t word = lumi_field_address(field) & 0xFF00U;
    return field != 0 ? lumi_field_get(field, &settings[vsb_word_offset(word)], word) : 0;
}

void vsb_set_setting(uint8_t *settings, lumi_field field, uint32_t value) {
    const uint16_t word = lumi_field_address(field) & 0xFF00U;
    if (field != 0) {
        lumi_field_set(field, &settings[vsb_word_offset(word)], word, value);
    }
}

void vsb_reset_settings(const vsb_chip *chip, uint8_t *settings) {
    lumi_regmap_reset(&chip->map, settings, VSB_FC0, VSB_WORD_SIZE);
    lumi_regmap_reset(&chip->map, &settings[VSB_WORD_SIZE], VSB_FC1, VSB_WORD_SIZE);
}

bool vsb_is_deghosting(const vsb_chip *chip, const uint8_t *settings) {
    return (vsb_setting(settings, chip->deghost[0]) | vsb_setting(settings, chip->deghost[1])) != 0;
}

void vsb_stop_deghosting(const vsb_chip *chip, uint8_t *settings) {
    vsb_set_setting(settings, chip->deghost[0], 0);
    vsb_set_setting(settings, chip->deghost[1], 0);
}

bool vsb_same_word(const vsb_chip *chip, uint16_t address, const uint8_t *first,
                   const uint8_t *second) {
    for (unsigned i = 0; i < VSB_WORD_SIZE; i++) {
        const uint8_t defined = lumi_regmap_at(&chip->map, (uint16_t)(address + i))->defined;
        if (((first[i] ^ second[i]) & defined) != 0) {
            return false;
        }
    }
    return true;
}
