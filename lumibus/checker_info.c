#include <lumibus/checker.h>

#define END_FAIL_SAFE                                                                              \
    "Write its flag in {register} as 0, set the chip up again, and keep the watchdogs fed."
#define IF_TRIPPED                                                                                 \
    "If the chip had power and its default watchdog times when the capture began, a watchdog has " \
    "run out or was fed early, and its flag is never cleared. The outputs then follow the FSMD "   \
    "strap, not the picture."
#define SET_UP_AGAIN " and then set the whole chip up again."
#define ONLY_IF_MEANT "If no burn is meant, remove the command. "
#define OPEN_STRING                                                                                \
    "open, so it is dark, and a chip that is set to \"one fails, all fail\" darkens the others "   \
    "too."
#define SHORTED_STRING                                                                             \
    "shorted, so it is dark, and a chip that is set to \"one fails, all fail\" darkens the "       \
    "others too."
#define SHORTED_LED                                                                                \
    "with a shorted LED, which is dark. The chip may hold that string at 4 mA, or darken the "     \
    "others."
#define CHECK_THE_STRING "Check the LEDs, their wiring and the detection's thresholds."
#define COOL_IT "Lower the current or the supply voltage, or cool the chip better."
#define CHECK_ISET "Check the resistor at ISET."
#define CHECK_THE_LINE "Check the rate, the wiring and the driver's framing."

