/// The checker's view of one device: its registers, its watchdogs, and settings that do not agree.
#include <lumibus/internal/checker.h>

#include <lumicore/internal/compiler.h>

#define BIT(kind) (1U << (kind))
#define WINDOW_FINDINGS (BIT(LUMIBUS_FINDING_WINDOW_LATE) | BIT(LUMIBUS_FINDING_WINDOW_EARLY))
#define WATCHDOG_FINDINGS (BIT(LUMIBUS_FINDING_WATCHDOG) | WINDOW_FINDINGS)
#define LONGEST_WATCHDOG 7U

static bool knows(const checked_device *device, unsigned address) {
    return device->defaults || chip_set_has(device->known, address);
}

static bool knows_field(const checked_device *device, lumi_field field) {
    return knows(device, lumi_field_address(field));
}

static bool make_due(checked_device *device, lumibus_finding_kind kind) {
    const bool is_new = (device->reported & BIT(kind)) == 0;
    device->due = (uint16_t)(device->due | (is_new ? BIT(kind) : 0));
    device->reported = (uint16_t)(device->reported | BIT(kind));
    return is_new;
}

void lumibus_checker_forget(checked_device *device, bool defaults) {
    lumi_regmap_reset(&device->chip->map, device->registers, 0, sizeof device->registers);
    memset(device->known, 0, sizeof device->known);
    device->defaults = defaults;
    device->unlatched = 0;
    device->unscaled = 0;
    device->fed = false;
}

lumi_finding lumibus_checker_next_due(const lumibus_checker *self, checked_device *device) {
    lumi_finding finding = {.level = LUMI_LEVEL_WARNING, .device = checker_name(self, device)};
    while ((device->due & BIT(finding.kind)) == 0) {
        finding.kind++;
    }
    device->due = (uint16_t)(device->due & ~BIT(finding.kind));
    if (finding.kind == LUMIBUS_FINDING_NO_UPDATE) {
        finding.address = (uint16_t)(device->lost - 1U);
    } else if (finding.kind == LUMIBUS_FINDING_SCALING_ZERO) {
        for (uint16_t led = LUMIBUS_MAX_LEDS; led-- > 0;) {
            finding.led = (device->unscaled >> led & 1U) != 0 ? led : finding.led;
            finding.value += device->unscaled >> led & 1U;
        }
        finding.address = (uint16_t)(device->chip->scaling + finding.led);
    } else if ((BIT(finding.kind) & WATCHDOG_FINDINGS) != 0) {
        finding.wanted = device->limit_ms[finding.kind != LUMIBUS_FINDING_WATCHDOG];
    }
    return finding;
}

// ---- Watchdogs ----

static void expire(checked_device *device, lumibus_finding_kind kind, lumi_us limit) {
    if (make_due(device, kind)) {
        device->limit_ms[kind != LUMIBUS_FINDING_WATCHDOG] = (uint16_t)(limit / 1000);
    }
}

void lumibus_checker_watch(const lumibus_checker *self, checked_device *device) {
    const lumibus_chip *chip = device->chip;
    if (!device->clock_runs) {
        return;
    }
    const lumi_us longest = chip_watchdog_time(LONGEST_WATCHDOG);
    const lumi_us limit = knows_field(device, chip->watchdog)
                              ? chip_watchdog_time(chip_field(device->registers, chip->watchdog))
                              : longest;
    if (self->now_ - device->heard_at > limit) {
        expire(device, LUMIBUS_FINDING_WATCHDOG, limit);
    }
    const lumi_us closes =
        knows(device, chip->window) ? chip_window_closes(device->registers[chip->window]) : longest;
    if (chip->window != 0 && self->now_ - device->fed_at > closes) {
        expire(device, LUMIBUS_FINDING_WINDOW_LATE, closes);
    }
}

static void feed_window(const lumibus_checker *self, checked_device *device) {
    const lumi_us opens = chip_window_opens(device->registers[device->chip->window]);
    const bool timed = self->watchdogs_ && (self->now_ != 0 || device->fed_at != 0);
    if (timed && device->fed && self->now_ - device->fed_at < opens) {
        expire(device, LUMIBUS_FINDING_WINDOW_EARLY, opens);
    }
    device->fed_at = self->now_;
    device->fed = true;
}

