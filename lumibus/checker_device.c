/// The checker's view of the frames of one device: what they say of its registers, and what is
/// wrong with each by itself.
#include <lumibus/internal/checker.h>

#include <lumicore/internal/compiler.h>

void lumibus_checker_forget(checked_device *device, unsigned basis) {
    lumi_regmap_reset(&device->chip->map, device->registers, 0, sizeof device->registers);
    memset(device->known, 0, sizeof device->known);
    device->basis = (uint8_t)basis;
    device->keys = basis == BASIS_RESET ? KEYS_NONE : KEYS_UNKNOWN;
    device->unlatched = 0;
    device->unscaled = device->shown = device->shown_coarse = 0;
    device->staged = 0;
    device->fed = device->acks_anyway = false;
}

/// `told` is the set of addresses that have had such a finding.
static void report_once_a_register(lumibus_checker *self, uint8_t *told,
                                   const lumi_finding *finding) {
    // Addresses past FFh count as one.
    const unsigned place = finding->address <= UINT8_MAX ? finding->address : UINT8_MAX + 1U;
    if (!chip_set_has(told, place)) {
        checker_queue(self, finding);
    }
    lumibus_set_mark(told, place, 1, true);
}

/// The bits of a register that only a write changes.
static unsigned steady_bits(const lumibus_chip *chip, unsigned address) {
    if (address == chip->syscfg) {
        return lumibus_chip_setting_bits(chip, address) & ~(unsigned)CHIP_PWR;
    }
    const bool changes =
        (lumi_regmap_at(&chip->map, (uint16_t)address)->access & LUMI_VOLATILE) != 0;
    return changes ? 0 : lumibus_chip_setting_bits(chip, address);
}

// ---- Setting up again ----

/// Firmware may set these before it ends fail-safe, so that the chip does not fall back into it.
static bool keeps_contact(const lumibus_chip *chip, unsigned address) {
    return address == chip->syscfg || address == lumi_field_address(chip->watchdog) ||
           (chip->window != 0 && address == chip->window);
}

/// What differs from its default has to be written again.
static void owe_settings(checked_device *device, bool with_contact) {
    const lumibus_chip *chip = device->chip;
    for (uint16_t at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
        const unsigned changed = device->registers[at] ^ lumi_regmap_at(&chip->map, at)->reset;
        if ((changed & steady_bits(chip, at)) != 0 && (with_contact || !keeps_contact(chip, at))) {
            lumibus_set_mark(device->owed, at, 1, true);
        }
    }
}

static void write_flags(lumibus_checker *self, checked_device *device, uint8_t value) {
    if (lumibus_checker_write_flags(self, device, value)) {
        owe_settings(device, false);
        device->set_since = false;
        checker_note(self, device, STATE_NOT_SET_UP, true);
    }
}

// ---- Writes ----

static void judge_adc_start(lumibus_checker *self, checked_device *device, unsigned address,
                            uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const unsigned enable = lumi_field_address(chip->adc_enable);
    if (address == lumi_field_address(chip->adc_start) &&
        (value & lumi_field_mask(chip->adc_start)) != 0 && checker_presumes(device, enable) &&
        chip_field(device->registers, chip->adc_enable) == 0 && !device->adc_told) {
        lumi_finding finding = checker_finding_at(self, device, address, value);
        finding.kind = LUMIBUS_FINDING_ADC_OFF;
        finding.cut = checker_knows(device, enable) ? LUMI_CUT_NONE : LUMI_CUT_START;
        checker_queue(self, &finding);
        device->adc_told = true;
    }
}

static void judge_write(lumibus_checker *self, checked_device *device, const lumi_registers *run,
                        unsigned address, uint8_t value) {
    lumi_finding finding = checker_finding_at(self, device, address, value);
    finding.wanted = lumi_keep_reserved(run, value);
    if (run->access == 0) {
        finding.kind = LUMIBUS_FINDING_UNLISTED;
    } else if ((run->access & LUMI_WRITE) == 0) {
        finding.kind = LUMIBUS_FINDING_READ_ONLY;
        finding.level = LUMI_LEVEL_ERROR;
    } else if (finding.wanted != value) {
        finding.kind = LUMIBUS_FINDING_RESERVED_BITS;
    } else {
        return;
    }
    report_once_a_register(self, device->miswritten, &finding);
}

