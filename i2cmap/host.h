/// Drives one chip without blocking. Setters change a shadow of its registers, an operation such
/// as i2cmap_host_flush() only starts, and one loop makes the transfers of any operation:
///
///     while ((status = i2cmap_host_poll(&host, now(), &transfer)) == LUMI_PENDING) {
///         if (transfer.write_size != 0) i2cmap_host_complete(&host, make(&transfer));
///         else sleep_until(transfer.wake);
///     }
///
/// - Setters may be called while an operation runs, and lose nothing. A flush shows the shadow as
///   it was at one poll, and what is set later waits for the next.
/// - A failed transfer ends its operation. It may mean that the chip has lost power, so the host
///   then does as after i2cmap_host_forget().
/// - Calls on one host must not interrupt each other.
///
/// It promises:
///
/// 1. No flash. At no byte does an LED carry more than in the brighter of the picture that it had
///    and the one asked for, or after failures the brightest asked for since. A breathing LED
///    counts at its peak. Exempt are the glow of i2cmap_host_detect_faults(), and a power loss of
///    which the bus gave no sign, until the next check.
/// 2. OK is true. After a sign of trouble no flush or check ends with LUMI_OK, and health is not
///    sound, until every setting has been written again and acknowledged.
/// 3. It heals. Under supervision the picture is right at most `period` + 4 * C after the last
///    mishap, plus two operations of the application if it starts any. C is the time of a check:
///    for a chip of matrix.h at most 1200 bytes in writes of 32, and mostly about 540. The header
///    of any other has its own figure.
/// 4. It does no harm. It sends no code that the datasheet calls unavailable. On a healthy chip a
///    check changes no current, restarts no breath, triggers no detection and clears no flag.
///
/// The wire has no checksum and the settings cannot be read, which sets these limits:
///
/// - A byte that is acknowledged but damaged or lost gives no sign. It may cause a flash or any
///   setting, on another page too if it was the key or the page, until the next check rewrites
///   them. What is read may be damaged likewise.
/// - The only sign of a power loss between transfers is that the key is gone from the lock, where
///   checks, detections and i2cmap_host_start_breathing() leave it. A change of page uses the key
///   up, so a loss that begins and ends within one goes unseen; as does any, if the lock does not
///   keep the key while other registers are written.
/// - SDA stuck low, if the driver does not report it, acknowledges every byte and reads as 0. Only
///   the lock tells, so an operation that does not read it ends with LUMI_OK, as does any on a chip
///   of your own without a readable lock. A lock that does not give back a key just written,
///   against the datasheets, looks the same. Its chip gets every setting, but is silent, whatever
///   reads the lock ends with LUMI_ERROR_VERIFY, and each check restarts the breaths.
/// - Only a commit repairs the breath timing, and it restarts the breaths. So while they run, a
///   check commits only after a sign of trouble, or if no key was left. Timing that was lost
///   without a sign stays wrong until then, or until i2cmap_host_forget().
/// - The chips have no Update, so a picture appears byte by byte.
/// - The host does not know what dims a chip of your own, and keeps promises 2 to 4 for it.
///
/// This is the paging and the registers. matrix_host.h has the LEDs of the library's chips.
#ifndef I2CMAP_HOST_H
#define I2CMAP_HOST_H

#include <i2cmap/chip.h>
#include <lumicore/health.h>
#include <lumicore/status.h>

LUMI_BEGIN_API

#define I2CMAP_HOST_FLOORS_ 26U

/// The bytes of memory for a chip with so many registers, and writes of at most `max_transfer`.
/// A chip whose header has a macro of its own for this needs more.
#define I2CMAP_HOST_MEMORY(registers, max_transfer)                                                \
    (2 * (size_t)(registers) + ((size_t)(registers) + 7) / 8 + I2CMAP_HOST_FLOORS_ + (max_transfer))

typedef struct i2cmap_host_config {
    uint8_t *memory; ///< See I2CMAP_HOST_MEMORY. Required, and must outlive the host.
    size_t memory_size;
    uint8_t device; ///< The 7-bit address. 0 is the chip's lowest.
    /// The most bytes behind the address in one write, the register byte included: 32 for
    /// Arduino's Wire. At least 2. 0 is as many as the memory has room for.
    size_t max_transfer;
} i2cmap_host_config;

/// A write; and if `read_size` is not 0, a repeated start and a read. The bytes stay valid and
/// unchanged until i2cmap_host_complete().
typedef struct i2cmap_transfer {
    uint8_t device;
    const uint8_t *write;
    size_t write_size; ///< 0: there is nothing to send, call again at `wake`.
    uint8_t *read;
    size_t read_size;
    lumi_us wake;
} i2cmap_transfer;

