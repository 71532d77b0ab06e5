// Careless traffic from power-on: every LED that was given a brightness and ends dark is explained.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/random.h>
#include <test/support/vsb_complete.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

typedef struct trial {
    test_random dice;
    bool matrix, timed;
    uint16_t length;
    lumisniff_ns now;
    lumisniff_decoder *decoder;
    lumisniff_why *why;
    vsb_tracker tracker;
    const char *withheld; ///< A code that the judge does not get to see.
} trial;

static uint32_t mostly(trial *self, uint32_t usual, uint32_t limit) {
    return random_one_in(&self->dice, 6) ? random_below(&self->dice, limit) : usual;
}

static void fill_word(trial *self, uint16_t address, uint8_t *word) {
    const lumi_chip_info *chip = self->matrix ? &is31fl3749_info : &is32fl3268_info;
    const struct {
        lumi_field field;
        uint32_t value;
    } settings[] = {{IS31FL3749_SSD, mostly(self, 0, 2)},
                    {IS31FL3749_PWMM, mostly(self, 1, 4)},
                    {IS31FL3749_OSC, 1},
                    {IS31FL3749_PSWS, mostly(self, 0, 8)},
                    {IS31FL3749_GCCR, mostly(self, 9, 2)},
                    {IS31FL3749_GCCB, mostly(self, 255, 2)},
                    {IS31FL3749_GPWM, mostly(self, 0, 4)},
                    {IS31FL3749_PSM, mostly(self, 0, 2)},
                    {IS32FL3268_SSD, mostly(self, 0, 2)},
                    {IS32FL3268_ES_PWM, random_below(&self->dice, 4)},
                    {IS32FL3268_CB, mostly(self, 0, 8)},
                    {IS32FL3268_GCCR, mostly(self, 0, 256)},
                    {IS32FL3268_AUTO_UPD, mostly(self, 0, 2)},
                    {IS32FL3268_OSC, mostly(self, 0, 4)}};
    lumi_regmap_reset(chip->map, word, address, VSB_WORD_SIZE);
    for (size_t i = self->matrix ? 0 : 8; i < (self->matrix ? 8 : LUMI_COUNT(settings)); i++) {
        if ((lumi_field_address(settings[i].field) & 0xFF00U) == address) {
            lumi_field_set(settings[i].field, word, address, settings[i].value);
        }
    }
}

/// Few LEDs are lit, so that one cause seldom covers for another.
static void fill_frame(trial *self, uint8_t command, uint8_t *data) {
    const size_t column = (size_t)random_below(&self->dice, 3);
    if (command >= 0x60) {
        const uint32_t pwm = random_one_in(&self->dice, 3) ? 0 : 0x8000U >> mostly(self, 0, 16);
        data[46 - 2 * column] = (uint8_t)(pwm >> 8);
        data[47 - 2 * column] = (uint8_t)pwm;
    } else if (command >= 0x40) {
        memset(data, (int)mostly(self, 0xFF, 2), VSB_SCALING_SIZE);
        data[23 - column] = (uint8_t)mostly(self, 1, 2);
    } else if (command >= 0x20) {
        fill_word(self, (uint16_t)(command << 8), data);
    }
}

static void note(void *context, const lumisniff_record *record) {
    trial *self = context;
    if (record->finding_info == NULL || strcmp(record->finding_info->code, self->withheld) != 0) {
        vsb_tracker_note(&self->tracker, record);
    }
}

static void send(trial *self, unsigned command) {
    self->now += random_one_in(&self->dice, 20) ? 2000000000 : 100000;
    vsb_captured transfer = {.time = self->now};
    for (unsigned i = 0; i < self->length; i++) {
        transfer.di[transfer.size] = (uint8_t)command;
        fill_frame(self, (uint8_t)command, &transfer.di[transfer.size + 1]);
        transfer.size += vsb_frame_size((uint8_t)command);
    }
    vsb_traffic_play(self->decoder, &transfer, self->timed, note, self);
}

