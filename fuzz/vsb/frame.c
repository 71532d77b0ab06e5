// The codec against a reference that works a bit at a time.
#include <string.h>

#include <fuzz/fuzz.h>
#include <test/support/chips.h>
#include <test/support/vsb_reference.h>
#include <vsb/frame.h>

enum {
    LONGEST = 4,
    MOST_LEDS = LONGEST * 96,
    MOST_BYTES = LONGEST * 49
};

static void check_command(const vsb_chip *chip, size_t length, uint8_t command, const uint8_t *data,
                          uint8_t *bytes, size_t capacity) {
    size_t size = 0;
    if (vsb_encode(chip, length, command, data, 48, bytes, capacity, &size) != LUMI_OK) {
        REQUIRE(size == 0);
        return;
    }
    const size_t frame = vsb_frame_size(command);
    REQUIRE(size == length * frame && size <= capacity);
    for (size_t i = 0; i < length; i++) {
        REQUIRE(bytes[i * frame] == command);
        REQUIRE(frame == 1 ||
                memcmp(&bytes[i * frame + 1], &data[(length - 1 - i) * 48], frame - 1) == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const vsb_chip *chip = lumisniff_vsb_chip(chip_on(LUMISNIFF_VSB, fuzz_byte(&input)));
    const size_t leds = vsb_chip_led_count(chip);
    const size_t length = fuzz_byte(&input) % (LONGEST + 1);
    const size_t row = fuzz_byte(&input) % 6;
    const size_t capacity = fuzz_byte(&input);
    const uint8_t command = fuzz_byte(&input);
    uint16_t pwm[MOST_LEDS], wide[MOST_LEDS], pwm_back[24];
    uint8_t scaling[MOST_LEDS], wanted[MOST_BYTES], back[48];
    for (size_t i = 0; i < MOST_LEDS; i++) {
        pwm[i] = fuzz_u16(&input);
        wide[i] = scaling[i] = (uint8_t)pwm[i];
    }
    uint8_t *bytes = malloc(capacity);
    check_command(chip, length, command, size % 8 != 0 ? scaling : NULL, bytes, capacity);

    const bool possible = length != 0 && row * 24 < leds;
    size_t made = 0;
    lumi_status status = vsb_encode_pwm(chip, length, (unsigned)row, pwm, bytes, capacity, &made);
    REQUIRE((status == LUMI_OK) == (possible && capacity >= length * 49));
    if (status == LUMI_OK) {
        REQUIRE(made == vsb_reference_pack((uint8_t)(0x60 + 2 * row), &pwm[row * 24], 16, leds,
                                           length, wanted));
        vsb_unpack_pwm(pwm_back, &bytes[made - 48]);
        vsb_pack_pwm(back, pwm_back);
        REQUIRE(memcmp(bytes, wanted, made) == 0 && memcmp(back, &wanted[made - 48], 48) == 0);
    }
    status = vsb_encode_scaling(chip, length, (unsigned)row, scaling, bytes, capacity, &made);
    REQUIRE((status == LUMI_OK) == (possible && capacity >= length * 25));
    if (status == LUMI_OK) {
        REQUIRE(made == vsb_reference_pack((uint8_t)(0x40 + 2 * row), &wide[row * 24], 8, leds,
                                           length, wanted));
        vsb_unpack_scaling(back, &bytes[made - 24]);
        REQUIRE(memcmp(bytes, wanted, made) == 0 && memcmp(back, &scaling[row * 24], 24) == 0);
    }
    free(bytes);
    return 0;
}
