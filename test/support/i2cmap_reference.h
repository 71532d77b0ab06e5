/// What the datasheets say of the paged chips' LEDs, written plainly and without the library.
/// A picture is an array of REFERENCE_ADDRESSES registers, by page and number.
#ifndef TEST_SUPPORT_I2CMAP_REFERENCE_H
#define TEST_SUPPORT_I2CMAP_REFERENCE_H

#include <i2cmap/device.h>

#define REFERENCE_ADDRESSES 0xC00
#define REFERENCE_LEDS 351
#define REFERENCE_NO_CELL 0xFFFFU

typedef struct reference_led {
    unsigned row;
    unsigned cell_count;
    unsigned cells[4];
} reference_led;

/// A setting of the whole chip, and its values in two pictures that are both allowed and lit.
typedef struct reference_knob {
    lumi_field field;
    uint32_t values[2];
} reference_knob;

/// The chips that have the same registers. A function is NULL if they have no such thing.
typedef struct reference_family {
    /// With the resistor of the datasheet's examples. Whatever moves is at its peak.
    double (*nanoamperes)(const uint8_t *picture, const reference_led *led);
    double glow; ///< The most that a detection may cause in a cell; 0 if there is none.
    /// Whether the LED can light at all, and so be tested.
    bool (*is_scanned)(const uint8_t *picture, const reference_led *led);

    // The address of a cell's register.
    unsigned (*duty)(const uint8_t *picture, unsigned cell);
    unsigned (*on)(const uint8_t *picture, unsigned cell);
    unsigned (*scaling)(unsigned cell);
    unsigned (*mode)(unsigned cell);
    /// The one cell that a register concerns, or REFERENCE_NO_CELL.
    unsigned (*cell_at)(unsigned address);

    lumi_field wake;
    lumi_field animation; ///< At 1 the chip moves by itself. May be 0.
    unsigned status;      ///< A read clears it.
    unsigned reset;       ///< Or 0.
    unsigned timing;      ///< Twelve registers, and then the one that commits them; or 0.
    /// The cells hold anything at power-on, and this gives them some such thing.
    void (*scramble)(i2cmap_device *device);
    bool (*moves)(const uint8_t *picture);
    unsigned check_bytes; ///< The most that a check takes in writes of 32.
} reference_family;

typedef struct reference_chip {
    const char *name;
    const reference_family *family;
    unsigned rows, columns;
    unsigned (*first_cell)(unsigned sw, unsigned cs);
    unsigned cell_count;
    /// Whether every field has a code that the datasheet lists.
    bool (*is_available)(const uint8_t *picture);
    /// Whether it forbids these settings with this timing. Clearing `animation` ends that.
    bool (*is_forbidden)(const uint8_t *picture, const uint8_t *timing);
    const reference_knob *knobs; ///< Up to one with no field.
} reference_chip;

/// Aborts if it has none for a chip of the catalog. NULL for a made-up chip.
const reference_chip *reference_of(const i2cmap_model *model);

/// Returns how many LEDs the chip has: none if it is NULL.
unsigned reference_leds(const reference_chip *chip, reference_led leds[REFERENCE_LEDS]);

static inline bool reference_bit(const uint8_t *picture, unsigned address, unsigned bit) {
    return (picture[address] >> bit & 1) != 0;
}

// These do to a picture what the host's setters promise.
void reference_set_field(uint8_t *picture, lumi_field field, uint32_t value);
void reference_set_on(const reference_family *family, uint8_t *picture, const reference_led *led,
                      bool on);
void reference_set_half_steps(const reference_family *family, uint8_t *picture,
                              const reference_led *led, unsigned half_steps);
void reference_set_mode(const reference_family *family, uint8_t *picture, const reference_led *led,
                        unsigned mode);

// Each family's file has its chips, up to one without a name.
extern const reference_chip reference_matrix_chips[];
extern const reference_chip reference_is31fl3741[];
extern const reference_chip reference_is31fl3731[];

#endif