static const lumi_finding_info findings[LUMIBUS_FINDING_KINDS_] = {
    [LUMIBUS_FINDING_NO_UPDATE] =
        {"no-update", "{register} was written but no Update followed, so the LEDs do not show it.",
         "Send Update to the device, or B8 BF 33 B0 to all."},
    [LUMIBUS_FINDING_SCALING_ZERO] = {"scaling-zero",
                                      "{led} is switched on but its scaling is 0, so it stays "
                                      "dark (outputs like this: {value}).",
                                      "Write {register} and send Update."},
    [LUMIBUS_FINDING_GCC_ZERO] =
        {"gcc-zero", "LEDs are switched on but the global current is 0, so every LED stays dark.",
         "Write GCC in GC_CTRL."},
    [LUMIBUS_FINDING_WATCHDOG] =
        {"watchdog",
         "No frame reached the device for more than {wanted} ms, so its watchdog has put it into "
         "fail-safe.",
         "Address it more often or raise CMWTAP. To get it back, clear the watchdog's "
         "flag" SET_UP_AGAIN},
    [LUMIBUS_FINDING_WINDOW_LATE] = {"watchdog",
                                     "WDT2CLR was not written for more than {wanted} ms, so the "
                                     "window watchdog has put the device into fail-safe.",
                                     "Write it between WDT2_MIN and WDT2_MAX after the last time. "
                                     "To get the device back, clear CMWF2" SET_UP_AGAIN},
    [LUMIBUS_FINDING_WINDOW_EARLY] =
        {"watchdog",
         "WDT2CLR was written again within {wanted} ms, so the window watchdog has put the device "
         "into fail-safe.",
         "Wait for WDT2_MIN, and never retry a feed at once. To get the device back, clear "
         "CMWF2" SET_UP_AGAIN},
    [LUMIBUS_FINDING_WINDOW_EMPTY] =
        {"forbidden",
         "WDT2_MIN is not below WDT2_MAX, so no moment is right for feeding the window watchdog.",
         "Lower WDT2_MIN or raise WDT2_MAX."},
    [LUMIBUS_FINDING_SPREAD_SPECTRUM] = {"forbidden",
                                         "Spread spectrum is on at a PWM frequency of 244 or 250 "
                                         "Hz, which the datasheet does not allow.",
                                         "Clear SSCEN, or choose another frequency."},
    [LUMIBUS_FINDING_SHORT_THRESHOLD] =
        {"forbidden", "SHORT_FLT is 7, for which the datasheet gives no threshold.", "Use 0 to 6."},
    [LUMIBUS_FINDING_SHORTS_IN_DC] = {"forbidden",
                                      "Both kinds of short detection are on in DC mode, where a "
                                      "shorted string may be reported as one shorted LED.",
                                      "Set SDE or SLSDE, not both."},

    [LUMIBUS_FINDING_NO_RESPONSE] = {"no-response", "A read got no response.",
                                     "Unless this is a scan, check the address straps and the "
                                     "supply, and that a bus reset came first."},
    [LUMIBUS_FINDING_NO_ACK] = {"no-ack",
                                "ACKEN is set but no ACK came, so the command may be lost.",
                                "Send a bus reset and repeat it. Read PWR: a chip that has lost "
                                "power has lost ACKEN too."},
    [LUMIBUS_FINDING_CUT_SHORT] =
        {"cut-short", "A frame ends after {value} of its {wanted} bytes, so it is lost.",
         "Check the length in its header, and that the driver sends it whole."},
    [LUMIBUS_FINDING_CUT_OFF] =
        {"cut-short", "The capture ends after {value} of a frame's {wanted} bytes.",
         "Check the length in its header, and that the driver sends it whole."},

    [LUMIBUS_FINDING_HEADER] =
        {"header", "No frame begins with {value:hex}, so what was meant is lost.",
         "A frame has 1 to 16 or 32 registers, and a broadcast cannot read. " CHECK_THE_LINE},
    [LUMIBUS_FINDING_PARITY] =
        {"parity", "The ID {value:hex} has wrong parity bits, so no device takes the frame.",
         "Send {wanted:hex}."},
    [LUMIBUS_FINDING_BROADCAST_ID] = {"broadcast-id",
                                      "A broadcast has the ID {value:hex}, so no device takes it.",
                                      "Send {wanted:hex}, or clear the header's broadcast bit."},
    [LUMIBUS_FINDING_CRC] =
        {"crc", "The CRC is {value:hex16} and should be {wanted:hex16}, so the frame is refused.",
         "Use CRC-16/ARC over all bytes from the header on, low byte first. If only some frames "
         "fail, look for noise."},
    [LUMIBUS_FINDING_CRC_UNREVERSED] =
        {"crc",
         "A response's CRC is {value:hex16}, which lacks the bit reversal, so a host refuses it.",
         "Reverse the bits of each CRC byte in a response: {wanted:hex16}."},
    [LUMIBUS_FINDING_CRC_REVERSED] =
        {"crc",
         "A command's CRC is {value:hex16}, which is bit-reversed like "
         "a response's, so the frame is refused.",
         "Send it plain: {wanted:hex16}."},
    [LUMIBUS_FINDING_SYNC] =
        {"sync", "A break is not followed by the sync byte, so the chips cannot learn the rate.",
         "Send 0x55 within 100 us of the break's end."},
    [LUMIBUS_FINDING_OUT_OF_STEP] =
        {"out-of-step",
         "This frame is good, but the chips are likely to take it for the rest of a damaged one.",
         "Send a bus reset after any failure, and then repeat what followed it."},
    [LUMIBUS_FINDING_STRAY_ACK] = {"stray-ack", "An ACK follows no command that has one.",
                                   "Look for noise, or for an answer that came after the timeout."},
    [LUMIBUS_FINDING_DOUBLE_ACK] =
        {"double-ack", "One command got two ACKs.",
         "Look for two chips strapped to this address, or a receiver that repeats bytes."},
    [LUMIBUS_FINDING_UNEXPECTED_ACK] =
        {"unexpected-ack", "An ACK came although ACKEN is clear.",
         "Read SYSCFG back, and look for a second chip at this address."},
    [LUMIBUS_FINDING_STRAY_RESPONSE] = {"stray-response",
                                        "A response fits no read that is waiting.",
                                        "Look for two chips strapped to one address, or for an "
                                        "answer that came after the timeout."},
    [LUMIBUS_FINDING_READ_ONLY] = {"read-only",
                                   "{register} is read-only, so the write to it is lost.",
                                   "Check the first register and the length of the frame."},
    [LUMIBUS_FINDING_UNLISTED] =
        {"reserved",
         "The chip has no register {register}, and the datasheet advises against writing there.",
         "Check the kind of chip, and split the frame around the gap."},
    [LUMIBUS_FINDING_RESERVED_BITS] = {"reserved",
                                       "{value:hex} in {register} changes reserved bits.",
                                       "Write {wanted:hex}."},
    [LUMIBUS_FINDING_ADC_OFF] = {"forbidden",
                                 "SADC is set while ADCEN is clear, so the ADC measures nothing.",
                                 "Set ADCEN first."},
    [LUMIBUS_FINDING_OTP_BURN] =
        {"otp-burn",
         "This command burns the one-time memory, which cannot be undone or done again.",
         "Send it in production only, never from the firmware's start-up."},

    [LUMIBUS_FINDING_FAIL_SAFE] =
        {"fail-safe",
         "A watchdog has put the device into fail-safe, and nothing ends that, so its outputs "
         "follow the FSMD strap and not the picture.",
         END_FAIL_SAFE},
    [LUMIBUS_FINDING_FAIL_SAFE_LIKELY] = {"fail-safe", IF_TRIPPED, END_FAIL_SAFE},
    [LUMIBUS_FINDING_FAIL_SAFE_ENDED] =
        {"recovered",
         "{register} shows the device in fail-safe. The firmware ends that and sets it up again "
         "later, but until then the outputs do not show the picture.",
         "Find out why a watchdog was not fed in time."},
    [LUMIBUS_FINDING_POWER_LOST] =
        {"power-lost",
         "PWR was set and now reads 0, so the chip has lost power and its settings. {register} is "
         "not written again.",
         "Set the whole chip up again whenever PWR reads 0, and check its supply."},
    [LUMIBUS_FINDING_POWER_RESTORED] =
        {"recovered",
         "PWR was set and now reads 0, so the chip has lost power. The firmware sets it up again "
         "later, but until then its picture is gone.",
         "Check its supply."},
    [LUMIBUS_FINDING_PWM_TOO_SMALL] =
        {"pwm-too-small",
         "{led} has a PWM value below 16, and 8-bit PWM drops the low four bits, so it stays dark "
         "(outputs like this: {value}).",
         "Put an 8-bit value into the high register, or choose a mode with 12 bits."},
    [LUMIBUS_FINDING_SCALING_UNSEEN] =
        {"cut-start",
         "{led} is switched on, but the capture never sets {register}. If it begins at power-on, "
         "that is 0 and the LED is dark (outputs like this: {value}).",
         "Capture the start-up too, or write the scaling and send Update."},
    [LUMIBUS_FINDING_WATCHDOG_UNSEEN] =
        {"cut-start", IF_TRIPPED,
         "Capture the start-up too, or read {register}. If a flag is set, clear it" SET_UP_AGAIN},
    [LUMIBUS_FINDING_CUT_END] = {"cut-end",
                                 "The last picture gives {led} a brightness, but has no Update "
                                 "yet, so that LED is still dark (devices like this: {value}).",
                                 "Capture a little longer, to see whether one follows."},

    [LUMIBUS_FINDING_READ_BACK] =
        {"read-back",
         "{register} reads {value:hex} but should hold {wanted:hex}, so the chip is not set as the "
         "firmware thinks.",
         "Look for a lost write, a power loss (read PWR), or two chips strapped to this address."},
    [LUMIBUS_FINDING_OTP_LOCKED] =
        {"otp-locked",
         "{register} is written while one-time memory is locked, so the write is lost.",
         "If it is meant, write 0xA5 and then 0x69 to OTP_UNLOCK first, and 0 afterwards: while "
         "the memory is unlocked, a stray command can burn it for good."},
    [LUMIBUS_FINDING_OTP_PARITY] =
        {"otp-parity",
         "{value:hex} in {register} has wrong parity bits, so the chip does not carry it out.",
         "To read the memory, write {wanted:hex}. Do not just put the parity right: that can make "
         "it the command that burns for good."},
    [LUMIBUS_FINDING_OTP_BURN_LOCKED] = {"otp-locked",
                                         "The command that burns one-time memory comes without the "
                                         "keys before it, and a locked chip ignores it.",
                                         ONLY_IF_MEANT
                                         "Whenever the memory is unlocked, it burns for good."},
    [LUMIBUS_FINDING_OTP_BURN_UNSURE] =
        {"otp-burn",
         "If one-time memory was unlocked before the capture began, this command burns it, which "
         "cannot be undone or done again.",
         "Send it in production only, never from the firmware's start-up."},
    [LUMIBUS_FINDING_OTP_UNPROTECTED] = {"otp-setup",
                                         "The burn comes without 0xFF in {register}, which the "
                                         "datasheet requires, so it may fail or spoil the memory.",
                                         ONLY_IF_MEANT "Otherwise write that register before it."},
    [LUMIBUS_FINDING_OTP_NO_ECC] = {"otp-setup",
                                    "The burn comes without a write of {register}, so the check "
                                    "byte may never fit the fail-safe settings.",
                                    ONLY_IF_MEANT "Otherwise write the check byte before it."},
    [LUMIBUS_FINDING_OTP_SPREAD_SPECTRUM] =
        {"forbidden",
         "The burn sets spread spectrum for fail-safe at a PWM frequency of 250 Hz, which the "
         "datasheet does not allow.",
         "Clear DEFSSCEN in {register}, or choose another frequency."},
    [LUMIBUS_FINDING_OTP_READ_BACK] =
        {"read-back",
         "{register} reads {value:hex} but was written as {wanted:hex}, so fail-safe is not set as "
         "the firmware thinks.",
         "Do not burn. Look for a memory that is locked, busy or burned already, or for a lost "
         "write."},

    [LUMIBUS_FINDING_NOT_SET_UP] =
        {"fail-safe",
         "This ends fail-safe, but the chip is not set up again, as the datasheet requires, so its "
         "outputs may not show the picture.",
         "Afterwards write every setting again, {register} among them, and send Update."},
    [LUMIBUS_FINDING_SHORT_FLAG] =
        {"chip-fault", "SHORTF reads 1: the chip has found a string " SHORTED_STRING,
         "Read the SHORT_FLT registers to learn which. " CHECK_THE_STRING},
    [LUMIBUS_FINDING_OPEN_FLAG] = {"chip-fault",
                                   "OPENF reads 1: the chip has found a string " OPEN_STRING,
                                   "Read the OPEN_FLT registers to learn which. " CHECK_THE_STRING},
    [LUMIBUS_FINDING_SINGLE_SHORT_FLAG] =
        {"chip-fault", "SLSHORTF reads 1: the chip has found a string " SHORTED_LED,
         "Read the SLS_FLT registers to learn which. " CHECK_THE_STRING},

    [LUMIBUS_FINDING_LED_SHORT] = {"chip-fault",
                                   "{register} reports the string at {led} as " SHORTED_STRING,
                                   CHECK_THE_STRING},
    [LUMIBUS_FINDING_LED_OPEN] = {"chip-fault",
                                  "{register} reports the string at {led} as " OPEN_STRING,
                                  CHECK_THE_STRING},
    [LUMIBUS_FINDING_LED_SINGLE_SHORT] = {"chip-fault",
                                          "{register} reports a string at {led} " SHORTED_LED,
                                          CHECK_THE_STRING},
    [LUMIBUS_FINDING_THERMAL_SHUTDOWN] =
        {"chip-fault",
         "TSD reads 1: the chip has overheated, which switches all outputs off until it cools.",
         COOL_IT},
    [LUMIBUS_FINDING_ROLL_OFF] = {"chip-fault",
                                  "TF reads 1: the chip has been hot enough for thermal roll-off, "
                                  "which dims all outputs until it cools.",
                                  COOL_IT},
    [LUMIBUS_FINDING_ISET_SHORT] = {"chip-fault",
                                    "RSET_SH reads 1: the chip has found ISET shorted, which holds "
                                    "all outputs at 17 mA while it lasts.",
                                    CHECK_ISET},
    [LUMIBUS_FINDING_ISET_OPEN] = {"chip-fault",
                                   "RSET_OP reads 1: the chip has found ISET open, which leaves "
                                   "all outputs without current while it lasts.",
                                   CHECK_ISET},
    [LUMIBUS_FINDING_EXTERNAL_FAULT] =
        {"chip-fault",
         "EXF reads 1: FAULTB has been pulled low from outside, which switches all outputs off "
         "while it lasts.",
         "Read the faults of the other chips on that wire, and check its pull-up."},
    [LUMIBUS_FINDING_CRC_FLAG] =
        {"chip-fault",
         "CRCF reads 1: the chip has refused a frame for its CRC, so a setting or a picture may be "
         "lost.",
         "Repeat what was sent, and look for noise at the chip's end of the line."},
    [LUMIBUS_FINDING_OTP_DAMAGED] =
        {"chip-fault",
         "{register} reports an error in one-time memory that cannot be corrected, so the light in "
         "fail-safe mode 1 may be wrong.",
         "Check how ECC_A was worked out. The memory cannot be burned again."},
};

const lumi_finding_info *lumibus_finding_info(lumibus_finding_kind kind) {
    return (size_t)kind < LUMI_COUNT(findings) ? &findings[kind] : NULL;
}
