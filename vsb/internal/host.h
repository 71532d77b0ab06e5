/// What the host is made of. Each layer uses only those above it:
///
///     host_shadow.c                  what is asked for
///     host_transfer.c                one transfer, into the buffer
///     host.c                         the loop, and what is known of the chips
///     host_write.c, host_survey.c    the two tasks: write without a flash, and read back
///     the other host_*.c             operations, and supervision
///
/// Operations and tasks are step functions. A step may make one transfer, with a pause behind it,
/// and an operation's step may begin a task instead. The next step comes when all that is done, and
/// the answer to a read is in. So whatever makes a transfer or begins a task returns LUMI_PENDING,
/// for the step to pass on. A task that fails ends its operation.
#ifndef VSB_INTERNAL_HOST_H
#define VSB_INTERNAL_HOST_H

#include <vsb/host.h>
#include <vsb/internal/chip.h>

// The transfers of a write, as bits of `write_.due`, in the order in which they are sent. Scaling
// and PWM have four bits each, row 0 first. `changed_` has those of the registers that are pending.
#define VSB_SEND_SWEEP UINT32_C(0x000001)
#define VSB_SEND_OTHER_EDGE_FC0 UINT32_C(0x000002)
#define VSB_SEND_OTHER_EDGE_FC1 UINT32_C(0x000004)
#define VSB_SEND_DIM_FC0 UINT32_C(0x000008)
#define VSB_SEND_DIM_FC1 UINT32_C(0x000010)
#define VSB_SEND_SCALING UINT32_C(0x000020)
#define VSB_SEND_PWM UINT32_C(0x000200)
#define VSB_SEND_UPDATE UINT32_C(0x002000)
#define VSB_SEND_LATE_SCALING UINT32_C(0x004000)
#define VSB_SEND_LATE_UPDATE UINT32_C(0x040000)
#define VSB_SEND_FC1 UINT32_C(0x080000)
#define VSB_SEND_FC0 UINT32_C(0x100000)

#define VSB_SEND_SETTINGS (VSB_SEND_FC0 | VSB_SEND_FC1)
#define VSB_SEND_ON_OTHER_EDGE (VSB_SEND_OTHER_EDGE_FC0 | VSB_SEND_OTHER_EDGE_FC1)

// Also in `changed_`: how the values of any LED have moved. A row that is only sent again has not.
#define VSB_SCALING_ROSE UINT32_C(0x200000)
#define VSB_SCALING_FELL UINT32_C(0x400000)
#define VSB_PWM_MOVED UINT32_C(0x800000)
#define VSB_ANY_MOVE (VSB_SCALING_ROSE | VSB_SCALING_FELL | VSB_PWM_MOVED)

// And that scaling which is sent again may be higher than what a chip holds.
#define VSB_SCALING_MAY_RISE UINT32_C(0x1000000)

// Counts only in `write_.touched`.
#define VSB_SSD_MOVED UINT32_C(0x2000000)

// The shadow

/// A chip's shadow: its settings as wanted and as last sent, and each row's scaling and PWM.
enum {
    VSB_SHADOW_SENT = VSB_SETTINGS_SIZE,
    VSB_SHADOW_ROWS = 2 * VSB_SETTINGS_SIZE,
    VSB_SHADOW_ROW_SIZE = VSB_SCALING_SIZE + VSB_PWM_SIZE
};

/// `index` counts chips from 0.
static inline uint8_t *vsb_shadow_of(const vsb_host *self, size_t index) {
    return &self->config_.shadow[index * self->stride_];
}

static inline uint8_t *vsb_sent_to(const vsb_host *self, size_t index) {
    return &vsb_shadow_of(self, index)[VSB_SHADOW_SENT];
}

static inline bool vsb_is_shut_down(const vsb_host *self, const uint8_t *settings) {
    return vsb_setting(settings, self->chip_->shutdown) != 0;
}

/// A bit for each row.
static inline uint32_t vsb_all_rows(const vsb_host *self) {
    return (1U << self->chip_->rows) - 1;
}

static inline uint32_t vsb_scaling_and_pwm(const vsb_host *self) {
    return vsb_all_rows(self) * (VSB_SEND_SCALING | VSB_SEND_PWM);
}

/// Where a register that can be written begins in a chip's shadow.
size_t vsb_shadow_offset(uint16_t address);

void vsb_shadow_reset(vsb_host *self);
bool vsb_shadow_is_forbidden(const vsb_host *self);

/// The application's operations end on a forbidden shadow. Supervision has nobody to tell.
static inline bool vsb_host_must_refuse(const vsb_host *self) {
    return !self->supervision_.checking && vsb_shadow_is_forbidden(self);
}

/// Takes as much of each forbidden pair in `settings` back to what was `sent` as makes it allowed.
void vsb_avoid_bans(const vsb_chip *chip, uint8_t *settings, const uint8_t *sent);

// Transfers

/// Changes a copy of a chip's wanted settings on its way out.
typedef void vsb_host_edit(const vsb_host *self, size_t index, uint8_t *settings);

