/// Finds what the traffic to one device does wrong, from the sniffer's events.
///
///     i2cmap_checker_put(&checker, &event, now);
///     while (i2cmap_checker_take(&checker, &finding)) handle(&finding);
///
/// A register that it has not seen written or reset may hold anything. Only if the traffic makes
/// all but one of the settings that light an LED (on or scaling, SSD, GCC) does it warn of what is
/// missing.
///
/// A wrong operation is reported at once, and each kind at most I2CMAP_CHECKER_REPEATS times.
/// A wrong state is reported once, at the end, since any may be passed on the way to a right one.
#ifndef I2CMAP_CHECKER_H
#define I2CMAP_CHECKER_H

#include <i2cmap/event.h>
#include <i2cmap/matrix.h>
#include <lumicore/finding.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

#define I2CMAP_CHECKER_REPEATS 10U

/// The `kind` of a lumi_finding.
typedef enum i2cmap_finding_kind {
    // Errors.
    I2CMAP_FINDING_BYTE_REFUSED = 0,
    I2CMAP_FINDING_ADDRESS_REFUSED = 1,
    I2CMAP_FINDING_PAGE_LOCKED = 2,
    I2CMAP_FINDING_BAD_PAGE = 3,
    I2CMAP_FINDING_PAST_END = 4,
    I2CMAP_FINDING_PAST_LAST = 5,
    I2CMAP_FINDING_READ_ONLY = 6,
    // Warnings.
    I2CMAP_FINDING_NO_ANSWER = 7,
    I2CMAP_FINDING_NO_KEY_SEEN = 8,
    I2CMAP_FINDING_WRITE_ONLY = 9,
    I2CMAP_FINDING_READ_UNLISTED = 10,
    I2CMAP_FINDING_RESERVED_BITS = 11,
    // Warnings about an LED matrix.
    I2CMAP_FINDING_RESERVED_VALUE = 12,
    I2CMAP_FINDING_READ_TOO_EARLY = 13,
    I2CMAP_FINDING_NO_DETECTION = 14,
    I2CMAP_FINDING_DETECTION_CURRENT = 15,
    I2CMAP_FINDING_PARTIAL_ON = 16,
    I2CMAP_FINDING_PARTIAL_MODE = 17,
    I2CMAP_FINDING_PARTIAL_PWM = 18,
    I2CMAP_FINDING_LED_OFF = 19,
    I2CMAP_FINDING_NO_SWITCH_SEEN = 20,
    I2CMAP_FINDING_SHUTDOWN = 21,
    I2CMAP_FINDING_NO_WAKE_SEEN = 22,
    I2CMAP_FINDING_ZERO_CURRENT = 23,
    I2CMAP_FINDING_NO_CURRENT_SEEN = 24,
    I2CMAP_FINDING_NO_UPDATE = 25,
    I2CMAP_FINDING_UNLISTED_VALUE = 26,
    I2CMAP_FINDING_REVISED_BITS = 27,
    I2CMAP_FINDING_FORBIDDEN = 28,
    I2CMAP_FINDING_ZERO_SCALING = 29,
    I2CMAP_FINDING_NO_SCALING_SEEN = 30,
    I2CMAP_FINDING_FRAME_HIDDEN = 31,
    I2CMAP_FINDING_READ_AWAKE = 32,
    I2CMAP_FINDING_NO_FRAME_SEEN = 33,
    I2CMAP_FINDING_DUTY_IGNORED = 34,
    I2CMAP_FINDING_ROW_UNSCANNED = 35,
    I2CMAP_FINDING_NO_REST_SEEN = 36,
    I2CMAP_FINDING_TEST_MODE = 37,
    I2CMAP_FINDING_LATE_CURRENT = 38
} i2cmap_finding_kind;

#define I2CMAP_FINDING_KINDS_ 39U
/// No chip of the library has more, in all its frames.
#define I2CMAP_MOST_CELLS_ 1152U

typedef struct i2cmap_checker_config {
    uint8_t device; ///< The 7-bit address. 0 is the chip's lowest.
    /// The device may be a sibling of the chip, or something else altogether. Nothing is reported
    /// until it has been unlocked and given a page, and nothing about single LEDs.
    bool unconfirmed;
} i2cmap_checker_config;

/// Its members are private.
typedef struct i2cmap_checker {
    const i2cmap_chip *chip_;
    uint8_t device_;
    bool guessed_;
    bool silent_;
    bool after_key_;
    bool answered_;
    bool doubted_page_;
    uint8_t pending_; // So many reports are.
    struct i2cmap_checker_report {
        uint16_t address, led, value, wanted;
        uint8_t count;
        bool pending;
    } reports_[I2CMAP_FINDING_KINDS_];

    lumi_us now_;
    bool has_time_;
    bool time_moves_;
    struct i2cmap_checker_leds {
        // A bit a cell.
        uint8_t on[I2CMAP_MOST_CELLS_ / 8], off[I2CMAP_MOST_CELLS_ / 8];
        uint8_t written[I2CMAP_MOST_CELLS_ / 8], lit[I2CMAP_MOST_CELLS_ / 8]; // Of its PWM.
        uint8_t unshown[I2CMAP_MOST_CELLS_ / 8]; // Given a new PWM value, and not on since.
        uint8_t modes[I2CMAP_CELL_COUNT];        // A bit for the mode; 0 if unknown.
        uint8_t pwm[I2CMAP_CELL_COUNT];          // 0 if unknown.
        uint8_t timing[12];
        uint16_t known_timing; // A bit a register.
        uint16_t uncommitted;  // The address of a timing register, or 0.
        int16_t config, current, frame;
        uint8_t frames_shown; // A bit for each that has been, or may have.
        uint8_t mixing;       // A bit for each setting that shows other frames.
        bool awaits_wake, awaits_current;
        uint8_t detection;
        bool wrong_current, late_current, judged; // Of the last detection.
        uint16_t detection_us;
        lumi_us detection_began;
    } leds_;
} i2cmap_checker;

/// The sniffer must watch the device as the same chip. Fails with LUMI_ERROR_DEVICE if the chip
/// cannot have the address.
LUMI_MUST_USE lumi_status i2cmap_checker_init(i2cmap_checker *self, const i2cmap_chip *chip,
                                              const i2cmap_checker_config *config);

/// Judges an event, unless it is another device's. `now` is when a write ended or a read began;
/// if it never changes, nothing is too early. Take all findings before the next event.
void i2cmap_checker_put(i2cmap_checker *self, const i2cmap_event *event, lumi_us now);

/// Judges the state that the traffic has left.
void i2cmap_checker_end(i2cmap_checker *self);

/// Gives the next finding; false if there is none.
LUMI_MUST_USE bool i2cmap_checker_take(i2cmap_checker *self, lumi_finding *finding);

/// The words for a kind of finding; NULL if there is no such kind.
const lumi_finding_info *i2cmap_finding_info(i2cmap_finding_kind kind);

LUMI_END_API

#endif
