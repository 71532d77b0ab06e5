// Whatever is set, started and broken off, and in whatever order: each operation ends, and succeeds
// only if no byte failed; a detection finds the injected faults; no write is too long or goes
// astray; and one more flush leaves the chip as the shadow has it, in the fewest bytes.
#include <fuzz/fuzz.h>

#include <string.h>

#include <test/support/i2cmap_rig.h>

#define HOST (&rig.host)

static i2cmap_rig rig;
static i2cmap_conditions conditions;
static i2cmap_faults faults;

/// Of the last operation.
static struct { bool running, broken, detects; } operation;

static lumi_status started(lumi_status status, bool detects) {
    REQUIRE(status != (operation.running ? LUMI_OK : LUMI_ERROR_BUSY));
    if (status == LUMI_OK) {
        operation.running = true;
        operation.broken = false;
        operation.detects = detects;
    }
    return status;
}

static lumi_status step(void) {
    const size_t before = rig.wire_bytes;
    const lumi_status status = rig_step(&rig);
    operation.broken |= before <= rig.fail_at && rig.fail_at < rig.wire_bytes;
    if (status == LUMI_PENDING) {
        REQUIRE(operation.running);
        operation.running = !operation.broken;
    } else {
        REQUIRE(status == (operation.broken ? LUMI_ERROR_NACK : LUMI_OK));
        REQUIRE(operation.broken || !operation.detects ||
                memcmp(&faults, &conditions.faults, sizeof faults) == 0);
        operation.running = false;
    }
    return status;
}

static lumi_status finish(void) {
    lumi_status status = LUMI_PENDING;
    for (unsigned steps = 0; status == LUMI_PENDING; steps++) {
        REQUIRE(steps < 600);
        status = step();
    }
    return status;
}

static lumi_status set_field(fuzz_input *input) {
    const lumi_registers *run = &rig.chip->map.runs[fuzz_byte(input) % rig.chip->map.run_count];
    const unsigned address = run->address + (unsigned)fuzz_byte(input) % run->count;
    const uint8_t shape = fuzz_byte(input);
    const lumi_field field = LUMI_FIELD(rig.chip->map.tag, address, shape % 8U, shape / 8U + 1);
    const uint32_t value = fuzz_byte(input);
    const int before = rig_shadow(&rig, address);
    const lumi_status status = i2cmap_host_set(HOST, field, value);
    uint32_t got = 0;
    const lumi_status read = i2cmap_host_get(HOST, field, &got);
    REQUIRE(status == LUMI_OK ? read == LUMI_OK && got == value
                              : rig_shadow(&rig, address) == before);
    return status;
}

static uint32_t some_time(fuzz_input *input) {
    const unsigned code = fuzz_byte(input) % 12U;
    return code == 11 ? 0 : UINT32_C(210) << code;
}

static lumi_status set_breath(fuzz_input *input, unsigned mode) {
    i2cmap_breath breath = {.end_lit = mode % 2 != 0};
    breath.rise_ms = some_time(input);
    breath.hold_ms = some_time(input);
    breath.fall_ms = some_time(input);
    breath.rest_ms = some_time(input);
    breath.loops = fuzz_byte(input);
    breath.begin = fuzz_byte(input) % 5;
    return i2cmap_host_set_breath(HOST, mode % 5, &breath);
}

/// Sets LEDs by a pattern, which makes long clusters with gaps.
static lumi_status set_many(fuzz_input *input, uint8_t pwm) {
    const uint32_t pattern = fuzz_u32(input);
    lumi_status status = LUMI_OK;
    for (unsigned led = 0; led < 64; led++) {
        status = (pattern >> led % 32 & 1) != 0 ? i2cmap_host_set_pwm(HOST, led, pwm) : status;
    }
    return status;
}

