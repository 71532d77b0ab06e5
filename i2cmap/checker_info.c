#include <i2cmap/checker.h>

#define LIKE_IT " (LEDs like it in all: {value})."
#define FROM_POWER_ON ". If the capture begins at power-on, "
#define SWITCH_ON "Switch it on in {register:paged}."
#define SET_SCALING "Set its scaling, {register:paged}."
#define WAKE "Set SSD, bit 0 of {register:paged}."
#define SET_CURRENT "Set the global current, {register:paged}."
#define NO_KEY "The page register is written without the key"
#define WRITE_KEY "Write the key to the lock before every change of page."
#define NO_PAGE "The byte that selects the page was refused"
#define SEND_NO_DATA                                                                               \
    "Check the pull-ups and the clock rate, and send no data after a change of page has failed."
#define OVERWROTE ", so data meant for page {wanted} overwrote "
#define ONE_REGISTER "one register: {register:paged}."
#define MORE_REGISTERS "{register:paged} and its page up to register {value:hex}."
#define SHORT_WRITES                                                                               \
    "Send it in writes of at most {wanted} values, each with its own register byte."
#define DETECT_ANEW "Clear that field in {register:paged}, and then set it."
#define START_DETECTION "Start one first: its enable field must leave 0."
#define SELECT_A_PAGE "Capture from before a write of the page register {value:hex}"
#define WRONG_ADDRESS                                                                              \
    "The chip's traffic goes to an address that it cannot have, so it takes none of it. "
