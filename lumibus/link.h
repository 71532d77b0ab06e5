/// The host's transaction engine: one command at a time, with its answer, timeouts and retries.
/// host.h builds on it. Use it directly to work with registers and no shadow.
///
///     status = lumibus_link_start(&link, &command, LUMIBUS_EXPECT_ACK);
///     while ((status = lumibus_link_poll(&link, now, &transfer)) == LUMI_PENDING) {
///         if (transfer.size != 0) { send it; lumibus_link_complete(&link, now, LUMI_OK); }
///         else wait for bytes, until transfer.wake at most; lumibus_link_feed(&link, now, ...);
///     }
///
/// It sends a bus reset before its first command and after every failed attempt.
///
/// A response names no register, so timing has to tell responses apart. None is taken for the
/// answer to another read as long as it, and any repeat of it, is over within `response_us` plus
/// `late_us` plus its own length after its read. An ACK names nothing at all: a late one within
/// that bound is never taken for the next, but a repeated one only with LUMIBUS_EXPECT_SURE_ACK.
#ifndef LUMIBUS_LINK_H
#define LUMIBUS_LINK_H

#include <lumibus/parser.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

/// A break is 150 us to 10 ms of low. The line is then high for 2 to 100 us before the sync byte.
#define LUMIBUS_BREAK_US 200U
#define LUMIBUS_DELIMITER_US 20U

/// Zero is the default of every member.
typedef struct lumibus_link_config {
    uint32_t baud;          ///< 100,000 to 1,000,000; 0 is the latter. Send two stop bits.
    lumi_us response_us;    ///< How long an answer may take, beyond its own length. 0 is 500 us.
    lumi_us late_us;        ///< How long the line must be quiet after a failure. 0 is 500 us.
    uint16_t turnaround_us; ///< The pause before each command. 0 is two bits.
    uint8_t attempts;       ///< At each command. 0 is 3.
    /// The receiver hears what is sent, as behind a CAN transceiver, and it is compared.
    /// The 00 that a UART makes of a break may be fed or left out.
    bool echo;
} lumibus_link_config;

/// What to do next.
typedef struct lumibus_transfer {
    bool send_break;      ///< Before the bytes.
    const uint8_t *bytes; ///< Valid until the transfer is completed.
    size_t size;          ///< 0 if there is nothing to send.
    lumi_us wake;         ///< Poll again by then, and after feeding or completing.
} lumibus_transfer;

/// How a command is to be run. A read always awaits its response.
enum {
    LUMIBUS_EXPECT_NOTHING = 0,
    LUMIBUS_EXPECT_ACK = 1,
    /// The same, after waiting until no repeat of an earlier ACK can come.
    LUMIBUS_EXPECT_SURE_ACK = 2,
    /// Leaves time for an ACK, but does not miss it: for a device whose ACKEN is not known.
    LUMIBUS_EXPECT_MAYBE_ACK = 3,
    /// Add this for a command that must not be carried out twice.
    LUMIBUS_ONCE = 4,
    /// Add this for a read of a device that may not be there: silence ends it, with no bus reset.
    LUMIBUS_PROBE = 8
};

typedef struct lumibus_link {
    /// Failed attempts by cause. The caller may read and reset them. They wrap.
    struct lumibus_link_errors {
        uint16_t timeouts;
        uint16_t collisions;
        uint16_t bad_answers; ///< Damaged, or of the wrong kind.
        uint16_t bus;         ///< Failures that the caller reported.
    } errors;

    // Private.
    uint8_t phase_, result_, how_, attempts_left_;
    uint8_t size_, echoed_, stray_;
    bool resetting_, needs_reset_, sending_, spoiled_;
    uint8_t ack_;
    lumibus_link_config config_;
    uint16_t byte_us_;
    lumi_us sent_at_;  // When the last transfer was completed.
    lumi_us deadline_; // For the answer.
    lumi_us free_at_;  // Nothing is sent before this.
    lumi_us horizon_;  // Answers like those in `recent_` may come until then.
    uint32_t recent_;
    lumibus_parser parser_;
    uint8_t command_[LUMIBUS_MAX_FRAME];
} lumibus_link;

/// Fails with LUMI_ERROR_ARGUMENT for a rate out of range, or a time above a minute.
LUMI_MUST_USE lumi_status lumibus_link_init(lumibus_link *self, const lumibus_link_config *config);

/// Begins a write, read, update, reset or bus reset, and copies it. `how` is from the enum above;
/// nothing is expected of a broadcast. Fails as lumibus_encode() does, with LUMI_ERROR_BUSY, and
/// with LUMI_ERROR_PROTECTED for a write that reaches the addresses of one-time memory (ADh on).
LUMI_MUST_USE lumi_status lumibus_link_start(lumibus_link *self, const lumibus_frame *command,
                                             unsigned how);

/// LUMI_PENDING while the command runs. After that, its result until the next is started: LUMI_OK,
/// or how the last attempt failed (LUMI_ERROR_TIMEOUT, _COLLISION, _BUS, or what was wrong with the
/// answer). Feed what has arrived before polling. Each transfer is handed out once: until it is
/// completed, polling gives an empty one whose `wake` is `now`.
LUMI_MUST_USE lumi_status lumibus_link_poll(lumibus_link *self, lumi_us now,
                                            lumibus_transfer *transfer);

/// Reports that the last stop bit of the transfer has left (LUMI_OK), or that it could not be sent.
/// Call it before feeding the answer: until then, any byte but an echo is a collision.
/// Does nothing with LUMI_PENDING, or if no transfer is out.
void lumibus_link_complete(lumibus_link *self, lumi_us now, lumi_status status);

/// Takes all received bytes, whatever the link is doing. Not to be called during another call on
/// the same link: from an interrupt handler, queue the bytes or mask it around the other calls.
void lumibus_link_feed(lumibus_link *self, lumi_us now, const uint8_t *bytes, size_t size);

/// The registers that a read gave, from its LUMI_OK until the next command is started.
const uint8_t *lumibus_link_data(const lumibus_link *self);

/// The ACK of the last command: 0x7F, 0x7E if the chip's FAULTB is low, or 0 if none came.
static inline uint8_t lumibus_link_ack(const lumibus_link *self) {
    return self->ack_;
}

LUMI_END_API

#endif