/// A first write of PWM or scaling counts whatever its value. The other latched bits share their
/// registers with bits that act at once, so they count only where they differ.
static bool needs_update(const checked_device *device, unsigned address, uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const unsigned latched = address == CHIP_CONFIG ? chip->latched_config : UINT8_MAX;
    return ((value ^ device->registers[address]) & latched) != 0 ||
           (address >= chip->scaling && !chip_set_has(device->known, address));
}

/// The bit of the LED whose scaling is at `address`, if that is not known; otherwise 0.
static uint32_t guessed_led(const checked_device *device, unsigned address) {
    const unsigned led = address - device->chip->scaling;
    return led < device->chip->led_count && !checker_knows(device, address) ? UINT32_C(1) << led
                                                                            : 0;
}

static void write_latched(lumibus_checker *self, checked_device *device, unsigned address,
                          uint8_t value) {
    if (device->unlatched == address + 1 && device->rewrites < UINT8_MAX) {
        device->rewrites++;
    }
    device->unscaled &= ~guessed_led(device, address); // It may have had scaling until now.
    if (!needs_update(device, address, value)) {
        return;
    }
    const bool maybe_latched = address < device->chip->scaling && !checker_knows(device, address);
    if (device->unlatched == 0) {
        device->unlatched = (uint8_t)(address + 1);
        device->rewrites = 0;
        device->maybe_latched = true;
    }
    device->maybe_latched = device->maybe_latched && maybe_latched;
    device->busy_round = self->round_;
    self->busy_at_ = self->now_;
}

static void store(checked_device *device, unsigned address, uint8_t value) {
    // Once the scaling is seen, no finding will say that the last Update may have latched a 0.
    if (device->registers[address] == 0 && !device->mid_run) {
        device->shown &= ~guessed_led(device, address);
        device->shown_coarse &= device->shown;
    }
    device->registers[address] = value;
    lumibus_set_mark(device->known, address, 1, true);
}

static void write_register(lumibus_checker *self, checked_device *device, unsigned address,
                           uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const lumi_registers *run = lumi_regmap_at(&chip->map, (uint16_t)address);
    judge_write(self, device, run, address, value);
    judge_adc_start(self, device, address, value);
    value = lumi_keep_reserved(run, value);
    if ((run->access & LUMI_ONE_TIME) != 0) {
        lumibus_checker_write_one_time(self, device, address, value);
    }
    if ((run->access & LUMI_WRITE) == 0 || address >= LUMIBUS_REGISTER_COUNT) {
        return;
    }
    if ((run->access & LUMI_LATCHED) != 0) {
        write_latched(self, device, address, value);
    } else if (address == chip->flags) {
        write_flags(self, device, value);
    } else if (address == chip->syscfg) {
        device->acks_anyway = false;
    } else if (chip->window != 0 && address == chip->window && (value & CHIP_FEED) != 0) {
        lumibus_checker_feed_window(self, device);
    }
    store(device, address, value);
    device->owed[address / 8] &= (uint8_t) ~(1U << address % 8);
    if ((run->access & LUMI_VOLATILE) == 0 && !keeps_contact(chip, address)) {
        device->set_since = true;
    }
}

// ---- Commands ----

static unsigned expectation(const checked_device *device) {
    const uint8_t syscfg = device->chip->syscfg;
    if (!checker_knows(device, syscfg) || device->acks_anyway) {
        return ACK_OPTIONAL;
    }
    return (device->registers[syscfg] & CHIP_ACKEN) != 0 ? ACK_DUE : ACK_OFF;
}

