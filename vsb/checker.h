/// Finds what a chain's traffic does wrong, from the sniffer's events.
///
///     vsb_checker_put(&checker, &event, now);
///     while (vsb_checker_take(&checker, &finding)) handle(&finding);
///
/// A state of a chip is a finding only if it lasts: to the end of the stream, for more than three
/// pictures, or, if it is a setting, for a second. It is reported once a chip. The other findings
/// are reported up to VSB_CHECKER_REPEATS times each.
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
    VSB_FINDING_DETECT_SETUP = 22,
    VSB_FINDING_DETECT_STALE = 23
} vsb_finding_kind;

#define VSB_STATE_FINDINGS_ 7U
#define VSB_FINDING_KINDS_ 24U

/// What the checker remembers of one chip. Its members are private.
typedef struct vsb_checker_chip {
    const vsb_chip *chip_;
    lumi_us since_[VSB_STATE_FINDINGS_];
    uint8_t rows_[VSB_STATE_FINDINGS_]; // PWM rows written while each state held.
    uint8_t holding_, due_, reported_;  // A bit for each state.
    uint8_t settings_[2 * VSB_WORD_SIZE];
    uint8_t written_; // Bit 0 for FC0, bit 1 for FC1.
    bool awaits_update_, lit_in_shutdown_, result_read_, master_;
} vsb_checker_chip;

typedef struct vsb_checker_config {
    vsb_checker_chip *chips; ///< Must outlive the checker.
    size_t chip_count;       ///< Of chips beyond these, only the transfers are checked.
    vsb_wiring wiring;
} vsb_checker_config;

/// Its members are private.
typedef struct vsb_checker {
    vsb_checker_config config_;
    lumi_finding queue_[5];
    uint8_t queued_, taken_;
    uint8_t repeats_[VSB_FINDING_KINDS_];
    uint16_t next_, last_; // The chips that may have findings due.
    uint16_t length_;
    uint16_t first_master_;
} vsb_checker;

void vsb_checker_init(vsb_checker *self, const vsb_checker_config *config);

/// Looks at the next event. Take its findings before the next put. Without a clock, pass 0.
void vsb_checker_put(vsb_checker *self, const vsb_event *event, lumi_us now);

/// Reports the end of the stream, at which every state that still holds is a finding.
void vsb_checker_end(vsb_checker *self);

LUMI_MUST_USE bool vsb_checker_take(vsb_checker *self, lumi_finding *finding);

/// The words for a kind of finding; NULL if there is no such kind.
const lumi_finding_info *vsb_finding_info(unsigned kind);

LUMI_END_API

#endif
