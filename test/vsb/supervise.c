// Checks, and the supervision that runs them.
#include <string.h>

#include <test/vsb/judged.h>

#define PERIOD 100000U

static void light(bool matrix, bool on_di) {
    BUILD(.matrix = matrix, .length = 3);
    SET(VSB_EVERY_CHIP, matrix ? IS31FL3749_SIOM : IS32FL3268_SIOM, !on_di);
    SET(VSB_EVERY_CHIP, matrix ? IS31FL3749_GCCR : IS32FL3268_GCCR, 16);
    SCALE(VSB_EVERY_CHIP, 0, 32);
    PWM(VSB_EVERY_CHIP, 0, 0x8000);
    vsb_judge_supervise(&judge, 0);
    cr_assert_eq(judge.health[2].state, LUMI_HEALTH_UNKNOWN);
    OK(vsb_judge_finish(&judge));
    cr_assert(vsb_judge_shows_picture(&judge));
}

static void expect_health(size_t index, lumi_health_state state, unsigned recoveries) {
    cr_expect_eq(judge.health[index].state, state, "chip %zu is %s", index,
                 lumi_health_name(judge.health[index].state));
    cr_expect_eq(judge.health[index].recoveries, recoveries);
}

static lumi_us time_to_wake(void) {
    vsb_transfer transfer;
    cr_assert_neq(vsb_host_poll(host, vsb_sim_now(&judge.sim), &transfer), LUMI_PENDING);
    return transfer.wake - vsb_sim_now(&judge.sim);
}

Test(supervise, a_sound_lamp_never_dips) {
    for (unsigned matrix = 0; matrix < 2; matrix++) {
        light(matrix, false);
        cr_expect_eq(time_to_wake(), PERIOD);
        judge.sim.wire_bytes = 0;
        vsb_judge_idle(&judge, 5 * PERIOD + PERIOD / 2);
        cr_expect_eq(judge.sim.wire_bytes, 5 * 3 * (matrix ? 353U : 116U));
        cr_expect_eq(judge.dips[0] + judge.dips[1] + judge.dips[2], 0);
        expect_health(1, LUMI_HEALTH_SOUND, 0);
    }
}

/// Makes `count` transfers of the next check. False if it has no more than that.
static bool enter_check(unsigned count) {
    vsb_judge_idle(&judge, time_to_wake());
    for (unsigned i = 0; i < count; i++) {
        if (vsb_judge_step(&judge) != LUMI_PENDING) {
            return false;
        }
    }
    return true;
}

static unsigned dips(void) {
    return judge.dips[0] + judge.dips[1] + judge.dips[2];
}

Test(supervise, one_bad_answer_is_no_reason_to_dip) {
    for (unsigned variant = 0; variant < 2 * 2 * 4 * 2; variant++) {
        unsigned recoveries = 0;
        for (unsigned at = 0; light(variant & 1, variant & 2), enter_check(at); at++) {
            INJECT(.kind = LUMI_MISHAP_ANSWER_LOST + variant / 4 % 4,
                   .detail = variant < 16 ? 44 : 47);
            OK(vsb_judge_finish(&judge));
            cr_assert_eq(dips(), 0, "variant %u, transfer %u", variant, at);
            for (size_t i = 0; i < 3; i++) {
                cr_assert_eq(judge.health[i].state, LUMI_HEALTH_SOUND);
                recoveries += judge.health[i].recoveries;
            }
        }
        cr_expect_gt(recoveries, 0, "variant %u", variant);
    }
}

Test(supervise, a_chip_is_not_sound_while_its_last_answers_need_a_second_try) {
    light(false, false);
    OK(vsb_judge_begin(&judge, VSB_DO_CHECK));
    for (unsigned round = 0; round < 2; round++) {
        do {
            ear.commands[0] = '\0';
            cr_assert_eq(vsb_judge_step(&judge), LUMI_PENDING);
        } while (strcmp(ear.commands, "60") != 0);
        vsb_judge_step(&judge);
        INJECT(.kind = LUMI_MISHAP_ANSWER_LOST);
    }
    cr_expect_eq(vsb_judge_finish(&judge), LUMI_ERROR_VERIFY);
    expect_health(0, LUMI_HEALTH_RECOVERING, 0);
    vsb_judge_idle(&judge, 2000);
    expect_health(0, LUMI_HEALTH_SOUND, 1);
    cr_expect_eq(dips(), 0);
}

