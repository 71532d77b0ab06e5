/// The seams of the checker. checker.c views the stream, and checker_device.c the frames of a
/// device that has a chip. Below them are its one-time memory, its faults, its watchdogs, and the
/// states that are wrong if they last.
#ifndef LUMIBUS_INTERNAL_CHECKER_H
#define LUMIBUS_INTERNAL_CHECKER_H

#include <lumibus/checker.h>
#include <lumibus/internal/chip.h>

typedef struct lumibus_checker_device_ checked_device;

/// What is known of the ACK for a command.
enum {
    ACK_OPTIONAL,
    ACK_DUE,
    ACK_OFF
};

/// What is known of the registers that the stream has not shown. `registers` has their reset values
/// in any case.
enum {
    BASIS_NONE,
    BASIS_START_UP, ///< There are signs that they have those values.
    BASIS_RESET     ///< They have.
};

/// How far one-time memory is unlocked.
enum {
    KEYS_UNKNOWN,
    KEYS_NONE,
    KEYS_FIRST,
    KEYS_BOTH
};

/// What sound firmware passes through, but does not stay in.
typedef enum checker_state {
    STATE_UNLATCHED,
    STATE_UNSCALED,
    STATE_NO_GCC,
    STATE_TOO_SMALL,
    STATE_FORBIDDEN,
    STATE_FAIL_SAFE,
    STATE_POWER_LOST,
    STATE_NOT_SET_UP,
    // These only give a finding its place, and are not among a device's `states`.
    STATE_SHORT_FLAG,
    STATE_OPEN_FLAG,
    STATE_SINGLE_SHORT_FLAG,
    STATE_COUNT
} checker_state;

/// Queues a finding of the current event, unless it has one of that kind already.
static inline void checker_queue(lumibus_checker *self, const lumi_finding *finding) {
    size_t at = 0;
    while (at < self->queued_ && self->queue_[at].kind != finding->kind) {
        at++;
    }
    if (at == self->queued_ && at < LUMI_COUNT(self->queue_)) {
        self->queue_[self->queued_++] = *finding;
    }
}

/// The device as a finding names it.
static inline uint16_t checker_name(const lumibus_checker *self, const checked_device *device) {
    return device->named ? (uint16_t)(device - self->devices_) : (uint16_t)LUMI_NO_DEVICE;
}

static inline lumi_finding checker_finding_at(const lumibus_checker *self,
                                              const checked_device *device, unsigned address,
                                              uint8_t value) {
    return (lumi_finding){.level = LUMI_LEVEL_WARNING,
                          .device = checker_name(self, device),
                          .address = (uint16_t)address,
                          .value = value};
}

/// Whether the device's state is worth findings. Those that only broadcasts and unanswered reads
/// have reached are all alike, and may not exist.
static inline bool checker_minds(const lumibus_checker *self, const checked_device *device) {
    return device->named ? device->written || device->answered || !device->missed
                         : self->named_count_ == 0 && device == self->devices_;
}

/// Whether there are signs that the stream began at the device's power-on.
static inline bool checker_starts_up(const checked_device *device) {
    return device->basis == BASIS_START_UP && !device->mid_run;
}

/// Whether the stream proves what a register holds.
static inline bool checker_knows(const checked_device *device, unsigned address) {
    return chip_set_has(device->known, address) ||
           (device->basis == BASIS_RESET && !chip_set_has(device->owed, address));
}

/// Whether it does that, or has signs that the register is as at power-on.
static inline bool checker_presumes(const checked_device *device, unsigned address) {
    return checker_knows(device, address) || checker_starts_up(device);
}

/// A kind's bit in a device's sets of findings; 0 if it has none.
static inline uint32_t checker_bit(unsigned kind) {
    if (kind < LUMIBUS_FINDING_NO_RESPONSE) {
        return UINT32_C(1) << kind;
    }
    const unsigned bit = kind - LUMIBUS_FINDING_FAIL_SAFE + LUMIBUS_FINDING_NO_RESPONSE;
    return kind >= LUMIBUS_FINDING_FAIL_SAFE && bit < 32 ? UINT32_C(1) << bit : 0;
}