static lumi_status act(fuzz_input *input) {
    static uint8_t bytes[4];
    const uint8_t command = fuzz_byte(input);
    const uint8_t first = fuzz_byte(input);
    switch (command % 16) {
    case 0:
        return set_field(input);
    case 1:
        return i2cmap_host_set_pwm(HOST, i2cmap_led(rig.chip, first / 16U, first % 16U),
                                   fuzz_byte(input));
    case 2:
        return i2cmap_host_set_fine_pwm(HOST, first, fuzz_byte(input) * 3U);
    case 3:
        return first < 200 ? i2cmap_host_set_on(HOST, first, command > 127)
                           : i2cmap_host_set_shutdown(HOST, command > 127);
    case 4:
        return i2cmap_host_set_mode(HOST, first, command / 48U);
    case 5:
        return set_breath(input, first);
    case 6:
        return set_many(input, first);
    case 7:
        return started(i2cmap_host_flush(HOST), false);
    case 8:
        return command > 127 ? started(i2cmap_host_reset(HOST), false) : i2cmap_host_forget(HOST);
    case 9:
        return started(i2cmap_host_start_breathing(HOST), false);
    case 10:
        return started(i2cmap_host_detect_faults(HOST, &faults), true);
    case 11:
        return started(first == 0 ? i2cmap_host_read_interrupts(HOST, bytes)
                                  : i2cmap_host_read(HOST, first, bytes, command / 64U),
                       false);
    case 12:
        rig.fail_at = rig.wire_bytes + first;
        rig.fails_late = command > 127;
        return LUMI_OK;
    case 13:
        return finish();
    default:
        return step();
    }
}

static void flush(void) {
    REQUIRE(rig_finish(&rig, i2cmap_host_flush(HOST)) == LUMI_OK);
    REQUIRE(rig_in_step(&rig));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size < 400 ? size : 400};
    const i2cmap_model *model = rig_models[fuzz_byte(&input) % RIG_MODEL_COUNT];
    const size_t max_transfer = 2U + fuzz_byte(&input) % 40U;
    const uint32_t pattern = fuzz_u32(&input);
    rig_init(&rig, model, max_transfer);
    // Without a reset the first flush writes every register, which is slow.
    if (pattern >> 24 != 0xFF && i2cmap_host_reset(HOST) == LUMI_OK) {
        REQUIRE(rig_finish(&rig, LUMI_OK) == LUMI_OK);
    }
    memset(&operation, 0, sizeof operation);
    memset(&conditions, 0, sizeof conditions);
    conditions.faults.open[0] = (uint8_t)pattern;
    conditions.faults.shorted[5] = (uint8_t)(pattern >> 8);
    i2cmap_device_inject(&rig.device, &conditions);
    while (input.size != 0) {
        act(&input);
    }
    finish();
    rig.fail_at = RIG_NEVER;
    flush();

    // The host may or may not know the page here, so either count will do.
    for (unsigned led = 0; led < i2cmap_chip_led_count(rig.chip) && led < 64; led++) {
        REQUIRE(i2cmap_host_set_pwm(HOST, led, (uint8_t)(pattern >> led % 32 & 1)) == LUMI_OK);
    }
    const size_t fewest = rig_fewest_bytes(&rig, max_transfer, true);
    const size_t from_unknown = rig_fewest_bytes(&rig, max_transfer, false);
    rig_clear(&rig);
    flush();
    REQUIRE(rig.wire_bytes == fewest || rig.wire_bytes == from_unknown);
    REQUIRE(rig.longest_write <= max_transfer);

    static const i2cmap_finding_kind never[] = {
        I2CMAP_FINDING_PAGE_LOCKED,   I2CMAP_FINDING_BAD_PAGE,      I2CMAP_FINDING_PAST_END,
        I2CMAP_FINDING_PAST_LAST,     I2CMAP_FINDING_READ_ONLY,     I2CMAP_FINDING_WRITE_ONLY,
        I2CMAP_FINDING_RESERVED_BITS, I2CMAP_FINDING_READ_UNLISTED, I2CMAP_FINDING_NO_UPDATE,
        I2CMAP_FINDING_NO_KEY_SEEN};
    const uint32_t findings = rig_findings(&rig);
    for (size_t i = 0; i < LUMI_COUNT(never); i++) {
        REQUIRE((findings >> never[i] & 1) == 0);
    }
    return 0;
}
