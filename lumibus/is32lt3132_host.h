/// Host operations that only the IS32LT3132 has. They start and end like those of host.h, and fail
/// with LUMI_ERROR_UNSUPPORTED for another chip.
#ifndef LUMIBUS_IS32LT3132_HOST_H
#define LUMIBUS_IS32LT3132_HOST_H

#include <lumibus/host.h>
#include <lumibus/is32lt3132.h>

LUMI_BEGIN_API

typedef struct is32lt3132_readings {
    uint16_t output_mv[12];
    uint16_t highest_output_mv;
    uint16_t vdd_mv;
    uint16_t supply_mv;
    uint16_t band_gap_mv;
    int16_t celsius; ///< Of the junction.
} is32lt3132_readings;

/// Runs the ADC once over all its inputs, averaging as ADCCYC_T says. That takes some PWM periods.
/// It leaves ADCEN set, all inputs selected and the ADC stopped. `*readings` is written as the
/// results come, and is complete only on success.
LUMI_MUST_USE lumi_status is32lt3132_host_measure(lumibus_host *self, lumibus_node *node,
                                                  is32lt3132_readings *readings);

/// What one-time memory holds.
typedef struct is32lt3132_otp {
    /// DEFCONF1 to DEFPWM6: the fail-safe settings, for lumi_field_get() from IS32LT3132_DEFCONF1.
    /// All are 0 in a chip that was never burned. The ECC byte and the protection cannot be read.
    uint8_t zone[IS32LT3132_ECC_A - IS32LT3132_DEFCONF1];
    uint8_t bit_errors; ///< That the ECC finds: 0, 1, or 2 for two and more.
} is32lt3132_otp;

/// Has the chip load its one-time memory, reads it, and locks it again. It burns nothing.
/// `*otp` is valid only on success.
LUMI_MUST_USE lumi_status is32lt3132_host_read_otp(lumibus_host *self, lumibus_node *node,
                                                   is32lt3132_otp *otp);

/// The `consent` that lets is32lt3132_host_burn_otp() burn this one device.
#define IS32LT3132_BURN_FOR_GOOD(device) (UINT32_C(0xB0A5693C) ^ (uint32_t)(device))

/// Burns the fail-safe settings into one-time memory. THIS CANNOT BE UNDONE OR DONE AGAIN.
///
/// `zone` has the values of DEFCONF1 to W_PROTECT_A. Its ECC byte is the caller's to supply, as the
/// code is not published; its last byte must be 0xFF, its reserved bits 0, and spread spectrum off
/// at 250 Hz (LUMI_ERROR_ARGUMENT).
/// Without the right `consent` it fails with LUMI_ERROR_PROTECTED and sends nothing.
///
/// It reads the memory first and ends with LUMI_ERROR_PROTECTED unless that is blank. It reads the
/// values back before and after burning, the ECC status too (LUMI_ERROR_VERIFY), sends the burn
/// command once only, and always ends by locking the memory.
LUMI_MUST_USE lumi_status is32lt3132_host_burn_otp(lumibus_host *self, lumibus_node *node,
                                                   const uint8_t zone[IS32LT3132_OTP_SIZE],
                                                   uint32_t consent);

LUMI_END_API

#endif
