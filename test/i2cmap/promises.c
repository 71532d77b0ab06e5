// Every mishap at every transfer of every operation, and seeded pairs. The judge has the
// assertions.
#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include <stdio.h>

#include <test/support/i2cmap_judge.h>
#include <test/support/random.h>

#define OK(call) cr_assert_eq(call, LUMI_OK)
/// For a setting that not every chip has. The judge knows which do.
#define IF_ANY(call) cr_assert_neq(call, LUMI_ERROR_ARGUMENT)
#define PERIOD_US 30000

static i2cmap_judge judge;
static test_random dice;
static uint32_t bit_rate = 400000;

/// How the host has been used when the operation starts.
typedef enum mode {
    PLAIN,
    SUPERVISED,
    BREATHING,
    SUPERVISED_BREATHING,
    RESTARTED, ///< It is new, and the chip shows an earlier host's picture.
    MODES
} mode;

/// After JUDGE_OPERATIONS comes supervision alone.
enum {
    NO_OPERATION = JUDGE_OPERATIONS
};

/// Their durations are in bytes.
static const lumi_mishap mishaps[] = {
    {.kind = LUMI_MISHAP_NOT_SENT},
    {.kind = LUMI_MISHAP_FALSE_ALARM},
    {.kind = LUMI_MISHAP_FRAME_LOST},
    {.kind = LUMI_MISHAP_FRAME_DAMAGED},
    {.kind = LUMI_MISHAP_FRAME_CUT},
    {.kind = LUMI_MISHAP_FRAME_LATE},
    {.kind = LUMI_MISHAP_FRAME_REPEATED},
    {.kind = LUMI_MISHAP_ANSWER_LOST},
    {.kind = LUMI_MISHAP_ANSWER_DAMAGED},
    {.kind = LUMI_MISHAP_ANSWER_CUT},
    {.kind = LUMI_MISHAP_ANSWER_LATE},
    {.kind = LUMI_MISHAP_RESTART},
    {.kind = LUMI_MISHAP_POWER_CYCLE},
    {.kind = LUMI_MISHAP_POWER_CYCLE, .duration = 150},
    {.kind = LUMI_MISHAP_UNPLUGGED, .duration = 150},
    {.kind = LUMI_MISHAP_STUCK_LOW, .duration = 150},
    {.kind = LUMI_MISHAP_STUCK_HIGH, .duration = 150},
};

static void inject(size_t which) {
    lumi_mishap mishap = mishaps[which];
    mishap.detail = random_next(&dice);
    mishap.duration = mishap.duration * 9000000 / bit_rate;
    OK(judge_inject(&judge, &mishap));
}

static void set_register(unsigned address, unsigned value) {
    OK(judge_set(&judge, LUMI_FIELD(judge.rig.chip->map.tag, address, 0, 8), value));
}

static void set_duty(unsigned cell, unsigned value) {
    set_register(judge.family->duty(judge.asked, cell), value);
}

/// Between the two pictures every factor rises for one LED and falls for another.
static void paint(bool second) {
    if (judge.led_count == 0) {
        const bool panel = judge.rig.chip == panel_model.chip;
        set_register(panel ? 0x003 : 0x1FF, second ? 7 : 9);
        set_register(panel ? 0x7F8 : 0x201, second ? 8 : 3);
        return;
    }
    OK(judge_set(&judge, judge.family->wake, 1));
    for (const reference_knob *knob = judge.reference->knobs; knob->field != 0; knob++) {
        OK(judge_set(&judge, knob->field, knob->values[second]));
    }
    OK(judge_set_half_steps(&judge, 0, second ? 100 : 400));
    OK(judge_set_half_steps(&judge, 1, second ? 300 : 20));
    OK(judge_set_half_steps(&judge, 2, second ? 10 : 510));
    IF_ANY(judge_set_on(&judge, 2, second));
    OK(judge_set_half_steps(&judge, 3, second ? 510 : 10));
    IF_ANY(judge_set_on(&judge, 3, !second));
    IF_ANY(judge_set_mode(&judge, 4, second ? 0 : 1));
    IF_ANY(judge_set_mode(&judge, 5, second ? 1 : 0));
    for (unsigned led = 0; led < 4; led++) {
        IF_ANY(judge_set_scaling(&judge, led, (led % 2 == 0) == second ? 250 : 30));
    }
    // The lines of a 3738's LED change places.
    const reference_led *led = &judge.leds[6];
    IF_ANY(judge_set_on(&judge, 6, true));
    set_duty(led->cells[0], second ? 60 : 0);
    set_duty(led->cells[led->cell_count - 1], second ? 0 : 240);
}

