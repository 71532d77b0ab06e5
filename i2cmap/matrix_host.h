/// The LEDs of a host whose chip is one of the library's. Global current, the resistors against
/// ghosting and the like are fields for i2cmap_host_set(). An LED lights only out of shutdown, and
/// with its global current and its scaling above 0 if the chip has those; after a reset none holds.
///
/// Each call fails with LUMI_ERROR_UNSUPPORTED if the chip has no such thing, and with
/// LUMI_ERROR_ARGUMENT for an LED, mode or value that it does not have. Breaths are for the chips
/// of matrix.h. On a chip with frames, LEDs are set in the one that the shadow shows as a picture.
#ifndef I2CMAP_MATRIX_HOST_H
#define I2CMAP_MATRIX_HOST_H

#include <i2cmap/host.h>
#include <i2cmap/matrix.h>

LUMI_BEGIN_API

/// Sets SSD, which is 0 for shutdown. The chip keeps its registers.
LUMI_MUST_USE lumi_status i2cmap_host_set_shutdown(i2cmap_host *self, bool shut_down);

/// `led` is from i2cmap_led(). Sets all its cells to `pwm`, and switches them on unless that is 0.
/// They stay on at 0, which spares an animation its page switches. i2cmap_gamma32 and
/// i2cmap_gamma64 give even steps.
LUMI_MUST_USE lumi_status i2cmap_host_set_pwm(i2cmap_host *self, unsigned led, uint8_t pwm);

/// The same in half steps, 0 to 510. Only for LEDs of four cells.
LUMI_MUST_USE lumi_status i2cmap_host_set_fine_pwm(i2cmap_host *self, unsigned led,
                                                   unsigned half_steps);

/// Sets an LED's own share of the global current. No other call changes it.
LUMI_MUST_USE lumi_status i2cmap_host_set_scaling(i2cmap_host *self, unsigned led, uint8_t scaling);

/// Switches all cells of an LED, and keeps its PWM and mode.
LUMI_MUST_USE lumi_status i2cmap_host_set_on(i2cmap_host *self, unsigned led, bool on);

/// Gives an LED to breath mode 1 to 3 and switches it on, or with 0 gives it back to its PWM.
LUMI_MUST_USE lumi_status i2cmap_host_set_mode(i2cmap_host *self, unsigned led, unsigned mode);

/// Each time is 210 ms times a power of two. On a B revision that unit, and every limit here, is
/// scaled by the I2CMAP_PFS in the shadow, so set that first.
typedef struct i2cmap_breath {
    uint32_t rise_ms; ///< T1: up to 26880.
    uint32_t hold_ms; ///< T2: 0, or up to 26880.
    uint32_t fall_ms; ///< T3: up to 26880.
    uint32_t rest_ms; ///< T4: 0, or up to 107520.
    uint16_t loops;   ///< Up to 4095. 0 is endless.
    uint8_t begin;    ///< The phase to begin with: 0 for T1, to 3 for T4.
    bool end_lit;     ///< After the last loop it rests, rises once more and stays.
} i2cmap_breath;

/// Sets the timing of breath mode 1 to 3.
LUMI_MUST_USE lumi_status i2cmap_host_set_breath(i2cmap_host *self, unsigned mode,
                                                 const i2cmap_breath *breath);

// Operations, as in host.h.

/// Sets I2CMAP_B_EN, flushes, and starts all three modes from their beginning by the datasheet's
/// sequence. To stop them, clear I2CMAP_B_EN and flush.
LUMI_MUST_USE lumi_status i2cmap_host_start_breathing(i2cmap_host *self);

/// Tests every LED: lowers the global current to 1, leaves shutdown, switches all LEDs on, runs a
/// detection, waits and reads. Meanwhile any LED may glow, with at most the current of PWM 255
/// at that global current. A flush at its end restores the settings; after a failure the
/// next flush does. `faults` must outlive the operation, and is complete only with LUMI_OK.
/// Fails with LUMI_ERROR_BUFFER for a chip of more than I2CMAP_MAX_LEDS.
///
/// It tests twice, and takes results that differ as a power loss. So no single mishap makes them
/// wrong: that takes one in each test, both without a sign and to the same effect.
LUMI_MUST_USE lumi_status i2cmap_host_detect_faults(i2cmap_host *self, i2cmap_faults *faults);

/// The same for any number of LEDs. `open` and `shorted` have `size` bytes each, and get a bit an
/// LED as in i2cmap_faults. Fails with LUMI_ERROR_BUFFER if that is too few.
LUMI_MUST_USE lumi_status i2cmap_host_detect_faults_into(i2cmap_host *self, uint8_t *open,
                                                         uint8_t *shorted, size_t size);

/// Reads the register that says why INTB is low, which clears that. `status` must outlive the
/// operation. On a chip of matrix.h its bits are lumi_field_mask() of I2CMAP_OB, I2CMAP_SB and
/// I2CMAP_ABM().
LUMI_MUST_USE lumi_status i2cmap_host_read_interrupts(i2cmap_host *self, uint8_t *status);

LUMI_END_API

#endif
