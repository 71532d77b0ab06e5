#include <cli/commands/encode.h>

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include <cli/i2c_device.h>
#include <cli/message.h>
#include <cli/names.h>
#include <cli/number.h>
#include <i2cmap/internal/leds.h>
#include <lumisniff/internal/catalog.h>

/// The most data bytes of one message: a whole page.
#define LONGEST 256U

typedef struct encoder {
    const cli_options *options;
    const lumi_chip_info *info;  ///< NULL if no chip was named.
    const lumi_chip_info *names; ///< Those of the chip that is assumed, named or not.
    const i2cmap_chip *chip;
    uint8_t device;
    int page; ///< -1 until one was selected.
    char **words;
    size_t count;
} encoder;

static cli_image image;

static encoder make_encoder(const cli_options *options) {
    const lumisniff_chip *named = cli_target_chip(options);
    const lumisniff_chip *assumed = named != NULL ? named : lumisniff_i2cmap_guess();
    const i2cmap_chip *chip = lumisniff_i2cmap_chip(assumed);
    const unsigned device =
        options->device != LUMI_NO_DEVICE ? options->device : chip->first_device;
    if (options->broadcast) {
        cli_fail("--broadcast is for LumiBus only");
    }
    cli_require_i2c_device("--device", named, device);
    return (encoder){
        .options = options,
        .info = named != NULL ? named->info : NULL,
        .names = assumed->info,
        .chip = chip,
        .device = (uint8_t)device,
        .page = -1,
        .words = options->words + 1,
        .count = options->word_count - 1,
    };
}

/// As i2ctransfer takes it, so a read has a length but no bytes.
static void print_transfer(const encoder *self, uint8_t reg, const uint8_t *data, size_t size,
                           size_t read_size) {
    uint8_t bytes[1 + LONGEST] = {reg};
    char line[sizeof "w257@0x50 r256@0x50" + sizeof " 0x00" * (1 + LONGEST)];
    memcpy(&bytes[1], data, size);
    int length = sprintf(line, "w%zu@0x%02x", 1 + size, self->device);
    for (size_t i = 0; i <= size; i++) {
        length += sprintf(&line[length], " 0x%02x", bytes[i]);
    }
    if (read_size != 0) {
        sprintf(&line[length], " r%zu@0x%02x", read_size, self->device);
    }
    cli_print_encoded(self->options, line, bytes, 1 + size);
}

static void print_access(encoder *self, cli_range range, unsigned access) {
    const uint8_t page = (uint8_t)(range.address >> 8);
    const uint8_t reg = (uint8_t)range.address;
    if (page != self->page && !i2cmap_is_global(self->chip, reg)) {
        if (self->chip->key != 0) {
            print_transfer(self, self->chip->lock_register, &self->chip->key, 1, 0);
        }
        print_transfer(self, self->chip->page_register, &page, 1, 0);
        self->page = page;
    }
    if (access == LUMI_WRITE) {
        print_transfer(self, reg, &image.bytes[range.address], range.size, 0);
    } else {
        print_transfer(self, reg, image.bytes, 0, range.size);
    }
}

static void require_access(const encoder *self, cli_range range, unsigned access) {
    for (unsigned address = range.address; address < (unsigned)range.address + range.size;
         address++) {
        const lumi_registers *run = lumi_regmap_at(&self->chip->map, (uint16_t)address);
        if (run->count == 0) {
            cli_fail("page %u has no register 0x%02X; an address is the page times 0x100 plus the "
                     "register",
                     address >> 8, address & 0xFF);
        }
        if ((run->access & access) == 0) {
            cli_fail("%s is %s-only", lumi_register_at(self->names, (uint16_t)address)->name,
                     access == LUMI_WRITE ? "read" : "write");
        }
    }
}

