#include <i2cmap/checker.h>

#define LIKE_IT " (LEDs like it in all: {value})."
#define UNLESS_EARLIER ". Unless that happened before the capture, "
#define SWITCH_ON "Switch it on in {register}."
#define SET_SCALING "Set its scaling, {register}."
#define WAKE "Set SSD, bit 0 of {register}."
#define SET_CURRENT "Set the global current, {register}."

static const lumi_finding_info infos[I2CMAP_FINDING_KINDS_] = {
    [I2CMAP_FINDING_BYTE_REFUSED] =
        {"nack", "The byte {value:hex} was refused, so it and the rest of its write are lost.",
         "Check the pull-ups and the clock rate. Select the page again before retrying."},
    [I2CMAP_FINDING_ADDRESS_REFUSED] =
        {"nack", "The device has answered before but now refuses its address: a transfer is lost.",
         "Check its supply and the bus. Select the page again before retrying."},
    [I2CMAP_FINDING_PAGE_LOCKED] =
        {"page-locked",
         "The page register {value:hex} is written without the key, so the page stays as it was "
         "and what follows lands there.",
         "Write {wanted:hex} to {register} before every change of page."},
    [I2CMAP_FINDING_BAD_PAGE] = {"bad-page",
                                 "Page {value} does not exist, so what is written to it is lost.",
                                 "Select a page that the chip has."},
    [I2CMAP_FINDING_PAST_END] =
        {"past-end", "A write reaches {value:hex}, past the page's registers, and is lost there.",
         "Check its length, and that the right page is selected."},
    [I2CMAP_FINDING_PAST_LAST] = {"past-end", "A write runs on past register 0xFF, and is lost.",
                                  "Check its length."},
    [I2CMAP_FINDING_READ_ONLY] = {"read-only",
                                  "{register} is read-only, so the write to it is lost.",
                                  "Check the length, and that the right page is selected."},
    [I2CMAP_FINDING_NO_ANSWER] = {"no-response", "Nothing answers at this address.",
                                  "Unless this is a probe, check the address pins and the supply."},
    [I2CMAP_FINDING_NO_KEY_SEEN] =
        {"page-locked",
         "The capture begins with a write of the page register {value:hex}, and never shows the "
         "key. Unless that came just before, the page did not change.",
         "Write {wanted:hex} to {register} before every change of page."},
    [I2CMAP_FINDING_WRITE_ONLY] =
        {"write-only", "{register} is write-only, so reading it does not give what was written.",
         "Keep a copy in the host."},
    [I2CMAP_FINDING_READ_UNLISTED] =
        {"past-end", "A read reaches {value:hex}, past the page's registers, and means nothing.",
         "Check its length, and that the right page is selected."},
    [I2CMAP_FINDING_RESERVED_BITS] =
        {"reserved", "{value:hex} in {register} changes reserved bits, to unknown effect.",
         "Write {wanted:hex}, and check that the right page is selected."},
    [I2CMAP_FINDING_RESERVED_VALUE] =
        {"reserved", "{register} gets the code {value}, which has no defined meaning.",
         "The highest is {wanted}."},
    [I2CMAP_FINDING_READ_TOO_EARLY] =
        {"read-too-early",
         "Open/short results are read {value:milli} ms after the detection began, and may be old.",
         "Wait at least {wanted:milli} ms."},
    [I2CMAP_FINDING_NO_DETECTION] =
        {"no-detection", "Open/short results are read, but no detection has run since the reset.",
         "Start one first: its enable field must leave 0."},
    [I2CMAP_FINDING_DETECTION_CURRENT] =
        {"detection-current",
         "These open/short results were taken at the wrong global current, and may be false.",
         "Set GCC to {wanted} for the detection."},
    [I2CMAP_FINDING_PARTIAL_ON] =
        {"partial-led", "Only some of the four cells of {led} are on, so it is too dim" LIKE_IT,
         "Switch all four bits together."},
    [I2CMAP_FINDING_PARTIAL_MODE] = {"partial-led",
                                     "The four cells of {led} differ in breath mode" LIKE_IT,
                                     "Give all four the same mode."},
    [I2CMAP_FINDING_PARTIAL_PWM] =
        {"partial-led",
         "Only one of the four PWM cells of {led} is ever written, which gives a quarter of the "
         "current" LIKE_IT,
         "Write all four: n, n + 1, n + 0x10 and n + 0x11."},
    [I2CMAP_FINDING_LED_OFF] = {"led-off",
                                "{led} has a PWM value but is switched off, so it is dark" LIKE_IT,
                                SWITCH_ON},
    [I2CMAP_FINDING_NO_SWITCH_SEEN] =
        {"led-off",
         "{led} has a PWM value but is never switched on" UNLESS_EARLIER "it is dark" LIKE_IT,
         SWITCH_ON},
    [I2CMAP_FINDING_SHUTDOWN] = {"pwm-in-shutdown",
                                 "PWM is written but the chip is left in shutdown, so all is dark.",
                                 WAKE},
    [I2CMAP_FINDING_NO_WAKE_SEEN] =
        {"pwm-in-shutdown",
         "PWM is written but the chip is never taken out of shutdown" UNLESS_EARLIER "all is dark.",
         WAKE},
    [I2CMAP_FINDING_ZERO_CURRENT] = {"gcc-zero",
                                     "PWM is written but GCC is left at 0, so all is dark.",
                                     SET_CURRENT},
    [I2CMAP_FINDING_NO_CURRENT_SEEN] =
        {"gcc-zero", "PWM is written but GCC is never raised from 0" UNLESS_EARLIER "all is dark.",
         SET_CURRENT},
    [I2CMAP_FINDING_NO_UPDATE] =
        {"no-update", "The breath timing in {register} is never committed, so it has no effect.",
         "Write 0 to register {wanted:hex} in page {value} afterwards."},
    [I2CMAP_FINDING_UNLISTED_VALUE] =
        {"reserved", "{register} gets the code {value}, which has no defined meaning.",
         "Take one that the datasheet lists."},
    [I2CMAP_FINDING_REVISED_BITS] =
        {"reserved", "{value:hex} in {register} changes reserved bits, to unknown effect.",
         "They set the PWM frequency of the {revision}: if that is the chip, name it. Otherwise "
         "write {wanted:hex}."},
    [I2CMAP_FINDING_FORBIDDEN] =
        {"forbidden",
         "Breathing is on with no rest in {register}, which the datasheet forbids at this PWM "
         "frequency.",
         "Give every breath mode a rest, or take another frequency."},
    [I2CMAP_FINDING_ZERO_SCALING] =
        {"scaling-zero", "{led} has a PWM value but its scaling is 0, so it is dark" LIKE_IT,
         SET_SCALING},
    [I2CMAP_FINDING_NO_SCALING_SEEN] =
        {"scaling-zero",
         "{led} has a PWM value but never gets a scaling" UNLESS_EARLIER "it is dark" LIKE_IT,
         SET_SCALING},
    [I2CMAP_FINDING_FRAME_HIDDEN] =
        {"frame-hidden", "Frame {value} has PWM values but is never shown, and a dark one is.",
         "Write {wanted} to {register}."},
    [I2CMAP_FINDING_READ_AWAKE] =
        {"write-only", "{register} can be read only in software shutdown, so this means nothing.",
         "Keep a copy in the host."},
    [I2CMAP_FINDING_NO_FRAME_SEEN] =
        {"frame-hidden",
         "Frame {value} has PWM values but is never chosen" UNLESS_EARLIER
         "the first is shown, which is given none.",
         "Write {wanted} to {register}."},
    [I2CMAP_FINDING_DUTY_IGNORED] =
        {"frame-hidden",
         "Frame {value} has PWM values, but every frame is set to take those of the first, which "
         "has none.",
         "Draw in the first frame, or clear the bits {wanted:hex} of {register}."},
    [I2CMAP_FINDING_ROW_UNSCANNED] =
        {"row-unscanned",
         "{led} has a PWM value but the scan leaves its row out, so it is dark" LIKE_IT,
         "Scan more rows, in {register}."},
    [I2CMAP_FINDING_NO_REST_SEEN] =
        {"forbidden",
         "Breathing is on but {register} never gets a rest" UNLESS_EARLIER
         "the datasheet forbids it at this PWM frequency.",
         "Give every breath mode a rest, or take another frequency."},
    [I2CMAP_FINDING_TEST_MODE] =
        {"test-mode",
         "The test register {wanted:hex} gets {value:hex}, which the datasheet does not advise. "
         "Test mode can stop the scan, change trims for good and disable thermal shutdown.",
         "Write only the datasheet's sequence for leaving test mode, and check that the right page "
         "is selected."},
    [I2CMAP_FINDING_LATE_CURRENT] =
        {"detection-current",
         "These open/short results are of a detection that began at the wrong global current, and "
         "may be false.",
         "Set GCC to {wanted} first, and start the detection in a later write."},
};

const lumi_finding_info *i2cmap_finding_info(i2cmap_finding_kind kind) {
    return (size_t)kind < LUMI_COUNT(infos) ? &infos[kind] : NULL;
}