static unsigned extreme(unsigned most) {
    const unsigned choice = random_below(&dice, 3);
    return choice == 0 ? 0 : choice == 1 ? most : random_below(&dice, most + 1);
}

/// The host refuses some values.
static void turn_a_knob(void) {
    unsigned count = 0;
    while (judge.reference->knobs[count].field != 0) {
        count++;
    }
    const reference_knob *knob = &judge.reference->knobs[random_below(&dice, count)];
    judge_set(&judge, knob->field,
              random_one_in(&dice, 2) ? knob->values[random_below(&dice, 2)]
                                      : extreme(lumi_field_max(knob->field)));
}

/// Changes one factor of one of a few LEDs, so that changes meet.
static void scribble(void) {
    if (judge.led_count == 0) {
        paint(random_one_in(&dice, 2));
        return;
    }
    const unsigned led = random_below(&dice, 4);
    const unsigned cell = judge.leds[led].cells[random_below(&dice, judge.leds[led].cell_count)];
    const uint16_t level = (uint16_t)extreme(UINT16_MAX);
    const reference_family *family = judge.family;
    switch (random_below(&dice, 11)) {
    case 0:
    case 10:
        turn_a_knob();
        break;
    case 1:
        OK(judge_set(&judge,
                     random_one_in(&dice, 2) && family->animation != 0 ? family->animation
                                                                       : family->wake,
                     level != 0));
        break;
    case 2:
        IF_ANY(judge_set_on(&judge, led, level != 0));
        IF_ANY(judge_set_scaling(&judge, led, (uint8_t)(level / 256U)));
        break;
    case 3:
        IF_ANY(judge_set_mode(&judge, led, extreme(3)));
        break;
    case 4:
        if (family->on != NULL) {
            const unsigned address = family->on(judge.asked, cell);
            OK(judge_set(&judge, LUMI_FIELD(judge.rig.chip->map.tag, address, cell % 8, 1),
                         level != 0));
        }
        break;
    case 5:
    case 6:
        set_duty(cell, level / 256U);
        break;
    case 7:
        judge_draw(&judge, led, &level, 1);
        break;
    default:
        OK(judge_set_half_steps(&judge, led, level / 256U * 2));
    }
}

/// The `n`th address that the chip can have, round and round.
static uint8_t strap(const i2cmap_chip *chip, unsigned n) {
    for (unsigned offset = 0;; offset = (offset + 1) % 16) {
        if ((chip->devices >> offset & 1) != 0 && n-- == 0) {
            return (uint8_t)(chip->first_device + offset);
        }
    }
}

static void prepare(size_t chip, mode how, unsigned strapped, size_t max_transfer, bool second) {
    const rig_setup setup = {.model = rig_model(chip),
                             .max_transfer = max_transfer,
                             .device = strap(rig_model(chip)->chip, strapped),
                             .bit_rate = bit_rate,
                             .deaf = true};
    judge_init(&judge, &setup, &(i2cmap_faults){.open[2] = 0x10, .shorted[5] = 0x80});
    paint(second);
    const bool moves = (how == BREATHING || how == SUPERVISED_BREATHING) && judge.family != NULL;
    if (moves && judge.family->mode == NULL && judge.family->animation != 0) {
        OK(judge_set(&judge, judge.family->animation, 1));
    }
    OK(judge_start(&judge,
                   moves && judge.family->mode != NULL ? JUDGE_START_BREATHING : JUDGE_FLUSH));
    OK(judge_finish(&judge));
    if (how == RESTARTED) {
        OK(judge_inject(&judge, &(lumi_mishap){.kind = LUMI_MISHAP_RESTART}));
        OK(judge_start(&judge, JUDGE_CHECK));
    } else if (how == SUPERVISED || how == SUPERVISED_BREATHING) {
        judge_supervise(&judge, PERIOD_US);
    }
    OK(judge_finish(&judge));
}

