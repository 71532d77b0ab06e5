/// Where each chip keeps what all of them have. `registers` is always an image from address 0.
#ifndef LUMIBUS_INTERNAL_CHIP_H
#define LUMIBUS_INTERNAL_CHIP_H

#include <lumibus/chip.h>
#include <lumicore/units.h>

/// The same on every chip.
enum {
    CHIP_CONFIG = 0x00,
    CHIP_DC_PWM = 0x01, ///< In CONFIG.
    CHIP_GC_CTRL = 0x01,
    CHIP_GCC = 0x3F,
    CHIP_SSCEN = 0x80, ///< In SYSCFG.
    CHIP_ACKEN = 0x10,
    CHIP_PWR = 0x01,
    CHIP_FEED = 0x40,          ///< In the window watchdog's register.
    CHIP_WIDEST_WINDOW = 0x38, ///< From 8 to 1024 ms.
    CHIP_FIRST_ONE_TIME = 0xAD,
    CHIP_UNLOCK = 0xFC, ///< Of one-time memory. It takes these two keys.
    CHIP_FIRST_KEY = 0xA5,
    CHIP_SECOND_KEY = 0x69,
    CHIP_LOAD_COMMAND = 0xB1, ///< For CHIP_FIRST_ONE_TIME.
    CHIP_ECC_STATUS = 0xAF,
    CHIP_UNCORRECTABLE = 0x40,
    CHIP_ZONE = 0xB0, ///< The registers that a burn makes lasting.
    CHIP_ZONE_SSCEN = 0x08,
    CHIP_PROTECTED = 0xFF,
    CHIP_BOTH_SHORTS = 0x14, ///< SDE and SLSDE, in `detect`.

    // Counted from CHIP_ZONE.
    CHIP_ZONE_FREQUENCY = 0, ///< In the same bits as `frequency`.
    CHIP_ZONE_SPREAD = 2,
    CHIP_ZONE_ECC = 11, ///< This and the next cannot be read.
    CHIP_ZONE_PROTECTION = 12,

    // Counted from `detect`.
    CHIP_THRESHOLDS = -1,
    CHIP_REACTION = 1,
    CHIP_LED_FAULTS = 2, ///< Shorted, open, single-LED short: each six LEDs a register.

    CHIP_FAIL_SAFE_FAULTS = LUMIBUS_FAULT_WATCHDOG | LUMIBUS_FAULT_WINDOW_WATCHDOG
};

/// A setting that acts when it is written, not on Update, and is the safer the nearer it is to a
/// range of values: mostly because the LEDs are dimmer there.
typedef struct chip_dimmer {
    lumi_field field;
    uint8_t safest_from;
    uint8_t safest_to;
} chip_dimmer;

/// How far a value is from the safest ones.
static inline unsigned chip_risk(const chip_dimmer *dimmer, unsigned value) {
    return value < dimmer->safest_from ? dimmer->safest_from - value
           : value > dimmer->safest_to ? value - dimmer->safest_to
                                       : 0;
}

struct lumibus_chip {
    lumi_regmap map;
    const chip_dimmer *dimmers; ///< LUMIBUS_DIMMERS_ of them.
    lumi_field frequency;       ///< All that decides the PWM frequency. A dimmer.
    /// Whether SSCEN is allowed with a value of `frequency`.
    bool (*may_spread)(unsigned frequency);
    lumi_field reserved; ///< Its highest value is never allowed. 0 if there is no such field.
    /// Bits among the settings that are none: they act and clear themselves, or show a status.
    lumi_field passing[2];
    lumi_field watchdog;
    lumi_field adc_enable; ///< It must be set before `adc_start`. Both are 0 without an ADC.
    lumi_field adc_start;
    uint16_t faults[12]; ///< What each bit from `flags` on stands for.
    uint8_t led_count;
    uint8_t flag_size;
    uint8_t burn_command;   ///< For CHIP_FIRST_ONE_TIME, on a chip that has that register.
    uint8_t latched_config; ///< The bits of CONFIG that wait for Update.

    // Addresses.
    uint8_t scaling;
    uint8_t pwm_high;
    uint8_t pwm_low; ///< 0 where two LEDs' low bits share the register behind their high bits.
    uint8_t syscfg;
    uint8_t detect; ///< FLT_DET_EN.
    uint8_t flags;
    uint8_t crc_errors;
    uint8_t window; ///< Of the window watchdog; 0 if there is none.
};

