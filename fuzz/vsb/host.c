// The judge holds the host to its promises through any calls and mishaps, and then to healing.
// Besides, sound use has no findings, and detection finds just the faults that are there.
#include <fuzz/fuzz.h>
#include <test/support/vsb_judge.h>
#include <test/support/vsb_sound.h>

#define LONGEST 3U

static vsb_judge judge;
static vsb_ear ear;

static void set_field(fuzz_input *input, unsigned device) {
    const lumi_chip_info *info = judge.config.matrix ? &is31fl3749_info : &is32fl3268_info;
    const uint8_t which = fuzz_byte(input);
    const lumi_register_info *reg =
        &info->registers[which % (which < 0xC0 ? 2 : info->register_count)];
    const uint8_t pick = fuzz_byte(input);
    const lumi_field field =
        pick != 0xFF ? reg->fields[pick % reg->field_count].field : fuzz_u32(input);
    const uint32_t value = fuzz_byte(input) & (which % 4 < 2 ? lumi_field_max(field) : 0xFF);
    uint32_t before = 0, after = 0;
    const unsigned seen = device != VSB_EVERY_CHIP ? device : 1;
    const lumi_status readable = vsb_host_get(&judge.host, seen, field, &before);
    const lumi_status status = vsb_judge_set(&judge, device, field, value);
    REQUIRE(vsb_host_get(&judge.host, seen, field, &after) == readable);
    REQUIRE(after == (status == LUMI_OK ? value : before));
}

static void draw(fuzz_input *input, size_t first) {
    uint16_t levels[UINT8_MAX];
    const uint8_t count = fuzz_byte(input);
    const uint16_t level = fuzz_u16(input);
    for (unsigned i = 0; i < count; i++) {
        levels[i] = (uint16_t)(level * (i + 1));
    }
    vsb_judge_draw(&judge, first, levels, count);
}

static void inject(fuzz_input *input, uint16_t chip, uint8_t kind) {
    const uint8_t duration = fuzz_byte(input);
    vsb_judge_inject(&judge,
                     (lumi_mishap){kind % LUMI_MISHAP_KINDS_, chip, fuzz_u16(input),
                                   duration != 0xFF ? 8U * duration : LUMI_MISHAP_FOR_GOOD});
}

/// Returns whether the host was used in a way that cannot give findings.
static bool act(fuzz_input *input) {
    const uint8_t choice = fuzz_byte(input);
    const unsigned device = choice % (LONGEST + 1);
    const uint8_t argument = fuzz_byte(input);
    const unsigned led = vsb_led(argument / 25 % 5, argument % 25);
    const bool has_led = device <= judge.config.length && led < (judge.config.matrix ? 96 : 24);
    switch ((choice >> 4) % 12) {
    case 0:
        REQUIRE((vsb_judge_set_pwm(&judge, device, led, fuzz_u16(input)) == LUMI_OK) == has_led);
        return true;
    case 1: {
        const uint8_t scaling = fuzz_byte(input);
        REQUIRE((vsb_judge_set_scaling(&judge, device, led, scaling) == LUMI_OK) == has_led);
        return scaling != 0;
    }
    case 2:
        draw(input, argument);
        return true;
    case 3:
        set_field(input, device);
        return false;
    case 4:
        vsb_judge_break(&judge, 0, (vsb_conditions){.open = {argument}, .shorted = {0, argument}});
        return argument == 0;
    case 5:
        vsb_judge_begin(&judge, argument % VSB_OPERATIONS);
        return true;
    case 6:
        for (unsigned i = 0; i <= argument % 32U; i++) {
            vsb_judge_step(&judge);
        }
        return true;
    case 7:
        vsb_judge_run(&judge, argument % VSB_OPERATIONS);
        return true;
    case 8:
        inject(input, (uint16_t)device, argument);
        return false;
    case 9:
        vsb_judge_supervise(&judge, 16U * argument);
        return true;
    case 10:
        REQUIRE(vsb_host_forget(&judge.host) == (judge.operating ? LUMI_ERROR_BUSY : LUMI_OK));
        return true;
    default:
        vsb_judge_idle(&judge, 8U * argument);
        return true;
    }
}

static void check_detection(uint8_t columns) {
    static const uint8_t scanned_rows[8] = {0xF, 0x7, 0x3, 0xF, 0x1, 0x2, 0x4, 0x8};
    vsb_conditions board = {0};
    for (unsigned row = 0; row < VSB_MAX_ROWS; row++) {
        board.open[row] = (uint32_t)columns << row;
        board.shorted[row] = (uint32_t)columns << (16 - row);
    }
    vsb_judge_break(&judge, 0, board);
    uint32_t scan = 4;
    REQUIRE(!judge.config.matrix ||
            vsb_host_get(&judge.host, 1, IS31FL3749_PSWS, &scan) == LUMI_OK);
    REQUIRE(vsb_judge_run(&judge, VSB_DO_DETECT_FAULTS) == LUMI_OK);
    for (unsigned row = 0; row < VSB_MAX_ROWS; row++) {
        const bool scanned = (scanned_rows[scan] >> row & 1) != 0;
        REQUIRE(judge.faults[0].open[row] == (scanned ? board.open[row] : 0));
        REQUIRE(judge.faults[0].shorted[row] == (scanned ? board.shorted[row] : 0));
    }
}

static void check_soundness(uint8_t seed) {
    test_random dice = {seed};
    const vsb_listening how = {(seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0};
    const size_t first = random_below(&dice, (uint32_t)ear.traffic.count);
    REQUIRE(vsb_unsound_whole(&ear.traffic, how) == NULL);
    REQUIRE(vsb_unsound_slices(&ear.traffic, how, first, 1 + (unsigned)ear.traffic.count / 4,
                               &dice) == NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size < 200 ? size : 200};
    const uint8_t choice = fuzz_byte(&input);
    const uint8_t last_test = fuzz_byte(&input);
    const bool listens = (choice & 0x18) == 0x08;
    vsb_judge_init(&judge, (vsb_judge_config){.matrix = (choice & 1) != 0,
                                              .length = 1 + (choice >> 5) % LONGEST,
                                              .wiring = {(choice & 2) != 0, (choice & 4) != 0},
                                              .samples = true,
                                              .ear = listens ? &ear : NULL});
    bool sound = true;
    while (input.size != 0) {
        sound = act(&input) && sound;
    }
    vsb_judge_heal(&judge);
    if (listens && sound) {
        check_soundness(last_test);
    }
    if ((choice & 0x18) == 0x18 && vsb_judge_run(&judge, VSB_DO_FLUSH) == LUMI_OK) {
        check_detection(last_test);
    }
    return 0;
}