/// False if there is no such thing for this chip and mode.
static bool start(unsigned operation) {
    if (operation != NO_OPERATION) {
        return judge_start(&judge, (judge_operation)operation) == LUMI_OK;
    }
    judge_sleep(&judge, PERIOD_US);
    return judge.period != 0;
}

/// The application goes on: half the time with a flush, whose OK must be true.
static void recover(bool second) {
    const unsigned restarts = judge.restarts;
    judge_finish(&judge);
    if (judge.restarts != restarts || random_one_in(&dice, 4)) {
        paint(second);
    }
    if (random_one_in(&dice, 2)) {
        judge_sleep(&judge, 3000);
        OK(judge_start(&judge, JUDGE_FLUSH));
        judge_finish(&judge);
    }
    judge_heal(&judge);
}

/// Returns the number of cases.
static unsigned try_every_transfer(const char *name, bool second) {
    static i2cmap_judge before;
    unsigned cases = 0;
    for (unsigned transfer = 0;; transfer++) {
        before = judge;
        for (size_t which = 0; which < LUMI_COUNT(mishaps); which++, cases++) {
            snprintf(judge.label, sizeof judge.label, "%s, transfer %u, %s", name, transfer,
                     lumi_mishap_name(mishaps[which].kind));
            inject(which);
            recover(second);
            judge = before;
        }
        if (!judge_transfer(&judge)) {
            return cases;
        }
    }
}

ParameterizedTestParameters(promises, hold_through_every_mishap) {
    static size_t chips[32];
    for (size_t i = 0; i < rig_model_count(); i++) {
        chips[i] = i;
    }
    return cr_make_param_array(size_t, chips, rig_model_count());
}

ParameterizedTest(const size_t *index, promises, hold_through_every_mishap) {
    const size_t chip = *index;
    // Most bytes then take no whole microsecond, which spares the device half its work.
    bit_rate = 90000000;
    unsigned cases = 0;
    for (unsigned how = 0; how < MODES; how++) {
        for (unsigned operation = 0; operation <= NO_OPERATION; operation++) {
            char name[48];
            snprintf(name, sizeof name, "chip %zu, mode %u, operation %u", chip, how, operation);
            const bool second = (chip + how + operation) % 2 != 0;
            prepare(chip, (mode)how, how * NO_OPERATION + operation, 0, second);
            paint(!second);
            cases += start(operation) ? try_every_transfer(name, second) : 0;
        }
    }
    cr_log_info("%u cases", cases);
    cr_expect_gt(cases, 500);
}

/// Goes some bytes on, with setters among them.
static void muddle(void) {
    for (unsigned steps = random_below(&dice, 1U << random_below(&dice, 10)); steps != 0; steps--) {
        if (random_one_in(&dice, 12)) {
            scribble();
        }
        if (!judge_step(&judge)) {
            judge_sleep(&judge, random_below(&dice, PERIOD_US));
            start(random_one_in(&dice, 2) ? JUDGE_FLUSH : random_below(&dice, NO_OPERATION));
        }
    }
}

Test(promises, hold_through_pairs_of_mishaps_at_any_byte_among_setters) {
    for (unsigned seed = 0; seed < 1200; seed++) {
        dice = (test_random){seed};
        const size_t max_transfer = seed % 5 == 0 ? 2 + random_below(&dice, 30) : 32;
        prepare(seed % rig_model_count(), (mode)random_below(&dice, MODES), seed / 10, max_transfer,
                false);
        snprintf(judge.label, sizeof judge.label, "seed %u", seed);
        paint(random_one_in(&dice, 2));
        for (unsigned pair = 0; pair < 2; pair++) {
            muddle();
            inject(random_below(&dice, LUMI_COUNT(mishaps)));
        }
        muddle();
        recover(true);
    }
}

