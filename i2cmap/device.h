/// Is a chip: takes the events of an I2C target peripheral, and answers as the chip would.
/// This is the paging and the registers. matrix_device.h has the library's LEDs and pins.
#ifndef I2CMAP_DEVICE_H
#define I2CMAP_DEVICE_H

#include <i2cmap/matrix.h>
#include <lumicore/status.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

/// A chip and what it does by itself. For a chip of your own: `{&chip, NULL}`.
typedef struct i2cmap_model {
    const i2cmap_chip *chip;
    const struct i2cmap_behaviour *behaviour_; ///< Private.
} i2cmap_model;

typedef struct i2cmap_device_config {
    /// A byte for each register in the chip's map, such as I2CMAP_MATRIX_REGISTERS. Required, and
    /// must outlive the device.
    uint8_t *memory;
    size_t memory_size;
    uint8_t device;      ///< Its 7-bit address. 0 is the chip's lowest.
    uint32_t riset_ohms; ///< 0 is that of the datasheet's examples: mostly 20 kilohms.
} i2cmap_device_config;

/// No chip of the library has more.
#define I2CMAP_MOST_LEDS_ 352U

/// Its members are private.
typedef struct i2cmap_device {
    const i2cmap_model *model_;
    uint8_t *slots_;
    uint32_t riset_ohms_;
    lumi_us now_;
    bool has_time_;
    uint8_t device_;
    uint8_t phase_;
    uint8_t page_;
    uint8_t lock_;
    uint16_t pointer_;

    // What a reset clears.
    struct i2cmap_device_timers {
        union {
            struct i2cmap_device_breath {
                uint64_t left;     // Microseconds until it finishes; 0 if it has, or never will.
                uint32_t position; // Microseconds since the start of T1.
                uint8_t timing[4]; // Its registers as last committed.
                bool finished;
            } breaths[3];
            uint32_t clocks[8]; // For a model without breaths, which names them.
        } own;
        uint16_t detection_left;
        uint16_t pin_low_for;
        uint8_t detection_code;
        bool detection_spoiled;
        uint8_t eighths; // Of a microsecond, which the breaths have not had yet.
    } timers_;
    // What lies outside the chip.
    uint8_t faults_[2][I2CMAP_MOST_LEDS_ / 8]; // Open and shorted.
    uint8_t audio_level_;
    bool shutdown_pin_low_;
} i2cmap_device;

/// Powers the chip on. Fails with LUMI_ERROR_ARGUMENT if its description breaks a rule of chip.h,
/// LUMI_ERROR_DEVICE if it cannot have the address, and LUMI_ERROR_BUFFER for too little memory.
LUMI_MUST_USE lumi_status i2cmap_device_init(i2cmap_device *self, const i2cmap_model *model,
                                             const i2cmap_device_config *config);

/// As after init, but injected conditions and the clock stay.
void i2cmap_device_power_cycle(i2cmap_device *self);

/// A start or repeated start. A peripheral that reports only the address may leave it out.
void i2cmap_device_start(i2cmap_device *self);

/// The byte behind a start: an address times 2, plus 1 for a read. True is ACK.
LUMI_MUST_USE bool i2cmap_device_address(i2cmap_device *self, uint8_t byte);

/// A written byte, which acts at once. True is ACK: it is for every byte of a write to this
/// device, also one that the chip has no use for.
LUMI_MUST_USE bool i2cmap_device_feed(i2cmap_device *self, uint8_t byte);

/// The next byte of a read; 0xFF, a released line, unless this device is being read.
/// Reading can act, so do not fetch a byte that the controller has not asked for.
uint8_t i2cmap_device_read(i2cmap_device *self);

void i2cmap_device_stop(i2cmap_device *self);

/// Lets time pass, at a cost that does not depend on how much. The first call sets the clock.
void i2cmap_device_advance(i2cmap_device *self, lumi_us now);

/// A register without side effects, even a write-only one. 0 if the chip has none there.
uint8_t i2cmap_device_peek(const i2cmap_device *self, uint16_t address);

/// Sets a register from the chip's side, without side effects: how a chip of your own reports its
/// status. Does nothing if the chip has none there.
void i2cmap_device_poke(i2cmap_device *self, uint16_t address, uint8_t value);

LUMI_END_API

#endif
