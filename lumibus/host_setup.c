/// Finding chips, taking them over, and starting them afresh.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

// ---- Scan ----

static void note_probe(lumibus_host *self, uint8_t device, lumi_status result) {
    lumi_status *first_error = &self->operation_.state.scan.first_error;
    self->operation_.state.scan.present[device] = result == LUMI_OK;
    // A garbled answer says nothing of the device, and mostly means that two share its address.
    if (result != LUMI_ERROR_TIMEOUT && *first_error == LUMI_OK) {
        *first_error = result;
    }
    for (size_t i = 0; i < self->node_count_ && result != LUMI_OK; i++) {
        lumibus_node *node = &self->nodes_[i];
        if (node->device == device && (node->known_ & KNOWN_STARTED) != 0) {
            node->known_ |= KNOWN_READABLE;
            lumibus_host_doubt(self, node, result);
        }
    }
}

static lumi_status scan(lumibus_host *self, lumi_status last) {
    const uint8_t device = self->operation_.state.scan.next_device++;
    if (device != 0) {
        note_probe(self, (uint8_t)(device - 1), last);
    }
    if (device == LUMIBUS_DEVICE_COUNT) {
        return self->operation_.state.scan.first_error;
    }
    // A chip that has just got power hears nothing before a bus reset.
    self->link.needs_reset_ |= device == 0;
    (void)host_read(self, NULL, CHIP_CONFIG, 1);
    self->command_.frame.broadcast = false;
    self->command_.frame.device = device;
    self->command_.how = LUMIBUS_PROBE;
    return LUMI_PENDING;
}

lumi_status lumibus_host_scan(lumibus_host *self, bool present[LUMIBUS_DEVICE_COUNT]) {
    const lumi_status status = lumibus_host_begin(self, scan);
    if (status == LUMI_OK) {
        self->operation_.state.scan.present = present;
    }
    return status;
}

// ---- Adopt ----

static void allow(const lumibus_chip *chip, uint8_t *registers) {
    if (chip_holds_reserved(chip, registers)) {
        chip_set_field(registers, chip->reserved, 0);
    }
    if (chip_has_empty_window(chip, registers)) {
        registers[chip->window] = lumi_regmap_at(&chip->map, chip->window)->reset;
    }
    if (chip_spreads_wrongly(chip, registers)) {
        registers[chip->syscfg] &= (uint8_t)~CHIP_SSCEN;
    }
}

static void take_settings(lumibus_node *node, const uint8_t *found) {
    const lumibus_chip *chip = node->chip;
    const uint8_t needed = node->wanted_[chip->syscfg] & (CHIP_ACKEN | CHIP_PWR);
    for (unsigned at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
        const unsigned bits = lumibus_chip_setting_bits(chip, at);
        node->goal_[at] = (uint8_t)((found[at] & bits) | (node->wanted_[at] & ~bits));
    }
    memcpy(node->wanted_, node->goal_, sizeof node->wanted_);
    node->wanted_[chip->syscfg] |= needed;
    allow(chip, node->wanted_);
    memset(node->due_, 0, sizeof node->due_);
}

/// A window that the host is feeding keeps its phase: finding that anew would put the feed off.
static void take_window(lumibus_host *self, lumibus_node *node, bool marked) {
    uint8_t *found = &self->cells_[node->chip->window];
    const uint8_t kept = node->goal_[node->chip->window];
    const bool started = (node->known_ & KNOWN_STARTED) != 0;
    node->fed_at_ = started ? node->fed_at_ : self->now_;
    node->last_window_ = *found;
    if (started && *found == CHIP_WIDEST_WINDOW && node->window_ != WINDOW_IN_STEP) {
        *found = kept; // The host has opened it, and still owes the real one.
    } else {
        node->owed_ &= (uint8_t)~OWED_WINDOW;
    }
    if (!started || !marked || *found != kept) {
        node->window_ = WINDOW_LOST;
    }
}

