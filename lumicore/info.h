/// Names and meanings of a chip's registers, fields and LEDs, for people.
///
/// Everything here lives in files named *info.c, to which no role refers: firmware that does not
/// ask for a name links none.
#ifndef LUMICORE_INFO_H
#define LUMICORE_INFO_H

#include <lumicore/regmap.h>
#include <lumicore/text.h>

LUMI_BEGIN_API

/// What a field's values stand for. Exactly one of `names`, `unit` and `bit_prefix` is set.
typedef struct lumi_meaning {
    /// A name for each value from 0. Those past the end, and NULL ones, are "reserved".
    const char *const *names;
    uint8_t name_count;

    /// A quantity: (value * multiplier + offset) / divisor, rounded, of which the last `decimals`
    /// digits stand behind the point.
    const char *unit;
    int32_t multiplier;
    int32_t offset;
    int32_t divisor;
    uint8_t decimals;

    /// A set of things, one a bit: "OUT" and 7 name bit 0 OUT7.
    const char *bit_prefix;
    uint8_t first_bit;
} lumi_meaning;

typedef struct lumi_field_info {
    const char *name; ///< Unique in its chip, but for the two parts of a split value.
    const char *summary;
    const lumi_meaning *meaning; ///< NULL for a plain number.
    lumi_field field;
    /// A value split over two registers has an entry in each. The one with its high bits names
    /// the other as `low`, and the other way round. Otherwise both are 0.
    lumi_field low;
    lumi_field high;
} lumi_field_info;

typedef struct lumi_register_info {
    const char *name;
    const char *summary;
    const lumi_field_info *fields; ///< Highest bits first. None for a block of plain bytes.
    uint8_t field_count;
    uint8_t size; ///< In bytes.
    uint16_t address;
} lumi_register_info;

/// One side of an LED matrix: "CS", 1 and 8 stand for CS1 to CS8.
typedef struct lumi_axis {
    const char *prefix;
    uint8_t first;
    uint8_t count;
} lumi_axis;

/// How a setting bears on an LED's current, unless a mode or another factor keeps it from counting.
typedef enum lumi_factor_role {
    LUMI_FACTOR_GAIN = 0,    ///< The higher the brighter, and dark at 0.
    LUMI_FACTOR_ENABLE = 1,  ///< Dark at 0.
    LUMI_FACTOR_DISABLE = 2, ///< Dark unless 0.
    LUMI_FACTOR_RANGE = 3,   ///< It changes the current, but never to 0.
    LUMI_FACTOR_MODE = 4,    ///< It decides which of the other factors count, or how.
    /// A gain or an enable for one of several cells or frames. The LED is dark if each has a 0.
    LUMI_FACTOR_SHARE = 5
} lumi_factor_role;

/// A setting on which an LED's current depends, on a healthy board in normal operation.
typedef struct lumi_factor {
    lumi_field field;
    lumi_field low; ///< The low bits of a value that is split over two registers; otherwise 0.
    lumi_factor_role role;
    /// Firmware asks for this LED's light by making it other than 0: its PWM, or a breath mode.
    bool is_brightness;
} lumi_factor;

typedef struct lumi_chip_info {
    const char *name;
    const char *summary;
    const lumi_regmap *map;
    const lumi_register_info *registers; ///< By rising address.
    uint16_t register_count;
    /// LEDs count from 0, row by row. A chip without rows has one, with a NULL prefix.
    lumi_axis rows;
    lumi_axis columns;
    /// For lumi_led_factor(), which has checked `led`. May be NULL.
    bool (*factor)(const struct lumi_chip_info *chip, unsigned led, unsigned index,
                   lumi_factor *factor);
} lumi_chip_info;

/// For tables in C: the initialisers of `names` and `name_count`.
#define LUMI_NAMES(...)                                                                            \
    .names = (const char *const[]){__VA_ARGS__},                                                   \
    .name_count = LUMI_COUNT(((const char *const[]){__VA_ARGS__}))

/// For tables in C: the initialisers of `fields` and `field_count`.
#define LUMI_FIELDS(...)                                                                           \
    (const lumi_field_info[]){__VA_ARGS__}, LUMI_COUNT(((const lumi_field_info[]){__VA_ARGS__}))

/// Whether two names are the same but for ASCII letter case.
bool lumi_same_name(const char *first, const char *second);

/// The register that holds the byte at `address`, or NULL. A NULL `chip` has none.
const lumi_register_info *lumi_register_at(const lumi_chip_info *chip, uint16_t address);

/// The register of that name in any letter case, or NULL.
const lumi_register_info *lumi_register_named(const lumi_chip_info *chip, const char *name);

/// The field of that name in any letter case, or NULL. Of a split value, the high part.
const lumi_field_info *lumi_field_named(const lumi_chip_info *chip, const char *name);

/// The entry of exactly that field, or NULL if its bits have no name of their own.
const lumi_field_info *lumi_field_at(const lumi_chip_info *chip, lumi_field field);

/// The width of the whole value in bits: of both parts, if it is split.
unsigned lumi_value_width(const lumi_field_info *field);

static inline unsigned lumi_led_count(const lumi_chip_info *chip) {
    return (unsigned)chip->rows.count * chip->columns.count;
}

/// An LED's factors one by one from 0: those of the whole chip, and then its own. Of modes that
/// would each light it, the earlier is the likelier cause. False after the last, or without the
/// LED.
static inline bool lumi_led_factor(const lumi_chip_info *chip, unsigned led, unsigned index,
                                   lumi_factor *factor) {
    return chip->factor != NULL && led < lumi_led_count(chip) &&
           chip->factor(chip, led, index, factor);
}

/// "OUT1" or "SW1.CS1", as the datasheet calls the LED.
void lumi_text_add_led(lumi_text *text, const lumi_chip_info *chip, unsigned led);

/// "SYSCFG", "PWM+0x12" inside a wider register, or "0x5A" if `chip` is NULL or lists none there.
void lumi_text_add_register(lumi_text *text, const lumi_chip_info *chip, uint16_t address);

/// "GCC" or "SCA1", as the datasheet calls the field, or the whole value of which it is a part.
/// Bits that have no name of their own go by their place: "PWM+0x12", "CONFIG[7]" or "CONFIG[7:6]".
void lumi_text_add_field(lumi_text *text, const lumi_chip_info *chip, lumi_field field);

/// What `value` stands for: "128 ms", "12.5%" or "OUT1 OUT3".
void lumi_text_add_meaning(lumi_text *text, const lumi_meaning *meaning, uint32_t value);

LUMI_END_API

#endif
