// Any bytes at any address of any chip, as named values. Each value must be what its bits say, be
// found again by its name, and be written back by lumi_field_set() without touching other bits.
#include <fuzz/fuzz.h>

#include <lumicore/values.h>
#include <lumisniff/decoder.h>

#include <string.h>

typedef struct span {
    const lumi_chip_info *chip;
    uint16_t first;
    uint8_t *bytes;
    size_t size;
} span;

static uint32_t bit_by_bit(const span *self, lumi_field field) {
    uint32_t value = 0;
    for (unsigned i = 0; i < lumi_field_width(field); i++) {
        const unsigned bit = lumi_field_shift(field) + i;
        const uint8_t byte = self->bytes[lumi_field_address(field) - self->first - bit / 8];
        value |= (uint32_t)(byte >> bit % 8 & 1) << i;
    }
    return value;
}

static void check_value(const span *self, const lumi_value *value) {
    const lumi_field_info *field = value->field;
    const uint32_t own = bit_by_bit(self, field->field);
    const bool joined = field->low != 0 && !value->partial;
    REQUIRE(value->number ==
            (joined ? own << lumi_field_width(field->low) | bit_by_bit(self, field->low) : own));
    REQUIRE(lumi_register_named(self->chip, value->reg->name) == value->reg);
    REQUIRE(lumi_field_named(self->chip, field->name)->field ==
            (field->high != 0 ? field->high : field->field));
    REQUIRE((lumi_regmap_at(self->chip->map, lumi_field_address(field->field))->defined &
             lumi_field_mask(field->field)) == lumi_field_mask(field->field));

    uint8_t before[64];
    memcpy(before, self->bytes, self->size);
    lumi_field_set(field->field, self->bytes, self->first, ~own);
    REQUIRE(bit_by_bit(self, field->field) == (~own & lumi_field_max(field->field)));
    unsigned flipped = 0;
    for (size_t i = 0; i < self->size; i++) {
        flipped += (unsigned)__builtin_popcount(before[i] ^ self->bytes[i]);
    }
    REQUIRE(flipped == lumi_field_width(field->field));
    memcpy(self->bytes, before, self->size);
}

static void check_words(const span *self, fuzz_input *input) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_values(&text, self->chip, self->first, self->bytes, self->size);
    REQUIRE(!text.truncated && (text.length == 0 || chars[text.length - 1] == '\n'));

    // The rest of the input is a name that a user typed, and the words of a finding.
    char typed[64] = "";
    fuzz_fill(input, (uint8_t *)typed, sizeof typed - 1);
    const lumi_register_info *reg = lumi_register_named(self->chip, typed);
    const lumi_field_info *field = lumi_field_named(self->chip, typed);
    REQUIRE(reg == NULL || strcasecmp(reg->name, typed) == 0);
    REQUIRE(field == NULL || strcasecmp(field->name, typed) == 0);
    const lumi_finding finding = {.address = self->first,
                                  .led = (uint16_t)(self->size % lumi_led_count(self->chip)),
                                  .value = self->first,
                                  .wanted = self->bytes[0]};
    const lumi_finding_info words = {"", typed,
                                     "{register} {led} {value:milli} {wanted:hex} {wanted}"};
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_finding(&text, &finding, &words, self->chip);
    REQUIRE(strchr(typed, '{') != NULL ||
            (strncmp(chars, typed, strlen(typed)) == 0 && strchr(chars, '{') == NULL));
}

/// A factor is a setting with a name, and any bits at all have some name.
static void check_factors(const span *self) {
    char chars[64];
    lumi_text text;
    lumi_factor factor;
    const unsigned led = self->bytes[0] % (lumi_led_count(self->chip) + 1);
    for (unsigned index = 0; lumi_led_factor(self->chip, led, index, &factor); index++) {
        const uint16_t address = lumi_field_address(factor.field);
        REQUIRE((lumi_regmap_at(self->chip->map, address)->access & LUMI_WRITE) != 0);
        lumi_text_init(&text, chars, sizeof chars);
        lumi_text_add_field(&text, self->chip, factor.field);
        REQUIRE(chars[0] >= 'A' && !text.truncated);
    }
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_field(
        &text, self->chip,
        LUMI_FIELD(self->chip->map->tag, self->first, self->size % 8, 1 + self->size / 8));
    REQUIRE(text.length != 0 && !text.truncated);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const lumisniff_chip *chip = lumisniff_chip_at(fuzz_byte(&input) % 16);
    if (chip == NULL) {
        return 0;
    }
    span self = {.chip = chip->info};
    self.first = chip->info->registers[fuzz_byte(&input) % chip->info->register_count].address;
    self.first = (uint16_t)(self.first + fuzz_byte(&input) % 4);
    self.size = 1U + fuzz_byte(&input) % 64;
    self.bytes = malloc(self.size);
    if (fuzz_bool(&input)) {
        lumi_regmap_reset(chip->info->map, self.bytes, self.first, self.size);
    } else {
        fuzz_fill(&input, self.bytes, self.size);
    }
    lumi_values values;
    lumi_values_init(&values, self.chip, self.first, self.bytes, self.size);
    for (lumi_value value; lumi_values_next(&values, &value);) {
        check_value(&self, &value);
    }
    check_factors(&self);
    check_words(&self, &input);
    free(self.bytes);
    return 0;
}