/// Once the flags of fail-safe are cleared, the watchdogs can run out anew.
static void clear_flags(const lumibus_checker *self, checked_device *device, uint8_t value) {
    const uint8_t flags[2] = {value, 0};
    const unsigned kept = lumibus_chip_faults(device->chip, flags);
    if ((kept & LUMIBUS_FAULT_WATCHDOG) == 0) {
        device->reported = (uint16_t)(device->reported & ~BIT(LUMIBUS_FINDING_WATCHDOG));
    }
    if ((kept & LUMIBUS_FAULT_WINDOW_WATCHDOG) == 0 && (device->reported & WINDOW_FINDINGS) != 0) {
        device->reported = (uint16_t)(device->reported & ~WINDOW_FINDINGS);
        device->fed_at = self->now_;
        device->fed = false;
    }
}

// ---- Settings ----

static bool is_constant(const checked_device *device) {
    return (device->registers[CHIP_CONFIG] & CHIP_DC_PWM) != 0;
}

static bool is_lit(const checked_device *device, unsigned led) {
    return is_constant(device) || lumibus_chip_pwm(device->chip, device->registers, led) != 0;
}

static void note_scaling(checked_device *device) {
    for (unsigned led = 0; led < device->chip->led_count; led++) {
        const unsigned scaling = device->chip->scaling + led;
        if (device->registers[scaling] != 0) {
            device->unscaled &= ~(UINT32_C(1) << led);
        } else if (knows(device, scaling) && is_lit(device, led)) {
            device->unscaled |= UINT32_C(1) << led;
        }
    }
}

/// Not after each frame: settings that belong together may take several.
static void judge_settings(checked_device *device) {
    const lumibus_chip *chip = device->chip;
    const uint8_t *registers = device->registers;
    // Only this rule needs to ask what is known: no reset value is part of the others.
    if (knows(device, chip->syscfg) && knows_field(device, chip->frequency) &&
        chip_spreads_wrongly(chip, registers)) {
        make_due(device, LUMIBUS_FINDING_SPREAD_SPECTRUM);
    }
    if (is_constant(device) && (registers[chip->detect] & CHIP_BOTH_SHORTS) == CHIP_BOTH_SHORTS) {
        make_due(device, LUMIBUS_FINDING_SHORTS_IN_DC);
    }
    if (chip_holds_reserved(chip, registers)) {
        make_due(device, LUMIBUS_FINDING_SHORT_THRESHOLD);
    }
    if (chip_has_empty_window(chip, registers)) {
        make_due(device, LUMIBUS_FINDING_WINDOW_EMPTY);
    }
}

static void lose_unlatched(checked_device *device) {
    if (device->unlatched != 0 && make_due(device, LUMIBUS_FINDING_NO_UPDATE)) {
        device->lost = device->unlatched;
    }
}

void lumibus_checker_conclude(checked_device *device) {
    lose_unlatched(device);
    judge_settings(device);
    // In DC mode a scaling of 0 is the way to switch an output off, unless all have it.
    const uint32_t all = (UINT32_C(1) << device->chip->led_count) - 1;
    if (is_constant(device) ? device->unscaled == all : device->unscaled != 0) {
        make_due(device, LUMIBUS_FINDING_SCALING_ZERO);
    }
    for (unsigned led = 0; led < device->chip->led_count; led++) {
        if ((device->registers[CHIP_GC_CTRL] & CHIP_GCC) == 0 && is_lit(device, led)) {
            make_due(device, LUMIBUS_FINDING_GCC_ZERO);
        }
    }
}

// ---- Writes ----

static bool starts_disabled_adc(const checked_device *device, unsigned address, uint8_t value) {
    const lumibus_chip *chip = device->chip;
    return address == lumi_field_address(chip->adc_start) &&
           (value & lumi_field_mask(chip->adc_start)) != 0 &&
           knows_field(device, chip->adc_enable) &&
           chip_field(device->registers, chip->adc_enable) == 0;
}