/// A start-up and some pictures, with steps left out and others slipped in.
static void send_carelessly(trial *self) {
    static const uint8_t matrix[] = {0x0E, 0x20, 0x22, 0x40, 0x42, 0x44,
                                     0x46, 0x60, 0x62, 0x64, 0x66, 0x08};
    static const uint8_t single[] = {0x0E, 0x20, 0x22, 0x40, 0x60};
    const uint8_t *steps = self->matrix ? matrix : single;
    const uint32_t count = self->matrix ? sizeof matrix : sizeof single;
    const uint32_t picture = self->matrix ? 5 : 1;
    const uint32_t total =
        count + mostly(self, 2 * picture, 4 * picture) - random_below(&self->dice, 2);
    for (uint32_t i = mostly(self, 0, count); i < total; i++) {
        if (random_one_in(&self->dice, 8)) {
            send(self, steps[random_below(&self->dice, count)]);
        }
        if (!random_one_in(&self->dice, 8)) {
            send(self, steps[i < count ? i : count - picture + (i - count) % picture]);
        }
    }
    self->now += random_one_in(&self->dice, 2) ? 50000000 : 0;
    vsb_traffic_end(self->decoder, self->timed ? self->now : LUMISNIFF_NO_TIME, note, self);
}

/// Adds each chip's outcome to `counts`.
static void try_seed(bool matrix, unsigned seed, const char *withheld, unsigned *counts) {
    static void *memory;
    static max_align_t why_memory[4096];
    trial self = {.dice = {seed},
                  .matrix = matrix,
                  .timed = seed % 2 != 0,
                  .length = (uint16_t)(1 + seed % 3),
                  .withheld = withheld};
    const lumisniff_config config = {
        .bus = LUMISNIFF_VSB,
        .wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE,
        .chip = lumisniff_chip_named(matrix ? "is31fl3749" : "is32fl3268"),
        .chain_length = self.length,
        .riset_ohms = seed % 5 == 0 ? 1000000 : 0};
    const size_t size = lumisniff_decoder_size(config.bus);
    memory = memory != NULL ? memory : malloc(size);
    cr_assert_eq(lumisniff_decoder_init(&self.decoder, memory, size, &config), LUMI_OK);
    cr_assert_eq(lumisniff_why_init(&self.why, why_memory, sizeof why_memory, self.decoder),
                 LUMI_OK);
    send_carelessly(&self);
    for (uint16_t device = 1; device <= self.length; device++) {
        counts[vsb_tracker_judge(&self.tracker, self.decoder, self.why, device)]++;
    }
}

static void expect_complete(bool matrix) {
    unsigned counts[VSB_NO_FACTOR + 1] = {0};
    for (unsigned seed = 0; seed < 1000; seed++) {
        try_seed(matrix, seed, "", counts);
        cr_assert_eq(counts[VSB_NO_FINDING], 0, "seed %u has no finding", seed);
        cr_assert_eq(counts[VSB_NO_FACTOR], 0, "seed %u has no dark factor", seed);
    }
    cr_expect(counts[VSB_EXPLAINED] > 100 && counts[VSB_NONE_DARK] > 100, "%u dark and %u not",
              counts[VSB_EXPLAINED], counts[VSB_NONE_DARK]);
}

Test(complete, is32fl3268) {
    expect_complete(false);
}

Test(complete, is31fl3749) {
    expect_complete(true);
}

Test(complete, the_judge_misses_each_code_that_is_withheld) {
    static const char *const codes[] = {"no-update",    "pwm-in-shutdown", "gcc-zero",
                                        "scaling-zero", "row-unscanned",   "pwm-too-small",
                                        "mode-dark",    "cut-end"};
    for (size_t i = 0; i < LUMI_COUNT(codes); i++) {
        unsigned counts[VSB_NO_FACTOR + 1] = {0};
        for (unsigned seed = 0; seed < 1000 && counts[VSB_NO_FINDING] == 0; seed++) {
            try_seed(true, seed, codes[i], counts);
        }
        cr_expect_neq(counts[VSB_NO_FINDING], 0, "no trial needs %s", codes[i]);
    }
}
