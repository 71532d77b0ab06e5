#include <vsb/internal/host.h>

// Faults

void vsb_host_take_flags(vsb_host *self) {
    const size_t length = self->config_.length;
    for (size_t i = 0; i < length; i++) {
        self->result_.faults[i] =
            (vsb_faults){.flags = (uint8_t)vsb_unpack_result(vsb_host_answer(self, i, length))};
    }
}

static uint32_t result_of(const vsb_host *self, size_t index) {
    const uint8_t *word = vsb_host_answer(self, index, self->config_.length);
    return lumi_field_get(LUMI_FIELD(0, self->config_.results_in_high_half ? 2 : 5, 0, VSB_COLUMNS),
                          word, 0);
}

static bool read_faults(vsb_host *self) {
    const size_t length = self->config_.length;
    switch (self->step_) {
    case 0:
        self->due_ = self->changed_ & VSB_DUE_FC1; // For SIOM.
        return true;
    case 1:
        vsb_host_send_read(self, VSB_FLAGS, length);
        return true;
    case 2:
        vsb_host_take_flags(self);
        if (lumi_regmap_at(&self->chip_->map, VSB_OPEN)->access == 0) {
            return false;
        }
        vsb_host_send_read(self, VSB_OPEN, length);
        return true;
    case 3:
        for (size_t i = 0; i < length; i++) {
            self->result_.faults[i].open[0] = result_of(self, i);
        }
        vsb_host_send_read(self, VSB_SHORT, length);
        return true;
    default:
        for (size_t i = 0; i < length; i++) {
            self->result_.faults[i].shorted[0] = result_of(self, i);
        }
        return false;
    }
}

lumi_status vsb_host_read_faults(vsb_host *self, vsb_faults *faults) {
    const lumi_status status = vsb_host_begin(self, read_faults);
    if (status == LUMI_OK) {
        self->result_.faults = faults;
    }
    return status;
}

// Verifying

static void compare(vsb_host *self, uint16_t address) {
    vsb_mismatch *mismatch = self->result_.mismatch;
    const size_t length = self->config_.length;
    for (uint16_t device = 1; device <= length; device++) {
        const uint8_t *sent = &vsb_shadow_of(self, device - 1U)[VSB_SHADOW_SENT];
        if (!vsb_same_word(self->chip_, address, &sent[vsb_word_offset(address)],
                           vsb_host_answer(self, device - 1U, length))) {
            const bool nearer = mismatch->nearest == 0 || device < mismatch->nearest;
            mismatch->nearest = nearer ? device : mismatch->nearest;
            mismatch->farthest = device > mismatch->farthest ? device : mismatch->farthest;
            self->status_ = LUMI_ERROR_VERIFY;
        }
    }
}

static bool verify(vsb_host *self) {
    switch (self->step_) {
    case 0:
        self->due_ = self->changed_;
        return true;
    case 1:
        vsb_host_send_read(self, VSB_FC0, self->config_.length);
        return true;
    case 2:
        compare(self, VSB_FC0);
        vsb_host_send_read(self, VSB_FC1, self->config_.length);
        return true;
    default:
        compare(self, VSB_FC1);
        return false;
    }
}

lumi_status vsb_host_verify(vsb_host *self, vsb_mismatch *mismatch) {
    const lumi_status status = vsb_host_begin(self, verify);
    if (status == LUMI_OK) {
        *mismatch = (vsb_mismatch){0, 0};
        self->result_.mismatch = mismatch;
    }
    return status;
}

// Counting

enum {
    SET_LINE,
    WRITE_NUMBERS,
    READ_NUMBERS,
    JUDGE,
    STEPS_A_TRY,
    MARK = 0xA5 ///< So that a line that stays high or low is no number.
};

static size_t length_on_trial(const vsb_host *self) {
    const size_t attempt = self->step_ / STEPS_A_TRY;
    return attempt != 0 ? attempt : self->config_.length;
}

/// One of the three global currents that make a chip's number: its place, and the length on trial
/// so that no earlier number can pass for it.
static uint8_t digit(const vsb_host *self, size_t index, size_t colour) {
    return (uint8_t)(colour == 0 ? index : colour == 1 ? length_on_trial(self) : MARK);
}

/// The other settings stay, as the board may need its edges and delays to answer at all.
static void number(const vsb_host *self, size_t index, uint8_t *settings) {
    const vsb_chip *chip = self->chip_;
    vsb_set_setting(settings, chip->shutdown, 1);
    vsb_stop_deghosting(chip, settings);
    for (size_t colour = 0; colour < 3; colour++) {
        vsb_set_setting(settings, chip->global_current[colour], digit(self, index, colour));
    }
    if (index == 0) { // A transfer that may be lost must not change the edge.
        vsb_set_setting(settings, chip->falling_edge, self->falling_edge_);
    } else if (index >= self->config_.length) { // Chip 1, which it copies, may be the master.
        vsb_set_setting(settings, chip->sync, 0);
    }
}

static bool numbers_came_back(const vsb_host *self, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const uint8_t *word = vsb_host_answer(self, i, length);
        for (size_t colour = 0; colour < 3; colour++) {
            if (lumi_field_get(self->chip_->global_current[colour], word, VSB_FC0) !=
                digit(self, i, colour)) {
                return false;
            }
        }
    }
    return true;
}

static bool count(vsb_host *self) {
    const size_t length = length_on_trial(self);
    if (*self->result_.length != 0) {
        return false;
    }
    if (length > VSB_MAX_CHAIN || length * 2 * VSB_WORD_SIZE > self->config_.buffer_size) {
        self->status_ = LUMI_ERROR_VERIFY;
        return false;
    }
    const unsigned step = self->step_ % STEPS_A_TRY;
    if (step < READ_NUMBERS) {
        vsb_host_send_word(self, step == SET_LINE ? VSB_FC1 : VSB_FC0, length, number);
    } else if (step == READ_NUMBERS) {
        vsb_host_send_read(self, VSB_FC0, length);
    } else if (numbers_came_back(self, length)) {
        *self->result_.length = (uint16_t)length;
        if (length == self->config_.length) {
            vsb_host_restore(self);
        } else {
            self->status_ = LUMI_ERROR_VERIFY;
        }
    }
    return true;
}

lumi_status vsb_host_count(vsb_host *self, uint16_t *length) {
    const lumi_status status = vsb_host_begin(self, count);
    if (status == LUMI_OK) {
        *length = 0;
        self->result_.length = length;
    }
    return status;
}
