// Takes the chips from one picture to the next without a flash.
//
// An LED's current is settings x scaling x PWM, and each transfer changes one of them. So the
// settings first go to the dimmer of old and new, then the rows change, and then the settings go to
// the new. Scaling that only fell goes before PWM, and scaling that only rose goes after. Where no
// order is safe, or the old picture is not known, the dimmer settings are dark ones.
//
// There is no memory for a snapshot, so each transfer takes the shadow as it then is. Setters that
// make the rest of a plan unsafe get a new one. The last plan is seen through whatever they do.
#include <vsb/internal/host.h>

#include <lumicore/internal/compiler.h>

#define MOST_PLANS 4U

#define EVERY_ROW UINT32_C(0xF)
#define ANY_SCALING (EVERY_ROW * VSB_SEND_SCALING)
#define ANY_PWM (EVERY_ROW * VSB_SEND_PWM)
#define ANY_LATE_SCALING (EVERY_ROW * VSB_SEND_LATE_SCALING)
#define DIM_SETTINGS (VSB_SEND_DIM_FC0 | VSB_SEND_DIM_FC1)
#define UPDATES (VSB_SEND_UPDATE | VSB_SEND_LATE_UPDATE)
#define BOTH_WAYS (VSB_SCALING_ROSE | VSB_SCALING_FELL)

// Settings

void vsb_host_dim(const vsb_host *self, size_t index, uint8_t *settings) {
    const vsb_chip *chip = self->chip_;
    const uint8_t *sent = vsb_sent_to(self, index);
    const bool was_shut_down = vsb_is_shut_down(self, sent);
    bool no_safe_order = self->write_.darkens_all;
    for (const vsb_factor *factor = chip->factors; factor < &chip->factors[chip->factor_count];
         factor++) {
        const uint32_t old = vsb_setting(sent, factor->field);
        const uint32_t wanted = vsb_setting(settings, factor->field);
        if (factor->effect != (wanted > old ? VSB_DIMS : VSB_BRIGHTENS) && wanted != old) {
            vsb_set_setting(settings, factor->field, old);
            no_safe_order |= factor->effect == VSB_UNORDERED;
        }
    }
    vsb_host_keep_edge(self, index, settings);
    vsb_set_setting(settings, chip->delay, 0); // The rows must show before the settings rise.
    if (vsb_host_is_lost(self, index) || vsb_is_shut_down(self, settings) != was_shut_down ||
        (no_safe_order && !was_shut_down)) {
        vsb_set_dark(chip, settings);
    }
}

bool vsb_host_uses_both_edges(const vsb_host *self) {
    return self->has_used_falling_edge_ ||
           vsb_setting(vsb_shadow_of(self, 0), self->chip_->falling_edge) != 0;
}

static lumi_status send_settings(vsb_host *self, uint32_t which) {
    vsb_host_edit *edit = (which & VSB_SEND_SETTINGS) != 0 ? NULL : vsb_host_dim;
    if ((which & VSB_SEND_ON_OTHER_EDGE) != 0) {
        // A chip 1 that takes it comes over to the host's edge.
        self->falling_edge_ = !self->falling_edge_;
    }
    const bool fc0 = (which & (VSB_SEND_OTHER_EDGE_FC0 | VSB_SEND_DIM_FC0 | VSB_SEND_FC0)) != 0;
    const lumi_status status =
        vsb_host_send_word(self, fc0 ? VSB_FC0 : VSB_FC1, self->config_.length, edit);
    if (status != LUMI_PENDING) {
        return status;
    }
    if (!vsb_shadow_is_forbidden(self)) { // Or else supervision has held some of it back.
        self->changed_ &= ~which;
    }
    self->unknown_ &= which != VSB_SEND_DIM_FC1;
    // A silent chip may return at any time. Only supervision would find that out, and end the wait.
    if (which == VSB_SEND_FC0 && !(self->unanswered_ && self->supervision_.health != NULL)) {
        vsb_host_set_all_lost(self, false);
    }
    return LUMI_PENDING;
}

// Rows

