/// Finds what the traffic to one device does wrong, from the sniffer's events.
///
///     i2cmap_checker_put(&checker, &event, now);
///     while (i2cmap_checker_take(&checker, &finding)) handle(&finding);
///
/// A register that it has not seen written, read or reset may hold anything. If that would leave an
/// LED dark from power-on, the finding has LUMI_CUT_START.
///
/// A wrong operation is reported at once, and each kind at most I2CMAP_CHECKER_REPEATS times. Only
/// a failed change of page waits for the next one or the end, to tell where its data went.
/// A wrong state is reported once, at the end, since any may be passed on the way to a right one.
/// It has LUMI_CUT_END unless it has outlasted three pictures, or 20 ms without a write.
/// The open and shorted LEDs that the chip reports are counted up to the end too.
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
    I2CMAP_FINDING_LATE_CURRENT = 38,
    // Errors: a change of page has failed, and the data behind it overwrote other registers.
    I2CMAP_FINDING_LOCKED_OVERWRITE = 39,
    I2CMAP_FINDING_REFUSED_OVERWRITE = 40,
    // Warnings.
    I2CMAP_FINDING_BREATH_OFF = 41,
    I2CMAP_FINDING_NO_BREATHING = 42,
    I2CMAP_FINDING_NEEDS_SOUND = 43,
    I2CMAP_FINDING_FRAME_UNPLAYED = 44,
    I2CMAP_FINDING_FRAME_NEEDS_SOUND = 45,
    I2CMAP_FINDING_NO_LED = 46,
    I2CMAP_FINDING_CUT_BURST = 47,
    I2CMAP_FINDING_DETECTION_STALE = 48,
    I2CMAP_FINDING_DETECTION_ASLEEP = 49,
    I2CMAP_FINDING_DETECTION_ALL_OFF = 50,
    I2CMAP_FINDING_NO_START_SEEN = 51,
    I2CMAP_FINDING_NO_PAGE_SEEN = 52,
    I2CMAP_FINDING_PAGE_SEEN_LATE = 53,
    I2CMAP_FINDING_NO_FLIP_YET = 54,
    // Warnings about a whole bus, which only lumisniff/decoder.h gives.
    I2CMAP_FINDING_TWO_MASTERS = 55,
    I2CMAP_FINDING_NO_MASTER = 56,
    I2CMAP_FINDING_WRONG_ADDRESS = 57,
    I2CMAP_FINDING_ADDRESS_DOUBLED = 58,
    I2CMAP_FINDING_ADDRESS_HALVED = 59,
    // Warnings about an LED matrix.
    I2CMAP_FINDING_RANDOM_SWITCH = 60,
    I2CMAP_FINDING_LED_OPEN = 61,
    I2CMAP_FINDING_LED_SHORTED = 62,
    I2CMAP_FINDING_READ_BACK = 63,
    I2CMAP_FINDING_CUT_PIECES = 64,
    I2CMAP_FINDING_RESULT_REREAD = 65,
    I2CMAP_FINDING_NO_DETECTION_SEEN = 66,
    I2CMAP_FINDING_NO_DETECTION_CURRENT_SEEN = 67,
    I2CMAP_FINDING_BREATH_OVER = 68,
    I2CMAP_FINDING_BREATH_RESTARTED = 69,
    // Errors: as 39 and 40, for a single register; and for a page that the traffic has not told.
    I2CMAP_FINDING_LOCKED_OVERWRITE_ONE = 70,
    I2CMAP_FINDING_REFUSED_OVERWRITE_ONE = 71,
    I2CMAP_FINDING_UNPAGED_OVERWRITE = 72,
    // A warning about a whole bus.
    I2CMAP_FINDING_OTHER_FAMILY = 73
} i2cmap_finding_kind;

