// The operations that put the shadow on the chips, and read nothing.
#include <vsb/internal/host.h>

static lumi_status flush(vsb_host *self) {
    if (self->of_.flush.begun) {
        return LUMI_OK;
    }
    self->of_.flush.begun = true;
    return vsb_host_write(self);
}

lumi_status vsb_host_flush(vsb_host *self) {
    return vsb_host_begin(self, flush);
}

static void wake(const vsb_host *self, size_t index, uint8_t *settings) {
    (void)index;
    vsb_set_drive(self->chip_, settings, false, 0);
}

enum {
    DARKEN,
    ZERO_PWM,
    WAKE,
    RESET,
    WRITE
};

/// Reset works only on a chip that is awake, and that must not show what the chip held.
static lumi_status start(vsb_host *self) {
    const vsb_chip *chip = self->chip_;
    switch (self->of_.start.stage++) {
    case DARKEN:
        return vsb_host_darken(self, VSB_SEND_ON_OTHER_EDGE); // Other firmware may have set DIE.
    case ZERO_PWM:
        if (chip->dark_without_current || self->of_.start.dark_rows == chip->rows) {
            return LUMI_PENDING;
        }
        self->of_.start.stage = ZERO_PWM;
        return vsb_host_send(self, VSB_COMMAND_WRITE(VSB_PWM(self->of_.start.dark_rows++)), 0);
    case WAKE:
        return chip->dark_without_current
                   ? LUMI_PENDING
                   : vsb_host_send_word(self, VSB_FC0, self->config_.length, wake);
    case RESET:
        vsb_host_assume_reset(self);
        self->supervision_.keeps_findings = false;
        return vsb_host_send(self, VSB_COMMAND_RESET, 0);
    case WRITE:
        return vsb_host_write(self);
    default:
        return LUMI_OK;
    }
}

lumi_status vsb_host_start(vsb_host *self) {
    return vsb_host_begin(self, start);
}

lumi_status vsb_host_reset(vsb_host *self) {
    const lumi_status status = vsb_host_start(self);
    if (status == LUMI_OK) {
        vsb_shadow_reset(self);
    }
    return status;
}