Test(supervise, a_check_makes_no_change_darken_that_a_flush_would_not) {
    for (unsigned variant = 0; variant < 4; variant++) {
        const bool with_pwm = variant >= 2;
        for (unsigned at = 0;; at++) {
            light(variant % 2 != 0, false);
            SCALE(1, 0, 64);
            PWM(1, 1, 0x4000);
            RUN(FLUSH);
            if (!enter_check(at)) {
                break;
            }
            SCALE(1, 1, 120);
            SCALE(1, 0, with_pwm ? 64 : 140);
            PWM(1, 1, with_pwm ? 0x5000 : 0x4000);
            RUN(FLUSH);
            cr_assert_eq(judge.dips[1], 0, "variant %u, transfer %u", variant, at);
        }
    }
}

Test(supervise, makes_up_for_a_missed_flush_without_a_flash) {
    for (unsigned variant = 0; variant < 4; variant++) {
        const bool rises = variant >= 2;
        light(variant % 2 != 0, false);
        INJECT(.kind = LUMI_MISHAP_UNPLUGGED, .duration = LUMI_MISHAP_FOR_GOOD);
        SCALE(1, 0, rises ? 255 : 4);
        PWM(1, 0, rises ? 0x1000 : 0xF000);
        RUN(FLUSH);
        vsb_sim_mend(&judge.sim);
        cr_assert_not(vsb_judge_shows_picture(&judge));
        judge.chips[0].excused = false;
        vsb_judge_idle(&judge, PERIOD + PERIOD / 2);
        cr_expect(vsb_judge_shows_picture(&judge));
    }
}

Test(supervise, a_power_cycle_during_a_check_flashes_no_matrix_and_ends_with_it) {
    for (unsigned matrix = 0; matrix < 2; matrix++) {
        for (unsigned at = 0; light(matrix, false), enter_check(at); at++) {
            INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1);
            judge.chips[1].excused = !matrix;
            OK(vsb_judge_finish(&judge));
            cr_assert_leq(vsb_sim_current(&judge.sim, matrix ? 96 : 24),
                          vsb_sim_current(&judge.sim, 0));
            cr_assert_eq(judge.dips[0] + judge.dips[2], 0);
        }
    }
}

Test(supervise, goes_on_beside_a_forbidden_pair) {
    for (unsigned variant = 0; variant < 4; variant++) {
        const bool matrix = variant % 2 != 0;
        const lumi_field clock = matrix ? IS31FL3749_OSC : IS32FL3268_OSC;
        const lumi_field mode = matrix ? IS31FL3749_PWMM : IS32FL3268_SSP;
        light(matrix, false);
        SET(2, mode, matrix ? 3 : 0);
        SET(2, clock, variant >= 2 ? 3 : 1);
        RUN(FLUSH);
        SET(2, mode, 1);
        SET(2, clock, 3);
        vsb_judge_break(&judge, 2, (vsb_conditions){.iset_short = true});
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 0);
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1);
        judge.chips[0].excused = judge.chips[1].excused = false;
        vsb_judge_idle(&judge, PERIOD + PERIOD / 2);
        expect_health(0, LUMI_HEALTH_SOUND, 1);
        expect_health(1, LUMI_HEALTH_SOUND, 1);
        expect_health(2, LUMI_HEALTH_FAULTY, 0);
        cr_expect_neq(vsb_sim_current(&judge.sim, matrix ? 96 : 24), 0);
        ENDS(FLUSH, LUMI_ERROR_FORBIDDEN);
        SET(2, clock, 1);
        RUN(FLUSH);
    }
}

/// Draws one level on chip 1 before every poll, and never flushes.
static void outrun(unsigned polls) {
    uint16_t levels[96];
    while (polls-- > 0) {
        for (unsigned led = 0; led < 96; led++) {
            levels[led] = (uint16_t)(0x8000 + 0x40 * polls);
        }
        OK(vsb_judge_draw(&judge, 0, levels, 96));
        vsb_judge_idle(&judge, 1);
    }
}

Test(supervise, starts_repairs_and_reports_though_drawing_outruns_it) {
    BUILD(.matrix = true, .length = 2);
    vsb_judge_supervise(&judge, 1);
    outrun(100);
    expect_health(0, LUMI_HEALTH_SOUND, 0);
    cr_expect_neq(vsb_sim_current(&judge.sim, 0), 0);
    INJECT(.kind = LUMI_MISHAP_POWER_CYCLE);
    vsb_judge_break(&judge, 1, (vsb_conditions){.iset_short = true});
    outrun(150);
    expect_health(0, LUMI_HEALTH_SOUND, 1);
    expect_health(1, LUMI_HEALTH_FAULTY, 0);
    cr_expect_neq(vsb_sim_current(&judge.sim, 0), 0);
}

