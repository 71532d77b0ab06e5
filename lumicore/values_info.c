#include <lumicore/values.h>

void lumi_values_init(lumi_values *self, const lumi_chip_info *chip, uint16_t first,
                      const uint8_t *bytes, size_t size) {
    *self = (lumi_values){.chip_ = chip, .bytes_ = bytes, .size_ = size, .first_ = first};
}

static bool covers(const lumi_values *self, lumi_field field) {
    return field != 0 && (uint16_t)(lumi_field_address(field) - self->first_) < self->size_;
}

static bool next_register(lumi_values *self) {
    while (self->at_ < self->size_) {
        const uint16_t address = (uint16_t)(self->first_ + self->at_);
        const lumi_register_info *reg = lumi_register_at(self->chip_, address);
        if (reg == NULL) {
            self->at_++;
            continue;
        }
        self->at_ += (size_t)(reg->size - (address - reg->address));
        if (reg->address == address && self->at_ <= self->size_) {
            self->reg_ = reg;
            self->field_ = 0;
            return true;
        }
    }
    return false;
}

bool lumi_values_next(lumi_values *self, lumi_value *value) {
    const lumi_field_info *field = NULL;
    do {
        while (self->reg_ == NULL || self->field_ == self->reg_->field_count) {
            if (!next_register(self)) {
                return false;
            }
        }
        field = &self->reg_->fields[self->field_++];
    } while (covers(self, field->high));

    value->reg = self->reg_;
    value->field = field;
    value->number = lumi_field_get(field->field, self->bytes_, self->first_);
    value->partial = (field->low | field->high) != 0;
    if (covers(self, field->low)) {
        value->number = value->number << lumi_field_width(field->low) |
                        lumi_field_get(field->low, self->bytes_, self->first_);
        value->partial = false;
    }
    return true;
}

void lumi_text_add_value_name(lumi_text *text, const lumi_value *value) {
    const lumi_field_info *field = value->field;
    lumi_text_add(text, field->name);
    if (value->partial) {
        const unsigned lowest = field->low != 0 ? lumi_field_width(field->low) : 0;
        lumi_text_add_char(text, '[');
        lumi_text_add_number(text, lowest + lumi_field_width(field->field) - 1);
        lumi_text_add_char(text, ':');
        lumi_text_add_number(text, lowest);
        lumi_text_add_char(text, ']');
    }
}

/// A value that is its register, or spans two, needs no register named above it.
static bool stands_alone(const lumi_value *value) {
    return (value->field->low | value->field->high) != 0 ||
           lumi_same_name(value->field->name, value->reg->name);
}

static void add_register_line(lumi_text *text, const lumi_register_info *reg,
                              const uint8_t *bytes) {
    lumi_text_add(text, reg->name);
    lumi_text_add(text, " = ");
    if (reg->size == 1) {
        lumi_text_add_hex(text, bytes[0], 2);
    } else {
        lumi_text_add_bytes(text, bytes, reg->size, ' ');
    }
    lumi_text_add_char(text, '\n');
}

void lumi_text_add_value(lumi_text *text, uint32_t value, unsigned width,
                         const lumi_meaning *meaning) {
    if (width > 4) {
        lumi_text_add_hex(text, value, (width + 3) / 4);
    } else {
        lumi_text_add_number(text, value);
    }
    if (meaning != NULL) {
        lumi_text_add(text, " (");
        lumi_text_add_meaning(text, meaning, value);
        lumi_text_add_char(text, ')');
    }
}

static void add_value_line(lumi_text *text, const lumi_value *value) {
    const lumi_field_info *field = value->field;
    lumi_text_add_value_name(text, value);
    lumi_text_add(text, " = ");
    if (value->partial) {
        lumi_text_add_hex(text, value->number, (lumi_field_width(field->field) + 3) / 4);
    } else {
        lumi_text_add_value(text, value->number, lumi_value_width(field), field->meaning);
    }
    lumi_text_add_char(text, '\n');
}

void lumi_text_add_values(lumi_text *text, const lumi_chip_info *chip, uint16_t first,
                          const uint8_t *bytes, size_t size) {
    lumi_values values;
    lumi_values_init(&values, chip, first, bytes, size);
    const lumi_register_info *named = NULL;
    for (lumi_value value; lumi_values_next(&values, &value);) {
        if (!stands_alone(&value)) {
            if (value.reg != named) {
                named = value.reg;
                add_register_line(text, named, &bytes[(uint16_t)(named->address - first)]);
            }
            lumi_text_add(text, "  ");
        }
        add_value_line(text, &value);
    }
}
