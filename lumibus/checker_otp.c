/// The checker's view of one-time memory: its lock, what is staged for a burn, and the burn.
#include <lumibus/internal/checker.h>

/// A device's `staged` has a bit for each register of the zone that was written: up to the ECC,
/// only while it holds what `zone_` does. These follow.
enum {
    STAGED_PROTECTED = CHIP_ZONE_PROTECTION + 1,
    STAGED_SPREAD,
    STAGED_TOO_SLOW_TO_SPREAD
};

static bool is_staged(const checked_device *device, unsigned bit) {
    return ((unsigned)device->staged >> bit & 1U) != 0;
}

static void mark(checked_device *device, unsigned bit, bool holds) {
    device->staged = (uint16_t)(holds ? device->staged | 1U << bit : device->staged & ~(1U << bit));
}

static void report_once(lumibus_checker *self, checked_device *device, lumi_finding finding,
                        lumibus_finding_kind kind, bool sure) {
    finding.kind = (uint8_t)kind;
    finding.cut = sure ? LUMI_CUT_NONE : LUMI_CUT_START;
    if ((device->reported & checker_bit(kind)) == 0) {
        checker_queue(self, &finding);
    }
    device->reported |= checker_bit(kind);
}

static void turn_key(checked_device *device, uint8_t key) {
    const bool may_be_second = device->keys == KEYS_FIRST || device->keys == KEYS_UNKNOWN;
    device->keys = key == CHIP_FIRST_KEY                     ? KEYS_FIRST
                   : key == CHIP_SECOND_KEY && may_be_second ? KEYS_BOTH
                                                             : KEYS_NONE;
}

static void judge_staged(lumibus_checker *self, checked_device *device) {
    const bool saw_all = device->basis == BASIS_RESET || device->loaded;
    if (!is_staged(device, STAGED_PROTECTED)) {
        report_once(
            self, device, checker_finding_at(self, device, CHIP_ZONE + CHIP_ZONE_PROTECTION, 0),
            LUMIBUS_FINDING_OTP_UNPROTECTED, saw_all || is_staged(device, CHIP_ZONE_PROTECTION));
    }
    if (!is_staged(device, CHIP_ZONE_ECC)) {
        report_once(self, device, checker_finding_at(self, device, CHIP_ZONE + CHIP_ZONE_ECC, 0),
                    LUMIBUS_FINDING_OTP_NO_ECC, saw_all);
    }
    if (is_staged(device, STAGED_SPREAD) && is_staged(device, STAGED_TOO_SLOW_TO_SPREAD)) {
        report_once(self, device, checker_finding_at(self, device, CHIP_ZONE + CHIP_ZONE_SPREAD, 0),
                    LUMIBUS_FINDING_OTP_SPREAD_SPECTRUM, true);
    }
}

static void burn(lumibus_checker *self, checked_device *device, lumi_finding finding) {
    const bool sure = device->keys != KEYS_UNKNOWN;
    if (device->keys == KEYS_BOTH) {
        finding.kind = LUMIBUS_FINDING_OTP_BURN;
        if (!device->burned) {
            checker_queue(self, &finding);
        }
        device->burned = true;
        judge_staged(self, device);
    } else if (!checker_minds(self, device)) {
        return; // That a broadcast is lost on a device that may not exist is no news.
    } else if (sure || checker_starts_up(device)) {
        report_once(self, device, finding, LUMIBUS_FINDING_OTP_BURN_LOCKED, sure);
    } else {
        report_once(self, device, finding, LUMIBUS_FINDING_OTP_BURN_UNSURE, false);
    }
}

static void stage(lumibus_checker *self, checked_device *device, unsigned at, uint8_t value) {
    const lumibus_chip *chip = device->chip;
    if (at < sizeof self->zone_ && self->zone_[at] != value) {
        self->zone_[at] = value;
        for (size_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
            mark(&self->devices_[i], at, false);
        }
    }
    mark(device, at, true);
    if (at == CHIP_ZONE_PROTECTION) {
        mark(device, STAGED_PROTECTED, value == CHIP_PROTECTED);
    } else if (at == CHIP_ZONE_SPREAD) {
        mark(device, STAGED_SPREAD, (value & CHIP_ZONE_SSCEN) != 0);
    } else if (at == CHIP_ZONE_FREQUENCY) {
        mark(device, STAGED_TOO_SLOW_TO_SPREAD,
             !chip->may_spread(value & lumi_field_mask(chip->frequency)));
    }
}

/// For a write that the lock may have let through.
static void follow_write(lumibus_checker *self, checked_device *device, unsigned address,
                         uint8_t value) {
    if (address != CHIP_FIRST_ONE_TIME) {
        stage(self, device, address - CHIP_ZONE, value);
    } else if (value == CHIP_LOAD_COMMAND) {
        device->staged = 0;
        device->loaded = true;
    }
}

void lumibus_checker_write_one_time(lumibus_checker *self, checked_device *device, unsigned address,
                                    uint8_t value) {
    lumi_finding finding = checker_finding_at(self, device, address, value);
    if (address == CHIP_UNLOCK) {
        turn_key(device, value);
        return;
    }
    if (address == CHIP_FIRST_ONE_TIME && value == device->chip->burn_command) {
        burn(self, device, finding);
        return;
    }
    // 0 is the value at power-on, and asks for nothing that its parity could spoil.
    if (address == CHIP_FIRST_ONE_TIME && value != 0 && lumibus_id(value) != value) {
        finding.wanted = CHIP_LOAD_COMMAND; // Right parity alone could make it the burn.
        report_once(self, device, finding, LUMIBUS_FINDING_OTP_PARITY, true);
    }
    if (device->keys != KEYS_BOTH) {
        report_once(self, device, finding, LUMIBUS_FINDING_OTP_LOCKED,
                    device->keys != KEYS_UNKNOWN);
    }
    if (device->keys == KEYS_BOTH || device->keys == KEYS_UNKNOWN) {
        follow_write(self, device, address, value);
    }
}

void lumibus_checker_read_one_time(lumibus_checker *self, checked_device *device, unsigned address,
                                   uint8_t value) {
    const unsigned at = address - CHIP_ZONE;
    if (at >= sizeof self->zone_ || !is_staged(device, at)) {
        return;
    }
    const unsigned wrong =
        (unsigned)(value ^ self->zone_[at]) & lumibus_chip_setting_bits(device->chip, address);
    if (wrong != 0) {
        lumi_finding finding = checker_finding_at(self, device, address, value);
        finding.wanted = value ^ wrong;
        report_once(self, device, finding, LUMIBUS_FINDING_OTP_READ_BACK, true);
    }
}
