/// Proves: vsb/frame.c
/// Uses: vsb/is32fl3268.c vsb/is31fl3749.c lumicore/regmap.c
/// Eva: -eva-split-return-function measure:0 -eva-plevel 8
/// Eva: -eva-slevel-function lumi_regmap_at:30
/// Eva: -eva-slevel-function measure:4,vsb_encode:2,vsb_encode_pwm:2,vsb_encode_scaling:2
#include <test/prove/prove.h>

#include <vsb/internal/chip.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

#include <limits.h>

// Where size_t has 16 bits, no object holds the picture of the longest chain.
#if SIZE_MAX > UINT16_MAX
#define LONGEST VSB_MAX_CHAIN
#else
#define LONGEST (VSB_MAX_CHAIN / 2)
#endif

enum {
    KINDS = 7
};

static size_t any_below(size_t limit) {
    return (size_t)any_in(0, (int64_t)limit - 1);
}

static size_t any_from(size_t least) {
    return (size_t)any_in((int64_t)least, LARGEST_OBJECT);
}

static void encode(const vsb_chip *chip, size_t length, size_t kind) {
    // All commands, by the size of their registers.
    static const struct {
        uint8_t first, last, size;
    } kinds[KINDS] = {{0x00, 0x1F, 0}, {0x20, 0x23, VSB_WORD_SIZE},
                      {0x24, 0x3F, 0}, {0x40, 0x47, VSB_SCALING_SIZE},
                      {0x48, 0x5F, 0}, {0x60, 0x67, VSB_PWM_SIZE},
                      {0x68, 0xFF, 0}};
    const uint8_t command = (uint8_t)any_in(kinds[kind].first, kinds[kind].last);
    const size_t data_size = length * kinds[kind].size;
    const size_t due = length + data_size;
    size_t size;
    use(vsb_encode(chip, length, command, ANY_BOOL() ? any_block(data_size) : NULL,
                   (size_t)any_in(0, kinds[kind].size), any_block(due), any_from(due), &size));
    use(vsb_encode(chip, length, command, any_block(0), 0, NULL, any_below(due), &size));
}

static void encode_rows(const vsb_chip *chip, size_t length) {
    const size_t leds = length * chip->rows * VSB_COLUMNS;
    const unsigned row = (unsigned)any_in(0, chip->rows - 1);
    const size_t pwm_due = length * (1 + VSB_PWM_SIZE);
    const size_t scaling_due = length * (1 + VSB_SCALING_SIZE);
    size_t size;
    use(vsb_encode_pwm(chip, length, row, any_block(leds * sizeof(uint16_t)), any_block(pwm_due),
                       any_from(pwm_due), &size));
    use(vsb_encode_scaling(chip, length, row, any_block(leds), any_block(scaling_due),
                           any_from(scaling_due), &size));
    use(vsb_encode_pwm(chip, length, row, NULL, NULL, any_below(pwm_due), &size));
    use(vsb_encode_scaling(chip, length, row, NULL, NULL, any_below(scaling_due), &size));
}

/// None of these may touch an array.
static void refuse(const vsb_chip *chip, size_t length, unsigned row, size_t capacity) {
    size_t size;
    use(vsb_encode_pwm(chip, length, row, NULL, NULL, capacity, &size));
    use(vsb_encode_scaling(chip, length, row, NULL, NULL, capacity, &size));
}

static void prove_chip(const vsb_chip *chip) {
    static const size_t chains[] = {1, 2, 3, LONGEST};
    const size_t chain = (size_t)any_in(0, LUMI_COUNT(chains) - 1);
    const size_t kind = (size_t)any_in(0, KINDS);
    const unsigned missing_row = (unsigned)any_in(chip->rows, VSB_MAX_ROWS);
    refuse(chip, 0, ANY(unsigned), ANY(size_t));
    refuse(chip, any_from(VSB_MAX_CHAIN + 1), ANY(unsigned), ANY(size_t));
    //@ split missing_row;
    refuse(chip, ANY(size_t), (unsigned)or_more(missing_row, VSB_MAX_ROWS, UINT_MAX), ANY(size_t));
    //@ merge missing_row;
    //@ split chain;
    //@ split kind;
    if (kind < KINDS) {
        encode(chip, chains[chain], kind);
    } else {
        encode_rows(chip, chains[chain]);
    }
}

int main(void) {
    use(vsb_command_type(NULL, ANY(uint8_t)));
    use(vsb_frame_size(ANY(uint8_t)));
    use(vsb_unpack_result(any_block(VSB_WORD_SIZE)));
    vsb_pack_pwm(any_block(VSB_PWM_SIZE), any_block(VSB_PWM_SIZE));
    vsb_unpack_pwm(any_block(VSB_PWM_SIZE), any_block(VSB_PWM_SIZE));
    vsb_unpack_scaling(any_block(VSB_COLUMNS), any_block(VSB_SCALING_SIZE));
    prove_chip(&is32fl3268_chip);
    prove_chip(&is31fl3749_chip);
    return 0;
}