/// `cells_` holds all that the chip does.
static void take_over(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const uint8_t *found = self->cells_;
    const bool marked = (found[chip->syscfg] & CHIP_PWR) != 0;
    if (chip->window != 0) {
        take_window(self, node, marked);
    }
    take_settings(node, found);
    node->watchdog_ = (uint8_t)chip_field(found, chip->watchdog);
    if (!marked && (node->known_ & KNOWN_MARKED) != 0) {
        node->power_cycles++;
        node->known_ &= (uint8_t)~KNOWN_MARKED;
        lumibus_host_doubt(self, node, LUMI_ERROR_VERIFY);
    }
    node->known_ |= KNOWN_STARTED | (marked ? KNOWN_MARKED : 0);
    // What was written last may not have been latched, and a window may close before it is widened.
    node->owed_ &= OWED_WINDOW;
    node->owed_ |=
        OWED_UPDATE | (marked ? 0 : OWED_AUDIT) | (chip->window != 0 ? OWED_EXAMINATION : 0);
    node->trouble_ &= TROUBLE_SEEN | TROUBLE_DOUBTED;

    uint8_t flags[2];
    memcpy(flags, &found[chip->flags], sizeof flags);
    (void)lumibus_node_take_picture(node, self->cells_);
    lumibus_host_note_flags(self, node, flags, 0);
}

/// The node changes only once all is read, and at the first attempt: a power cycle between two
/// reads would leave it half of each life of the chip.
static lumi_status adopt(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->operation_.node;
    uint8_t *readings = &self->operation_.state.adopt.readings;
    if (*readings != 0) {
        last = lumibus_examination_step(self, last);
        if (last != LUMI_OK) {
            return last;
        }
        if ((node->trouble_ & TROUBLE_DOUBTED) == 0) {
            take_over(self, node);
            return LUMI_OK;
        }
    }
    return (*readings)++ < host_attempts(self) ? lumibus_examination_begin(self, node, true)
                                               : (lumi_status)node->cause_;
}

lumi_status lumibus_host_adopt(lumibus_host *self, lumibus_node *node) {
    return lumibus_host_begin_on(self, adopt, node);
}

// ---- Reset ----

static host_step conclude_reset;

static lumi_status lead_to_defaults(lumibus_host *self, lumi_status last) {
    last = lumibus_flush_step(self, last);
    if (last != LUMI_OK) {
        return last;
    }
    (void)lumibus_host_send(self, self->operation_.node, LUMIBUS_RESET, 0, 0, NULL);
    host_send_once(self); // It clears ACKEN, so a second would go unanswered.
    return host_hand_over(self, conclude_reset);
}

/// Registers Reset returns GCC and the window to their defaults at a stroke, which could flash the
/// LEDs or trip the watchdog. So a flush leads the chip there first, and ends with a feed.
static lumi_status reset(lumibus_host *self, lumi_status last) {
    (void)last;
    node_owe_window(self->operation_.node);
    // A second attempt keeps to the defaults, whatever has been set since.
    lumibus_flush_begin(self, self->operation_.node,
                        self->operation_.state.reset.failures == 0 ? FLUSH_PICTURE : 0);
    return host_hand_over(self, lead_to_defaults);
}

static lumi_status conclude_reset(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->operation_.node;
    node->known_ &= (uint8_t) ~(KNOWN_ACKS | KNOWN_NO_ACKS);
    lumibus_node_start_over(node);
    if (last != LUMI_OK) {
        const bool again = ++self->operation_.state.reset.failures < host_attempts(self);
        return again ? host_hand_over(self, reset) : last;
    }
    lumibus_flush_begin(self, node, 0);
    return host_hand_over(self, lumibus_flush_step);
}

lumi_status lumibus_host_reset(lumibus_host *self, lumibus_node *node) {
    const lumi_status status = lumibus_host_begin_on(self, reset, node);
    if (status == LUMI_OK) {
        const uint8_t syscfg = node->chip->syscfg;
        const uint8_t needed = node->wanted_[syscfg] & (CHIP_ACKEN | CHIP_PWR);
        lumi_regmap_reset(&node->chip->map, node->wanted_, 0, sizeof node->wanted_);
        node->wanted_[syscfg] |= needed;
    }
    return status;
}