/// A chip that is to be shut down gets dark PWM, and a chain that is gets none at all.
static void send_row(vsb_host *self, uint16_t address) {
    const size_t length = self->config_.length;
    uint8_t *buffer = self->config_.buffer;
    const size_t size = vsb_put_frames(VSB_COMMAND_WRITE(address),
                                       &self->config_.shadow[vsb_shadow_offset(address)],
                                       self->stride_, length, buffer);
    bool any_running = false;
    for (size_t i = 0; i < length; i++) {
        if (!vsb_is_shut_down(self, vsb_shadow_of(self, i))) {
            any_running = true;
        } else if (vsb_is_pwm(address)) {
            memset(&buffer[(length - 1 - i) * VSB_MAX_FRAME + 1], 0, VSB_PWM_SIZE);
        }
    }
    self->size_ = any_running || !vsb_is_pwm(address) ? (uint16_t)size : 0;
    // After scaling too, in case the chip holds that back as well.
    self->changed_ |= any_running && self->chip_->has_update ? VSB_SEND_UPDATE : 0;
}

static void send_pending_row(vsb_host *self, uint32_t which) {
    if (which >= VSB_SEND_LATE_SCALING) {
        which /= VSB_SEND_LATE_SCALING / VSB_SEND_SCALING;
    }
    self->changed_ &= ~which;
    if ((self->changed_ & ANY_SCALING) == 0) {
        self->changed_ &= ~(BOTH_WAYS | VSB_SCALING_MAY_RISE);
    }
    const bool pwm = which >= VSB_SEND_PWM;
    unsigned row = 0;
    while ((pwm ? VSB_SEND_PWM : VSB_SEND_SCALING) << row != which) {
        row++;
    }
    send_row(self, (uint16_t)(pwm ? VSB_PWM(row) : VSB_SCALING(row)));
}

// The plan

static bool may_hold_rows_back(const vsb_host *self) {
    for (size_t i = 0; i < self->config_.length; i++) {
        if (vsb_setting(vsb_sent_to(self, i), self->chip_->delay) != 0) {
            return true;
        }
    }
    return false;
}

/// What must come before the dimmer settings can be trusted to arrive.
static uint32_t approach(const vsb_host *self) {
    const bool edge_in_doubt =
        vsb_host_is_lost(self, 0) && (self->unanswered_ || vsb_host_uses_both_edges(self));
    return (self->unknown_ ? VSB_SEND_SWEEP : 0) | (edge_in_doubt ? VSB_SEND_ON_OTHER_EDGE : 0);
}

static lumi_status plan(vsb_host *self) {
    struct vsb_host_write_ *write = &self->write_;
    uint32_t changed = self->changed_;
    if (write->plans++ == 0 && self->any_lost_) {
        changed |= VSB_SEND_SETTINGS | vsb_scaling_and_pwm(self);
    }
    if ((changed & VSB_SEND_SETTINGS) != 0 && may_hold_rows_back(self)) {
        // Written without delay, they show at once.
        changed |= vsb_all_rows(self) * VSB_SEND_PWM | VSB_PWM_MOVED;
    }
    write->darkens_all = (changed & VSB_ANY_MOVE) == VSB_ANY_MOVE;
    uint32_t due = UPDATES;
    if (write->darkens_all || (changed & VSB_SEND_SETTINGS) != 0) {
        if (vsb_host_must_refuse(self)) {
            return LUMI_ERROR_FORBIDDEN;
        }
        changed |= VSB_SEND_SETTINGS;
        due |= approach(self) | DIM_SETTINGS;
    }
    const bool scaling_late = (changed & (VSB_SCALING_ROSE | VSB_SCALING_MAY_RISE)) != 0 &&
                              (changed & VSB_SCALING_FELL) == 0;
    due |= (changed & ANY_SCALING) * (scaling_late ? VSB_SEND_LATE_SCALING / VSB_SEND_SCALING : 1);
    due |= changed & (ANY_PWM | VSB_SEND_SETTINGS);
    write->due = write->stops_before_update ? due % VSB_SEND_UPDATE : due;
    write->touched = 0;
    self->changed_ = changed;
    return LUMI_PENDING;
}

/// Drawing is refused during the application's operations, but not during supervision.
static bool would_tear(const vsb_host *self, uint32_t next) {
    return self->supervision_.checking && (next & UPDATES) != 0 && (self->changed_ & ANY_PWM) != 0;
}