struct i2cmap_host;
typedef void i2cmap_script_(struct i2cmap_host *self, unsigned stage);

/// Its members are private.
typedef struct i2cmap_host {
    // Narrow members come first, where small cores reach them in one instruction.
    uint8_t step_kind_;
    uint8_t device_;
    uint8_t page_;
    uint8_t next_page_;
    uint8_t lock_;    // How far a change of page has come.
    uint8_t witness_; // Whether the lock has been seen to read back.
    uint8_t received_;
    uint8_t found_faults_; // By the script under way.
    uint8_t kept_faults_;  // Of the last detection, whose results a power loss takes from the chip.
    bool written_since_key_;
    bool doubted_;     // The chip may have lost its settings.
    bool torn_;        // The last flush did not reach its end.
    bool checked_;     // There has been a check, so more are expected.
    bool watches_;     // The script under way keeps the key in the lock.
    bool retried_;     // It has begun anew once.
    bool unheard_;     // The lock has not given it back a key that was just written.
    bool supervising_; // It is not the application's.
    bool reset_waits_; // It has been asked for, and has not begun.
    bool detected_;    // The chip may hold the results of a detection.
    bool flipped_;     // The last flush steered the chip without darkening it.
    bool refused_;     // The script's last flush left out a forbidden setting.
    bool gate_open_;   // The chip has been woken, and not been shut down or found so since.
    bool gate_opens_;  // At the end of the last flush that found it closed, or closed it.
    union {
        struct i2cmap_host_flush {
            uint8_t phase;
            uint8_t first_page;
            bool past_first_page;
            bool duties_first;
            bool withholds; // The family's guard has more to do once all else has arrived.
            uint8_t errand; // Unless it is 0, the guard makes the next transfer.
            uint16_t cursor;
        } flush;
        struct {
            uint16_t address; // To read, to write, or to select the page of.
            uint8_t value;
        } access;
        lumi_us span; // To wait.
        lumi_us end;  // Of that wait.
    } step_;
    uint16_t max_burst_;
    uint16_t write_size_;  // Of the transfer that is out, or 0.
    uint16_t flight_size_; // The slots that it writes.
    uint16_t stage_;
    uint16_t series_slots_[5]; // Where the PWM of the first LED is, and the like.
    size_t flight_slot_;
    lumi_status result_;

    const i2cmap_chip *chip_;
    uint8_t *wanted_; // The shadow: a slot a register.
    uint8_t *goal_;   // Likewise: what the chip holds once nothing is due.
    uint8_t *due_;    // A bit a slot.
    // For each gain and gate, a value that is no brighter than the chip's, nor than its goal.
    uint8_t *floors_;
    uint8_t *buffer_;
    i2cmap_script_ *script_;    // The one under way.
    i2cmap_script_ *requested_; // The application's, until it ends. It may wait for a check.
    union {
        struct {
            uint8_t *bytes;
            uint16_t address, count;
        } read;
        uint8_t breathing_config;
        uint8_t *faults[2];
    } operation_;

    struct i2cmap_host_supervision {
        // Called between scripts. Puts a check in `script_` if it is time for one.
        void (*schedule)(struct i2cmap_host *self, lumi_us now);
        lumi_health *health;
        lumi_us period;
        lumi_us next;
        bool is_new; // No check has begun since it was asked for, so `next` says nothing.
    } supervision_;
} i2cmap_host;

/// The shadow holds the reset values. The chip may hold anything, so the first flush darkens it
/// and writes every register, unless a reset comes before. Fails with LUMI_ERROR_ARGUMENT if the
/// description breaks a rule of chip.h or `max_transfer` is 1, LUMI_ERROR_DEVICE if the chip cannot
/// have the address, and LUMI_ERROR_BUFFER for too little memory.
LUMI_MUST_USE lumi_status i2cmap_host_init(i2cmap_host *self, const i2cmap_chip *chip,
                                           const i2cmap_host_config *config);

/// Fails with LUMI_ERROR_FIELD unless the field is this chip's and writable (the page, the lock and
/// a reset are the host's alone), and with LUMI_ERROR_ARGUMENT if `value` does not fit, changes
/// reserved bits or makes a code that the datasheet calls unavailable. A LUMI_VOLATILE register is
/// written by the next flush even if it has not changed.
LUMI_MUST_USE lumi_status i2cmap_host_set(i2cmap_host *self, lumi_field field, uint32_t value);