Test(supervise, keeps_what_a_detection_found_until_it_is_cleared) {
    for (unsigned variant = 0; variant < 6; variant++) {
        static const vsb_operation clearing[] = {VSB_DO_CLEAR_FAULTS, VSB_DO_START,
                                                 VSB_DO_DETECT_FAULTS};
        light(variant % 2 != 0, false);
        vsb_judge_break(&judge, 1, (vsb_conditions){.open = {2}});
        vsb_judge_break(&judge, 2, (vsb_conditions){.shorted = {2}});
        RUN(DETECT_FAULTS);
        for (unsigned checks = 0; checks < 3; checks++) {
            expect_health(0, LUMI_HEALTH_SOUND, 0);
            expect_health(1, LUMI_HEALTH_FAULTY, 0);
            cr_expect_eq(judge.health[1].faults, LUMI_FAULT_OPEN);
            cr_expect_eq(judge.health[2].faults, LUMI_FAULT_SHORT);
            vsb_judge_idle(&judge, PERIOD);
        }
        vsb_judge_break(&judge, 1, (vsb_conditions){0});
        OK(vsb_judge_run(&judge, clearing[variant / 2]));
        RUN(CHECK);
        expect_health(1, LUMI_HEALTH_SOUND, 0);
    }
}

Test(supervise, repairs_one_chip_without_a_flash_and_leaves_the_others_alone) {
    for (unsigned variant = 0; variant < 4; variant++) {
        light(variant % 2 != 0, variant >= 2);
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1);
        judge.chips[1].excused = false;
        PWM(VSB_EVERY_CHIP, 0, 0x9000);
        vsb_judge_idle(&judge, PERIOD + PERIOD / 2);
        cr_expect(vsb_judge_shows_picture(&judge));
        cr_expect_eq(judge.dips[0] + judge.dips[2], 0);
        expect_health(0, LUMI_HEALTH_SOUND, 0);
        expect_health(1, LUMI_HEALTH_SOUND, 1);
    }
}

Test(supervise, pictures_go_on_while_a_chip_is_away_and_it_returns_without_a_flash) {
    for (unsigned variant = 0; variant < 4; variant++) {
        const bool on_di = variant >= 2;
        light(variant % 2 != 0, on_di);
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 2, .duration = LUMI_MISHAP_FOR_GOOD);
        vsb_judge_idle(&judge, PERIOD + PERIOD / 2);
        expect_health(0, on_di ? LUMI_HEALTH_SOUND : LUMI_HEALTH_SILENT, 0);
        expect_health(2, LUMI_HEALTH_SILENT, 0);
        const lumi_na before = vsb_sim_current(&judge.sim, 0);
        PWM(VSB_EVERY_CHIP, 0, 0x9000);
        RUN(FLUSH);
        cr_expect_gt(vsb_sim_current(&judge.sim, 0), before);
        cr_expect(!on_di || judge.dips[0] == 0);

        vsb_sim_mend(&judge.sim);
        judge.chips[2].excused = false;
        PWM(VSB_EVERY_CHIP, 0, 0xA000);
        RUN(FLUSH);
        expect_health(2, LUMI_HEALTH_SILENT, 0);
        vsb_judge_idle(&judge, PERIOD);
        expect_health(2, LUMI_HEALTH_SOUND, 1);
    }
}

Test(supervise, trouble_brings_a_check_forward_but_silence_does_not_hog_the_bus) {
    light(false, false);
    INJECT(.kind = LUMI_MISHAP_STUCK_LOW, .duration = LUMI_MISHAP_FOR_GOOD);
    ENDS(READ_FAULTS, LUMI_ERROR_VERIFY);
    expect_health(0, LUMI_HEALTH_RECOVERING, 0);
    cr_expect_eq(vsb_judge_step(&judge), LUMI_PENDING);
    cr_expect_eq(vsb_judge_finish(&judge), LUMI_ERROR_VERIFY);
    expect_health(0, LUMI_HEALTH_SILENT, 0);
    cr_expect_eq(time_to_wake(), 1);
    vsb_judge_idle(&judge, 2);
    vsb_judge_finish(&judge);
    cr_expect_eq(time_to_wake(), PERIOD);
    vsb_sim_mend(&judge.sim);
    RUN(CHECK);
    expect_health(0, LUMI_HEALTH_SOUND, 1);
}

Test(supervise, its_failures_are_not_the_applications) {
    light(false, false);
    vsb_judge_idle(&judge, PERIOD + 1);
    OK(vsb_host_result(host));
    OK(vsb_judge_draw(&judge, 0, &(uint16_t){0x1000}, 1));
    INJECT(.kind = LUMI_MISHAP_NOT_SENT);
    RUN(FLUSH);
    expect_health(0, LUMI_HEALTH_SILENT, 0);
    vsb_judge_idle(&judge, 2000);
    expect_health(0, LUMI_HEALTH_SOUND, 1);
}

