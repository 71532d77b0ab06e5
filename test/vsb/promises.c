// Every mishap at every transfer of every operation, and seeded mixes of them, before the judge.
#include <criterion/criterion.h>

#include <test/support/random.h>
#include <test/support/require.h>
#include <test/support/vsb_judge.h>

#define LENGTH 2U

static vsb_judge judge;

#define SET(device, field, value) REQUIRE(vsb_judge_set(&judge, device, field, value) == LUMI_OK)
#define FIELD(name) (judge.config.matrix ? IS31FL3749_##name : IS32FL3268_##name)

typedef enum board {
    READ_ON_DO,
    READ_ON_DI,
    READ_ON_DI_FARTHEST_FIRST,
    SPI,
    FALLING_EDGE,
    OWN_MODE, ///< AUTO_UPD on the IS32FL3268; de-ghosting and two rows on the IS31FL3749.
    BOARDS
} board;

/// How the picture that is asked for differs from the one that shows.
typedef enum change {
    ONLY_PWM,
    CURRENT_UP_PWM_DOWN,
    SCALING_UP_CURRENT_DOWN,
    SCALING_BOTH_WAYS,
    ONE_WAKES_ONE_SLEEPS,
    CHANGES
} change;

static void paint(unsigned device, uint32_t current, uint8_t scaling, uint16_t pwm) {
    SET(device, FIELD(GCCR), current);
    SET(device, FIELD(GCCG), current + 1);
    for (unsigned led = 0; led < (judge.config.matrix ? 96U : 24U); led++) {
        REQUIRE(vsb_judge_set_scaling(&judge, device, led, scaling) == LUMI_OK);
        REQUIRE(vsb_judge_set_pwm(&judge, device, led, (uint16_t)(pwm + led)) == LUMI_OK);
    }
}

static void build(bool matrix, board which, uint16_t length, bool samples) {
    const vsb_wiring wiring = {which == SPI, which == READ_ON_DI_FARTHEST_FIRST};
    vsb_judge_init(&judge, (vsb_judge_config){matrix, length, wiring, samples, NULL});
    SET(VSB_EVERY_CHIP, FIELD(SIOM), which != READ_ON_DI && which != READ_ON_DI_FARTHEST_FIRST);
    SET(VSB_EVERY_CHIP, FIELD(DIE), which == FALLING_EDGE);
    if (which == OWN_MODE && matrix) {
        SET(VSB_EVERY_CHIP, IS31FL3749_PSWPD, 3);
        SET(VSB_EVERY_CHIP, IS31FL3749_PSWS, 2);
    } else if (which == OWN_MODE) {
        SET(VSB_EVERY_CHIP, IS32FL3268_AUTO_UPD, 1);
    }
    paint(VSB_EVERY_CHIP, 40, 80, 0x4000);
    vsb_judge_break(&judge, 0, (vsb_conditions){.iset_short = true});
    REQUIRE(vsb_judge_run(&judge, VSB_DO_START) == LUMI_OK);
}

/// Chip 2 mostly goes the other way from chip 1.
static void ask_for(change which) {
    if (which == ONLY_PWM) {
        paint(1, 40, 80, 0x8000);
        paint(2, 40, 80, 0x1000);
    } else if (which == CURRENT_UP_PWM_DOWN) {
        paint(1, 160, 80, 0x1000);
        paint(2, 10, 20, 0xF000);
    } else if (which == SCALING_UP_CURRENT_DOWN) {
        paint(1, 10, 240, 0x4000);
        paint(2, 40, 240, 0x1000);
    } else if (which == SCALING_BOTH_WAYS) {
        paint(1, 40, 240, 0x1000);
        paint(2, 40, 20, 0xF000);
    } else {
        SET(2, FIELD(SSD), 1);
        REQUIRE(vsb_judge_run(&judge, VSB_DO_FLUSH) == LUMI_OK);
        paint(1, 200, 240, 0xF000);
        paint(2, 40, 80, 0x0100);
        SET(1, FIELD(SSD), 1);
        SET(2, FIELD(SSD), 0);
    }
}

static lumi_mishap mishap_of(lumi_mishap_kind kind, test_random *random) {
    static const lumi_us durations[] = {0, 40, 400, LUMI_MISHAP_FOR_GOOD};
    return (lumi_mishap){kind, (uint16_t)random_below(random, judge.config.length),
                         random_next(random), durations[random_below(random, 4)]};
}

