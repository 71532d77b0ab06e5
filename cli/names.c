#include <cli/names.h>

#include <string.h>

#include <cli/message.h>
#include <cli/number.h>

static _Noreturn void refuse_name(const lumi_chip_info *chip, const char *word) {
    if (chip == NULL) {
        cli_fail("'%s' is not an address like 0x26; for names, give --chip NAME", word);
    }
    cli_nearest nearest = {.word = word};
    for (size_t i = 0; i < chip->register_count; i++) {
        const lumi_register_info *reg = &chip->registers[i];
        cli_offer(&nearest, reg->name);
        for (size_t j = 0; j < reg->field_count; j++) {
            cli_offer(&nearest, reg->fields[j].name);
        }
    }
    cli_fail_unknown("register or field", &nearest);
}

/// A name that belongs to both means the register.
static const lumi_field_info *field_named(const lumi_chip_info *chip, const char *word) {
    return chip != NULL && lumi_register_named(chip, word) == NULL ? lumi_field_named(chip, word)
                                                                   : NULL;
}

static cli_range register_of(const lumi_chip_info *chip, lumi_field field) {
    const lumi_register_info *reg = lumi_register_at(chip, lumi_field_address(field));
    return (cli_range){reg->address, reg->size};
}

cli_range cli_registers(const lumi_chip_info *chip, const char *word) {
    const lumi_register_info *reg = chip != NULL ? lumi_register_named(chip, word) : NULL;
    if (reg != NULL) {
        return (cli_range){reg->address, reg->size};
    }
    const lumi_field_info *field = field_named(chip, word);
    if (field != NULL) {
        const cli_range high = register_of(chip, field->field);
        const cli_range low = field->low != 0 ? register_of(chip, field->low) : high;
        const cli_range first = high.address < low.address ? high : low;
        const cli_range last = high.address < low.address ? low : high;
        return (cli_range){first.address, (uint16_t)(last.address + last.size - first.address)};
    }
    uint64_t address = 0;
    if (!cli_try_integer(word, &address)) {
        refuse_name(chip, word);
    }
    if (address > 9 && word[strspn(word, "0123456789")] == '\0') {
        cli_fail("register %s could be hex or decimal; write it as 0x%s", word, word);
    }
    return (cli_range){(uint16_t)cli_integer("register", word, 0, UINT16_MAX), 1};
}

typedef struct assignment {
    cli_image *image;
    const lumi_chip_info *chip;
    unsigned access;
    const char *name;
} assignment;

static void claim(const assignment *self, cli_range range) {
    const bool listed = self->chip != NULL && lumi_register_at(self->chip, range.address) != NULL;
    if (listed && (lumi_regmap_at(self->chip->map, range.address)->access & self->access) == 0) {
        cli_fail("%s is %s-only", self->name, self->access == LUMI_WRITE ? "read" : "write");
    }
    memset(&self->image->assigned[range.address], true, range.size);
}

static void assign_field(const assignment *self, const lumi_field_info *field, const char *value) {
    const uint64_t most = (UINT64_C(1) << lumi_value_width(field)) - 1;
    uint32_t number = (uint32_t)cli_integer(self->name, value, 0, most);
    if (field->low != 0) {
        claim(self, register_of(self->chip, field->low));
        lumi_field_set(field->low, self->image->bytes, 0, number);
        number >>= lumi_field_width(field->low);
    }
    claim(self, register_of(self->chip, field->field));
    lumi_field_set(field->field, self->image->bytes, 0, number);
}

static void assign_register(const assignment *self, cli_range range, const char *value) {
    if (range.size >= sizeof(uint64_t)) {
        cli_fail("%s is %u bytes long; assign its parts one by one", self->name, range.size);
    }
    uint64_t number = cli_integer(self->name, value, 0, (UINT64_C(1) << 8 * range.size) - 1);
    claim(self, range);
    for (size_t i = range.size; i-- > 0; number >>= 8) {
        self->image->bytes[range.address + i] = (uint8_t)number;
    }
}

void cli_assign(cli_image *image, const lumi_chip_info *chip, unsigned access, char **words,
                size_t count) {
    memset(image, 0, sizeof *image);
    for (size_t i = 0; chip != NULL && i < chip->map->run_count; i++) {
        const lumi_registers *run = &chip->map->runs[i];
        memset(&image->bytes[run->address], run->reset, run->count);
    }
    cli_assign_more(image, chip, access, words, count);
}

void cli_assign_more(cli_image *image, const lumi_chip_info *chip, unsigned access, char **words,
                     size_t count) {
    for (size_t i = 0; i < count; i++) {
        char *equals = strchr(words[i], '=');
        if (equals == NULL) {
            cli_fail("'%s' is not NAME=VALUE", words[i]);
        }
        *equals = '\0';
        const assignment self = {image, chip, access, words[i]};
        const lumi_field_info *field = field_named(chip, self.name);
        if (field != NULL) {
            assign_field(&self, field, equals + 1);
        } else {
            assign_register(&self, cli_registers(chip, self.name), equals + 1);
        }
        *equals = '=';
    }
}

cli_range cli_next_assigned(const cli_image *image, size_t from, size_t longest) {
    while (from < sizeof image->assigned && !image->assigned[from]) {
        from++;
    }
    size_t size = 0;
    while (size < longest && from + size < sizeof image->assigned && image->assigned[from + size]) {
        size++;
    }
    return (cli_range){(uint16_t)from, (uint16_t)size};
}
