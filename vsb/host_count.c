// Finds the real length of the chain.
#include <vsb/internal/host.h>

/// What a chip holds in its global currents: its place, the length on trial so that no earlier
/// number can pass for it, and a mark so that a line that stays high or low cannot either.
static uint32_t number_of(size_t index, size_t length) {
    return UINT32_C(0xA00000) | (uint32_t)length << 8 | (uint32_t)index;
}

/// The other settings stay, as the board may need its edges and delays to answer at all.
static void dark(const vsb_host *self, size_t index, uint8_t *settings) {
    vsb_set_dark(self->chip_, settings);
    vsb_stop_deghosting(self->chip_, settings);
    vsb_host_keep_edge(self, index, settings);
    if (index >= self->config_.length) { // Chip 1, which it copies, may be the master.
        vsb_set_setting(settings, self->chip_->sync, 0);
    }
}

static void numbered(const vsb_host *self, size_t index, uint8_t *settings) {
    dark(self, index, settings);
    vsb_set_drive(self->chip_, settings, true, number_of(index, self->of_.count.on_trial));
}

static bool numbers_came_back(const vsb_host *self, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const uint8_t *word = &vsb_host_answer(self, length)[vsb_host_place(self, i, length)];
        if (vsb_setting(word, self->chip_->global_currents) != number_of(i, length)) {
            return false;
        }
    }
    return true;
}

enum {
    BEGIN,
    DARKEN,
    SET_LINE,
    WRITE_NUMBERS,
    READ_NUMBERS,
    JUDGE
};

static lumi_status judge(vsb_host *self, size_t length) {
    const bool found = numbers_came_back(self, length);
    if (found) {
        *self->of_.count.length = (uint16_t)length;
    }
    if (found && length == self->config_.length) {
        self->unknown_ = self->unanswered_ = false;
        return vsb_host_write(self);
    }
    vsb_host_doubt_all(self);
    const size_t next = self->of_.count.on_trial = ++self->of_.count.retries;
    self->of_.count.stage = DARKEN;
    const bool can_try =
        next <= VSB_MAX_CHAIN && next * 2 * VSB_WORD_SIZE <= self->config_.buffer_size;
    return !found && can_try ? LUMI_PENDING : LUMI_ERROR_VERIFY;
}

static lumi_status count(vsb_host *self) {
    const size_t length = self->of_.count.on_trial;
    switch (self->of_.count.stage++) {
    case BEGIN:
        *self->of_.count.length = 0;
        self->of_.count.on_trial = self->config_.length;
        return vsb_host_darken(self, 0);
    case DARKEN: // A chain of this length has taken nothing so far.
        return vsb_host_send_word(self, VSB_FC0, length, dark);
    case SET_LINE:
        return vsb_host_send_word(self, VSB_FC1, length, dark);
    case WRITE_NUMBERS:
        return vsb_host_send_word(self, VSB_FC0, length, numbered);
    case READ_NUMBERS:
        return vsb_host_send_read(self, VSB_FC0, length);
    case JUDGE:
        return judge(self, length);
    default:
        return LUMI_OK;
    }
}

lumi_status vsb_host_count(vsb_host *self, uint16_t *length) {
    const lumi_status status = vsb_host_begin(self, count);
    if (status == LUMI_OK) {
        self->of_.count.length = length;
    }
    return status;
}