#define ITS_ADDRESSES "Its 7-bit addresses are {wanted:addresses}."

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
                                  "{register:paged} is read-only, so the write to it is lost.",
                                  "Check the length, and that the right page is selected."},
    [I2CMAP_FINDING_NO_ANSWER] = {"no-response", "Nothing answers at this address.",
                                  "Unless this is a probe, check the address pins and the supply."},
    [I2CMAP_FINDING_NO_KEY_SEEN] =
        {"page-locked",
         "The capture begins with a write of the page register {value:hex}, and never shows the "
         "key. Without that the page did not change.",
         "Write {wanted:hex} to {register} before every change of page."},
    [I2CMAP_FINDING_WRITE_ONLY] =
        {"write-only",
         "{register:paged} is write-only, so reading it does not give what was written.",
         "Keep a copy in the host."},
    [I2CMAP_FINDING_READ_UNLISTED] =
        {"past-end", "A read reaches {value:hex}, past the page's registers, and means nothing.",
         "Check its length, and that the right page is selected."},
    [I2CMAP_FINDING_RESERVED_BITS] =
        {"reserved", "{value:hex} in {register:paged} changes reserved bits, to unknown effect.",
         "Write {wanted:hex}, and check that the right page is selected."},
    [I2CMAP_FINDING_RESERVED_VALUE] =
        {"reserved", "{register:paged} gets the code {value}, which has no defined meaning.",
         "The highest is {wanted}."},
    [I2CMAP_FINDING_READ_TOO_EARLY] = {"read-too-early",
                                       "Open/short results are read {value:milli} ms after the "
                                       "detection began, not counting shutdown, and may be old.",
                                       "Wait at least {wanted:milli} ms."},
    [I2CMAP_FINDING_NO_DETECTION] =
        {"no-detection", "Open/short results are read, but no detection has run since the reset.",
         START_DETECTION},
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
         "Only one of the four PWM cells of {led} has a value, which gives a quarter of the "
         "current" LIKE_IT,
         "Write all four: n, n + 1, n + 0x10 and n + 0x11."},
    [I2CMAP_FINDING_LED_OFF] = {"led-off",
                                "{led} has a PWM value but is switched off, so it is dark" LIKE_IT,
                                SWITCH_ON},
    [I2CMAP_FINDING_NO_SWITCH_SEEN] =
        {"led-off",
         "{led} has a brightness but is never switched on" FROM_POWER_ON "it is dark" LIKE_IT,
         SWITCH_ON},
    [I2CMAP_FINDING_SHUTDOWN] =
        {"pwm-in-shutdown",
         "LEDs have a brightness but the chip is left in shutdown, so all is dark.", WAKE},
    [I2CMAP_FINDING_NO_WAKE_SEEN] =
        {"pwm-in-shutdown",
         "LEDs have a brightness but the chip is never taken out of shutdown" FROM_POWER_ON
         "all is dark.",
         WAKE},
    [I2CMAP_FINDING_ZERO_CURRENT] = {"gcc-zero",
                                     "LEDs have a brightness but GCC is left at 0, so all is dark.",
                                     SET_CURRENT},
    [I2CMAP_FINDING_NO_CURRENT_SEEN] =
        {"gcc-zero",
         "LEDs have a brightness but GCC is never raised from 0" FROM_POWER_ON "all is dark.",
         SET_CURRENT},
    [I2CMAP_FINDING_NO_UPDATE] =
        {"no-update",
         "The breath timing in {register:paged} is never committed, so it has no effect.",
         "Write 0 to register {wanted:hex} in page {value} afterwards."},
    [I2CMAP_FINDING_UNLISTED_VALUE] =
        {"reserved", "{register:paged} gets the code {value}, which has no defined meaning.",
         "Take one that the datasheet lists."},
    [I2CMAP_FINDING_REVISED_BITS] =
        {"reserved", "{value:hex} in {register:paged} changes reserved bits, to unknown effect.",
         "They set the PWM frequency of the {revision}: if that is the chip, name it. Otherwise "
         "write {wanted:hex}."},
    [I2CMAP_FINDING_FORBIDDEN] = {"forbidden",
                                  "Breathing is on with no rest in {register:paged}, which the "
                                  "datasheet forbids at this PWM "
                                  "frequency.",
                                  "Give every breath mode a rest, or take another frequency."},
    [I2CMAP_FINDING_ZERO_SCALING] =
        {"scaling-zero", "{led} has a PWM value but its scaling is 0, so it is dark" LIKE_IT,
         SET_SCALING},
    [I2CMAP_FINDING_NO_SCALING_SEEN] =
        {"scaling-zero",
         "{led} has a PWM value but never gets a scaling" FROM_POWER_ON "it is dark" LIKE_IT,
         SET_SCALING},
    [I2CMAP_FINDING_FRAME_HIDDEN] =
        {"frame-hidden",
         "Frame {value} has PWM values, but another is left on show, in which those LEDs are dark.",
         "Write {wanted} to {register:paged}."},
    [I2CMAP_FINDING_READ_AWAKE] =
        {"write-only",
         "{register:paged} can be read only in software shutdown, so this means nothing.",
         "Keep a copy in the host."},
    [I2CMAP_FINDING_NO_FRAME_SEEN] =
        {"frame-hidden",
         "Frame {value} has PWM values but is never chosen" FROM_POWER_ON
         "the first is shown, which does not get them.",
         "Write {wanted} to {register:paged}."},
    [I2CMAP_FINDING_DUTY_IGNORED] =
        {"frame-hidden",
         "Frame {value} has PWM values, but every frame is set to take those of the first, which "
         "has none for those LEDs.",
         "Draw in the first frame, or clear the bits {wanted:hex} of {register:paged}."},
    [I2CMAP_FINDING_ROW_UNSCANNED] =
        {"row-unscanned",
         "{led} has a PWM value but the scan leaves its row out, so it is dark" LIKE_IT,
         "Scan more rows, in {register:paged}."},
    [I2CMAP_FINDING_NO_REST_SEEN] =
        {"forbidden",
         "Breathing is on but {register:paged} never gets a rest" FROM_POWER_ON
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
    [I2CMAP_FINDING_LOCKED_OVERWRITE] = {"page-locked", NO_KEY OVERWROTE MORE_REGISTERS, WRITE_KEY},
    [I2CMAP_FINDING_REFUSED_OVERWRITE] = {"nack", NO_PAGE OVERWROTE MORE_REGISTERS, SEND_NO_DATA},
    [I2CMAP_FINDING_BREATH_OFF] =
        {"led-off", "{led} has a breath mode but is switched off, so it is dark" LIKE_IT,
         SWITCH_ON},
    [I2CMAP_FINDING_NO_BREATHING] =
        {"mode-dark",
         "{led} has a breath mode and no PWM, but breathing is off, so it is dark" LIKE_IT,
         "Set B_EN in {register:paged}, and then commit the timing."},
    [I2CMAP_FINDING_NEEDS_SOUND] =
        {"mode-dark", "The audio input sets the brightness, so all is dark while that is silent.",
         "Unless that is meant, clear the bits {wanted:hex} of {register:paged}."},
    [I2CMAP_FINDING_FRAME_UNPLAYED] =
        {"frame-hidden",
         "Frame {value} has PWM values but the movie leaves it out, so those LEDs are dark.",
         "Set the movie's first frame in {register:paged}, and its length."},
    [I2CMAP_FINDING_FRAME_NEEDS_SOUND] =
        {"mode-dark",
         "Frame {value} has PWM values but the audio input picks the frame, so those LEDs are dark "
         "while that is silent.",
         "Unless that is meant, clear the bits {wanted:hex} of {register:paged}."},
    [I2CMAP_FINDING_NO_LED] =
        {"no-led",
         "{register:paged} gets a PWM value but drives no LED on this chip, so nothing shows it "
         "(cells "
         "like it in all: {value}).",
         "Check the chip's name, and the driver's table of cells: each sibling has its own."},
    [I2CMAP_FINDING_CUT_BURST] = {"cut-burst",
                                  "The picture from {register:paged} on stops after {value} bytes, "
                                  "where Arduino's Wire cuts a "
                                  "write, so the LEDs behind get none of it.",
                                  SHORT_WRITES},
    [I2CMAP_FINDING_DETECTION_STALE] =
        {"detect-stale",
         "Open/short results are read again, but the detection's enable field was only written "
         "with the value that it had, so they are the old ones.",
         DETECT_ANEW},
    [I2CMAP_FINDING_DETECTION_ASLEEP] =
        {"detect-setup",
         "Open/short results are read, but shutdown has kept the detection from running to its "
         "end, so they are not its results.",
         "Set SSD, bit 0 of {register:paged}, before the detection, and leave it set until that is "
         "over."},
    [I2CMAP_FINDING_DETECTION_ALL_OFF] = {"detect-setup",
                                          "Open/short results are read, but all LEDs were switched "
                                          "off during the detection, so none was tested.",
                                          "Switch them on in {register:paged} first."},
    [I2CMAP_FINDING_NO_START_SEEN] =
        {"cut-start",
         "{led} is given a brightness, but the capture never sets "
         "{register:paged} (settings like it in all: {value})" FROM_POWER_ON "the LED is dark.",
         "Capture the start-up too, or else add it to the firmware."},
    [I2CMAP_FINDING_NO_PAGE_SEEN] =
        {"cut-start",
         "The capture never selects a page, so none of this device's data could be checked. Either "
         "the page was selected earlier, or this is some other chip, such as a memory.",
         SELECT_A_PAGE ", or name only the addresses that have the chip."},
    [I2CMAP_FINDING_PAGE_SEEN_LATE] =
        {"cut-start",
         "Data comes before the capture selects a page, and could not be checked" FROM_POWER_ON
         "it sets the PWM of LEDs that may be dark.",
         SELECT_A_PAGE "."},
    [I2CMAP_FINDING_NO_FLIP_YET] = {"cut-end",
                                    "Frames take turns, and frame {value} has been drawn but not "
                                    "shown yet, so some of its LEDs are dark.",
                                    "If nothing follows, write {wanted} to {register:paged}."},
    [I2CMAP_FINDING_TWO_MASTERS] = {"two-masters",
                                    "This chip and the one at {value:hex} are both SYNC masters. "
                                    "If their pins are joined, two clocks fight on that line.",
                                    "Make all but one a slave, in {register:paged}."},
    [I2CMAP_FINDING_NO_MASTER] =
        {"no-master",
         "The chip is a SYNC slave, but the capture makes no chip the "
         "master. Without a clock on that pin it does not scan.",
         "Make one chip the master, or turn SYNC off in {register:paged}."},
    [I2CMAP_FINDING_WRONG_ADDRESS] = {"wrong-address",
                                      WRONG_ADDRESS
                                      "Or else this is some other chip than the one named.",
                                      ITS_ADDRESSES},
    [I2CMAP_FINDING_ADDRESS_DOUBLED] =
        {"wrong-address",
         WRONG_ADDRESS "This is {value:hex} shifted once too often, as when the datasheet's 8-bit "
                       "address goes to a call that takes 7 bits.",
         ITS_ADDRESSES},
    [I2CMAP_FINDING_ADDRESS_HALVED] = {"wrong-address",
                                       WRONG_ADDRESS
                                       "This is {value:hex} shifted once too seldom, as when the "
                                       "7-bit address goes to a call that takes 8 bits.",
                                       ITS_ADDRESSES},
    [I2CMAP_FINDING_RANDOM_SWITCH] =
        {"led-off",
         "{led} has a brightness but is never switched on" FROM_POWER_ON
         "its on/off bit holds anything, and it may be dark" LIKE_IT,
         SWITCH_ON},
    [I2CMAP_FINDING_LED_OPEN] =
        {"chip-fault", "The chip reports that {led} is open" LIKE_IT,
         "Check the LED and its solder joints. Switch off any that is not fitted."},
    [I2CMAP_FINDING_LED_SHORTED] =
        {"chip-fault", "The chip reports that {led} is shorted" LIKE_IT,
         "Check the LED, and look for a bridge between its row and its column."},
    [I2CMAP_FINDING_READ_BACK] =
        {"read-back",
         "{register:paged} reads {value:hex} where it should hold {wanted:hex}: the chip has lost "
         "its settings, as in a brown-out, or a byte was damaged.",
         "Check the supply and the bus, and write all settings again."},
    [I2CMAP_FINDING_CUT_PIECES] =
        {"cut-burst",
         "The picture goes in pieces of {value} values, but each write stops after {wanted}, where "
         "Arduino's Wire cuts it. So {register:paged} and the rest of each piece get none of it.",
         SHORT_WRITES},
    [I2CMAP_FINDING_RESULT_REREAD] =
        {"detect-stale",
         "An open/short result is read again, but a detection runs only once each time that its "
         "enable field is set, so it is the old one.",
         DETECT_ANEW},
    [I2CMAP_FINDING_NO_DETECTION_SEEN] =
        {"no-detection",
         "Open/short results are read, but no detection has been started" FROM_POWER_ON
         "they are 0 whatever the LEDs are like.",
         START_DETECTION},
    [I2CMAP_FINDING_NO_DETECTION_CURRENT_SEEN] =
        {"detection-current",
         "Open/short results are read, but GCC was not set for their detection" FROM_POWER_ON
         "it was 0, and they may be false.",
         "Set {register:paged} to {wanted} before the detection."},
    [I2CMAP_FINDING_BREATH_OVER] =
        {"mode-dark",
         "The breath of {led} has run all its loops and ended at off, so it stays dark" LIKE_IT,
         "Unless that is meant, set its loops to 0 for no end, or LE to end lit, or start it "
         "again."},
    [I2CMAP_FINDING_BREATH_RESTARTED] =
        {"mode-dark",
         "The breath of {led} is restarted again and again before it has risen, so it never gets "
         "bright" LIKE_IT,
         "Set B_EN in {register:paged} and commit the timing once, and again only for a change."},
    [I2CMAP_FINDING_LOCKED_OVERWRITE_ONE] = {"page-locked", NO_KEY OVERWROTE ONE_REGISTER,
                                             WRITE_KEY},
    [I2CMAP_FINDING_REFUSED_OVERWRITE_ONE] = {"nack", NO_PAGE OVERWROTE ONE_REGISTER, SEND_NO_DATA},
    [I2CMAP_FINDING_UNPAGED_OVERWRITE] =
        {"page-locked",
         NO_KEY OVERWROTE
         "the page that was selected before (registers in all: {value})" FROM_POWER_ON
         "the first is {register:paged}.",
         WRITE_KEY},
    [I2CMAP_FINDING_OTHER_FAMILY] =
        {"wrong-address",
         "A device answers here and has its pages changed, but the chip that was named cannot have "
         "this address, and a chip of another family can. So its traffic was not checked.",
         "Check the chip's name. " ITS_ADDRESSES},
};

const lumi_finding_info *i2cmap_finding_info(i2cmap_finding_kind kind) {
    return (size_t)kind < LUMI_COUNT(infos) ? &infos[kind] : NULL;
}
