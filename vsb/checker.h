/// Finds what a chain's traffic does wrong, from the sniffer's events.
///
///     vsb_checker_put(&checker, &event, now);
///     while (vsb_checker_take(&checker, &finding)) handle(&finding);
///
/// A state of a chip is a finding only if it lasts: to the end of the stream, for more than three
/// pictures, or, if it is a setting, for a second. One that hides an LED's PWM counts only at the
/// end. Each is reported once a chip, and with LUMI_CUT_END if the next transfers might have ended
/// it. A fault that a chip reports comes once a chip and kind; its flag for an open or short waits
/// for the end, in case a result names the LED. The other findings are reported up to
/// VSB_CHECKER_REPEATS times each.
///
/// A register is known once it is written or reset. An event with `former_length` makes all
/// unknown.
#ifndef VSB_CHECKER_H
#define VSB_CHECKER_H

#include <lumicore/units.h>
#include <vsb/event.h>

LUMI_BEGIN_API

#define VSB_CHECKER_REPEATS 10U

/// The `kind` of a lumi_finding.
typedef enum vsb_finding_kind {
    // States of a chip.
    VSB_FINDING_NO_UPDATE = 0,
    VSB_FINDING_PWM_IN_SHUTDOWN = 1,
    VSB_FINDING_PWM_CLOCK = 2,
    VSB_FINDING_SPREAD_CLOCK = 3,
    VSB_FINDING_TWO_MASTERS = 4,
    VSB_FINDING_DEGHOST_IN_SHUTDOWN = 5,
    VSB_FINDING_DI_ON_SPI = 6,

    // Transfers. `value` and `wanted` are clocks.
    VSB_FINDING_BAD_LENGTH = 7,
    VSB_FINDING_BAD_ANSWER_LENGTH = 8,
    VSB_FINDING_ODD_CLOCKS = 9,
    VSB_FINDING_FITS_NO_CHAIN = 10,
    VSB_FINDING_UNLATCHED_READ = 11,
    VSB_FINDING_NO_LATCH = 12,
    VSB_FINDING_AMBIGUOUS_TRANSFER = 13,
    VSB_FINDING_AMBIGUOUS_LENGTH = 14, ///< `value` is the length that was taken.
    VSB_FINDING_MIXED_COMMANDS = 15,
    VSB_FINDING_UNFINISHED_READ = 16,

    // Frames.
    VSB_FINDING_UNKNOWN_COMMAND = 17, ///< `value` is the command.
    VSB_FINDING_RESET_IN_SHUTDOWN = 18,
    VSB_FINDING_RESERVED_BITS = 19, ///< `value` and `wanted` are the byte at `address`.
    VSB_FINDING_RESERVED_VALUE = 20,
    VSB_FINDING_READ_BACK = 21,
    VSB_FINDING_DETECT_SETUP = 22, ///< A test on demand was not asked for.
    VSB_FINDING_DETECT_STALE = 23,

    // The other conditions of detection. `address` is the result that is read.
    VSB_FINDING_DETECT_OFF = 24, ///< A test that runs all the time is switched off.
    VSB_FINDING_DETECT_SHUTDOWN = 25,
    VSB_FINDING_DETECT_CURRENT = 26, ///< `value` is the global current.
    VSB_FINDING_DETECT_ORDER = 27,
    VSB_FINDING_DETECT_DEGHOST = 28,
    VSB_FINDING_DETECT_ROW = 29, ///< `value` is the row.
    VSB_FINDING_DETECT_ALL_OFF = 30,
    VSB_FINDING_DETECT_DUTY = 31, ///< Of `led`. It must be above `wanted` percent.
    VSB_FINDING_DETECT_SCALING = 32,

    // States that hide PWM. `led` is the first that they keep dark.
    VSB_FINDING_ASLEEP = 33,
    VSB_FINDING_GCC_ZERO = 34,
    VSB_FINDING_SCALING_ZERO = 35,
    VSB_FINDING_ROW_UNSCANNED = 36,
    VSB_FINDING_ALL_OFF = 37,
    VSB_FINDING_ROW_PAIRED = 38,    ///< `value` is the row that is shown instead.
    VSB_FINDING_PWM_TOO_SMALL = 39, ///< `wanted` is the least that shows.

    // The whole chain.
    VSB_FINDING_NO_MASTER = 40, ///< A state. `device` is the nearest slave.
    VSB_FINDING_CUT_END = 41,
    VSB_FINDING_STRAYS = 42, ///< The length was revised from `value` to `wanted`.

    // A result at `address` is read without Clear in its place.
    VSB_FINDING_DETECT_MIXED = 43,       ///< Another test has run since.
    VSB_FINDING_DETECT_NO_CLEAR = 44,    ///< The stream has neither Clear nor Reset.
    VSB_FINDING_DETECT_AFTER_RESET = 45, ///< It has only Reset.

    // Faults that a chip reports.
    VSB_FINDING_ISET_SHORT = 46,
    VSB_FINDING_THERMAL_SHUTDOWN = 47,
    VSB_FINDING_OPEN_FLAG = 48,
    VSB_FINDING_SHORT_FLAG = 49,
    VSB_FINDING_OVERCURRENT = 50,  ///< `value` is the first such row.
    VSB_FINDING_OPEN_LED = 51,     ///< `led` is the first.
    VSB_FINDING_SHORTED_LED = 52,  ///< Likewise.
    VSB_FINDING_FAULTY_COLUMN = 53 ///< `value` is the first, in the result of an unknown test.
} vsb_finding_kind;