/// Sets SSD and the three global currents, red in the lowest byte.
void vsb_set_drive(const vsb_chip *chip, uint8_t *settings, bool shut_down, uint32_t currents);

/// Makes FC0 keep every LED dark, whatever the other registers hold.
static inline void vsb_set_dark(const vsb_chip *chip, uint8_t *settings) {
    vsb_set_drive(chip, settings, !chip->dark_without_current, 0);
}

/// Leaves chip 1 on the clock edge that it has, for a transfer that may well be lost.
void vsb_host_keep_edge(const vsb_host *self, size_t index, uint8_t *settings);

/// Sends FC0 or FC1 to `length` chips, as edited if `edit` is not NULL. Those beyond the shadow get
/// chip 1's. Sends nothing if all are known to have it, or with LUMI_ERROR_FORBIDDEN.
lumi_status vsb_host_send_word(vsb_host *self, uint16_t address, size_t length,
                               vsb_host_edit *edit);

/// Sends a command to every chip, with `fill` in each byte of its register.
lumi_status vsb_host_send(vsb_host *self, uint8_t command, uint8_t fill);

lumi_status vsb_host_send_read(vsb_host *self, uint16_t address, size_t length);

/// Where the answer of `length` chips begins, and where one chip's word lies in it.
static inline uint8_t *vsb_host_answer(const vsb_host *self, size_t length) {
    return &self->config_.buffer[length * VSB_WORD_SIZE];
}
size_t vsb_host_place(const vsb_host *self, size_t index, size_t length);

// The loop

/// Behind a pointer, so that it is linked only if it is asked for.
struct vsb_supervisor_ {
    /// Sets `supervision_.due`. Nothing runs meanwhile.
    void (*schedule)(vsb_host *self, lumi_us now);
    vsb_host_step_ *check;
    /// A check, the application's too, has made its last survey, or the supervisor's has failed.
    void (*report)(vsb_host *self);
    /// A detection has ended well.
    void (*take_findings)(vsb_host *self, const vsb_faults *faults);
};

/// Zeroes `of_`, unless it fails.
lumi_status vsb_host_begin(vsb_host *self, vsb_host_step_ *operation);

/// Drops the supervisor's check, if it runs.
void vsb_host_drop_check(vsb_host *self);

/// Notes that the chips have their settings from reset.
void vsb_host_assume_reset(vsb_host *self);

static inline bool vsb_host_is_lost(const vsb_host *self, size_t index) {
    return ((unsigned)self->lost_[index / 8] >> index % 8 & 1U) != 0;
}

void vsb_host_set_all_lost(vsb_host *self, bool lost);

/// A sign of trouble from one chip, which may be the answer line's. Its rows are sent again.
void vsb_host_suspect(vsb_host *self, size_t index);

/// Trouble for which one chip is darkened and written whole, and such as leaves all unknown.
void vsb_host_doubt(vsb_host *self, size_t index);
void vsb_host_doubt_all(vsb_host *self);

// Writing

/// Makes all scaling and PWM pending, as they cannot be read.
void vsb_host_refresh(vsb_host *self);

/// Tasks: writes what is pending; and only as much of that as comes before Update.
lumi_status vsb_host_write(vsb_host *self);
lumi_status vsb_host_load(vsb_host *self);

/// A task: darkens the chips, as lost. `also` is 0 or VSB_SEND_ON_OTHER_EDGE.
lumi_status vsb_host_darken(vsb_host *self, uint32_t also);

/// What has been sent or what is wanted, whichever is dimmer, in each factor of the current;
/// and dark if the chip needs that. Chip 1 keeps its edge.
vsb_host_edit vsb_host_dim;

/// Whether chip 1, if lost, may sample on either clock edge.
bool vsb_host_uses_both_edges(const vsb_host *self);

// Reading

/// What a survey reads besides FC0 and FC1.
typedef enum vsb_survey_depth {
    VSB_SURVEY_SETTINGS,
    VSB_SURVEY_FLAGS,
    VSB_SURVEY_RESULTS ///< And the flags.
} vsb_survey_depth;

/// A task: reads the chips back, and doubts those that keep differing. `faults` may be NULL.
lumi_status vsb_host_survey(vsb_host *self, vsb_survey_depth depth, vsb_faults *faults);

/// Whether no chip differed even once.
static inline bool vsb_host_survey_passed(const vsb_host *self) {
    return self->survey_.mismatch.nearest == 0;
}

/// Just after a survey of VSB_SURVEY_FLAGS.
uint8_t vsb_host_surveyed_flags(const vsb_host *self, size_t index);

/// A bit for each column, from one chip's answer to a read of `address`.
uint32_t vsb_host_columns(const vsb_host *self, uint16_t address, const uint8_t *word);

/// Whether a word is what a line gives that stays at `level`, 0 or 0xFF.
bool vsb_word_is_all(const uint8_t *word, uint8_t level);

/// The step of a check.
lumi_status vsb_host_step_check(vsb_host *self, struct vsb_host_check_ *check);

#endif