/// As cli_registers(), and also PWM+0x12.
static cli_range registers_named(const encoder *self, char *word) {
    char *plus = strchr(word, '+');
    if (plus == NULL) {
        return cli_registers(self->info, word);
    }
    *plus = '\0';
    const cli_range whole = cli_registers(self->info, word);
    const uint64_t offset = cli_integer("offset", plus + 1, 0, whole.size - 1U);
    return (cli_range){(uint16_t)(whole.address + offset), 1};
}

/// Whether the name in a word is an LED's. One datasheet has C1-1 for C1.1, which this mends.
static bool spell_as_led(char *word) {
    char *mark = &word[strcspn(word, ".-=")];
    if (*mark == '-' && mark != word && isdigit((unsigned char)mark[-1]) &&
        isdigit((unsigned char)mark[1])) {
        *mark = '.';
    }
    return *mark == '.';
}

static unsigned led_named(const encoder *self, const char *word) {
    if (self->info == NULL) {
        cli_fail("'%s' is an LED; for those, give --chip NAME", word);
    }
    char name[32];
    for (unsigned led = 0; led < lumi_led_count(self->info); led++) {
        lumi_text text;
        lumi_text_init(&text, name, sizeof name);
        lumi_text_add_led(&text, self->info, led);
        if (lumi_same_name(name, word)) {
            return led;
        }
    }
    char first[sizeof name];
    lumi_text text;
    lumi_text_init(&text, first, sizeof first);
    lumi_text_add_led(&text, self->info, 0);
    cli_fail("the %s has no LED '%s'; it has %s to %s", self->info->name, word, first, name);
}

static void assign_byte(unsigned address, unsigned value) {
    image.bytes[address] = (uint8_t)value;
    image.assigned[address] = true;
}

/// In the frame that the other words show. So that it lights, it is also switched on, and given
/// full scaling unless a word sets that.
static void assign_led(const encoder *self, const char *name, const char *value) {
    const i2cmap_family *family = i2cmap_family_of(self->chip);
    const i2cmap_frames *frames = family->frames;
    unsigned cells[4];
    const unsigned count = i2cmap_cells(self->chip, led_named(self, name), cells);
    const unsigned pwm = (unsigned)cli_integer(name, value, 0, UINT8_MAX);
    const unsigned frame =
        frames != NULL ? image.bytes[frames->shown.address] & frames->shown.mask : 0U;
    for (unsigned i = 0; i < count; i++) {
        const unsigned cell = frame * family->page_cells + cells[i];
        assign_byte(i2cmap_cell_address(family, SERIES_DUTY, cell), pwm);
        if (i2cmap_has_series(family, SERIES_SWITCH)) {
            const unsigned bits = i2cmap_cell_address(family, SERIES_SWITCH, cell);
            assign_byte(bits, image.bytes[bits] | 1U << cell % 8);
        }
        if (i2cmap_has_series(family, SERIES_SCALING)) {
            const unsigned scaling = i2cmap_cell_address(family, SERIES_SCALING, cell);
            assign_byte(scaling, image.assigned[scaling] ? image.bytes[scaling] : UINT8_MAX);
        }
    }
}

/// An LED, or a byte within a series: the assignments that cli_assign() does not know.
static bool names_cells(char *word) {
    return strchr(word, '=') != NULL && (spell_as_led(word) || word[strcspn(word, "+=")] == '+');
}

static void assign_all(const encoder *self) {
    char **words = self->words;
    size_t plain = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (!names_cells(words[i])) {
            char *word = words[i];
            memmove(&words[plain + 1], &words[plain], (i - plain) * sizeof *words);
            words[plain++] = word;
        }
    }
    cli_assign(&image, self->info, LUMI_WRITE, words, plain);
    for (size_t i = plain; i < self->count; i++) {
        char *value = strchr(words[i], '=');
        *value++ = '\0';
        if (strchr(words[i], '+') != NULL) {
            const uint16_t address = registers_named(self, words[i]).address;
            assign_byte(address, (unsigned)cli_integer(words[i], value, 0, UINT8_MAX));
        } else {
            assign_led(self, words[i], value);
        }
    }
}

