/// What a LumiBus chip should show, plainly from the datasheets' tables and with no help from the
/// library. `registers` is an image from address 0.
#ifndef TEST_SUPPORT_LUMIBUS_PICTURE_H
#define TEST_SUPPORT_LUMIBUS_PICTURE_H

#include <lumibus/device.h>

/// With 10 kilohms on ISET and nothing amiss.
double picture_nanoamperes(bool is_3138, const uint8_t *registers, unsigned led);

/// Of all that waits for Update and changes the light.
uint32_t picture_latched_digest(bool is_3138, const uint8_t *registers);

/// Of all settings but the window of the IS32LT3132.
uint32_t picture_digest(bool is_3138, const uint8_t *registers);

/// The settings that are in effect in a device.
void picture_in_effect(bool is_3138, const lumibus_device *device,
                       uint8_t registers[LUMIBUS_REGISTER_COUNT]);

bool picture_is_forbidden(bool is_3138, const uint8_t *registers);

#endif
