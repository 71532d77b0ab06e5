/// Drives one chip without blocking. Setters change a shadow of its registers, an operation such
/// as i2cmap_host_flush() only starts, and one loop makes the transfers of any operation:
///
///     while ((status = i2cmap_host_poll(&host, now(), &transfer)) == LUMI_PENDING) {
///         if (transfer.write_size != 0) i2cmap_host_complete(&host, make(&transfer));
///         else sleep_until(transfer.wake);
///     }
///
/// - Setters may be called while an operation runs, and lose nothing.
/// - A failed transfer ends its operation. Its data stays pending, and the host selects the page
///   again before it next touches one.
/// - Calls on one host must not interrupt each other.
///
/// This is the paging and the registers. matrix_host.h has the LEDs of the family.
#ifndef I2CMAP_HOST_H
#define I2CMAP_HOST_H

#include <i2cmap/chip.h>
#include <lumicore/status.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

/// The bytes of memory for a chip with so many registers, and writes of at most `max_transfer`.
#define I2CMAP_HOST_MEMORY(registers, max_transfer)                                                \
    (2 * (size_t)(registers) + ((size_t)(registers) + 7) / 8 + (max_transfer))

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

/// Its members are private.
typedef struct i2cmap_host {
    // Narrow members come first, where small cores reach them in one instruction.
    struct i2cmap_host_step {
        uint8_t kind, value, pass;
        uint16_t address, other;
        size_t cursor;
        lumi_us time;
    } step_;
    uint8_t device_;
    uint8_t page_;
    uint8_t next_page_; // The key for it has gone out.
    uint8_t received_;
    lumi_status result_;
    uint16_t max_burst_;
    uint16_t write_size_;  // Of the transfer that is out, or 0.
    uint16_t flight_size_; // The slots that it writes.
    uint16_t stage_;
    uint16_t first_, count_; // The registers that the operation reads.
    size_t flight_slot_;
    size_t slot_count_;

    const i2cmap_chip *chip_;
    uint8_t *wanted_; // A slot a register.
    uint8_t *sent_;   // Likewise: what the chip holds, or is being sent.
    uint8_t *forced_; // A bit a slot: it is to be written whatever `sent_` says.
    uint8_t *buffer_;
    void (*script_)(struct i2cmap_host *self, unsigned stage);
    void *out_;
} i2cmap_host;

/// The shadow holds the reset values. The chip may hold anything, so the first flush writes every
/// register unless a reset comes before it. Fails with LUMI_ERROR_ARGUMENT if the description
/// breaks a rule of chip.h or `max_transfer` is 1, LUMI_ERROR_DEVICE if the chip cannot have the
/// address, and LUMI_ERROR_BUFFER for too little memory.
LUMI_MUST_USE lumi_status i2cmap_host_init(i2cmap_host *self, const i2cmap_chip *chip,
                                           const i2cmap_host_config *config);

/// Fails with LUMI_ERROR_FIELD unless the field is this chip's and writable (the page and the lock
/// are the host's alone), and with LUMI_ERROR_ARGUMENT if `value` does not fit or changes reserved
/// bits. A LUMI_VOLATILE register is written by the next flush even if it has not changed.
LUMI_MUST_USE lumi_status i2cmap_host_set(i2cmap_host *self, lumi_field field, uint32_t value);

/// From the shadow. Fails with LUMI_ERROR_FIELD as i2cmap_host_set() does.
LUMI_MUST_USE lumi_status i2cmap_host_get(const i2cmap_host *self, lumi_field field,
                                          uint32_t *value);

/// Says that the chip may have changed behind the host's back, as by a dip in its supply: the page
/// is unknown and the whole shadow is pending. Fails with LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status i2cmap_host_forget(i2cmap_host *self);

// Operations. Each fails with LUMI_ERROR_BUSY while another runs.

/// Writes what is pending, in the fewest bytes, and commits any LUMI_LATCHED register among it.
/// It passes each register once: what is set behind it waits for the next flush.
LUMI_MUST_USE lumi_status i2cmap_host_flush(i2cmap_host *self);

/// Returns the shadow to its reset values now, and then the chip. Fails with
/// LUMI_ERROR_UNSUPPORTED unless a register has I2CMAP_READ_RESETS.
LUMI_MUST_USE lumi_status i2cmap_host_reset(i2cmap_host *self);

/// Reads `count` registers from `address` on into `bytes`, which must outlive the operation. Each
/// has a transfer of its own. Fails with LUMI_ERROR_FIELD if one is not readable, or would reset.
LUMI_MUST_USE lumi_status i2cmap_host_read(i2cmap_host *self, uint16_t address, uint8_t *bytes,
                                           size_t count);

/// LUMI_PENDING: make `transfer` and report it, or wait if it is empty. While a transfer is
/// unreported it is empty, with `wake` now. Anything else is the result of the last operation.
LUMI_MUST_USE lumi_status i2cmap_host_poll(i2cmap_host *self, lumi_us now,
                                           i2cmap_transfer *transfer);

/// Reports how the transfer went: LUMI_OK, or an error such as LUMI_ERROR_NACK or LUMI_ERROR_BUS,
/// which becomes the operation's result. Does nothing with LUMI_PENDING, or if none is out.
void i2cmap_host_complete(i2cmap_host *self, lumi_status status);

LUMI_END_API

#endif