static cli_range run_after(cli_range run) {
    return cli_next_assigned(&image, (size_t)run.address + run.size, LONGEST);
}

static void write_assignments(encoder *self) {
    assign_all(self);
    const cli_range first = run_after((cli_range){0, 0});
    for (cli_range run = first; run.size != 0; run = run_after(run)) {
        require_access(self, run, LUMI_WRITE);
    }
    if (image.assigned[self->chip->page_register] ||
        (self->chip->key != 0 && image.assigned[self->chip->lock_register])) {
        cli_fail("encode selects the pages itself; for a bare byte, use write REGISTER BYTE");
    }
    for (cli_range run = first; run.size != 0; run = run_after(run)) {
        print_access(self, run, LUMI_WRITE);
    }
}

static void encode_write(encoder *self) {
    if (self->count != 0 && strchr(self->words[0], '=') != NULL) {
        write_assignments(self);
        return;
    }
    if (self->count < 2 || self->count - 1 > LONGEST) {
        cli_fail("write takes NAME=VALUE..., or a register and up to a page of bytes");
    }
    const cli_range range = {registers_named(self, self->words[0]).address,
                             (uint16_t)(self->count - 1)};
    require_access(self, range, LUMI_WRITE);
    for (size_t i = 0; i < range.size; i++) {
        image.bytes[range.address + i] = cli_byte(self->words[1 + i]);
    }
    print_access(self, range, LUMI_WRITE);
}

/// Its first, in the first frame.
static cli_range pwm_of_led(const encoder *self, const char *name) {
    unsigned cells[4] = {0};
    i2cmap_cells(self->chip, led_named(self, name), cells);
    return (cli_range){i2cmap_cell_address(i2cmap_family_of(self->chip), SERIES_DUTY, cells[0]), 1};
}

static void encode_read(encoder *self) {
    if (self->count != 1 && self->count != 2) {
        cli_fail("read takes a register, and perhaps a count");
    }
    char *name = self->words[0];
    cli_range range = spell_as_led(name) ? pwm_of_led(self, name) : registers_named(self, name);
    if (self->count == 2) {
        range.size = (uint16_t)cli_integer("count", self->words[1], 1, LONGEST);
    }
    require_access(self, range, LUMI_READ);
    print_access(self, range, LUMI_READ);
}

/// `address` is I2CMAP_NO_ADDRESS if the chip has no such action.
static void encode_action(encoder *self, uint16_t address, unsigned access, uint8_t value) {
    if (address == I2CMAP_NO_ADDRESS) {
        cli_fail("the %s has no %s", self->names->name, self->options->words[0]);
    }
    image.bytes[address] = value;
    if (self->count != 0) {
        cli_fail("%s takes no arguments, but '%s' follows", self->options->words[0],
                 self->words[0]);
    }
    print_access(self, (cli_range){address, 1}, access);
}

void cli_encode_i2cmap(const cli_options *options) {
    enum {
        WRITE,
        READ,
        UPDATE
    };
    static const char *const names[] = {"write", "read", "update", "reset"};
    const size_t operation = cli_choose("operation", options->words[0], names, LUMI_COUNT(names));
    encoder self = make_encoder(options);
    if (operation == WRITE) {
        encode_write(&self);
    } else if (operation == READ) {
        encode_read(&self);
    } else if (operation == UPDATE) {
        const bool latches = i2cmap_family_of(self.chip)->timing_count != 0;
        encode_action(&self, latches ? self.chip->commit_address : I2CMAP_NO_ADDRESS, LUMI_WRITE,
                      0);
    } else {
        const uint8_t key = self.chip->reset_key;
        encode_action(&self, i2cmap_reset_address(self.chip), key != 0 ? LUMI_WRITE : LUMI_READ,
                      key);
    }
}
