/// Drives a chain of like chips. Setters change a shadow, an operation sends it, and one loop makes
/// the transfers of any operation:
///
///     while ((status = vsb_host_poll(&host, now(), &transfer)) == LUMI_PENDING) {
///         if (transfer.size != 0) vsb_host_complete(&host, exchange(&transfer));
///     }
///
/// Calls on one host must not interrupt each other. It promises:
///
/// 1. No flash. No LED ever carries more than in the brighter of the picture it had and the one
///    asked for, but for the glow of vsb_host_detect_faults() and for setters that outrun a write
///    (see Setters). To that end a flush may dim or darken LEDs while it runs. A chip whose state
///    is in doubt is darkened and written whole.
/// 2. OK is true. An operation that reads ends well only if every chip answers, with the settings
///    that it is known to have been sent. A chip that has shown trouble is sound again only once it
///    is rewritten and read back.
/// 3. It heals. Once mishaps end, a supervised chain shows its picture within
///    `period` + 2 x check + the application's longest operation, and then AUTO_UPD's delay.
///    A check then clocks at most (300 + 222 x rows) bytes a chip, in 50 + 6 x rows transfers, or
///    up to four times that if the shadow keeps changing.
/// 4. It does no harm. It never sends a setting that the datasheet forbids. Chips that answer are
///    not dimmed by a check, by one bad answer, or by the repair of another.
///
/// The wire has no CRC and no acknowledge, and scaling and PWM cannot be read back. So:
///
/// - A write that is damaged or lost, with no report from the driver, can flash or set anything
///   until the next check. So can a chip that has lost its supply or the bus unnoticed, or gets it
///   back in the midst of an operation. LUMI_OK from an operation that only writes means "sent".
/// - A check cannot tell what scaling and PWM a chip holds, and dims no chip that answers well. If
///   both have changed since the last check, the chip can flash between their two rewrites: after
///   it missed a flush, if scaling went both ways; after an unnoticed power cycle, if it only rose.
/// - An IS32FL3268 has no Update. If it loses its supply between a check's first read and its PWM,
///   it shows that PWM at its reset current until that check has read it again. So can an
///   IS31FL3749, but only if the check repairs a chip or meets changes that were not flushed.
/// - A power cycle that leaves FC0 and FC1 as they should be is healed, but not noticed.
/// - A chain that is broken looks like one whose answer line is. Under supervision, chips that are
///   not heard are darkened and written whole by every flush and check until they are. Without it
///   that is done once, and a chip that is still away then counts as lost unnoticed.
/// - Faults are read until two answers agree, so only the same damage twice passes. A result of
///   vsb_host_detect_faults() can be read only once, and a flipped bit in it passes.
/// - Bits that a restart of the firmware left unlatched spoil the next transfer. Operations that
///   write the shadow allow for that. Before any other, latch once.
#ifndef VSB_HOST_H
#define VSB_HOST_H

#include <lumicore/health.h>
#include <vsb/frame.h>

LUMI_BEGIN_API

/// In place of a chip's number.
#define VSB_EVERY_CHIP 0U

/// The bytes of shadow for `length` chips of `rows` rows, such as IS32FL3268_ROWS.
#define VSB_HOST_SHADOW(length, rows)                                                              \
    ((size_t)(length) * (4U * VSB_WORD_SIZE + (rows) * (VSB_SCALING_SIZE + VSB_PWM_SIZE)))

/// Both memories must outlive the host.
typedef struct vsb_host_config {
    uint16_t length; ///< Of the chain. 0 is 1.
    vsb_wiring wiring;
    /// The IS32FL3268's datasheet leaves open which half of the word holds an open or short result.
    /// It is the low half unless set.
    bool results_in_high_half;
    uint8_t *shadow; ///< At least VSB_HOST_SHADOW() bytes.
    size_t shadow_size;
    uint8_t *buffer; ///< Every transfer lies here, for DMA. At least VSB_TRANSFER_SIZE() bytes.
    size_t buffer_size;
    lumi_us detect_us; ///< The time that one detection gets. 0 is 35 ms, two slow scans.
} vsb_host_config;

