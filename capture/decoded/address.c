#include <capture/decoded/address.h>

#include <lumisniff/internal/catalog.h>

#include <inttypes.h>

#define LAST_DEVICE 0x7F
#define FIRST_DEVICE 0x08
#define FIRST_RESERVED_DEVICE 0x78

/// The next chip of the catalog, from `*index` on, that can have the address; or NULL.
static const i2cmap_chip *next_chip(size_t *index, unsigned device) {
    for (const lumisniff_chip *chip; (chip = lumisniff_chip_at((*index)++)) != NULL;) {
        if (chip->bus == LUMISNIFF_I2C &&
            i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device)) {
            return lumisniff_i2cmap_chip(chip);
        }
    }
    return NULL;
}

bool decoded_is_chip(unsigned device) {
    return next_chip(&(size_t){0}, device) != NULL;
}

bool decoded_is_command(unsigned device, uint8_t byte) {
    size_t index = 0;
    for (const i2cmap_chip *chip; (chip = next_chip(&index, device)) != NULL;) {
        if (byte == chip->page_register || (chip->key != 0 && byte == chip->lock_register)) {
            return true;
        }
    }
    return false;
}

static bool is_read(const decoded_event *event) {
    return (event->flags & DECODED_READ) != 0;
}

typedef struct evidence {
    bool is_high;     ///< An address needs 8 bits.
    bool odd_write;   ///< So it has 7.
    bool even_read;   ///< 7 bits, unless the tool clears the eighth.
    bool is_paired;   ///< A read follows a write at one more.
    bool is_reserved; ///< As 7 bits; and it is answered.
    bool is_low;      ///< The same as 8 bits only.
    bool chip_as_7, chip_as_8;
    bool command_as_8; ///< That chip is unlocked, or its page turned.
    const decoded_event *first;
} evidence;

static evidence gather(decoded *self) {
    evidence seen = {0};
    unsigned after_write = 0;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        if (event->kind != DECODED_ADDRESS) {
            continue;
        }
        const uint8_t written = decoded_peek_byte(self, event);
        const decoded_event *next = event;
        for (size_t n = i + 1; n < self->count && (next == event || next->kind == DECODED_ACK);
             n++) {
            next = decoded_at(self, n);
        }
        const bool has_data = next->kind == DECODED_BYTE;
        seen.first = seen.first != NULL ? seen.first : event;
        seen.is_high |= written > LAST_DEVICE;
        seen.odd_write |= !is_read(event) && written % 2 == 1;
        seen.even_read |= is_read(event) && written % 2 == 0;
        seen.is_paired |= is_read(event) && written % 2 == 1 && written == after_write;
        seen.is_reserved |= written >= FIRST_RESERVED_DEVICE && has_data;
        seen.is_low |= written >= FIRST_DEVICE && written / 2 < FIRST_DEVICE && has_data;
        seen.chip_as_7 |= decoded_is_chip(written);
        seen.chip_as_8 |= decoded_is_chip(written / 2U);
        seen.command_as_8 |= has_data && !is_read(event) &&
                             decoded_is_command(written / 2U, decoded_peek_byte(self, next));
        after_write = is_read(event) ? after_write : written + 1U;
    }
    return seen;
}

/// Sets `*wide` to the better guess, and returns whether that is beyond doubt.
static bool judge(const evidence *seen, decoded_width habit, bool *wide) {
    *wide = seen->is_high;
    if (seen->is_high || seen->odd_write || habit == DECODED_ALWAYS_7) {
        return true;
    }
    *wide = (seen->is_paired && !seen->even_read) ||
            (!seen->chip_as_7 && (seen->command_as_8 || (seen->is_reserved && !seen->even_read)));
    if (*wide || (seen->chip_as_7 && !seen->chip_as_8)) {
        return true;
    }
    if (habit == DECODED_MOSTLY_8 && !seen->even_read) {
        *wide = seen->chip_as_8;
        return *wide && !seen->chip_as_7;
    }
    return !seen->chip_as_8 && (seen->even_read || seen->is_low || habit == DECODED_MOSTLY_7);
}

void decoded_survey_addresses(decoded *self) {
    const evidence seen = gather(self);
    bool *const wide = &self->i2c.wide;
    if (self->input->options.address_bits != 0) {
        *wide = self->input->options.address_bits == 8;
    } else if (seen.first != NULL && !judge(&seen, self->tool.width, wide)) {
        const unsigned written = decoded_peek_byte(self, seen.first);
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_ADDRESS,
                            "Addresses were taken to have %d bits, which makes 0x%02X the device "
                            "0x%02X, but nothing rules out %d bits and the device 0x%02X. Give "
                            "--address-bits 7 or --address-bits 8.",
                            7 + *wide, written, written >> *wide, 8 - *wide, written >> !*wide);
    }
}

uint8_t decoded_peek_address(const decoded *self, const decoded_event *event) {
    const unsigned written = decoded_peek_byte(self, event);
    return (uint8_t)((self->i2c.wide ? written & 0xFE : written << 1) | is_read(event));
}

bool decoded_take_address(decoded *self, const decoded_event *event, uint8_t *address) {
    const bool is_given = self->input->options.address_bits != 0;
    bool *const wide = &self->i2c.wide;
    uint8_t written = 0;
    if (!decoded_take_byte(self, event, &written)) {
        return false;
    }
    if (*wide ? !is_read(event) && written % 2 == 1 : written > LAST_DEVICE) {
        if (is_given) {
            return decoded_fail(self, event->line,
                                "0x%02X is not the address of this message in %d bits; check "
                                "--address-bits",
                                written, 7 + *wide);
        }
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_ADDRESS,
                            "Addresses were taken to have %d bits, but 0x%02X in line %" PRIu64
                            " cannot. Give --address-bits %d.",
                            7 + *wide, written, event->line, 8 - *wide);
        *wide = true;
    }
    *address = decoded_peek_address(self, event);
    return true;
}