/// False if the device has had a finding of that kind.
static inline bool checker_make_due(checked_device *device, lumibus_finding_kind kind,
                                    lumi_cut cut) {
    const uint32_t bit = checker_bit(kind) & ~device->reported;
    device->due |= bit;
    device->reported |= bit;
    device->cut_start = cut == LUMI_CUT_START ? device->cut_start | bit : device->cut_start & ~bit;
    device->cut_end = cut == LUMI_CUT_END ? device->cut_end | bit : device->cut_end & ~bit;
    return bit != 0;
}

/// Makes the current event the place of a state's findings.
static inline void checker_mark_cause(checked_device *device, checker_state state) {
    device->arisen |= (uint16_t)(1U << state);
}

/// Tells whether a state holds now.
static inline void checker_note(lumibus_checker *self, checked_device *device, checker_state state,
                                bool holds) {
    const uint8_t bit = (uint8_t)(1U << state);
    if (holds && (device->states & bit) == 0) {
        checker_mark_cause(device, state);
        device->busy_round = self->round_;
        self->busy_at_ = checker_minds(self, device) ? self->now_ : self->busy_at_;
    }
    device->states = (uint8_t)(holds ? device->states | bit : device->states & ~bit);
}

/// The states that the device has entered since the last call, a bit each.
static inline unsigned checker_take_arisen(lumibus_checker *self, size_t device) {
    const unsigned arisen = self->devices_[device].arisen;
    self->devices_[device].arisen = 0;
    return arisen;
}

// ---- checker_device.c ----

/// Returns the registers to their reset values, and forgets that they were seen.
void lumibus_checker_forget(checked_device *device, unsigned basis);

/// Follows a command that reaches the device, and returns what is known of its ACK.
unsigned lumibus_checker_command(lumibus_checker *self, checked_device *device,
                                 const lumibus_frame *command);

void lumibus_checker_response(lumibus_checker *self, checked_device *device,
                              const lumibus_frame *response);

// ---- checker_otp.c ----

/// `value` has its reserved bits as after a reset.
void lumibus_checker_write_one_time(lumibus_checker *self, checked_device *device, unsigned address,
                                    uint8_t value);
void lumibus_checker_read_one_time(lumibus_checker *self, checked_device *device, unsigned address,
                                   uint8_t value);

// ---- checker_faults.c ----

/// Takes any register of a response.
void lumibus_checker_read_faults(lumibus_checker *self, checked_device *device, unsigned address,
                                 uint8_t value);

/// Reports the strings' faults of which only the flag was read.
void lumibus_checker_conclude_faults(checked_device *device);

// ---- checker_watchdog.c ----

void lumibus_checker_watch(lumibus_checker *self, checked_device *device);

/// For a write of WDT2CLR, before it is stored.
void lumibus_checker_feed_window(const lumibus_checker *self, checked_device *device);

/// These two take the first register of flags. True if that ends a fail-safe that came in use.
bool lumibus_checker_write_flags(const lumibus_checker *self, checked_device *device,
                                 uint8_t value);
void lumibus_checker_read_flags(checked_device *device, uint8_t value);

// ---- checker_state.c ----

/// Brings the states in line with the registers.
void lumibus_checker_review(lumibus_checker *self, checked_device *device);

/// Follows an Update.
void lumibus_checker_show(lumibus_checker *self, checked_device *device);

/// Reports what waits for an Update, if anything does.
void lumibus_checker_lose_unlatched(checked_device *device, lumi_cut cut);

/// Judges the state that the stream ends in.
void lumibus_checker_conclude(lumibus_checker *self, checked_device *device);

/// Takes a finding that is due.
lumi_finding lumibus_checker_take_due(const lumibus_checker *self, checked_device *device,
                                      lumibus_finding_kind kind);

/// The state that a kind of finding is about; STATE_COUNT if there is none.
checker_state lumibus_checker_state_of(lumibus_finding_kind kind);

#endif