/// No LumiBus field is wider than its register, so this is cheaper than lumi_field_get().
static inline unsigned chip_field(const uint8_t *registers, lumi_field field) {
    return (unsigned)(registers[lumi_field_address(field)] & lumi_field_mask(field)) >>
           lumi_field_shift(field);
}

static inline void chip_set_field(uint8_t *registers, lumi_field field, unsigned value) {
    uint8_t *byte = &registers[lumi_field_address(field)];
    *byte =
        (uint8_t)((*byte & ~(unsigned)lumi_field_mask(field)) | value << lumi_field_shift(field));
}

/// Gives a dimmer in `registers` its value in `held`, if that is the safer. True if it was.
static inline bool chip_keep_safer(const chip_dimmer *dimmer, const uint8_t *held,
                                   uint8_t *registers) {
    const unsigned kept = chip_field(held, dimmer->field);
    const unsigned other = chip_field(registers, dimmer->field);
    const bool is_safer = kept != other && chip_risk(dimmer, kept) < chip_risk(dimmer, other);
    if (is_safer) {
        chip_set_field(registers, dimmer->field, kept);
    }
    return is_safer;
}

static inline bool chip_holds_reserved(const lumibus_chip *chip, const uint8_t *registers) {
    return chip->reserved != 0 &&
           chip_field(registers, chip->reserved) == lumi_field_max(chip->reserved);
}

/// What is left of a watchdog's time, or of any other.
static inline lumi_us chip_time_left(lumi_us limit, lumi_us age) {
    return age < limit ? limit - age : 0;
}

/// The time that a watchdog's three-bit setting stands for.
static inline lumi_us chip_watchdog_time(unsigned setting) {
    return UINT32_C(8000) << (setting & 7U);
}

static inline lumi_us chip_window_opens(uint8_t window) {
    return chip_watchdog_time(window);
}

static inline lumi_us chip_window_closes(uint8_t window) {
    return chip_watchdog_time((unsigned)window >> 3);
}

static inline bool chip_has_empty_window(const lumibus_chip *chip, const uint8_t *registers) {
    const unsigned window = registers[chip->window];
    return chip->window != 0 && (window & 7U) >= (window >> 3 & 7U);
}

static inline bool chip_spreads_wrongly(const lumibus_chip *chip, const uint8_t *registers) {
    return (registers[chip->syscfg] & CHIP_SSCEN) != 0 &&
           !chip->may_spread(chip_field(registers, chip->frequency));
}

/// Whether PWM has 8 bits. Those are the dimmest values of `frequency`.
static inline bool chip_drops_low_bits(const lumibus_chip *chip, const uint8_t *registers) {
    const chip_dimmer *dimmer = chip->dimmers;
    while (dimmer->field != chip->frequency) {
        dimmer++;
    }
    return chip_risk(dimmer, chip_field(registers, dimmer->field)) == 0;
}

/// The flags and the count of CRC errors, which a write can only clear.
static inline bool chip_is_fault_record(const lumibus_chip *chip, unsigned address) {
    return address >= chip->flags && address <= chip->crc_errors;
}

/// The bits of a register that hold what was written, as opposed to status, actions and reserved
/// bits.
unsigned lumibus_chip_setting_bits(const lumibus_chip *chip, unsigned address);

/// Sets of register addresses, one bit each.
static inline bool chip_set_has(const uint8_t *set, unsigned address) {
    return ((unsigned)set[address / 8] >> address % 8 & 1U) != 0;
}

/// Puts `count` addresses from `first` in the set, or takes them out.
void lumibus_set_mark(uint8_t *set, unsigned first, unsigned count, bool in);

typedef struct chip_pwm_place {
    uint8_t high;
    uint8_t low;
    uint8_t low_shift;
} chip_pwm_place;

chip_pwm_place lumibus_chip_pwm_place(const lumibus_chip *chip, unsigned led);
unsigned lumibus_chip_pwm(const lumibus_chip *chip, const uint8_t *registers, unsigned led);

/// The faults that the bytes of the flag registers show.
unsigned lumibus_chip_faults(const lumibus_chip *chip, const uint8_t *flags);

/// The bits of the flag registers that stand for `faults`: the first register's in the low byte.
unsigned lumibus_chip_flag_bits(const lumibus_chip *chip, unsigned faults);

#endif
