/// What is asked of one chip, and the currents that its datasheet then gives. Plainly written, from
/// the tables of bits, with nothing of the host or the models.
#ifndef TEST_SUPPORT_VSB_PICTURE_H
#define TEST_SUPPORT_VSB_PICTURE_H

#include <vsb/device.h>

/// The board is hot, so that the IS31FL3749's thermal roll-off is a factor too.
#define VSB_PICTURE_CELSIUS 110

typedef struct vsb_picture {
    bool matrix; ///< IS31FL3749, or else IS32FL3268.
    uint64_t fc0, fc1;
    uint8_t scaling[96];
    uint16_t pwm[96];
} vsb_picture;

/// As a new host has it.
vsb_picture vsb_picture_new(bool matrix);

/// What a chip holds. The second leaves out scaling and PWM.
vsb_picture vsb_picture_held(bool matrix, const vsb_device *device);
vsb_picture vsb_picture_held_settings(bool matrix, const vsb_device *device);

/// `field` must be one that can be written.
void vsb_picture_set(vsb_picture *self, lumi_field field, uint32_t value);

/// In nanoamperes, with the default resistor on ISET.
double vsb_picture_current(const vsb_picture *self, unsigned led);

/// The most that an LED may carry while it is tested.
double vsb_picture_glow(const vsb_picture *self);

bool vsb_picture_is_forbidden(const vsb_picture *self);
bool vsb_picture_deghosts_in_shutdown(const vsb_picture *self);
bool vsb_picture_answers_on_do(const vsb_picture *self);
bool vsb_picture_uses_falling_edge(const vsb_picture *self);

/// Whether `held` is just what a chip should hold if `self` is asked for.
bool vsb_picture_is_held(const vsb_picture *self, const vsb_picture *held);

#endif
