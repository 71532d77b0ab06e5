#include <cli/commands/send_plan.h>

#include <cli/message.h>
#include <lumibus/checker.h>
#include <lumisniff/internal/catalog.h>

/// No field if this chip has none of that name.
static lumi_field field_named(const lumi_chip_info *chip, const char *name) {
    const lumi_field_info *info = lumi_field_named(chip, name);
    return info != NULL ? info->field : 0;
}

static uint16_t syscfg_of(const lumi_chip_info *chip) {
    return lumi_register_named(chip, "SYSCFG")->address;
}

static bool is_fault_record(const lumi_chip_info *chip, uint16_t address) {
    return address >= lumi_field_address(field_named(chip, "TSD")) &&
           address <= lumi_register_named(chip, "CERRCNT")->address;
}

unsigned cli_lasting_bits(const lumi_chip_info *chip, uint16_t address) {
    static const char *const passing[] = {"WDT2CLR", "SADC", "ADCCYC_F"};
    unsigned bits =
        is_fault_record(chip, address) ? 0 : lumi_regmap_at(chip->map, address)->defined;
    for (size_t i = 0; i < LUMI_COUNT(passing); i++) {
        const lumi_field field = field_named(chip, passing[i]);
        bits &= ~(lumi_field_address(field) == address ? lumi_field_mask(field) : 0U);
    }
    return bits;
}

// ---- What is forbidden ----

void cli_plan_reads(const lumi_chip_info *chip, bool needed[LUMIBUS_REGISTER_COUNT]) {
    const lumi_field pfs = field_named(chip, "PFS");
    bool *frequency = &needed[lumi_field_address(pfs != 0 ? pfs : field_named(chip, "OFS"))];
    bool *spread = &needed[syscfg_of(chip)];
    *frequency = *spread = *frequency || *spread;
}

/// Asks the checker, so that `set` and `check` agree. NULL if these values are allowed together.
static const lumi_finding_info *objection_to(const lumi_chip_info *chip, const cli_writes *state) {
    static lumibus_checker checker;
    lumi_finding finding;
    lumibus_checker_init(&checker,
                         &(lumibus_checker_config){
                             .chip = lumisniff_lumibus_chip(lumisniff_chip_named(chip->name))});
    for (uint8_t address = 0; address < LUMIBUS_REGISTER_COUNT; address++) {
        const lumibus_frame write = {LUMIBUS_WRITE, 1, .reg = address,
                                     .data = &state->bytes[address]};
        if (state->has[address]) {
            lumibus_checker_put(&checker, &(lumibus_event){.status = LUMI_OK, .frame = write}, 0);
        }
    }
    lumibus_checker_end(&checker, 0);
    while (lumibus_checker_take(&checker, &finding)) {
        if (finding.kind == LUMIBUS_FINDING_SPREAD_SPECTRUM ||
            finding.kind == LUMIBUS_FINDING_WINDOW_EMPTY ||
            finding.kind == LUMIBUS_FINDING_SHORT_THRESHOLD) {
            return lumibus_finding_info((lumibus_finding_kind)finding.kind);
        }
    }
    return NULL;
}

// ---- What brightens ----

static bool rises(uint32_t from, uint32_t to) {
    return to > from;
}

static bool falls(uint32_t from, uint32_t to) {
    return to < from;
}

/// The low four bits of every PWM value begin to count.
static bool pfs_leaves_8_bits(uint32_t from, uint32_t to) {
    return from >= 2 && to < 2;
}

static bool pms_leaves_8_bits(uint32_t from, uint32_t to) {
    return from == 2 && to != 2;
}

/// The settings that act on the current without Update. Those from TROF on do so while the chip is
/// hot or a string is faulty.
static const struct factor {
    const char *name;
    bool (*brightens)(uint32_t from, uint32_t to);
} factors[] = {
    {"GCC", rises},    {"CM", falls},    {"PFS", pfs_leaves_8_bits}, {"PMS", pms_leaves_8_bits},
    {"TROF", falls},   {"OFA", rises},   {"FLT_UV", rises},          {"ODE", falls},
    {"SDE", falls},    {"SLSDE", falls}, {"OPENCR", falls},          {"SHCR", falls},
    {"SLSHCR", falls},
};

static void hold_back_brightening(const lumi_chip_info *chip, const uint8_t *held, uint8_t *bytes) {
    for (size_t i = 0; i < LUMI_COUNT(factors); i++) {
        const lumi_field field = field_named(chip, factors[i].name);
        const uint32_t from = lumi_field_get(field, held, 0);
        if (factors[i].brightens(from, lumi_field_get(field, bytes, 0))) {
            lumi_field_set(field, bytes, 0, from);
        }
    }
}

// ---- The order ----

void cli_plan_writes(const lumi_chip_info *chip, const cli_writes *held, const cli_writes *change,
                     cli_writes stages[CLI_STAGES]) {
    cli_writes result = *held;
    for (size_t address = 0; address < LUMIBUS_REGISTER_COUNT; address++) {
        result.bytes[address] = (change->has[address] ? change : held)->bytes[address];
    }
    const lumi_finding_info *objection = objection_to(chip, &result);
    if (objection != NULL) {
        cli_fail("set: refused, because with this change: %s %s", objection->message,
                 objection->advice);
    }

    // No 8-bit mode has a frequency that forbids SSCEN, so holding one back breaks no rule.
    cli_writes dimmed = result;
    hold_back_brightening(chip, held->bytes, dimmed.bytes);
    stages[CLI_STAGE_SPREAD_OFF] = stages[CLI_STAGE_BRIGHTEN] = result;
    stages[CLI_STAGE_DIM] = dimmed;

    // Within a stage the frequency goes before SYSCFG, by its address.
    const uint16_t syscfg = syscfg_of(chip);
    cli_writes between = dimmed;
    between.bytes[syscfg] = held->bytes[syscfg];
    const bool syscfg_first = objection_to(chip, &between) != NULL;

    for (uint16_t address = 0; address < LUMIBUS_REGISTER_COUNT; address++) {
        const bool first = syscfg_first && address == syscfg;
        const bool waits = dimmed.bytes[address] != result.bytes[address];
        const bool only_waits = is_fault_record(chip, address) ||
                                (waits && dimmed.bytes[address] == held->bytes[address]);
        stages[CLI_STAGE_SPREAD_OFF].has[address] = first;
        stages[CLI_STAGE_DIM].has[address] = change->has[address] && !first && !only_waits;
        stages[CLI_STAGE_BRIGHTEN].has[address] = change->has[address] && (waits || only_waits);
    }
}