#define VSB_STATE_FINDINGS_ 15U
#define VSB_FINDING_KINDS_ 54U
#define VSB_RESOLUTIONS_ 3U // 16, 12 and 8 bits.

/// What the checker remembers of one chip. Its members are private.
typedef struct vsb_checker_chip {
    const vsb_chip *chip_;
    bool unnamed_; // It has had traffic, but is of no known kind.

    uint8_t settings_[2 * VSB_WORD_SIZE];
    uint8_t written_, known_; // Bit 0 for FC0, bit 1 for FC1.
    struct vsb_checker_drive {
        uint32_t without_current; // A bit for each column.
        uint8_t rows, resolution, global_duty;
        bool shut_down, paired;
    } drive_; // What the settings come to.
    struct vsb_checker_picture {
        struct vsb_checker_columns {
            uint32_t lit, testable;
        } rows[VSB_MAX_ROWS][VSB_RESOLUTIONS_];
        uint8_t known_rows;
    } pwm_, shown_;
    uint32_t unscaled_[VSB_MAX_ROWS];
    uint8_t updates_; // That showed new PWM.
    bool awaits_update_, lit_in_shutdown_, master_, follower_;

    struct vsb_checker_test {
        struct vsb_checker_verdict {
            uint8_t failed, doubted; // A bit for each condition.
            uint8_t current, row;
            uint16_t led;
        } verdict;    // Of the last moment at which a test on demand was switched on.
        uint8_t kind; // Of that test, or 0.
        uint8_t reads, emptied_by;
        uint8_t passed, may_have_passed, unread; // A bit for opens, and one for shorts.
        bool result_read, has_run, mixed;
    } test_; // Since the results were emptied.
    bool armed_early_, armed_blindly_, set_up_earlier_;
    uint32_t doubts_told_;

    struct vsb_checker_faults {
        uint8_t flagged, due, told; // A bit for each kind.
        uint8_t row;
        uint16_t led;
        bool garbled; // The last answer cannot have come from the chip.
    } faults_;

    lumi_us changed_at_;
    lumi_us since_[VSB_STATE_FINDINGS_];
    uint8_t rows_[VSB_STATE_FINDINGS_]; // PWM rows written while each state held.
    uint16_t wrong_settings_, own_states_, holding_, due_, passing_, reported_; // A bit for each.
    uint32_t arisen_;
} vsb_checker_chip;

typedef struct vsb_checker_config {
    vsb_checker_chip *chips; ///< Must outlive the checker.
    size_t chip_count;       ///< Of chips beyond these, only the transfers are checked.
    vsb_wiring wiring;
} vsb_checker_config;

/// Its members are private.
typedef struct vsb_checker {
    vsb_checker_config config_;
    lumi_finding queue_[10];
    uint8_t queued_, taken_;
    uint8_t repeats_[VSB_FINDING_KINDS_];
    uint16_t next_, last_; // The chips that may have findings due.
    uint16_t length_;
    uint16_t first_master_, first_follower_;
    lumi_us now_;
    lumi_finding unlatched_; // Waits for the time of the end, unless its `value` is 0.
} vsb_checker;

void vsb_checker_init(vsb_checker *self, const vsb_checker_config *config);

/// Looks at the next event. Take its findings before the next put. Without a clock, pass 0.
void vsb_checker_put(vsb_checker *self, const vsb_event *event, lumi_us now);

/// Reports the end of the stream, at which every state that still holds is a finding.
void vsb_checker_end(vsb_checker *self);

/// The same, where the stream went on until `now`. What the firmware has then left as it is for
/// 20 ms is not put down to a cut.
void vsb_checker_end_at(vsb_checker *self, lumi_us now);

LUMI_MUST_USE bool vsb_checker_take(vsb_checker *self, lumi_finding *finding);

/// The words for a kind of finding; NULL if there is no such kind.
const lumi_finding_info *vsb_finding_info(unsigned kind);

LUMI_END_API

#endif
