#include <vsb/checker.h>

static const lumi_finding_info findings[VSB_FINDING_KINDS_] = {
    [VSB_FINDING_NO_UPDATE] =
        {"no-update", "PWM was written but no Update followed, so the LEDs do not show it.",
         "Send 0x08 to every chip after the rows, while the chip is not shut down."},
    [VSB_FINDING_PWM_IN_SHUTDOWN] =
        {"pwm-in-shutdown", "PWM was written while the chip is shut down, and it stays dark.",
         "Clear SSD in FC0."},
    [VSB_FINDING_PWM_CLOCK] =
        {"pwm-clock",
         "The oscillator setting does not allow this PWM mode, so the LEDs may flicker.",
         "Change OSC or the mode: 16-bit and 8+8-bit PWM need 16 or 8 MHz on the IS32FL3268, and "
         "24 or 32 MHz on the IS31FL3749, where only 8-bit PWM works below 1 MHz."},
    [VSB_FINDING_SPREAD_CLOCK] = {"spread-clock",
                                  "Spread spectrum is on, but the oscillator is too slow for it.",
                                  "Set OSC to 8 MHz or more, or clear SSP."},
    [VSB_FINDING_TWO_MASTERS] =
        {"two-masters",
         "This chip is a sync master and so is a nearer one, so both drive the SYNC line.",
         "Make all but one a slave with MS in FC1."},
    [VSB_FINDING_DEGHOST_IN_SHUTDOWN] =
        {"deghost-in-shutdown",
         "De-ghosting is on while the chip is shut down, which the datasheet advises against.",
         "Clear PSWPD, CSRPU and CSGBPU before setting SSD."},
    [VSB_FINDING_DI_ON_SPI] = {"read-direction",
                               "SIOM=0 asks for answers on DI, which only VSB has.",
                               "Keep SIOM at 1 on SPI."},

    [VSB_FINDING_BAD_LENGTH] =
        {"bad-length",
         "The transfer has {value} clocks, but its command takes {wanted} in this chain, so it is "
         "lost.",
         "Send one command and its whole register for each chip, and then latch."},
    [VSB_FINDING_BAD_ANSWER_LENGTH] =
        {"bad-length", "The answer to a read has {value} clocks, but takes {wanted} in this chain.",
         "After the read's latch, give 48 clocks for each chip, and latch again."},
    [VSB_FINDING_ODD_CLOCKS] =
        {"bad-length", "The transfer has {value} clocks, which are not whole bytes, so it is lost.",
         "Look for a glitch on the clock line, or a latch that comes early."},
    [VSB_FINDING_FITS_NO_CHAIN] =
        {"bad-length",
         "The transfer has {value} clocks, which are not whole frames for any chain of up to 256 "
         "chips.",
         "A frame takes 8 clocks, and 48 more for FC0 or FC1, 192 for SL and 384 for PWM."},
    [VSB_FINDING_UNLATCHED_READ] =
        {"bad-length", "A read and the clocks for its answer come in one transfer, so it is lost.",
         "Raise LAT or CS between the commands and the answer."},
    [VSB_FINDING_NO_LATCH] =
        {"no-latch", "No latch follows the last {value} clocks, so the chips do not act on them.",
         "Raise LAT or CS after each transfer."},
    [VSB_FINDING_AMBIGUOUS_TRANSFER] = {"ambiguous-chain",
                                        "A transfer of {value} clocks is ambiguous without the "
                                        "chain's length, and was not checked.",
                                        "Give the length with --chain."},
    [VSB_FINDING_AMBIGUOUS_LENGTH] =
        {"ambiguous-chain",
         "The chain's length is ambiguous, as the transfers disagree; it is taken to be {value}.",
         "Give the length with --chain."},
    [VSB_FINDING_MIXED_COMMANDS] =
        {"mixed-commands",
         "The chips get different commands in one transfer, which the datasheets never show.",
         "Send the same command to every chip."},
    [VSB_FINDING_UNFINISHED_READ] =
        {"unfinished-read",
         "Commands come where the answer to a read is due, and the chips may miss them.",
         "After the read's latch, give 48 clocks for each chip, and latch again."},

    [VSB_FINDING_UNKNOWN_COMMAND] = {"unknown-command",
                                     "The chip has no command {value:hex}, so the frame is lost.",
                                     "Check the kind of chip, the bit order and the clock edge."},
    [VSB_FINDING_RESET_IN_SHUTDOWN] =
        {"reset-in-shutdown",
         "Reset comes while the chip is shut down, and is specified for normal operation only.",
         "Clear SSD first."},
    [VSB_FINDING_RESERVED_BITS] =
        {"reserved", "The byte at {register} is {value:hex}, which changes reserved bits.",
         "Write {wanted:hex}."},
    [VSB_FINDING_RESERVED_VALUE] =
        {"reserved", "DTS or SCLT in FC1 has a value that the datasheet does not allow or list.",
         "Keep DTS below 3 and SCLT below 2."},
    [VSB_FINDING_READ_BACK] = {"read-back",
                               "{register} does not read back as it was written or reset.",
                               "Look for a broken or miscounted chain, or a chip that lost power."},
    [VSB_FINDING_DETECT_SETUP] =
        {"detect-setup", "{register} is read while OSDE is off, so nothing is being tested.",
         "Set each GCC to between 0x0F and 0x40, turn de-ghosting off, and then set OSDE."},
    [VSB_FINDING_DETECT_STALE] =
        {"detect-stale",
         "The open/short result is read again without Clear, so it may be an earlier one.",
         "Send 0x02 before each detection."},
    [VSB_FINDING_DETECT_OFF] =
        {"detect-setup",
         "{register} is read while its detection is switched off, so it shows no new fault.",
         "Set LOD_EN in FC1 for opens, and LSD_EN for shorts."},
    [VSB_FINDING_DETECT_SHUTDOWN] =
        {"detect-setup",
         "{register} is read while the chip is shut down, in which it tests no LED.",
         "Clear SSD in FC0 first."},
    [VSB_FINDING_DETECT_CURRENT] =
        {"detect-setup",
         "{register} is read with a GCC of {value:hex}, at which detection does not work.",
         "Set each GCC to between 0x0F and 0x40, and then set OSDE."},
    [VSB_FINDING_DETECT_ORDER] =
        {"detect-setup", "OSDE was set before GCC was in range, so {register} may be wrong.",
         "Set each GCC to between 0x0F and 0x40 first, and then set OSDE."},
    [VSB_FINDING_DETECT_DEGHOST] =
        {"detect-setup", "{register} is read while de-ghosting is on, which spoils detection.",
         "Clear PSWPD, CSRPU and CSGBPU, and then set OSDE."},
    [VSB_FINDING_DETECT_ROW] =
        {"detect-setup",
         "{register} is read for row {value}, which is not scanned and so not tested.",
         "Choose a row with OSDS that PSWS scans."},
    [VSB_FINDING_DETECT_ALL_OFF] =
        {"detect-setup", "{register} is read while GPWM holds every LED at 0%, so none is tested.",
         "Clear GPWM in FC1, or set it to 3."},
    [VSB_FINDING_DETECT_DUTY] =
        {"detect-setup",
         "{register} is read while {led} shows a PWM of {wanted}% or less, so it is not tested.",
         "Give each LED under test more than {wanted}%, and send Update if the chip has it."},
    [VSB_FINDING_DETECT_SCALING] =
        {"detect-setup", "{register} is read while {led} has a scaling of 0, so it is not tested.",
         "Raise its SL: detection needs 0.1 mA."},

    [VSB_FINDING_ASLEEP] =
        {"pwm-in-shutdown",
         "{led} has a PWM value, but the chip was then shut down, so it is dark.",
         "Clear SSD in FC0, unless it is meant to sleep."},
    [VSB_FINDING_GCC_ZERO] =
        {"gcc-zero",
         "{led} has a PWM value, but the global current of its colour is 0, so it is dark.",
         "Raise GCCR, GCCG or GCCB in FC0."},
    [VSB_FINDING_SCALING_ZERO] = {"scaling-zero",
                                  "{led} has a PWM value, but its scaling is 0, so it is dark.",
                                  "Raise its SL."},
    [VSB_FINDING_ROW_UNSCANNED] =
        {"row-unscanned", "{led} has a PWM value, but its row is not scanned, so it is dark.",
         "Set PSWS in FC0 to a mode that has row {value}."},
    [VSB_FINDING_ALL_OFF] =
        {"mode-dark", "{led} has a PWM value, but GPWM holds every LED at 0%, so it is dark.",
         "Clear GPWM in FC1."},
    [VSB_FINDING_ROW_PAIRED] =
        {"mode-dark",
         "{led} has a PWM value, but PSWS has its row show row {value}, where that column is dark.",
         "Write the value to row {value}, or set PSWS in FC0 to 0."},
    [VSB_FINDING_PWM_TOO_SMALL] =
        {"pwm-too-small",
         "{led} has a PWM value below {wanted:hex}, which this PWM mode takes as 0, so it is dark.",
         "Align values to the left of their 16 bits, high byte first, or choose a mode with more "
         "bits."},

    [VSB_FINDING_NO_MASTER] = {"no-master",
                               "This chip is a sync slave, but no chip of the chain drives SYNC, "
                               "so its PWM may have no clock.",
                               "Unless the clock comes from elsewhere, make one chip the master "
                               "with MS in FC1, and with GCLK_EN if it has that."},
    [VSB_FINDING_CUT_END] =
        {"cut-end",
         "The last picture has had no Update yet, so LEDs that it lights are still dark.",
         "The pictures before it had theirs."},
    [VSB_FINDING_STRAYS] =
        {"bad-length",
         "The transfers so far that fit a chain of {value} are lost, as later "
         "ones show that it has {wanted}. Any blame on those that fit {wanted} is withdrawn.",
         "Send one command and its whole register for each chip. With --chain "
         "{wanted}, each such transfer is named."},

    [VSB_FINDING_DETECT_MIXED] =
        {"detect-stale",
         "OSDE or OSDS has changed since Clear, so {register} mixes the results of two tests.",
         "Set OSDE and OSDS first, and then send 0x02."},
    [VSB_FINDING_DETECT_NO_CLEAR] =
        {"detect-stale",
         "{register} is read with no Clear before it, so it may hold an earlier result.",
         "Send 0x02 before each read."},
    [VSB_FINDING_DETECT_AFTER_RESET] =
        {"detect-setup",
         "{register} is read with no Clear since Reset. The datasheet asks for one before each "
         "read, so the test may not have run.",
         "Set OSDE, and then send 0x02."},

    [VSB_FINDING_ISET_SHORT] = {"chip-fault",
                                "The chip flags that ISET is shorted to ground (RSF), so its "
                                "resistor does not set the LEDs' current.",
                                "Check that resistor and its pads. The flag stays until Clear."},
    [VSB_FINDING_THERMAL_SHUTDOWN] =
        {"chip-fault",
         "The chip flags a thermal shutdown, in which all its LEDs are dark until it has cooled.",
         "Lower the current or the LEDs' supply, or cool it better. The flag stays until Clear."},
    [VSB_FINDING_OPEN_FLAG] =
        {"chip-fault", "The chip flags an open LED (OF), which gives no light.",
         "Read the open result to learn which. An output without an LED counts as open too."},
    [VSB_FINDING_SHORT_FLAG] = {"chip-fault",
                                "The chip flags a shorted LED (SF), which gives no light.",
                                "Read the short result to learn which."},
    [VSB_FINDING_OVERCURRENT] =
        {"chip-fault",
         "The chip flags an overcurrent in row {value} (P{value}OC), whose LEDs may be dark.",
         "Look for a short from PSW{value} to ground. The flag stays until Clear."},
    [VSB_FINDING_OPEN_LED] = {"chip-fault", "The chip reports {led} as open, so it gives no light.",
                              "Check the LED, its joints and its supply, or keep its PWM at 0 if "
                              "none is fitted. The result may name more."},
    [VSB_FINDING_SHORTED_LED] = {"chip-fault",
                                 "The chip reports {led} as shorted, so it gives no light.",
                                 "Check the LED and its joints. The result may name more."},
    [VSB_FINDING_FAULTY_COLUMN] =
        {"chip-fault",
         "The chip reports an open or shorted LED in column {value}, which gives no light.",
         "To learn which, capture one test from the write of OSDE and OSDS, with Clear after it."},
};

const lumi_finding_info *vsb_finding_info(unsigned kind) {
    return kind < LUMI_COUNT(findings) ? &findings[kind] : NULL;
}
