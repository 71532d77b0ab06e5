/// One chip, as a model: its registers, faults and LED currents. chain.h puts it on the bus.
#ifndef VSB_DEVICE_H
#define VSB_DEVICE_H

#include <lumicore/units.h>
#include <vsb/frame.h>

LUMI_BEGIN_API

typedef struct vsb_device_config {
    uint32_t riset_ohms; ///< 0 is 5.6 kΩ for the IS32FL3268, and 1 kΩ for the IS31FL3749.
} vsb_device_config;

/// The world around a chip. All zero is a healthy board.
typedef struct vsb_conditions {
    uint32_t open[VSB_MAX_ROWS]; ///< A bit for each column.
    uint32_t shorted[VSB_MAX_ROWS];
    int16_t celsius;
    uint8_t overloaded_rows; ///< IS31FL3749: a bit for each PSW that draws too much.
    bool iset_short;
    bool disabled; ///< BLANK or SDB is low.
} vsb_conditions;

/// Its members are private.
typedef struct vsb_device {
    const vsb_model *model_;
    uint32_t riset_ohms_;
    vsb_conditions conditions_;
    lumi_us now_;
    lumi_us show_at_;
    bool showing_later_;
    bool hot_;

    uint8_t settings_[2 * VSB_WORD_SIZE];
    struct vsb_device_picture {
        uint8_t pwm[VSB_MAX_ROWS][VSB_PWM_SIZE];
        uint8_t scaling[VSB_MAX_ROWS][VSB_SCALING_SIZE];
    } written_, shown_;
    uint32_t open_, shorted_;
    uint8_t flags_;

    uint8_t frame_[VSB_MAX_FRAME]; // Its part of the transfer under way.
    uint8_t answer_[VSB_WORD_SIZE];
} vsb_device;

/// A chip just after power-on, on a healthy board. `config` may be NULL.
void vsb_device_init(vsb_device *self, const vsb_model *model, const vsb_device_config *config);

/// Tells the time, at which the next latch is then taken to happen. Only an IS32FL3268 with
/// AUTO_UPD needs it. Any gap costs the same.
void vsb_device_advance(vsb_device *self, lumi_us now);

/// Replaces the conditions. A fault that the chip detects stays flagged until Clear.
void vsb_device_inject(vsb_device *self, const vsb_conditions *conditions);

/// Registers and flags go back to power-on. The conditions stay.
void vsb_device_power_cycle(vsb_device *self);

/// The average current of an LED; 0 if there is no such LED.
lumi_na vsb_device_current(const vsb_device *self, unsigned led);

/// INTB or FAULTB.
bool vsb_device_fault_pin_low(const vsb_device *self);

/// A register byte as last written or flagged, even if the bus cannot read it; 0 if there is none.
uint8_t vsb_device_peek(const vsb_device *self, uint16_t address);

LUMI_END_API

#endif
