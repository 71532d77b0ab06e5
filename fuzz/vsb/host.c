// Every operation ends, whatever fails; a flush then puts the chain right; sound use of the host
// has no findings; verify passes only a right answer; and detection finds just the injected faults.
#include <string.h>

#include <fuzz/fuzz.h>
#include <test/support/vsb_rig.h>

#define LONGEST 3U

static vsb_rig rig;
static vsb_faults faults[LONGEST];
static vsb_mismatch mismatch;
static uint16_t counted;

static lumi_status begin(uint8_t choice) {
    switch (choice % 8) {
    case 0:
        return vsb_host_start(&rig.host);
    case 1:
        return vsb_host_reset(&rig.host);
    case 2:
        return vsb_host_read_faults(&rig.host, faults);
    case 3:
        return vsb_host_clear_faults(&rig.host);
    case 4:
        return vsb_host_detect_faults(&rig.host, faults);
    case 5:
        return vsb_host_verify(&rig.host, &mismatch);
    case 6:
        return vsb_host_count(&rig.host, &counted);
    default:
        return vsb_host_flush(&rig.host);
    }
}

static void set_field(fuzz_input *input, const lumi_chip_info *info, unsigned device) {
    const lumi_register_info *reg = &info->registers[fuzz_byte(input) % info->register_count];
    const uint8_t pick = fuzz_byte(input);
    const lumi_field field =
        pick != 0xFF ? reg->fields[pick % reg->field_count].field : fuzz_u32(input);
    const uint32_t value = fuzz_byte(input);
    uint32_t before = 0, after = 0;
    const unsigned seen = device != VSB_EVERY_CHIP ? device : 1;
    const lumi_status readable = vsb_host_get(&rig.host, seen, field, &before);
    const lumi_status status = vsb_host_set(&rig.host, device, field, value);
    REQUIRE(vsb_host_get(&rig.host, seen, field, &after) == readable);
    REQUIRE(after == (status == LUMI_OK ? value : before));
}

/// Returns whether the host was used in a way that cannot give findings.
static bool act(fuzz_input *input, const vsb_rig_config *config) {
    const uint8_t choice = fuzz_byte(input);
    const unsigned device = choice % (LONGEST + 1);
    const uint8_t argument = fuzz_byte(input);
    const unsigned led = vsb_led(argument / 25 % 5, argument % 25);
    const bool has_led = device <= config->length && led < (config->matrix ? 96 : 24);
    switch (choice >> 4 & 7U) {
    case 0:
        REQUIRE((vsb_host_set_pwm(&rig.host, device, led, fuzz_u16(input)) == LUMI_OK) == has_led);
        return true;
    case 1:
        REQUIRE((vsb_host_set_scaling(&rig.host, device, led, fuzz_byte(input)) == LUMI_OK) ==
                has_led);
        return true;
    case 2:
        REQUIRE((vsb_host_set_shutdown(&rig.host, device, argument % 2 != 0) == LUMI_OK) ==
                (device <= config->length));
        return true;
    case 3:
        set_field(input, config->matrix ? &is31fl3749_info : &is32fl3268_info, device);
        return false;
    case 4:
        vsb_device_inject(&rig.devices[0],
                          &(vsb_conditions){.open = {argument}, .shorted = {0, argument}});
        return true;
    case 5:
        begin(argument);
        return true;
    case 6:
        for (unsigned i = 0; i <= argument; i++) {
            vsb_rig_step(&rig, false);
        }
        return true;
    default:
        rig.do_broken = argument >= 0xC0;
        vsb_rig_step(&rig, argument % 2 != 0);
        return false;
    }
}

/// One wrong bit in each answer is noticed, and laid at its own chip, unless it is reserved.
static void check_verify(const vsb_rig_config *config, size_t clock) {
    const lumi_regmap *map = vsb_chip_map(rig.chip);
    const size_t byte = clock / 8 % VSB_WORD_SIZE, place = clock / 8 / VSB_WORD_SIZE;
    const unsigned defined = lumi_regmap_at(map, (uint16_t)(VSB_FC0 + byte))->defined |
                             lumi_regmap_at(map, (uint16_t)(VSB_FC1 + byte))->defined;
    const bool nearest_first =
        strchr(rig.commands, '>') != NULL && !config->wiring.di_farthest_first;
    const size_t device = nearest_first ? place + 1 : config->length - place;
    const size_t wanted = (defined & 0x80U >> clock % 8) != 0 ? device : 0;
    rig.bad_clock = clock + 1;
    const lumi_status status = vsb_rig_run(&rig, vsb_host_verify(&rig.host, &mismatch));
    rig.bad_clock = 0;
    REQUIRE(status == (wanted != 0 ? LUMI_ERROR_VERIFY : LUMI_OK));
    REQUIRE(mismatch.nearest == wanted && mismatch.farthest == wanted);
}

static void check_detection(uint8_t columns) {
    static const uint8_t scanned_rows[8] = {0xF, 0x7, 0x3, 0xF, 0x1, 0x2, 0x4, 0x8};
    vsb_conditions board = {0};
    for (unsigned row = 0; row < IS31FL3749_ROWS; row++) {
        board.open[row] = (uint32_t)columns << row;
        board.shorted[row] = (uint32_t)columns << (16 - row);
    }
    vsb_device_inject(&rig.devices[0], &board);
    uint32_t scan = 0;
    REQUIRE(vsb_host_get(&rig.host, 1, IS31FL3749_PSWS, &scan) == LUMI_OK);
    REQUIRE(vsb_rig_run(&rig, vsb_host_detect_faults(&rig.host, faults)) == LUMI_OK);
    for (unsigned row = 0; row < IS31FL3749_ROWS; row++) {
        const bool scanned = (scanned_rows[scan] >> row & 1) != 0;
        REQUIRE(faults[0].open[row] == (scanned ? board.open[row] : 0));
        REQUIRE(faults[0].shorted[row] == (scanned ? board.shorted[row] : 0));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size < 400 ? size : 400};
    const uint8_t choice = fuzz_byte(&input);
    vsb_rig_config config = {.matrix = (choice & 1) != 0,
                             .wiring = {(choice & 2) != 0, (choice & 4) != 0}};
    config.length = 1 + fuzz_byte(&input) % LONGEST;
    config.fitted = choice >= 0xC0 ? 1 + fuzz_byte(&input) % LONGEST : config.length;
    const uint8_t last_test = fuzz_byte(&input);
    vsb_rig_init(&rig, config);
    bool sound = true;
    while (input.size != 0) {
        sound = act(&input, &config) && sound;
    }
    vsb_rig_run(&rig, LUMI_OK);
    rig.do_broken = false;
    const lumi_status status = vsb_rig_run(&rig, vsb_host_verify(&rig.host, &mismatch));
    REQUIRE((status == LUMI_OK) == (config.fitted == config.length));
    if (status == LUMI_OK) {
        REQUIRE(vsb_rig_agrees(&rig));
        REQUIRE(!sound || vsb_rig_findings(&rig) == 0);
        check_verify(&config, last_test % (48U * config.length));
        if (config.matrix && (choice & 0x18) == 0x18) {
            check_detection(last_test);
        }
    }
    return 0;
}
