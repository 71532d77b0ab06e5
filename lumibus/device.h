/// A LumiBus chip: bytes, breaks, time and injected conditions in; replies, FAULTB and LED currents
/// out. docs/lumibus-device.md lists what it assumes where the datasheets are silent.
///
/// Its clock starts with the first lumibus_device_advance(), and everything else happens at the
/// time given there last. Without that call, no time passes.
#ifndef LUMIBUS_DEVICE_H
#define LUMIBUS_DEVICE_H

#include <lumibus/chip.h>
#include <lumibus/parser.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

/// The board around the chip. Zero is the default of every member.
typedef struct lumibus_device_config {
    uint8_t device;         ///< 0 to 63; see lumibus_strapped_device().
    uint8_t fail_safe_mode; ///< The FSMD strap: 0 (no watchdog) to 3.
    uint16_t turnaround_us; ///< From a command's end to the reply. 0 is 2 us, two bits at 1 Mbit/s.
    uint32_t riset_ohms;    ///< 0 is 10 kΩ. Far less than that acts as a short.
} lumibus_device_config;

/// The world around the chip. Start from lumibus_device_conditions(), which is healthy at first.
typedef struct lumibus_conditions {
    uint32_t open; ///< Strings, one bit an LED.
    uint32_t shorted;
    uint32_t single_shorted;
    bool iset_short;
    bool iset_open;
    bool fault_pin_pulled;  ///< By another chip on the same wire.
    uint8_t otp_bit_errors; ///< IS32LT3132.
    int16_t celsius;        ///< Of the junction: 25.
    uint16_t supply_mv;     ///< 12000. Below 3.7 V the chip is off.
    uint16_t adjr_mv;       ///< IS32LT3138's analog dimming: 2000, which is none.
    uint16_t string_mv[12]; ///< IS32LT3132: what its ADC finds on a lit, sound string: 6000.
} lumibus_conditions;

/// What the device sends.
typedef struct lumibus_reply {
    const uint8_t *bytes; ///< Valid until the next call on the device.
    size_t size;          ///< 0 if there is nothing to send.
    lumi_us due;          ///< Not before this.
} lumibus_reply;

typedef struct lumibus_device {
    // Private. Small members come first, where a microcontroller reaches them cheaply.
    const lumibus_model *model_;
    lumibus_device_config config_;
    lumi_us now_;
    bool clock_runs_;
    bool powered_;
    bool burned_;

    struct lumibus_device_memory { // What a power cycle clears.
        uint8_t keys;              // How many of the unlock keys have come.
        uint8_t hearing;
        bool overheated;
        bool pin_low;

        // What the chips keep in different places, as it applies just now.
        struct lumibus_device_settings {
            uint8_t fail_safe; // The mode that it is in, or 0.
            uint8_t roll_off;  // TROF.
            bool eight_bit;
            bool fail_safe_dc;
            bool all_fail; // A fault switches the other outputs off.
            bool single_short_latches;
            bool pulls_pin; // For a cause of the chip's own.
            uint16_t gain;  // Full current is this times `reference_mv` over RISET.
            uint16_t reference_mv;
            uint16_t reported;    // The faults, other than those of LEDs, that reach FAULTB.
            uint16_t pwm_periods; // So many fit into `pwm_time`.
            lumi_us pwm_time;
        } settings;

        uint32_t dark;    // LEDs that a fault switches off.
        uint32_t reduced; // LEDs that a fault holds at 4 mA.
        lumi_us silence;  // Since the watchdog was fed.
        lumi_us unfed;    // Since the window watchdog was.
        lumi_us pin_in;   // These three count down; 0 is stopped.
        lumi_us adc_in;
        lumi_us otp_in;
        uint8_t otp[16]; // OTP_CTRL to W_PROTECT_A.
        uint8_t registers[LUMIBUS_REGISTER_COUNT];
        uint8_t latched[LUMIBUS_REGISTER_COUNT]; // As at the last Update.
    } memory_;

    lumibus_conditions conditions_;
    uint8_t reply_[LUMIBUS_MAX_FRAME];
    uint8_t fuses_[13];

    /// Public: the caller may read and reset its counters.
    lumibus_parser parser;
} lumibus_device;

/// Powers on a new chip, such as `&is32lt3138_model`. It is deaf until its first bus reset.
/// Fails with LUMI_ERROR_DEVICE or LUMI_ERROR_ARGUMENT for a bad `device` or `fail_safe_mode`.
LUMI_MUST_USE lumi_status lumibus_device_init(lumibus_device *self, const lumibus_model *model,
                                              const lumibus_device_config *config);

/// Lets time pass. The cost does not depend on how much.
void lumibus_device_advance(lumibus_device *self, lumi_us now);

/// Takes received bytes up to the end of the next frame, and returns how many it took: at least
/// one, if there is one. It may be fed all that is on the bus, its own replies included.
LUMI_MUST_USE size_t lumibus_device_feed(lumibus_device *self, const uint8_t *bytes, size_t size,
                                         lumibus_reply *reply);

/// Reports a break, in place of the 00 that a UART makes of it. If the next byte is not the sync
/// byte, the chip is deaf until another break.
void lumibus_device_break(lumibus_device *self);

/// For many devices behind one parser: acts on that parser's event, in place of feed and break.
/// A bus reset is an event with LUMI_OK and LUMIBUS_BUS_RESET.
void lumibus_device_handle(lumibus_device *self, const lumibus_event *event, lumibus_reply *reply);

static inline const lumibus_conditions *lumibus_device_conditions(const lumibus_device *self) {
    return &self->conditions_;
}

/// Replaces the conditions, which hold until they are replaced again.
void lumibus_device_inject(lumibus_device *self, const lumibus_conditions *conditions);

/// Takes the supply away and brings it back. Only one-time memory and the conditions stay.
void lumibus_device_power_cycle(lumibus_device *self);

/// The average current that an output drives, also into an open string. 0 if there is no such LED.
lumi_na lumibus_device_current(const lumibus_device *self, unsigned led);

/// Whether this chip pulls FAULTB low.
bool lumibus_device_fault_pin_low(const lumibus_device *self);

/// The LUMIBUS_FAULT_* flags that it has latched. A watchdog's flag means that it is in fail-safe.
unsigned lumibus_device_faults(const lumibus_device *self);

/// What a read of that register would give.
uint8_t lumibus_device_peek(const lumibus_device *self, uint16_t address);

LUMI_END_API

#endif