static void reset_registers(lumibus_checker *self, checked_device *device) {
    const uint8_t power = device->registers[device->chip->syscfg] & CHIP_PWR;
    lumibus_checker_lose_unlatched(device, LUMI_CUT_NONE);
    write_flags(self, device, 0);
    lumibus_checker_forget(device, BASIS_RESET);
    // What is owed stays so, but its value is no longer in doubt.
    memcpy(device->known, device->owed, sizeof device->known);
    device->registers[device->chip->syscfg] |= power;
}

unsigned lumibus_checker_command(lumibus_checker *self, checked_device *device,
                                 const lumibus_frame *command) {
    const unsigned before = expectation(device);
    device->heard_at = self->now_;
    // A probe of an empty address starts no clock.
    if (!device->clock_runs && (command->type != LUMIBUS_READ || device->answered)) {
        device->fed_at = self->now_;
        device->clock_runs = true;
    }
    if (command->type == LUMIBUS_WRITE) {
        for (unsigned i = 0; i < command->length; i++) {
            write_register(self, device, command->reg + i, command->data[i]);
        }
        device->changed = true;
        lumibus_checker_review(self, device);
    } else if (command->type == LUMIBUS_UPDATE) {
        lumibus_checker_show(self, device);
    } else if (command->type == LUMIBUS_RESET) {
        reset_registers(self, device);
        lumibus_checker_review(self, device);
    }
    // Whether the old ACKEN or the new one counts is not certain.
    return before == expectation(device) ? before : ACK_OPTIONAL;
}

// ---- Responses ----

/// When it happened is not known, so what had been written may have come before or after.
static void lose_power(lumibus_checker *self, checked_device *device) {
    owe_settings(device, true);
    lumibus_set_mark(device->owed, device->chip->syscfg, 1, true);
    lumibus_checker_forget(device, BASIS_RESET);
    device->lost_in_use = device->updates != 0;
    device->tripped = device->surely_tripped = 0;
    device->clock_runs = false;
    device->mid_run = true;
    checker_note(self, device, STATE_NOT_SET_UP, false);
    checker_note(self, device, STATE_POWER_LOST, true);
}

static void read_power(lumibus_checker *self, checked_device *device, uint8_t syscfg) {
    const bool was_set = (device->registers[device->chip->syscfg] & CHIP_PWR) != 0;
    if ((syscfg & CHIP_PWR) != 0) {
        device->mid_run = device->mid_run || !was_set;
    } else if (was_set) {
        lose_power(self, device);
    } else if (device->basis == BASIS_NONE) {
        device->basis = BASIS_START_UP;
    }
}

static void read_register(lumibus_checker *self, checked_device *device, unsigned address,
                          uint8_t value) {
    const unsigned differing = value ^ device->registers[address];
    const unsigned wrong = differing != 0 ? differing & steady_bits(device->chip, address) : 0;
    if (wrong != 0 && checker_knows(device, address)) {
        lumi_finding finding = checker_finding_at(self, device, address, value);
        finding.kind = LUMIBUS_FINDING_READ_BACK;
        finding.wanted = value ^ wrong;
        report_once_a_register(self, device->misread, &finding);
    } else if (wrong != 0) {
        device->mid_run = true;
    }
    if (address == device->chip->flags) {
        lumibus_checker_read_flags(device, value);
    }
    store(device, address, value);
}

void lumibus_checker_response(lumibus_checker *self, checked_device *device,
                              const lumibus_frame *response) {
    const unsigned syscfg_at = (unsigned)device->chip->syscfg - response->reg;
    if (syscfg_at < response->length) {
        read_power(self, device, response->data[syscfg_at]);
    }
    for (unsigned i = 0; i < response->length; i++) {
        const unsigned address = response->reg + i;
        if (address < LUMIBUS_REGISTER_COUNT) {
            read_register(self, device, address, response->data[i]);
        } else {
            lumibus_checker_read_one_time(self, device, address, response->data[i]);
        }
        if (response->data[i] != 0) {
            lumibus_checker_read_faults(self, device, address, response->data[i]);
        }
    }
    lumibus_checker_review(self, device);
}