#define I2CMAP_FINDING_KINDS_ 74U
/// No chip of the library has more, in all its frames.
#define I2CMAP_MOST_CELLS_ 1152U
/// Nor more LEDs; registers that can be written, but for PWM; or registers of results.
#define I2CMAP_MOST_LEDS_ 352U
#define I2CMAP_MOST_SETTINGS_ 360U
#define I2CMAP_MOST_RESULTS_ 48U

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
    bool has_page_;     // The traffic has told it.
    bool unpaged_data_; // Some came before that.
    bool long_writes_;  // One has had more bytes than Arduino's Wire takes.
    bool muted_;        // What is found now only follows from a failed change of page.
    uint16_t causes_;   // A bit for each that the last event was.
    uint8_t pending_;   // So many reports are.
    struct i2cmap_checker_report {
        uint16_t address, led, value, wanted;
        uint8_t count;
        uint8_t cut, cause;
        bool pending;
    } reports_[I2CMAP_FINDING_KINDS_];
    struct i2cmap_checker_detour {
        bool open; // A change of page has failed, and none has followed.
        bool refused;
        bool overwrote;
        bool unpaged;             // The traffic has not told which page that was.
        uint8_t page;             // The one that was meant.
        uint16_t lowest, highest; // Of the registers that were overwritten.
    } detour_;
    struct i2cmap_checker_results {
        uint8_t faulty[2][I2CMAP_MOST_LEDS_ / 8]; // A bit an LED: open, and shorted.
        bool unexplained; // Some were read before the capture showed a detection or a reset.
        bool explained;   // One of those was not 0, so there has been a detection.
    } results_;

    lumi_us now_;
    lumi_us last_write_;
    bool has_time_;
    bool time_moves_;
    bool quiet_; // The last write is long past.
    struct i2cmap_checker_leds {
        // A bit a cell.
        uint8_t on[I2CMAP_MOST_CELLS_ / 8], off[I2CMAP_MOST_CELLS_ / 8];
        uint8_t written[I2CMAP_MOST_CELLS_ / 8], lit[I2CMAP_MOST_CELLS_ / 8]; // Of its PWM.
        uint8_t unshown[I2CMAP_MOST_CELLS_ / 8]; // Given a new brightness, and not on since.
        uint8_t drawn[I2CMAP_MOST_CELLS_ / 8];   // A write of this picture began there.
        uint8_t stray[I2CMAP_CELL_COUNT / 8];    // Has no LED, and got PWM outside a fill.
        union {
            uint8_t modes[I2CMAP_CELL_COUNT]; // A bit for the mode; 0 if unknown.
            // With frames: a bit for the one that got the LED's last PWM, unless that was 0.
            uint8_t last_frames[I2CMAP_CELL_COUNT];
        } by_led;
        uint8_t pwm[I2CMAP_MOST_CELLS_]; // 0 if unknown.
        uint8_t timing[12];
        uint16_t known_timing; // A bit a register.
        uint16_t uncommitted;  // The address of a timing register, or 0.
        bool timing_changed;   // It is known to have had another value.
        uint16_t holes;        // A bit for each cell of a line that has no LED.
        int16_t config, current;
        uint8_t waits[5];   // For each thing awaited, 1 and the pictures since; or 0.
        bool mid_run;       // A read has shown that the chip was set up before the capture.
        bool unpaged_light; // From power-on, data on the unknown page was PWM.
        bool was_reset;
        bool had_light;  // Some LED has been given a brightness.
        bool blanked[2]; // SSD, and GCC, went to 0 after that.
        struct i2cmap_checker_settings {
            uint8_t values[I2CMAP_MOST_SETTINGS_]; // Of those that can be read.
            uint8_t known[I2CMAP_MOST_SETTINGS_ / 8];
            uint8_t muddled[I2CMAP_MOST_SETTINGS_ / 8]; // Holds data meant for another page.
            bool any_muddled;
            bool differ; // One has read back wrong, and none has been written since.
        } settings;
        struct i2cmap_checker_breaths {
            uint64_t ran;        // Since they began, in eighths of a microsecond at the usual pace.
            uint64_t ran_before; // Likewise: the longest that a series of restarts has let them.
            uint8_t timing[12];  // As committed.
            uint8_t pace;        // 0 while they stand still.
            uint8_t restarts[2]; // In that series: by a commit, and by B_EN.
        } breaths;
        struct i2cmap_checker_frames {
            uint8_t settings[7];
            uint8_t known;  // A bit a setting.
            uint8_t played; // A bit a frame, with unknown settings as at power-on.
            uint8_t unseen; // Likewise: got new PWM, and was not played since.
            bool flips;
        } frames;
        struct i2cmap_checker_bursts {
            uint16_t cell;    // Where the last picture began.
            uint8_t count;    // Of pictures, since any PWM was written otherwise.
            uint8_t stride;   // From one write of a picture to the next; 0 if it has only one.
            uint8_t pieces;   // The writes of this picture so far.
            uint8_t most;     // Of any of those pictures.
            uint8_t scalings; // So many pages of them stop at the same byte.
            bool counted;     // This picture is in `count`.
            bool lit_further;
            bool is_last_write;
        } bursts;
        struct i2cmap_checker_detection {
            uint8_t state;
            uint8_t code; // Its enable field.
            bool wrong_current, late_current, unknown_current, asleep, all_off, judged;
            bool maybe_earlier; // Its enable field was unknown before.
            bool repeated;      // Since its results were read, that was written unchanged.
            bool stale;         // They have been reported as old.
            uint8_t read[I2CMAP_MOST_RESULTS_ / 8]; // A bit a register.
            uint16_t takes_us, ran_us;
        } detection;
    } leds_;
} i2cmap_checker;

/// The sniffer must watch the device as the same chip. Fails with LUMI_ERROR_DEVICE if the chip
/// cannot have the address.
LUMI_MUST_USE lumi_status i2cmap_checker_init(i2cmap_checker *self, const i2cmap_chip *chip,
                                              const i2cmap_checker_config *config);

/// Judges an event, unless it is another device's. `now` is when a write ended or a read began;
/// if it never changes, nothing is too early. Take all findings before the next event.
void i2cmap_checker_put(i2cmap_checker *self, const i2cmap_event *event, lumi_us now);

/// Judges the state that the traffic has left, as if the capture ended with the last event.
void i2cmap_checker_end(i2cmap_checker *self);

/// The same for a capture that ends at `now`, on the clock of i2cmap_checker_put().
void i2cmap_checker_end_at(i2cmap_checker *self, lumi_us now);

/// Gives the next finding; false if there is none.
LUMI_MUST_USE bool i2cmap_checker_take(i2cmap_checker *self, lumi_finding *finding);

/// The words for a kind of finding; NULL if there is no such kind.
const lumi_finding_info *i2cmap_finding_info(i2cmap_finding_kind kind);

LUMI_END_API

#endif