/// Whether setters have made the rest of the plan unsafe. While only one of FC0, scaling and PWM
/// moves, each LED stays within a picture that was asked for, unless scaling rises ahead of PWM.
static bool is_overtaken(const vsb_host *self, uint32_t next) {
    const uint32_t touched = self->write_.touched;
    const int moved = ((touched & VSB_SEND_FC0) != 0) + ((touched & ANY_SCALING) != 0) +
                      ((touched & ANY_PWM) != 0);
    const bool rose_ahead =
        (touched & VSB_SCALING_ROSE) != 0 && (next & ANY_SCALING) != 0 && !self->write_.darkens_all;
    return (touched & VSB_SEND_FC1) != 0 || moved > 1 || rose_ahead || would_tear(self, next);
}

static lumi_status step_write(vsb_host *self) {
    struct vsb_host_write_ *write = &self->write_;
    if ((self->changed_ & (ANY_PWM | VSB_SEND_UPDATE)) == 0) {
        self->changed_ &= ~VSB_PWM_MOVED;
    }
    if (write->plans == 0) {
        return plan(self);
    }
    const bool is_last_plan = write->plans == MOST_PLANS;
    if (write->due == 0) {
        // SSD may have changed too late for PWM and de-ghosting to follow it.
        if (is_last_plan && (write->touched & VSB_SSD_MOVED) != 0) {
            self->changed_ |= write->touched & (VSB_SEND_SETTINGS | ANY_PWM);
            self->changed_ |= VSB_PWM_MOVED;
        }
        return LUMI_OK;
    }
    const uint32_t next = write->due & (0 - write->due);
    write->due -= next;
    if ((next & UPDATES) != 0 && (self->changed_ & VSB_SEND_UPDATE) == 0) {
        return LUMI_PENDING;
    }
    if (!is_last_plan && is_overtaken(self, next)) {
        return plan(self);
    }
    if (would_tear(self, next) && (write->due & (ANY_LATE_SCALING | VSB_SEND_SETTINGS)) == 0) {
        return LUMI_PENDING; // Nothing waits for this Update, so the old picture stays whole.
    }
    if (next == VSB_SEND_SWEEP) {
        // Behind any bits that a restart left unlatched, the longest transfer is too long to count.
        return vsb_host_send(self, VSB_COMMAND_WRITE(VSB_PWM(0)), 0);
    }
    if ((next & UPDATES) != 0) {
        self->changed_ &= ~VSB_SEND_UPDATE;
        return vsb_host_send(self, VSB_COMMAND_UPDATE, 0);
    }
    if (next < VSB_SEND_SCALING || (next & VSB_SEND_SETTINGS) != 0) {
        return send_settings(self, next);
    }
    send_pending_row(self, next);
    return LUMI_PENDING;
}

lumi_status vsb_host_write(vsb_host *self) {
    self->write_.plans = 0;
    self->write_.stops_before_update = false;
    self->task_ = step_write;
    return LUMI_PENDING;
}

lumi_status vsb_host_load(vsb_host *self) {
    const lumi_status status = vsb_host_write(self);
    self->write_.stops_before_update = true;
    return status;
}

lumi_status vsb_host_darken(vsb_host *self, uint32_t also) {
    if (vsb_host_must_refuse(self)) {
        return LUMI_ERROR_FORBIDDEN;
    }
    vsb_host_set_all_lost(self, true);
    self->write_.plans = MOST_PLANS; // No setter can make it unsafe.
    self->write_.due = approach(self) | also | DIM_SETTINGS;
    self->task_ = step_write;
    return LUMI_PENDING;
}

/// Scaling goes first, which suits a chip that has lost its supply unnoticed. But one that has
/// missed a flush needs the order which that flush had.
void vsb_host_refresh(vsb_host *self) {
    const bool pwm_first = (self->unchecked_ & VSB_ANY_MOVE) == (VSB_SCALING_ROSE | VSB_PWM_MOVED);
    self->changed_ |= vsb_scaling_and_pwm(self) | (pwm_first ? VSB_SCALING_MAY_RISE : 0);
}