/// From the shadow. Fails with LUMI_ERROR_FIELD as i2cmap_host_set() does.
LUMI_MUST_USE lumi_status i2cmap_host_get(const i2cmap_host *self, lumi_field field,
                                          uint32_t *value);

/// 0 for a chip of your own.
size_t i2cmap_host_led_count(const i2cmap_host *self);

/// Sets the PWM of `count` LEDs from `first`, as i2cmap_host_set_pwm() does, to the high bits of
/// levels from 0 to 65535: eight, or nine where an LED has half steps. Sets all or none. Fails with
/// LUMI_ERROR_UNSUPPORTED for a chip of your own, LUMI_ERROR_ARGUMENT if the run leaves the LEDs,
/// and LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status i2cmap_host_draw(i2cmap_host *self, size_t first, const uint16_t *levels,
                                           size_t count);

/// Says that the chip may have changed behind the host's back, as by a dip in its supply: the page
/// is unknown and the whole shadow is pending. The flush that follows does not darken a chip that
/// was well, but restarts its breaths. If another controller may have written to the chip, only a
/// reset or a new host rules out a flash. Fails with LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status i2cmap_host_forget(i2cmap_host *self);

/// From now on polling alone runs a check at once, and then every `period` (0 is
/// LUMI_DEFAULT_PERIOD_US), and keeps `*health`, which must outlive the host. A sign of trouble
/// brings the next check forward, and one that fails is tried again an eighth of the period later.
/// These checks are not operations: nothing is refused because of one, an operation only waits for
/// its end, and they show whatever the shadow holds at a poll. `faults` has the results of the
/// chip's last detection. Those of i2cmap_host_detect_faults() stay until the next or a reset, also
/// through a power loss. Fails with LUMI_ERROR_ARGUMENT for NULL, or a period above
/// LUMI_LONGEST_WAIT.
LUMI_MUST_USE lumi_status i2cmap_host_supervise(i2cmap_host *self, lumi_health *health,
                                                lumi_us period);

// Operations. Each fails with LUMI_ERROR_BUSY while another runs. One that finds that the chip has
// lost power begins anew, and the second time ends with LUMI_ERROR_VERIFY.

/// Writes what is pending: first what dims, then the PWM, then the rest, each in the fewest bytes.
/// It commits any LUMI_LATCHED register among it.
LUMI_MUST_USE lumi_status i2cmap_host_flush(i2cmap_host *self);

/// A flush that writes every setting, pending or not, and so repairs whatever has been lost. From
/// the first check on, each change of page also looks whether the chip has lost power.
LUMI_MUST_USE lumi_status i2cmap_host_check(i2cmap_host *self);

/// Returns the shadow to its reset values now, and then the chip. If the read that does so gives
/// FFh, as it would without a chip, every setting is written too; as it is on a chip of the library
/// that has no reset. Under supervision no check begins before it, and one follows at once to show
/// what has been set since; health is not sound in between. Fails with LUMI_ERROR_UNSUPPORTED for a
/// chip of your own without a reset.
LUMI_MUST_USE lumi_status i2cmap_host_reset(i2cmap_host *self);

/// Reads `count` registers from `address` on into `bytes`, which must outlive the operation. Each
/// has a transfer of its own. Fails with LUMI_ERROR_FIELD if one is not readable, or would reset.
/// Frames that can be read only in shutdown count as readable once that has been flushed; the bytes
/// mean nothing if that flush failed, or if the shadow leaves shutdown before the read has ended.
LUMI_MUST_USE lumi_status i2cmap_host_read(i2cmap_host *self, uint16_t address, uint8_t *bytes,
                                           size_t count);

/// LUMI_PENDING while an operation runs, and then its result. LUMI_OK before the first.
LUMI_MUST_USE lumi_status i2cmap_host_result(const i2cmap_host *self);

/// LUMI_PENDING: make `transfer` and report it, or wait if it is empty. While a transfer is
/// unreported it is empty, with `wake` now. Anything else is the result of the last operation, and
/// `wake` is then the time of the next check, or LUMI_LONGEST_WAIT from now without supervision.
LUMI_MUST_USE lumi_status i2cmap_host_poll(i2cmap_host *self, lumi_us now,
                                           i2cmap_transfer *transfer);

/// Reports how the transfer went: LUMI_OK, or an error such as LUMI_ERROR_NACK or LUMI_ERROR_BUS,
/// which becomes the operation's result. After an error all, some or none of the transfer may have
/// arrived. Does nothing with LUMI_PENDING, or if none is out.
void i2cmap_host_complete(i2cmap_host *self, lumi_status status);

LUMI_END_API

#endif
