/// A simulated LumiBus: device models, wire time and mishaps behind the host's own transfer type.
/// It is for lumiwire's host (see the last two calls) and for a driver of your own alike.
///
/// What a mishap comes to here. A frame's mishap befalls its echo too:
///
///     FRAME_CUT        Its end is missing. Of a bus reset, only the break arrives.
///     FRAME_LATE       It leaves up to 1 ms late, or `duration` if that is not 0.
///     FRAME_REPEATED   It is sent twice before the driver reports.
///     ANSWER_LATE      By 500 to 989 us, the link's default limit, or `duration` if that is not 0.
///     ANSWER_REPEATED  Again within that limit.
///     POWER_CYCLE      The chip is then deaf until a bus reset.
///     STUCK_LOW        Nothing passes. All take it for a break: the host receives 00, and the
///                      chips wait for a sync byte.
///     STUCK_HIGH       Nothing passes.
///
/// A chain's WRONG_LENGTH does not exist here.
#ifndef LUMIBUS_SIM_H
#define LUMIBUS_SIM_H

#include <lumibus/device.h>
#include <lumibus/host.h>
#include <lumicore/mishap.h>

LUMI_BEGIN_API

/// Zero is the default of every member.
typedef struct lumibus_sim_config {
    uint32_t baud; ///< 100,000 to 1,000,000; 0 is the latter. A byte has 11 bits.
    /// Everyone hears everything, as behind a CAN transceiver: the host its own bytes, and the
    /// chips each other's answers. It goes with the link's `echo`.
    bool echo;
    lumi_us start; ///< The clock's first value.
} lumibus_sim_config;

typedef struct lumibus_sim {
    /// The caller may read and reset the counters.
    uint32_t transfers;
    uint32_t wire_bytes; ///< Both ways, without echoes.

    // Private.
    lumibus_device *devices_;
    uint8_t device_count_;
    bool echo_;
    bool restarted_;
    bool spells_run_; // Some time below may not be 0.
    uint16_t byte_us_;
    lumi_us now_;
    lumi_mishap next_; // For the next transfer.

    struct lumibus_sim_transfer {
        lumi_mishap mishap;
        lumi_status result; // LUMI_PENDING while it is under way.
        bool has_break;
        bool begun; // The break, if any, has been sent.
        uint8_t size, heard_size, sent;
        uint8_t bytes[LUMIBUS_MAX_FRAME];
    } transfer_;

    uint8_t incoming_count_;
    uint8_t arrived_count_;
    struct lumibus_sim_byte {
        lumi_us time;
        uint8_t value;
        bool is_answer;
    } incoming_[4 * LUMIBUS_MAX_FRAME]; // For the host, earliest first.

    lumi_us stuck_for_;
    struct lumibus_sim_chip {
        lumi_us off_for, unplugged_for;
        uint16_t supply_mv; // To come back to.
    } chips_[LUMIBUS_DEVICE_COUNT];
} lumibus_sim;

/// `devices` are initialised, and must outlive the bus, which from now on keeps their clocks.
/// `config` may be NULL. Fails with LUMI_ERROR_DEVICE for more than 64 devices, and with
/// LUMI_ERROR_ARGUMENT for a rate out of range.
LUMI_MUST_USE lumi_status lumibus_sim_init(lumibus_sim *self, lumibus_device *devices, size_t count,
                                           const lumibus_sim_config *config);

static inline lumi_us lumibus_sim_now(const lumibus_sim *self) {
    return self->now_;
}

/// An LED's current, numbered from 0 through the array of devices. 0 if there is no such LED.
lumi_na lumibus_sim_current(const lumibus_sim *self, size_t led);

// ---- Mishaps ----

/// A brief one replaces any that has not yet struck. Fails with LUMI_ERROR_UNSUPPORTED for a kind
/// that this bus cannot have, LUMI_ERROR_DEVICE if it needs a chip that is not there, and
/// LUMI_ERROR_ARGUMENT for a bad duration.
LUMI_MUST_USE lumi_status lumibus_sim_inject(lumibus_sim *self, const lumi_mishap *mishap);

/// Ends all lasting mishaps, and calls off a brief one that has not struck.
void lumibus_sim_mend(lumibus_sim *self);

/// True once after LUMI_MISHAP_RESTART has struck.
bool lumibus_sim_take_restart(lumibus_sim *self);

// ---- The UART ----

/// Begins to send, as DMA would, and copies the bytes. It abandons a transfer that is under way.
/// One of more than LUMIBUS_MAX_FRAME bytes ends at once, with LUMI_ERROR_LENGTH.
void lumibus_sim_start(lumibus_sim *self, const lumibus_transfer *transfer);

/// Sends the break or the next byte, which takes its time. LUMI_PENDING while more is to come, and
/// then what a driver would report: LUMI_OK or LUMI_ERROR_BUS.
LUMI_MUST_USE lumi_status lumibus_sim_step(lumibus_sim *self);

/// Starts a transfer and takes all its steps.
LUMI_MUST_USE lumi_status lumibus_sim_transfer(lumibus_sim *self, const lumibus_transfer *transfer);

/// Gives up to `capacity` of the bytes that have reached the host, and returns how many. If four
/// whole frames are left waiting, further bytes are lost.
size_t lumibus_sim_receive(lumibus_sim *self, uint8_t *bytes, size_t capacity);

/// Lets time pass until then. A moment that is past changes nothing.
void lumibus_sim_advance(lumibus_sim *self, lumi_us until);

/// The same, but no further than until there is a byte to receive.
void lumibus_sim_wait(lumibus_sim *self, lumi_us until);

// ---- With lumiwire's host. These block, in simulated time ----

/// Sees the operation through that returned `started`, and gives its result: `started` itself if
/// that is an error, and LUMI_ERROR_BUS at a restart.
LUMI_MUST_USE lumi_status lumibus_sim_run(lumibus_sim *self, lumibus_host *host,
                                          lumi_status started);

/// Polls the host whenever it asks, for `time` (at most LUMI_LONGEST_WAIT) or until a restart.
void lumibus_sim_idle(lumibus_sim *self, lumibus_host *host, lumi_us time);

LUMI_END_API

#endif
