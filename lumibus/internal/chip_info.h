/// What the chips' tables of names share. A table defines CHIP(name) to prefix its constants.
#ifndef LUMIBUS_INTERNAL_CHIP_INFO_H
#define LUMIBUS_INTERNAL_CHIP_INFO_H

#include <lumicore/info.h>

/// Meanings that are the same on both chips.
typedef struct shared_meanings {
    lumi_meaning enabled, reported, flagged, reduced;
    lumi_meaning dc_pwm, duty, fail_safe_duty, roll_off, spread, acknowledge, power, watchdog;
    lumi_meaning single_short, report_delay;
} shared_meanings;

extern const shared_meanings lumibus_meanings;

#define SHARED(meaning) (&lumibus_meanings.meaning)
#define PERCENT_OF(whole) .unit = "%", .multiplier = 1000, .divisor = (whole), .decimals = 1

// clang-format off
#define REGISTER_AT(address, name, summary, ...) {name, summary, LUMI_FIELDS(__VA_ARGS__), 1, address}
#define REGISTER(name, summary, ...) REGISTER_AT(CHIP(name), #name, summary, __VA_ARGS__)
#define FIELD(name, summary, meaning) {#name, summary, meaning, CHIP(name), 0, 0}

/// A register that is one value.
#define VALUE_AT(address, name, width, summary, meaning) \
    REGISTER_AT(address, name, summary, {name, summary, meaning, CHIP(FIELD)(address, 0, width), 0, 0})
#define VALUE(name, summary, meaning) VALUE_AT(CHIP(name), #name, 8, summary, meaning)

/// Register `n` of a series with a bit for each of six outputs, from OUT`first` on.
#define OUTPUT_BITS(name, n, first, summary) \
    VALUE_AT(CHIP(name##1) + (n) - 1, #name #n, 6, summary, \
             (&(const lumi_meaning){.bit_prefix = "OUT", .first_bit = (first)}))

#define ADDRESS_OF(field) ((uint16_t)(field))
#define SCALING(out, meaning) \
    REGISTER_AT(ADDRESS_OF(CHIP(SCA)(out)), "SCA" #out, "current of OUT" #out, \
                {"SCA" #out, "current of OUT" #out, meaning, CHIP(SCA)(out), 0, 0})
#define PWM_HIGH(out) \
    REGISTER_AT(ADDRESS_OF(CHIP(PWM_H)(out)), "PWM" #out "_H", "duty of OUT" #out ", high bits", \
                {"PWM" #out, "duty of OUT" #out, SHARED(duty), CHIP(PWM_H)(out), CHIP(PWM_L)(out), 0})
#define PWM_LOW_FIELD(out) \
    {"PWM" #out, "duty of OUT" #out, SHARED(duty), CHIP(PWM_L)(out), 0, CHIP(PWM_H)(out)}
#define THRESHOLD_FIELD(out) \
    {"LED" #out "_SLSTH", "single-LED short threshold of OUT" #out, SHARED(single_short), \
     CHIP(SLSTH)(out), 0, 0}
#define THRESHOLDS(a, b) \
    REGISTER_AT(ADDRESS_OF(CHIP(SLSTH)(a)), "LED" #a "_" #b "_SLS", "single-LED short thresholds", \
                THRESHOLD_FIELD(b), THRESHOLD_FIELD(a))
#define FAIL_SAFE_DUTY_FIELD(out) \
    {"DEF_PWM" #out, "duty of OUT" #out, SHARED(fail_safe_duty), CHIP(DEF_PWM)(out), 0, 0}
#define FAIL_SAFE_DUTIES(n, a, b) \
    REGISTER_AT(ADDRESS_OF(CHIP(DEF_PWM)(a)), "DEFPWM" #n, "duties in fail-safe mode 1", \
                FAIL_SAFE_DUTY_FIELD(b), FAIL_SAFE_DUTY_FIELD(a))

#define LED_FAULT_SETTINGS \
    REGISTER(FLT_DET_EN, "LED fault detection", \
             FIELD(SLSDF, "single-LED short on FAULTB", SHARED(reported)), \
             FIELD(SLSDE, "single-LED short detection", SHARED(enabled)), \
             FIELD(SDF, "string short on FAULTB", SHARED(reported)), \
             FIELD(SDE, "string short detection", SHARED(enabled)), \
             FIELD(ODF, "open string on FAULTB", SHARED(reported)), \
             FIELD(ODE, "open string detection", SHARED(enabled))), \
    REGISTER(FLT_CONFIG, "reaction to faults", \
             FIELD(SHCR, "current of a shorted string", SHARED(reduced)), \
             FIELD(OPENCR, "current of an open string", SHARED(reduced)), \
             FIELD(SLSHCR, "current of a string with a shorted LED", SHARED(reduced)), \
             FIELD(FT, "delay of FAULTB", SHARED(report_delay)))
#define LED_FAULT_FLAGS \
    FIELD(SLSHORTF, "single-LED short", SHARED(flagged)), \
    FIELD(SHORTF, "string short", SHARED(flagged)), \
    FIELD(OPENF, "open string", SHARED(flagged))
// clang-format on

#endif