/// The clock rests low: SPI mode 0, or mode 1 with `falling_edge`. It runs at up to 20 MHz for the
/// IS32FL3268 and 33 MHz for the IS31FL3749. On both:
///
///     the last clock's fall to the rise of LAT or CS     at least 10 ns
///     LAT or CS high                                     at least 60 ns
///     the fall of LAT or CS to the next clock's rise     at least 33 ns
///     DI set up before, and held after, the clock's rise at least 5 ns and 3 ns
///     the clock's rise to DO                             30 ns
///
/// DO changes on the rising edge while DOE is 1, as after reset, and otherwise on the falling one.
typedef enum vsb_latch {
    VSB_LATCH_PULSE = 0, ///< LAT is low, and goes high and low again after the last clock.
    VSB_LATCH_SELECT = 1 ///< CS goes low before the first clock, and high after the last.
} vsb_latch;

/// Bytes to clock, highest bit first, and then latch. Valid until vsb_host_complete().
typedef struct vsb_transfer {
    size_t size;        ///< 0: nothing to do until `wake`, and no other member holds.
    const uint8_t *out; ///< For DI. With `read` at VSB_LINE_DI, release that line instead.
    uint8_t *in;        ///< For the `size` bytes read; NULL if `read` is VSB_LINE_NONE.
    vsb_line read;
    vsb_latch latch;
    bool falling_edge; ///< Clock it for a chip that samples DI on the falling edge: see DIE.
    lumi_us wake;
} vsb_transfer;

/// Of one chip.
typedef struct vsb_faults {
    uint32_t open[VSB_MAX_ROWS]; ///< A bit for each column.
    uint32_t shorted[VSB_MAX_ROWS];
    uint8_t flags; ///< VSB_FAULT_OPEN and the rest.
} vsb_faults;

/// The chips whose FC0 or FC1 did not read back as written. All zero if there are none.
typedef struct vsb_mismatch {
    uint16_t nearest;
    uint16_t farthest;
} vsb_mismatch;

struct vsb_host;

/// Private: takes the next step of some work. LUMI_PENDING until that ends.
typedef lumi_status vsb_host_step_(struct vsb_host *self);

/// Private.
struct vsb_host_check_ {
    uint8_t stage;
    uint8_t rounds;
    bool was_unanswered;
};

/// Its members are private.
typedef struct vsb_host {
    // The small members come first, where the short instructions of small processors reach them.
    lumi_status status_;
    uint8_t phase_;
    uint8_t answer_line_;
    bool falling_edge_; // Of the transfer in the buffer.
    bool has_used_falling_edge_;
    bool pause_due_;
    bool any_lost_;
    bool unknown_;         // The settings as last sent say nothing about the chips.
    bool unanswered_;      // The last survey did not hear every chip.
    uint16_t size_;        // Of the transfer in the buffer.
    uint16_t answer_size_; // Of the answer that the chips may be waiting to give.
    uint16_t stride_;      // Of the shadow.

    struct vsb_host_write_ {
        uint8_t plans;
        bool darkens_all;
        bool stops_before_update;
        uint32_t due;
        uint32_t touched; // By setters, since the plan was made.
    } write_;
    uint32_t changed_;
    uint32_t unchecked_; // All that has changed since a check last passed.

    union {
        struct {
            uint8_t stage;
            uint8_t dark_rows;
        } start;
        struct {
            bool begun;
        } flush, clear_faults;
        struct {
            uint8_t stage;
            vsb_faults *faults;
        } read_faults;
        struct {
            uint8_t stage;
            vsb_mismatch *mismatch;
        } verify;
        struct {
            uint8_t stage;
            uint16_t on_trial;
            uint16_t retries;
            uint16_t *length;
        } count;
        struct {
            uint8_t stage;
            uint8_t row;
            bool for_shorts;
            bool failed;
            vsb_faults *faults;
        } detect_faults;
        struct vsb_host_check_ check;
    } of_; // The application's operation.

    struct vsb_host_survey_ {
        uint8_t due;
        uint8_t reads; // Of the first register that is due.
        vsb_mismatch mismatch;
        vsb_faults *faults;
    } survey_;

    vsb_host_config config_;
    const vsb_chip *chip_;
    vsb_host_step_ *operation_; // The application's, from its call to its end.
    vsb_host_step_ *running_;   // That, or the supervisor's check.
    vsb_host_step_ *task_;      // A write or survey, for which `running_` waits.
    lumi_us wake_;

    struct vsb_host_supervision_ {
        bool checking;
        bool troubled; // There has been a sign since the next check was set.
        bool retrying;
        bool keeps_findings; // Of a detection, which leaves them in no chip.
        struct vsb_host_check_ check;
        const struct vsb_supervisor_ *supervisor;
        lumi_health *health;
        lumi_us period;
        lumi_us due;
    } supervision_;

    uint8_t lost_[VSB_MAX_CHAIN / 8]; // A bit for each chip that must be written whole.
} vsb_host;