/// A fault read that is OK has the flag that chip 1 has had all along, and no other.
static void expect_true_flags(const lumi_mishap *mishap) {
    const bool hides_flags = !lumi_mishap_is_brief(mishap->kind) && mishap->duration == 40;
    if (vsb_judge_finish(&judge) == LUMI_OK && judge.operation == VSB_DO_READ_FAULTS &&
        !hides_flags) {
        REQUIRE(judge.faults[0].flags == VSB_FAULT_ISET_SHORT && judge.faults[1].flags == 0);
    }
}

/// From each transfer of what has begun: each kind of mishap, the rest of it, and the healing.
static unsigned try_every_mishap(test_random *random) {
    static vsb_judge before;
    unsigned tried = 0;
    do {
        before = judge;
        for (lumi_mishap_kind kind = 1; kind < LUMI_MISHAP_KINDS_; kind++) {
            const lumi_mishap mishap = mishap_of(kind, random);
            if (vsb_judge_inject(&judge, mishap) == LUMI_OK) {
                expect_true_flags(&mishap);
                if (judge.operation == VSB_DO_FLUSH && random_one_in(random, 4)) {
                    vsb_judge_run(&judge, VSB_DO_VERIFY); // If that is OK, all must be well.
                }
                vsb_judge_heal(&judge);
                tried++;
            }
            judge = before;
        }
    } while (vsb_judge_step(&judge) == LUMI_PENDING);
    return tried;
}

static void try_every_operation(bool matrix, board which) {
    test_random random = {2U * which + matrix};
    unsigned tried = 0;
    for (change i = 0; i < CHANGES; i++) {
        build(matrix, which, LENGTH, true);
        ask_for(i);
        REQUIRE(vsb_judge_begin(&judge, VSB_DO_FLUSH) == LUMI_OK);
        tried += try_every_mishap(&random);
    }
    for (vsb_operation operation = VSB_DO_START; operation <= VSB_OPERATIONS; operation++) {
        build(matrix, which, LENGTH, true);
        if (matrix && operation == VSB_DO_DETECT_FAULTS && which != OWN_MODE) {
            SET(VSB_EVERY_CHIP, IS31FL3749_PSWS,
                4 + which % 4); // One row's test is like another's.
        }
        ask_for((change)(((unsigned)operation + which) % ONE_WAKES_ONE_SLEEPS));
        if (operation == VSB_OPERATIONS) {
            vsb_judge_supervise(&judge, 0);
        } else {
            REQUIRE(vsb_judge_begin(&judge, operation) == LUMI_OK);
        }
        tried += try_every_mishap(&random);
    }
    cr_log_info("%u mishaps", tried);
    cr_expect_gt(tried, 2000);
}

#define EVERY_MISHAP(name, which)                                                                  \
    Test(promises, is32fl3268_##name) {                                                            \
        try_every_operation(false, which);                                                         \
    }                                                                                              \
    Test(promises, is31fl3749_##name) {                                                            \
        try_every_operation(true, which);                                                          \
    }

EVERY_MISHAP(read_on_do, READ_ON_DO)
EVERY_MISHAP(read_on_di, READ_ON_DI)
EVERY_MISHAP(read_on_di_farthest_first, READ_ON_DI_FARTHEST_FIRST)
EVERY_MISHAP(on_spi, SPI)
EVERY_MISHAP(on_the_falling_edge, FALLING_EDGE)
EVERY_MISHAP(in_its_own_mode, OWN_MODE)

