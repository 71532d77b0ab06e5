/// The faults that a device reports when it is read, other than those of its watchdogs.
#include <lumibus/internal/checker.h>

/// An uncorrectable error in one-time memory, which has no bit among the flags.
#define FAULT_ECC (LUMIBUS_FAULT_ALL + 1U)
#define LEDS_A_REGISTER 6U

/// In the order of their result registers.
static const struct string_fault {
    uint8_t fault;
    uint8_t kind;
    uint8_t kind_of_flag;
} string_faults[] = {
    {LUMIBUS_FAULT_SHORT, LUMIBUS_FINDING_LED_SHORT, LUMIBUS_FINDING_SHORT_FLAG},
    {LUMIBUS_FAULT_OPEN, LUMIBUS_FINDING_LED_OPEN, LUMIBUS_FINDING_OPEN_FLAG},
    {LUMIBUS_FAULT_SINGLE_SHORT, LUMIBUS_FINDING_LED_SINGLE_SHORT,
     LUMIBUS_FINDING_SINGLE_SHORT_FLAG},
};

static const struct chip_fault {
    uint16_t fault;
    uint8_t kind;
} chip_faults[] = {
    {LUMIBUS_FAULT_THERMAL_SHUTDOWN, LUMIBUS_FINDING_THERMAL_SHUTDOWN},
    {LUMIBUS_FAULT_ROLL_OFF, LUMIBUS_FINDING_ROLL_OFF},
    {LUMIBUS_FAULT_ISET_SHORT, LUMIBUS_FINDING_ISET_SHORT},
    {LUMIBUS_FAULT_ISET_OPEN, LUMIBUS_FINDING_ISET_OPEN},
    {LUMIBUS_FAULT_EXTERNAL, LUMIBUS_FINDING_EXTERNAL_FAULT},
    {LUMIBUS_FAULT_CRC, LUMIBUS_FINDING_CRC_FLAG},
};

static void tell(lumibus_checker *self, checked_device *device, lumi_finding finding,
                 unsigned fault, unsigned kind) {
    finding.kind = (uint8_t)kind;
    if ((device->faults_told & fault) == 0) {
        checker_queue(self, &finding);
    }
    device->faults_told |= (uint16_t)fault;
}

static void read_flags(lumibus_checker *self, checked_device *device, lumi_finding finding) {
    uint8_t flags[2] = {0, 0};
    flags[finding.address != device->chip->flags] = (uint8_t)finding.value;
    const unsigned faults = lumibus_chip_faults(device->chip, flags);
    for (size_t i = 0; i < LUMI_COUNT(chip_faults); i++) {
        if ((faults & chip_faults[i].fault) != 0) {
            tell(self, device, finding, chip_faults[i].fault, chip_faults[i].kind);
        }
    }
    // These wait, since a later read may name the LED.
    for (size_t i = 0; i < LUMI_COUNT(string_faults); i++) {
        const struct string_fault *string = &string_faults[i];
        if ((faults & string->fault & ~(unsigned)device->strings_flagged) != 0) {
            device->strings_flagged |= string->fault;
            checker_mark_cause(
                device, lumibus_checker_state_of((lumibus_finding_kind)string->kind_of_flag));
        }
    }
}

static void read_strings(lumibus_checker *self, checked_device *device, lumi_finding finding) {
    const lumibus_chip *chip = device->chip;
    unsigned address = chip->detect + (unsigned)CHIP_LED_FAULTS;
    for (size_t i = 0; i < LUMI_COUNT(string_faults); i++) {
        for (unsigned first = 0; first < chip->led_count; first += LEDS_A_REGISTER, address++) {
            for (unsigned bit = 0; address == finding.address && bit < LEDS_A_REGISTER; bit++) {
                if ((finding.value >> bit & 1U) != 0) {
                    finding.led = (uint16_t)(first + bit);
                    tell(self, device, finding, string_faults[i].fault, string_faults[i].kind);
                }
            }
        }
    }
}

void lumibus_checker_read_faults(lumibus_checker *self, checked_device *device, unsigned address,
                                 uint8_t value) {
    const lumibus_chip *chip = device->chip;
    const lumi_finding finding = checker_finding_at(self, device, address, value);
    if (address - chip->flags < chip->flag_size) {
        read_flags(self, device, finding);
    } else if (address != CHIP_ECC_STATUS) {
        read_strings(self, device, finding);
    } else if (chip->burn_command != 0 && (value & CHIP_UNCORRECTABLE) != 0) {
        tell(self, device, finding, FAULT_ECC, LUMIBUS_FINDING_OTP_DAMAGED);
    }
}

void lumibus_checker_conclude_faults(checked_device *device) {
    for (size_t i = 0; i < LUMI_COUNT(string_faults); i++) {
        const struct string_fault *string = &string_faults[i];
        if ((device->strings_flagged & string->fault & ~(unsigned)device->faults_told) != 0) {
            checker_make_due(device, (lumibus_finding_kind)string->kind_of_flag, LUMI_CUT_NONE);
        }
    }
}
