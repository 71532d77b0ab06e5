/// Drives a chain of like chips. Setters change a shadow, an operation sends it, and one loop makes
/// the transfers of any operation:
///
///     while ((status = vsb_host_poll(&host, now(), &transfer)) == LUMI_PENDING) {
///         if (transfer.size != 0) vsb_host_complete(&host, exchange(&transfer));
///     }
///
/// - Setters may be called while an operation runs, and lose nothing.
/// - After any failure the whole shadow is pending again, so the next flush puts the chain right.
/// - Calls on one host must not interrupt each other.
#ifndef VSB_HOST_H
#define VSB_HOST_H

#include <lumicore/units.h>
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

/// Its members are private.
typedef struct vsb_host {
    // The small members come first, where the short instructions of small processors reach them.
    lumi_status status_;
    uint8_t phase_;
    uint8_t answer_line_;
    bool falling_edge_;
    bool tries_other_edge_; // With this transfer, which the chips probably miss.
    bool pause_due_;
    uint16_t step_;
    uint16_t changed_, due_; // A bit for each register: not yet sent, and to be sent now.
    uint16_t size_;          // Of the transfer in the buffer.
    uint16_t answer_size_;   // Of the answer that the chips may be waiting to give.
    uint16_t stride_;        // Of the shadow.
    vsb_host_config config_;
    const vsb_chip *chip_;
    bool (*advance_)(struct vsb_host *self); // The operation that runs,
    void *result_;                           // and where it reports.
    lumi_us wake_;
} vsb_host;

/// Sends nothing. The shadow has the chip's reset values, all pending, but for an IS31FL3749's OSC:
/// that is 32 MHz, as its PWM mode after reset needs. Fails with LUMI_ERROR_DEVICE if the length is
/// above VSB_MAX_CHAIN, LUMI_ERROR_BUFFER if a memory is too small, and LUMI_ERROR_ARGUMENT if
/// `detect_us` is above LUMI_LONGEST_WAIT.
LUMI_MUST_USE lumi_status vsb_host_init(vsb_host *self, const vsb_chip *chip,
                                        const vsb_host_config *config);

// Setters. `device` is a chip from 1, or VSB_EVERY_CHIP; any other gives LUMI_ERROR_DEVICE.

/// Fails with LUMI_ERROR_FIELD unless `field` is one of this chip's that can be written, and with
/// LUMI_ERROR_ARGUMENT if `value` does not fit. SIOM can only be changed for the whole chain
/// (LUMI_ERROR_DEVICE), and not on SPI (LUMI_ERROR_UNSUPPORTED).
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
// A result must stay in place until the operation ends, and is valid only then.

/// Start-up, from any state of the chips: wakes them, resets them, and writes the whole shadow.
/// If chip 1 has DIE set, in the shadow or as last sent, it tries the reset on both clock edges.
LUMI_MUST_USE lumi_status vsb_host_start(vsb_host *self);

/// Puts the shadow back as it was after vsb_host_init(), and then does the same.
LUMI_MUST_USE lumi_status vsb_host_reset(vsb_host *self);

/// Writes the registers and rows that have changed in any chip, and Update if the chip needs it.
LUMI_MUST_USE lumi_status vsb_host_flush(vsb_host *self);

/// Reads what the chips have flagged into `faults`, one for each chip. An IS31FL3749 gives only its
/// flags. It writes nothing but a pending FC1, which decides where the answer comes.
LUMI_MUST_USE lumi_status vsb_host_read_faults(vsb_host *self, vsb_faults *faults);

/// A chip that is shut down ignores it.
LUMI_MUST_USE lumi_status vsb_host_clear_faults(vsb_host *self);

/// IS31FL3749 only, or else LUMI_ERROR_UNSUPPORTED: tests every LED of the scanned rows for an open
/// and a short, and then writes the whole shadow. All LEDs glow dimly for four times `detect_us` a
/// row. `faults` gets the flags from before too; the chips' own are cleared.
LUMI_MUST_USE lumi_status vsb_host_detect_faults(vsb_host *self, vsb_faults *faults);

/// Flushes, and reads FC0 and FC1 back. Ends with LUMI_ERROR_VERIFY if a chip differs.
LUMI_MUST_USE lumi_status vsb_host_verify(vsb_host *self, vsb_mismatch *mismatch);

/// Finds how many chips answer, by writing each a number of its own and reading it back, with the
/// LEDs dark. It tries the configured length, and then all up to a twelfth of `buffer_size`. If the
/// first is right it writes the whole shadow. Otherwise it ends with LUMI_ERROR_VERIFY, and
/// `*length` is the real one, or 0 if nothing comes back.
LUMI_MUST_USE lumi_status vsb_host_count(vsb_host *self, uint16_t *length);

/// LUMI_PENDING: make `transfer`, or if its size is 0 call again at its `wake`, which is `now`
/// while a transfer is out. Anything else is the result of the last operation.
LUMI_MUST_USE lumi_status vsb_host_poll(vsb_host *self, lumi_us now, vsb_transfer *transfer);

/// Reports on the transfer that is out, if any: LUMI_OK, or an error such as LUMI_ERROR_BUS, with
/// which the operation ends. Latch a failed transfer too, so that the next starts afresh.
void vsb_host_complete(vsb_host *self, lumi_status status);

LUMI_END_API

#endif
