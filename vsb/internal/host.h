/// What the host's operations are made of.
///
/// An operation is a function that takes step `step_`, and returns false when none is left. A step
/// may make one transfer, with a pause behind it, or make registers due. The next step comes when
/// all that is done, and the answer to a read is in.
#ifndef VSB_INTERNAL_HOST_H
#define VSB_INTERNAL_HOST_H

#include <vsb/host.h>
#include <vsb/internal/chip.h>

/// The bits of `changed_` and `due_`, in the order in which they are sent.
enum {
    VSB_DUE_FC1 = 0x001,
    VSB_DUE_FC0 = 0x002,
    VSB_DUE_SCALING = 0x004, ///< Of row 0; the other rows follow.
    VSB_DUE_PWM = 0x040,
    VSB_DUE_UPDATE = 0x400
};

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

/// A bit for each row.
static inline unsigned vsb_all_rows(const vsb_host *self) {
    return (1U << self->chip_->rows) - 1;
}

/// Where a register that can be written begins in a chip's shadow.
size_t vsb_shadow_offset(uint16_t address);

void vsb_shadow_reset(vsb_host *self);

/// Makes the whole shadow pending.
void vsb_shadow_invalidate(vsb_host *self);

/// Changes a copy of a chip's settings on its way out.
typedef void vsb_host_edit(const vsb_host *self, size_t index, uint8_t *settings);

lumi_status vsb_host_begin(vsb_host *self, bool (*advance)(vsb_host *self), void *result);

/// Sets SSD and the three global currents, red in the lowest byte.
void vsb_set_drive(const vsb_chip *chip, uint8_t *settings, bool shut_down, uint32_t currents);

/// Sends FC0 or FC1 to `length` chips, as edited. Those beyond the shadow get chip 1's.
void vsb_host_send_word(vsb_host *self, uint16_t address, size_t length, vsb_host_edit *edit);

/// Sends a command to every chip, with `fill` in each byte of its register.
void vsb_host_send(vsb_host *self, uint8_t command, uint8_t fill);

void vsb_host_send_read(vsb_host *self, uint16_t address, size_t length);

/// One chip's word of the answer that came in last, from `length` chips.
const uint8_t *vsb_host_answer(const vsb_host *self, size_t index, size_t length);

/// Adds the answer that came in last, to a read of VSB_FLAGS, to the operation's faults.
void vsb_host_take_flags(vsb_host *self);

/// Makes the whole shadow due.
void vsb_host_restore(vsb_host *self);

#endif
