#include <lumicore/info.h>

static int upper(char character) {
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

bool lumi_same_name(const char *first, const char *second) {
    while (*first != '\0' && upper(*first) == upper(*second)) {
        first++;
        second++;
    }
    return *first == *second;
}

const lumi_register_info *lumi_register_at(const lumi_chip_info *chip, uint16_t address) {
    size_t low = 0;
    size_t high = chip != NULL ? chip->register_count : 0;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const lumi_register_info *reg = &chip->registers[middle];
        if (address < reg->address) {
            high = middle;
        } else if (address - reg->address >= reg->size) {
            low = middle + 1;
        } else {
            return reg;
        }
    }
    return NULL;
}

const lumi_register_info *lumi_register_named(const lumi_chip_info *chip, const char *name) {
    for (size_t i = 0; i < chip->register_count; i++) {
        if (lumi_same_name(chip->registers[i].name, name)) {
            return &chip->registers[i];
        }
    }
    return NULL;
}

const lumi_field_info *lumi_field_named(const lumi_chip_info *chip, const char *name) {
    for (size_t i = 0; i < chip->register_count; i++) {
        const lumi_register_info *reg = &chip->registers[i];
        for (size_t j = 0; j < reg->field_count; j++) {
            if (reg->fields[j].high == 0 && lumi_same_name(reg->fields[j].name, name)) {
                return &reg->fields[j];
            }
        }
    }
    return NULL;
}

const lumi_field_info *lumi_field_at(const lumi_chip_info *chip, lumi_field field) {
    const lumi_register_info *reg = lumi_register_at(chip, lumi_field_address(field));
    for (size_t i = 0; reg != NULL && i < reg->field_count; i++) {
        if (reg->fields[i].field == field) {
            return &reg->fields[i];
        }
    }
    return NULL;
}

unsigned lumi_value_width(const lumi_field_info *field) {
    const lumi_field other = field->low | field->high;
    return lumi_field_width(field->field) + (other != 0 ? lumi_field_width(other) : 0);
}

void lumi_text_add_led(lumi_text *text, const lumi_chip_info *chip, unsigned led) {
    if (chip->rows.prefix != NULL) {
        lumi_text_add(text, chip->rows.prefix);
        lumi_text_add_number(text, chip->rows.first + led / chip->columns.count);
        lumi_text_add_char(text, '.');
    }
    lumi_text_add(text, chip->columns.prefix);
    lumi_text_add_number(text, chip->columns.first + led % chip->columns.count);
}

void lumi_text_add_register(lumi_text *text, const lumi_chip_info *chip, uint16_t address) {
    const lumi_register_info *reg = lumi_register_at(chip, address);
    if (reg == NULL) {
        lumi_text_add_hex(text, address, 2);
        return;
    }
    lumi_text_add(text, reg->name);
    if (address != reg->address) {
        lumi_text_add_char(text, '+');
        lumi_text_add_hex(text, (uint16_t)(address - reg->address), 2);
    }
}

static void add_bits(lumi_text *text, unsigned lowest, unsigned width) {
    lumi_text_add_char(text, '[');
    if (width > 1) {
        lumi_text_add_number(text, lowest + width - 1);
        lumi_text_add_char(text, ':');
    }
    lumi_text_add_number(text, lowest);
    lumi_text_add_char(text, ']');
}

void lumi_text_add_field(lumi_text *text, const lumi_chip_info *chip, lumi_field field) {
    const lumi_field_info *named = lumi_field_at(chip, field);
    if (named != NULL) {
        lumi_text_add(text, named->name);
        return;
    }
    lumi_text_add_register(text, chip, lumi_field_address(field));
    if (lumi_field_shift(field) != 0 || lumi_field_width(field) != 8) {
        add_bits(text, lumi_field_shift(field), lumi_field_width(field));
    }
}

static void add_quantity(lumi_text *text, const lumi_meaning *meaning, uint32_t value) {
    const int64_t scaled = (int64_t)value * meaning->multiplier + meaning->offset;
    const int64_t half = meaning->divisor / 2;
    const int64_t rounded = (scaled < 0 ? scaled - half : scaled + half) / meaning->divisor;
    lumi_text_add_fixed(text, rounded, meaning->decimals);
    lumi_text_add(text, meaning->unit);
}

static void add_set(lumi_text *text, const lumi_meaning *meaning, uint32_t value) {
    if (value == 0) {
        lumi_text_add(text, "none");
    }
    for (unsigned number = meaning->first_bit; value != 0; number++, value >>= 1) {
        if ((value & 1U) != 0) {
            lumi_text_add(text, meaning->bit_prefix);
            lumi_text_add_number(text, number);
            lumi_text_add(text, value > 1 ? " " : "");
        }
    }
}

void lumi_text_add_meaning(lumi_text *text, const lumi_meaning *meaning, uint32_t value) {
    if (meaning->unit != NULL) {
        add_quantity(text, meaning, value);
    } else if (meaning->bit_prefix != NULL) {
        add_set(text, meaning, value);
    } else {
        const char *name = value < meaning->name_count ? meaning->names[value] : NULL;
        lumi_text_add(text, name != NULL ? name : "reserved");
    }
}
