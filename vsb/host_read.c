#include <vsb/internal/host.h>

// Faults

void vsb_host_take_flags(vsb_host *self) {
    vsb_faults *faults = self->result_;
    const size_t length = self->config_.length;
    for (size_t i = 0; i < length; i++) {
        faults[i] = (vsb_faults){.flags = vsb_host_answer(self, i, length)[VSB_WORD_SIZE - 1]};
    }
}

static void take_results(vsb_host *self, bool open) {
    vsb_faults *faults = self->result_;
    const size_t length = self->config_.length;
    const lumi_field half = self->config_.results_in_high_half ? LUMI_FIELD(0, 2, 0, VSB_COLUMNS)
                                                               : LUMI_FIELD(0, 5, 0, VSB_COLUMNS);
    for (size_t i = 0; i < length; i++) {
        (open ? faults[i].open : faults[i].shorted)[0] =
            lumi_field_get(half, vsb_host_answer(self, i, length), 0);
    }
}

/// Each step takes the answer to the read before it.
static bool read_faults(vsb_host *self) {
    static const uint16_t reads[] = {VSB_FLAGS, VSB_OPEN, VSB_SHORT};
    const unsigned step = self->step_;
    if (step == 0) {
        self->due_ = self->changed_ & VSB_DUE_FC1; // For SIOM.
        return true;
    }
    if (step == 2) {
        vsb_host_take_flags(self);
    } else if (step > 2) {
        take_results(self, step == 3);
    }
    if (step > LUMI_COUNT(reads) ||
        lumi_regmap_at(&self->chip_->map, reads[step - 1])->access == 0) {
        return false;
    }
    vsb_host_send_read(self, reads[step - 1], self->config_.length);
    return true;
}

lumi_status vsb_host_read_faults(vsb_host *self, vsb_faults *faults) {
    return vsb_host_begin(self, read_faults, faults);
}

// Verifying

static void compare(vsb_host *self, uint16_t address) {
    vsb_mismatch *mismatch = self->result_;
    const size_t length = self->config_.length;
    for (size_t i = 0; i < length; i++) {
        const uint8_t *sent = &vsb_shadow_of(self, i)[VSB_SHADOW_SENT + vsb_word_offset(address)];
        if (vsb_same_word(self->chip_, address, sent, vsb_host_answer(self, i, length))) {
            continue;
        }
        if (mismatch->nearest == 0 || i < mismatch->nearest) {
            mismatch->nearest = (uint16_t)(i + 1);
        }
        if (i >= mismatch->farthest) {
            mismatch->farthest = (uint16_t)(i + 1);
        }
        self->status_ = LUMI_ERROR_VERIFY;
    }
}

static bool verify(vsb_host *self) {
    const unsigned step = self->step_;
    if (step == 0) {
        vsb_mismatch *mismatch = self->result_;
        mismatch->nearest = mismatch->farthest = 0;
        self->due_ = self->changed_;
        return true;
    }
    if (step > 1) {
        compare(self, step == 2 ? VSB_FC0 : VSB_FC1);
    }
    if (step < 3) {
        vsb_host_send_read(self, step == 1 ? VSB_FC0 : VSB_FC1, self->config_.length);
    }
    return step < 3;
}

lumi_status vsb_host_verify(vsb_host *self, vsb_mismatch *mismatch) {
    return vsb_host_begin(self, verify, mismatch);
}

// Counting

enum {
    SET_LINE,
    WRITE_NUMBERS,
    READ_NUMBERS,
    JUDGE,
    STEPS_A_TRY
};

static size_t length_on_trial(const vsb_host *self) {
    const size_t attempt = self->step_ / STEPS_A_TRY;
    return attempt != 0 ? attempt : self->config_.length;
}

/// What a chip holds in its global currents: its place, the length on trial so that no earlier
/// number can pass for it, and a mark so that a line that stays high or low cannot either.
static uint32_t number_of(size_t index, size_t length) {
    return UINT32_C(0xA00000) | (uint32_t)length << 8 | (uint32_t)index;
}

/// The other settings stay, as the board may need its edges and delays to answer at all.
static void number(const vsb_host *self, size_t index, uint8_t *settings) {
    const vsb_chip *chip = self->chip_;
    vsb_set_drive(chip, settings, true, number_of(index, length_on_trial(self)));
    vsb_stop_deghosting(chip, settings);
    if (index == 0) { // A transfer that may be lost must not change the edge.
        vsb_set_setting(settings, chip->falling_edge, self->falling_edge_);
    } else if (index >= self->config_.length) { // Chip 1, which it copies, may be the master.
        vsb_set_setting(settings, chip->sync, 0);
    }
}

static bool numbers_came_back(const vsb_host *self, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (vsb_setting(vsb_host_answer(self, i, length), self->chip_->global_currents) !=
            number_of(i, length)) {
            return false;
        }
    }
    return true;
}

static bool count(vsb_host *self) {
    uint16_t *counted = self->result_;
    const size_t length = length_on_trial(self);
    if (self->step_ == 0) {
        *counted = 0;
    }
    if (*counted != 0 || length > VSB_MAX_CHAIN ||
        length * 2 * VSB_WORD_SIZE > self->config_.buffer_size) {
        self->status_ = *counted == self->config_.length ? LUMI_OK : LUMI_ERROR_VERIFY;
        return false;
    }
    const unsigned step = self->step_ % STEPS_A_TRY;
    if (step < READ_NUMBERS) {
        vsb_host_send_word(self, step == SET_LINE ? VSB_FC1 : VSB_FC0, length, number);
    } else if (step == READ_NUMBERS) {
        vsb_host_send_read(self, VSB_FC0, length);
    } else if (numbers_came_back(self, length)) {
        *counted = (uint16_t)length;
        if (length == self->config_.length) {
            vsb_host_restore(self);
        }
    }
    return true;
}

lumi_status vsb_host_count(vsb_host *self, uint16_t *length) {
    return vsb_host_begin(self, count, length);
}