/// Any factor of the current, or a setting that decides how it gets there.
static void change_something(test_random *random) {
    static const lumi_field of_sinks[] = {
        IS32FL3268_GCCR,     IS32FL3268_GCCG, IS32FL3268_GCCB, IS32FL3268_CB,  IS32FL3268_ES_PWM,
        IS32FL3268_AUTO_UPD, IS32FL3268_OSC,  IS32FL3268_SSD,  IS32FL3268_DIE, IS32FL3268_SIOM};
    static const lumi_field of_matrix[] = {
        IS31FL3749_GCCR, IS31FL3749_GCCG, IS31FL3749_GCCB,  IS31FL3749_PSWS, IS31FL3749_PWMM,
        IS31FL3749_PSM,  IS31FL3749_GPWM, IS31FL3749_CSRPU, IS31FL3749_TS,   IS31FL3749_TROF,
        IS31FL3749_SSD,  IS31FL3749_DIE,  IS31FL3749_SIOM};
    const unsigned device = random_below(random, judge.config.length + 1U);
    const unsigned what = random_below(random, 4);
    const uint32_t value = random_next(random);
    const lumi_field field = judge.config.matrix ? of_matrix[value % LUMI_COUNT(of_matrix)]
                                                 : of_sinks[value % LUMI_COUNT(of_sinks)];
    if (what < 2) {
        vsb_judge_set(&judge, device, field, value >> 8 & lumi_field_max(field));
    }
    for (unsigned led = 0; what >= 2 && led < (judge.config.matrix ? 96U : 24U); led += 14) {
        REQUIRE((what == 2
                     ? vsb_judge_set_pwm(&judge, device, led, (uint16_t)value)
                     : vsb_judge_set_scaling(&judge, device, led, (uint8_t)value)) == LUMI_OK);
    }
}

/// Six operations, with setters before and during each, and `mishaps` somewhere among them.
static void try_a_mix(uint64_t seed, unsigned mishaps) {
    test_random random = {seed};
    build(seed % 2 != 0, (board)(seed / 2 % BOARDS), (uint16_t)(1 + random_below(&random, 3)),
          seed % 7 != 0);
    if (random_one_in(&random, 3)) {
        vsb_judge_supervise(&judge, random_one_in(&random, 2) ? 1 : 1500);
    }
    const uint32_t restless = 1U << random_below(&random, 6);
    for (unsigned round = 0; round < 6; round++) {
        for (unsigned changes = random_below(&random, 8); changes > 0; changes--) {
            change_something(&random);
        }
        const vsb_operation operation = random_below(&random, 3 * VSB_OPERATIONS);
        vsb_judge_begin(&judge, operation < VSB_OPERATIONS ? operation : VSB_DO_FLUSH);
        while (vsb_judge_step(&judge) == LUMI_PENDING) {
            if (random_one_in(&random, restless)) {
                change_something(&random);
            }
            if (mishaps > 0 && random_one_in(&random, 12)) {
                const lumi_mishap_kind kind = 1 + random_below(&random, LUMI_MISHAP_KINDS_ - 1);
                mishaps -= vsb_judge_inject(&judge, mishap_of(kind, &random)) == LUMI_OK;
            }
        }
    }
    vsb_judge_heal(&judge);
    cr_assert(vsb_judge_shows_picture(&judge), "seed %u", (unsigned)seed);
}

Test(promises, setters_at_any_moment) {
    for (uint64_t seed = 0; seed < 1500; seed++) {
        try_a_mix(seed, 0);
    }
}

Test(promises, pairs_of_mishaps_among_setters) {
    for (uint64_t seed = 10000; seed < 11500; seed++) {
        try_a_mix(seed, 2);
    }
}

Test(promises, no_read_is_ok_without_a_whole_chain_and_a_live_line) {
    static const vsb_operation reads[] = {VSB_DO_CHECK, VSB_DO_VERIFY, VSB_DO_COUNT,
                                          VSB_DO_DETECT_FAULTS, VSB_DO_READ_FAULTS};
    for (unsigned i = 0; i < 2 * BOARDS * 5 * 5 * 2; i++) {
        const board which = i / 2 % BOARDS;
        const bool on_di = which == READ_ON_DI || which == READ_ON_DI_FARTHEST_FIRST;
        const unsigned variant = i / 2 / BOARDS;
        build(i % 2 != 0, which, LENGTH, true);
        if (variant >= 25) {
            cr_assert_eq(vsb_host_forget(&judge.host), LUMI_OK);
        }
        const lumi_mishap mishap = {LUMI_MISHAP_POWER_CYCLE + variant % 5, 1, on_di,
                                    LUMI_MISHAP_FOR_GOOD};
        cr_assert_eq(vsb_judge_inject(&judge, mishap), LUMI_OK);
        cr_expect_eq(vsb_judge_run(&judge, reads[variant / 5 % 5]), LUMI_ERROR_VERIFY, "%u", i);
        vsb_judge_heal(&judge);
    }
}