Test(promises, checks_do_no_harm_to_a_healthy_chip) {
    for (size_t i = 0; i < rig_model_count() * MODES; i++) {
        prepare(i / MODES, (mode)(i % MODES), 0, 32, false);
        snprintf(judge.label, sizeof judge.label, "chip %zu, mode %zu", i / MODES, i % MODES);
        start(JUDGE_DETECT_FAULTS);
        judge_heal(&judge);
        for (unsigned round = 0; round < 4; round++) {
            cr_assert(start(round % 2 == 0 ? NO_OPERATION : JUDGE_CHECK));
            OK(judge_finish(&judge));
            cr_assert(judge.spell.calm);
        }
    }
}

static void spoil_each_answer_of_a_check(void) {
    static i2cmap_judge before;
    cr_assert(start(NO_OPERATION));
    do {
        before = judge;
        for (unsigned bit = 0; bit <= 8; bit++) {
            const lumi_mishap_kind kind =
                bit < 8 ? LUMI_MISHAP_ANSWER_DAMAGED : LUMI_MISHAP_ANSWER_CUT;
            OK(judge_inject(&judge, &(lumi_mishap){.kind = kind, .detail = bit}));
            OK(judge_finish(&judge));
            cr_assert(judge.spell.calm && judge.health.recoveries == 0);
            judge = before;
        }
    } while (judge_transfer(&judge));
}

Test(promises, one_wrong_answer_does_no_harm_to_a_healthy_chip) {
    for (size_t chip = 0; chip < rig_row_count(); chip++) {
        prepare(chip, SUPERVISED_BREATHING, 0, chip == 0 ? 32 : 0, false);
        if (chip == 0 || judge_has_gate(&judge)) {
            spoil_each_answer_of_a_check();
        }
    }
}

Test(promises, hold_where_the_line_is_stuck_low_from_the_start) {
    for (unsigned operation = 0; operation < JUDGE_OPERATIONS; operation++) {
        for (lumi_us time = 500; time < 60000; time += 1700) {
            prepare((operation + time) % rig_row_count(), RESTARTED, 0, 32, false);
            snprintf(judge.label, sizeof judge.label, "operation %u, %u us", operation, time);
            OK(judge_inject(&judge, &(lumi_mishap){LUMI_MISHAP_STUCK_LOW, 0, 1, time}));
            paint(true);
            start(operation);
            judge_finish(&judge);
            judge_supervise(&judge, PERIOD_US);
            recover(true);
        }
    }
}

Test(promises, hold_where_lines_change_places_across_a_failed_flush) {
    prepare(0, PLAIN, 0, 32, false);
    const unsigned *cells = judge.leds[6].cells;
    set_duty(cells[3], 0);
    OK(judge_inject(&judge, &(lumi_mishap){.kind = LUMI_MISHAP_NOT_SENT}));
    OK(judge_start(&judge, JUDGE_FLUSH));
    cr_assert_eq(judge_finish(&judge), LUMI_ERROR_BUS);
    set_duty(cells[0], 240);
    OK(judge_start(&judge, JUDGE_FLUSH));
    OK(judge_finish(&judge));
}

Test(promises, hold_for_any_pictures_in_a_row) {
    for (size_t chip = 0; chip < rig_row_count(); chip++) {
        prepare(chip, PLAIN, 0, 32, false);
        for (unsigned picture = 0; picture < 2500; picture++) {
            snprintf(judge.label, sizeof judge.label, "chip %zu, picture %u", chip, picture);
            for (unsigned changes = 1 + random_below(&dice, 5); changes != 0; changes--) {
                scribble();
            }
            OK(judge_start(&judge, JUDGE_FLUSH));
            if (random_one_in(&dice, 16) && judge_transfer(&judge)) {
                OK(judge_inject(&judge, &(lumi_mishap){LUMI_MISHAP_FRAME_CUT, 0, picture, 0}));
            }
            judge_finish(&judge);
        }
    }
}