/// Sends nothing. The shadow has the chip's reset values, all pending, but for an IS31FL3749's OSC:
/// that is 32 MHz, as its PWM mode after reset needs. Fails with LUMI_ERROR_DEVICE if the length is
/// above VSB_MAX_CHAIN, LUMI_ERROR_BUFFER if a memory is too small, and LUMI_ERROR_ARGUMENT if
/// `detect_us` is above LUMI_LONGEST_WAIT.
LUMI_MUST_USE lumi_status vsb_host_init(vsb_host *self, const vsb_chip *chip,
                                        const vsb_host_config *config);

size_t vsb_host_led_count(const vsb_host *self);

/// Sets the PWM of `count` LEDs from `first`, 0 to 65535. LEDs count from 0: those of chip 1 as for
/// vsb_host_set_pwm(), and then the next chip's. Fails with LUMI_ERROR_ARGUMENT if the run leaves
/// the LEDs, and with LUMI_ERROR_BUSY while an operation runs, which keeps its picture whole.
LUMI_MUST_USE lumi_status vsb_host_draw(vsb_host *self, size_t first, const uint16_t *levels,
                                        size_t count);

// Setters. `device` is a chip from 1, or VSB_EVERY_CHIP; any other gives LUMI_ERROR_DEVICE.
//
// They may be called while an operation runs. They lose nothing and never keep it from ending, but
// what they change may wait for the next flush. A change to FC1, or to more than one of FC0,
// scaling and PWM, or scaling that rises ahead of PWM, makes a write plan its order anew, up to
// three times. The shadow has no room for a snapshot, so after that progress wins: until the next
// flush, an LED may combine the FC0, FC1, scaling and PWM of different moments, and be brighter
// than at any.

/// Fails with LUMI_ERROR_FIELD unless `field` is one of this chip's that can be written, and with
/// LUMI_ERROR_ARGUMENT if `value` does not fit or is forbidden (DTS=3). SIOM can only be changed
/// for the whole chain (LUMI_ERROR_DEVICE), and not on SPI (LUMI_ERROR_UNSUPPORTED).
LUMI_MUST_USE lumi_status vsb_host_set(vsb_host *self, unsigned device, lumi_field field,
                                       uint32_t value);

/// From the shadow of one chip.
LUMI_MUST_USE lumi_status vsb_host_get(const vsb_host *self, unsigned device, lumi_field field,
                                       uint32_t *value);

/// `led` is a channel, or vsb_led(row, column); LUMI_ERROR_ARGUMENT if the chip has no such LED.
/// Values are aligned to the left, as in frame.h: 0x8000 is half the duty at any resolution.
LUMI_MUST_USE lumi_status vsb_host_set_pwm(vsb_host *self, unsigned device, unsigned led,
                                           uint16_t pwm);
LUMI_MUST_USE lumi_status vsb_host_set_scaling(vsb_host *self, unsigned device, unsigned led,
                                               uint8_t scaling);

/// Sets SSD. While a chip is shut down its de-ghosting is off, and its PWM waits in the shadow.
LUMI_MUST_USE lumi_status vsb_host_set_shutdown(vsb_host *self, unsigned device, bool shut_down);

// Operations. Each only starts, with LUMI_OK, or fails with LUMI_ERROR_BUSY while another runs.
// A result must stay in place until the operation ends, and is valid only then. After any failure
// the next flush puts the chain right.
//
// Those that write the shadow end with LUMI_ERROR_FORBIDDEN instead while it has, for any chip:
// - IS32FL3268: SSP with an OSC of 4 or 2 MHz.
// - IS31FL3749: an OSC of 0.25 or 0.19 MHz without 8-bit PWM.

/// Start-up, from any state of the chips: darkens them, resets them, and writes the whole shadow.
/// Chip 1 may have been left with DIE set, so it darkens them on both clock edges.
LUMI_MUST_USE lumi_status vsb_host_start(vsb_host *self);

/// Puts the shadow back as it was after vsb_host_init(), and then does the same.
LUMI_MUST_USE lumi_status vsb_host_reset(vsb_host *self);

/// Writes the registers and rows that have changed in any chip, and Update if the chip needs it.
/// It reads nothing, so it needs no answer line.
LUMI_MUST_USE lumi_status vsb_host_flush(vsb_host *self);

