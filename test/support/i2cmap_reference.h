/// What the datasheets say of the paged chips' LEDs, written plainly and without the library.
/// A picture is an array of REFERENCE_ADDRESSES registers, by page and number.
#ifndef TEST_SUPPORT_I2CMAP_REFERENCE_H
#define TEST_SUPPORT_I2CMAP_REFERENCE_H

#include <i2cmap/device.h>

#define REFERENCE_ADDRESSES 0x800

typedef struct reference_led {
    unsigned cell_count;
    unsigned cells[4];
} reference_led;

/// Returns how many LEDs the chip has: none if it is made up.
unsigned reference_leds(const i2cmap_model *model, reference_led leds[I2CMAP_MAX_LEDS]);

/// In steps of GCC times PWM of one cell. A breathing LED is at its peak.
uint32_t reference_light(const uint8_t *picture, const reference_led *led);

/// The most that a detection may cause.
uint32_t reference_glow(const reference_led *led);

/// With RISET at 20 kilohms.
double reference_nanoamperes(uint32_t light);

bool reference_breathes(const uint8_t *picture);

/// Whether T2, T4 and LE of every mode have codes that the datasheet lists.
bool reference_is_available(const uint8_t *picture);

// These do to a picture what the host's setters promise.
void reference_set_field(uint8_t *picture, lumi_field field, uint32_t value);
void reference_set_on(uint8_t *picture, const reference_led *led, bool on);
void reference_set_half_steps(uint8_t *picture, const reference_led *led, unsigned half_steps);
void reference_set_mode(uint8_t *picture, const reference_led *led, unsigned mode);

#endif
