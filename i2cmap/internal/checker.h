/// How the rules of the LED matrix join the checker.
#ifndef I2CMAP_INTERNAL_CHECKER_H
#define I2CMAP_INTERNAL_CHECKER_H

#include <i2cmap/checker.h>

/// `subject` is the register or the LED. Of one kind, only an event's first report counts.
void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned subject, unsigned value,
                   unsigned wanted);

/// Starts over, knowing nothing or that the chip was just reset.
void i2cmap_matrix_check_begin(i2cmap_checker *self, bool reset);

/// `self->now_` has moved.
void i2cmap_matrix_check_time(i2cmap_checker *self);

/// For registers that allow the access.
void i2cmap_matrix_check_write(i2cmap_checker *self, uint16_t address, uint8_t value);
void i2cmap_matrix_check_read(i2cmap_checker *self, uint16_t address);

void i2cmap_matrix_check_end(i2cmap_checker *self);

#endif