/// Finds and repairs: reads FC0 and FC1 back, flushes, rewrites all scaling and PWM, and reads
/// again. Ends with LUMI_ERROR_VERIFY if a chip still differs.
LUMI_MUST_USE lumi_status vsb_host_check(vsb_host *self);

/// Reads what the chips have flagged into `faults`, one for each chip. An IS31FL3749 gives only its
/// flags. Ends with LUMI_ERROR_VERIFY if a chip is not heard or has lost its settings.
/// It writes nothing but what brightens no LED of a pending FC1, which decides where the answer
/// comes. Only where SIOM=0 or DIE=1 is in use and a chip's state is in doubt, it flushes first.
LUMI_MUST_USE lumi_status vsb_host_read_faults(vsb_host *self, vsb_faults *faults);

/// A chip that is shut down ignores it.
LUMI_MUST_USE lumi_status vsb_host_clear_faults(vsb_host *self);

/// Tests every LED of the scanned rows for an open and a short, and then writes the whole shadow.
/// All LEDs glow for four times `detect_us` a row, at half duty and 1.3% (IS32FL3268) or 5.9%
/// (IS31FL3749) of the full current. `faults` gets the flags from before too; the chips' own are
/// cleared. Ends with LUMI_ERROR_VERIFY as vsb_host_read_faults() does.
LUMI_MUST_USE lumi_status vsb_host_detect_faults(vsb_host *self, vsb_faults *faults);

/// Flushes, and reads FC0 and FC1 back. Ends with LUMI_ERROR_VERIFY if a chip differs, and
/// otherwise rewrites all scaling and PWM, which cannot be read.
LUMI_MUST_USE lumi_status vsb_host_verify(vsb_host *self, vsb_mismatch *mismatch);

/// Finds how many chips answer, by writing each a number of its own and reading it back, with the
/// LEDs dark. It tries the configured length, and then all up to a twelfth of `buffer_size`. If the
/// first is right it writes the whole shadow. Otherwise it ends with LUMI_ERROR_VERIFY, and
/// `*length` is the real one, or 0 if nothing comes back.
LUMI_MUST_USE lumi_status vsb_host_count(vsb_host *self, uint16_t *length);

/// Sends nothing, but takes the chips' state as unknown, as after a known loss of their supply.
/// Fails with LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status vsb_host_forget(vsb_host *self);

/// From now on, polling runs a check between operations, `period` after the last one ended, and at
/// once on a sign of trouble. It also reads the flags, and keeps `health`: one for each chip, which
/// must outlive the host. A check whose transfer fails leaves every chip silent. Opens and shorts
/// that vsb_host_detect_faults() finds from now on stay in `faults` until the next detection, or
/// the first check after vsb_host_clear_faults(), vsb_host_start() or vsb_host_reset().
///
/// A check shows the shadow as it is when polled. Of a forbidden pair, it holds one setting back.
/// Drawing makes it begin an IS31FL3749's rows anew, up to three times, which is enough if each
/// picture is flushed. If pictures outrun it without a flush, it leaves the old one whole. Only to
/// repair a chip, or to send settings or higher scaling, does it then latch rows of several.
///
/// `period` 0 is LUMI_DEFAULT_PERIOD_US. Fails with LUMI_ERROR_ARGUMENT if it is above
/// LUMI_LONGEST_WAIT, or `health` is NULL.
LUMI_MUST_USE lumi_status vsb_host_supervise(vsb_host *self, lumi_health *health, lumi_us period);

/// LUMI_PENDING while an operation runs, and then its result. Supervision is no operation.
lumi_status vsb_host_result(const vsb_host *self);

/// LUMI_PENDING: make `transfer`, or if its size is 0 call again at its `wake`. While a transfer is
/// out that is `now`, and the call changes nothing. Anything else is the result of the last
/// operation, and `wake` is the time of the next check, or else LUMI_LONGEST_WAIT away.
LUMI_MUST_USE lumi_status vsb_host_poll(vsb_host *self, lumi_us now, vsb_transfer *transfer);

/// Reports on the transfer that is out, if any: LUMI_OK, or an error such as LUMI_ERROR_BUS, with
/// which the operation ends. LUMI_PENDING does nothing. Latch a failed transfer too, so that the
/// next starts afresh.
void vsb_host_complete(vsb_host *self, lumi_status status);

LUMI_END_API

#endif