static void judge_write(lumibus_checker *self, checked_device *device, const lumi_registers *run,
                        unsigned address, uint8_t value) {
    lumi_finding finding = {.level = LUMI_LEVEL_WARNING,
                            .device = checker_name(self, device),
                            .address = (uint16_t)address,
                            .value = value,
                            .wanted =
                                (value & run->defined) | (run->reset & ~(unsigned)run->defined)};
    // Addresses past FFh count as one.
    const unsigned place = address <= UINT8_MAX ? address : UINT8_MAX + 1U;
    if (run->access == 0) {
        finding.kind = LUMIBUS_FINDING_UNLISTED;
    } else if ((run->access & LUMI_WRITE) == 0) {
        finding.kind = LUMIBUS_FINDING_READ_ONLY;
        finding.level = LUMI_LEVEL_ERROR;
    } else if (finding.wanted != value) {
        finding.kind = LUMIBUS_FINDING_RESERVED_BITS;
    } else if (address == CHIP_FIRST_ONE_TIME && value == device->chip->burn_command) {
        finding.kind = LUMIBUS_FINDING_OTP_BURN;
    } else if (starts_disabled_adc(device, address, value)) {
        finding.kind = LUMIBUS_FINDING_ADC_OFF;
    } else {
        return;
    }
    if (!chip_set_has(device->faulted, place)) {
        checker_queue(self, &finding);
    }
    lumibus_set_mark(device->faulted, place, 1, true);
}

/// A first write of PWM or scaling counts whatever its value. The other latched bits share their
/// registers with bits that act at once, so they count only where they differ.
static bool needs_update(const checked_device *device, unsigned address, uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const unsigned latched = address == CHIP_CONFIG ? chip->latched_config : UINT8_MAX;
    return ((value ^ device->registers[address]) & latched) != 0 ||
           (address >= chip->scaling && !chip_set_has(device->known, address));
}

static void write_register(lumibus_checker *self, checked_device *device, unsigned address,
                           uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const lumi_registers *run = lumi_regmap_at(&chip->map, (uint16_t)address);
    judge_write(self, device, run, address, value);
    if ((run->access & LUMI_WRITE) == 0 || address >= LUMIBUS_REGISTER_COUNT) {
        return;
    }
    value = (uint8_t)((value & run->defined) | (run->reset & ~run->defined));
    if ((run->access & LUMI_LATCHED) != 0 && device->unlatched == 0 &&
        needs_update(device, address, value)) {
        device->unlatched = (uint8_t)(address + 1);
    } else if (address == chip->flags) {
        clear_flags(self, device, value);
    } else if (chip->window != 0 && address == chip->window && (value & CHIP_FEED) != 0) {
        feed_window(self, device);
    }
    device->registers[address] = value;
    lumibus_set_mark(device->known, address, 1, true);
}

// ---- Frames ----

static unsigned expectation(const checked_device *device) {
    const uint8_t syscfg = device->chip->syscfg;
    if (!chip_set_has(device->known, syscfg)) {
        return ACK_OPTIONAL;
    }
    return (device->registers[syscfg] & CHIP_ACKEN) != 0 ? ACK_DUE : ACK_OFF;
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
        note_scaling(device);
        device->changed = true;
    } else if (command->type == LUMIBUS_UPDATE) {
        device->unlatched = 0;
        device->updates = device->updates == 0 ? 1 : 2;
        if (device->changed) {
            judge_settings(device);
        }
        device->changed = false;
    } else if (command->type == LUMIBUS_RESET) {
        lose_unlatched(device);
        clear_flags(self, device, 0);
        const uint8_t power = device->registers[device->chip->syscfg] & CHIP_PWR;
        lumibus_checker_forget(device, true);
        device->registers[device->chip->syscfg] |= power;
    }
    // Whether the old ACKEN or the new one counts is not certain.
    return before == expectation(device) ? before : ACK_OPTIONAL;
}

void lumibus_checker_response(checked_device *device, const lumibus_frame *response) {
    const unsigned syscfg = device->chip->syscfg;
    const unsigned at = syscfg - response->reg;
    if (at < response->length &&
        (device->registers[syscfg] & ~response->data[at] & CHIP_PWR) != 0) {
        lumibus_checker_forget(device, false); // It has lost power.
        device->clock_runs = false;
    }
    for (unsigned i = 0; i < response->length && response->reg + i < LUMIBUS_REGISTER_COUNT; i++) {
        device->registers[response->reg + i] = response->data[i];
        lumibus_set_mark(device->known, response->reg + i, 1, true);
    }
}