Test(supervise, neither_side_starves) {
    light(true, false);
    vsb_judge_supervise(&judge, 1);
    for (uint16_t level = 1; level < 20; level++) {
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1);
        OK(vsb_judge_draw(&judge, 0, &level, 1));
        RUN(FLUSH);
        cr_assert(vsb_judge_shows_picture(&judge));
        vsb_sim_advance(&judge.sim, vsb_sim_now(&judge.sim) + 1);
    }
    expect_health(1, LUMI_HEALTH_SOUND, 19);
}

Test(supervise, never_latches_a_torn_picture) {
    uint16_t levels[96];
    for (unsigned gap = 1; gap < 25; gap++) {
        START(.matrix = true, .length = 1);
        vsb_judge_supervise(&judge, 1);
        for (unsigned polls = 1; polls < 150; polls++) {
            for (unsigned led = 0; led < 96; led++) {
                levels[led] = (uint16_t)(0x100 * (polls / gap));
            }
            OK(vsb_judge_draw(&judge, 0, levels, 96));
            vsb_judge_idle(&judge, 1);
            cr_assert_eq(vsb_sim_current(&judge.sim, 0), vsb_sim_current(&judge.sim, 95));
        }
        vsb_judge_heal(&judge);
    }
}

Test(supervise, reports_faults_and_leaves_them_flagged) {
    light(false, false);
    vsb_judge_break(&judge, 0, (vsb_conditions){.open = {1}, .iset_short = true});
    vsb_judge_break(&judge, 1, (vsb_conditions){.shorted = {1}});
    vsb_device_inject(&judge.devices[2], &(vsb_conditions){.celsius = 170});
    for (size_t i = 0; i < 3; i++) {
        vsb_judge_break(&judge, i, (vsb_conditions){0});
    }
    vsb_judge_idle(&judge, 2 * PERIOD + PERIOD / 2);
    expect_health(0, LUMI_HEALTH_FAULTY, 0);
    cr_expect_eq(judge.health[0].faults, LUMI_FAULT_OPEN | LUMI_FAULT_CURRENT);
    cr_expect_eq(judge.health[1].faults, LUMI_FAULT_SHORT);
    cr_expect_eq(judge.health[2].faults, LUMI_FAULT_HOT);
    RUN(READ_FAULTS);
    cr_expect_eq(judge.faults[0].open[0], 1);
    RUN(CLEAR_FAULTS);
    vsb_judge_idle(&judge, PERIOD);
    expect_health(0, LUMI_HEALTH_SOUND, 0);

    light(true, false);
    vsb_device_inject(&judge.devices[1], &(vsb_conditions){.overloaded_rows = 8});
    RUN(CHECK);
    cr_expect_eq(judge.health[1].faults, LUMI_FAULT_CURRENT);
}

Test(supervise, forgetting_at_any_moment_gets_a_new_check) {
    for (unsigned steps = 0; steps < 16; steps++) {
        light(false, false);
        vsb_judge_idle(&judge, PERIOD);
        for (unsigned i = 0; i < steps; i++) {
            vsb_judge_step(&judge);
        }
        INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1);
        OK(vsb_host_forget(host));
        judge.chips[1].excused = false;
        expect_health(1, LUMI_HEALTH_RECOVERING, 0);
        vsb_judge_idle(&judge, 2000);
        expect_health(1, LUMI_HEALTH_SOUND, 1);
    }
}

Test(supervise, heals_a_line_or_edge_that_nobody_asked_for) {
    static const uint32_t bits[] = {8 + 47 - 22, 8 + 47 - 5}; // DIE and SIOM, behind the command.
    for (size_t i = 0; i < LUMI_COUNT(bits); i++) {
        START(.length = 1);
        SET(1, IS32FL3268_PHASE, 1);
        INJECT(.kind = LUMI_MISHAP_FRAME_DAMAGED, .detail = bits[i]);
        SENDS(FLUSH, "22");
        ENDS(VERIFY, LUMI_ERROR_VERIFY);
        RUN(CHECK);
    }
}

Test(supervise, begun_during_a_check_it_still_starts_at_once) {
    START(.length = 1);
    OK(vsb_judge_begin(&judge, VSB_DO_CHECK));
    vsb_judge_step(&judge);
    vsb_judge_supervise(&judge, 0);
    OK(vsb_judge_finish(&judge));
    cr_expect_eq(vsb_judge_step(&judge), LUMI_PENDING);
}

Test(supervise, refusals) {
    BUILD(.length = 1);
    cr_expect_eq(vsb_host_supervise(host, NULL, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(vsb_host_supervise(host, judge.health, LUMI_LONGEST_WAIT + 1),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_eq(time_to_wake(), LUMI_LONGEST_WAIT);
    OK(vsb_host_supervise(host, judge.health, LUMI_LONGEST_WAIT));
}
