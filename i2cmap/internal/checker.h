/// The checker's parts. checker.c judges the paging and calls the rules of LEDs; both report.
#ifndef I2CMAP_INTERNAL_CHECKER_H
#define I2CMAP_INTERNAL_CHECKER_H

#include <i2cmap/checker.h>

// ---- checker_report.c ----

/// Of one kind, only an event's first report counts.
void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address, unsigned value,
                   unsigned wanted);

/// `led` is the first of `total` that are alike.
void i2cmap_report_led(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address,
                       unsigned led, unsigned total);

// ---- checker_leds.c: follows the traffic. All but the first are for the library's chips. ----

/// Starts over, knowing nothing or that the chip was just reset.
void i2cmap_check_leds_begin(i2cmap_checker *self, bool reset);

/// `self->now_` has moved.
void i2cmap_check_leds_time(i2cmap_checker *self);

/// For registers that allow the access.
void i2cmap_check_leds_write(i2cmap_checker *self, uint16_t address, uint8_t value);
void i2cmap_check_leds_read(i2cmap_checker *self, uint16_t address);

static inline bool i2cmap_is_known_set(int16_t value, unsigned bits) {
    return value != I2CMAP_UNKNOWN && ((unsigned)value & bits) != 0;
}

// ---- checker_state.c: judges what that has left ----

void i2cmap_check_state(i2cmap_checker *self);

#endif
