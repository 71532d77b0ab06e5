/// Every mishap at every transfer of every operation, and pairs of them. The judge holds the host
/// to its promises at each step, and then to healing by polling alone.
#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include <lumibus/is32lt3132_host.h>
#include <lumibus/is32lt3138.h>
#include <test/support/lumibus_judge.h>
#include <test/support/random.h>
#include <test/support/require.h>

#define OK(call) REQUIRE((call) == LUMI_OK)

static bus_judge *judge;

// ---- Pictures ----

static void set(size_t index, lumi_field on_3138, lumi_field on_3132, uint32_t value) {
    const lumi_field field = judge->records[index].is_3138 ? on_3138 : on_3132;
    OK(field != 0 ? lumibus_node_set(&judge->nodes[index], field, value) : LUMI_OK);
}

static void set_leds(size_t index, uint8_t scaling, uint16_t pwm) {
    lumibus_node *node = &judge->nodes[index];
    for (unsigned led = 0; led < lumibus_chip_led_count(node->chip); led++) {
        OK(lumibus_node_set_scaling(node, led, scaling));
        OK(lumibus_node_set_pwm(node, led, (uint16_t)(pwm + led)));
    }
}

/// All three are about as bright, each by other means, so that any mix of them flashes.
static void paint(size_t index, unsigned picture) {
    static const struct {
        uint8_t gcc, scaling, multiplier, spread, pfs, pms, ofs, opens, closes;
        uint16_t pwm;
    } pictures[] = {
        {16, 32, 0, 0, 0, 0, 7, 0, 3, 0xE00},
        {63, 96, 1, 1, 1, 1, 7, 2, 3, 0x380},
        {8, 127, 0, 1, 2, 0, 13, 1, 4, 0x700},
    };
    set(index, IS32LT3138_GCC, IS32LT3132_GCC, pictures[picture].gcc);
    set(index, IS32LT3138_CM, 0, pictures[picture].multiplier);
    set(index, IS32LT3138_SSCEN, IS32LT3132_SSCEN, pictures[picture].spread);
    set(index, IS32LT3138_PFS, 0, pictures[picture].pfs);
    set(index, 0, IS32LT3132_PMS, pictures[picture].pms);
    set(index, 0, IS32LT3132_OFS, pictures[picture].ofs);
    set(index, 0, IS32LT3132_WDT2_MIN, pictures[picture].opens);
    set(index, 0, IS32LT3132_WDT2_MAX, pictures[picture].closes);
    set_leds(index, pictures[picture].scaling, pictures[picture].pwm);
}

static void paint_all(unsigned picture) {
    for (size_t i = 0; i < judge->config.count; i++) {
        paint(i, picture);
    }
}

// ---- Operations. Those on one chip are on the first ----

static void flush(void) {
    (void)bus_judge_run_flush(judge, lumibus_host_flush(&judge->host));
}

static void animate(void) {
    for (uint16_t pwm = 0xD00; pwm > 0xB00; pwm -= 0x100) {
        for (size_t i = 0; i < judge->config.count; i++) {
            set_leds(i, 32, pwm);
        }
        flush();
    }
}

static void raise_gcc(void) {
    paint_all(1);
    flush();
}

static void lower_gcc(void) {
    paint_all(2);
    flush();
}

static void broadcast(void) {
    paint_all(1);
    const lumi_status started = lumibus_host_broadcast(&judge->host);
    (void)bus_judge_run_flush(judge, started);
}

static void check(void) {
    (void)bus_judge_run_flush(judge, lumibus_host_check(&judge->host));
}

static void repair(void) {
    paint_all(1);
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, .chip = 0});
    check();
}

static void leave_fail_safe(void) {
    bus_judge_stall(judge, 200000);
    paint_all(2);
    check();
}

static void forget(void) {
    OK(lumibus_host_forget(&judge->host));
    flush();
}

static void adopt(void) {
    (void)bus_judge_adopt(judge, 0);
    check();
}

static void reset(void) {
    (void)bus_judge_run(judge, lumibus_host_reset(&judge->host, &judge->nodes[0]));
}

static void handle_faults(void) {
    lumibus_faults faults;
    (void)bus_judge_run(judge, lumibus_host_read_faults(&judge->host, &judge->nodes[0], &faults));
    (void)bus_judge_run(
        judge, lumibus_host_clear_faults(&judge->host, &judge->nodes[0], LUMIBUS_FAULT_ALL));
}

static void scan(void) {
    bool present[LUMIBUS_DEVICE_COUNT];
    (void)bus_judge_run(judge, lumibus_host_scan(&judge->host, present));
}

static void measure(void) {
    is32lt3132_readings readings;
    (void)bus_judge_run(judge, is32lt3132_host_measure(&judge->host, &judge->nodes[0], &readings));
}

static void use_otp(void) {
    static const uint8_t zone[IS32LT3132_OTP_SIZE] = {0x03, 0x20, [12] = 0xFF};
    is32lt3132_otp otp;
    (void)bus_judge_run(judge, is32lt3132_host_read_otp(&judge->host, &judge->nodes[0], &otp));
    (void)bus_judge_run(judge, is32lt3132_host_burn_otp(&judge->host, &judge->nodes[0], zone,
                                                        IS32LT3132_BURN_FOR_GOOD(0)));
}

static void idle(void) {
    bus_judge_idle(judge, 50000);
}

static const struct operation {
    const char *name;
    void (*run)(void);
    bool from_power_on;
    size_t chip_count; ///< 0 is 2. Only with 3 can one be in trouble while the others broadcast.
    size_t alike_from; ///< Unless 0, the transfers from this one on differ only in their address.
} operations[] = {
    {"first flush", flush, .from_power_on = true},
    {"animate", animate, .chip_count = 3},
    {"raise GCC", .run = raise_gcc},
    {"lower GCC", .run = lower_gcc},
    {"broadcast", .run = broadcast},
    {"check", .run = check},
    {"repair", .run = repair},
    {"leave fail-safe", .run = leave_fail_safe},
    {"forget", .run = forget},
    {"adopt", .run = adopt},
    {"reset", .run = reset},
    {"faults", .run = handle_faults},
    {"scan", scan, .alike_from = 5},
    {"measure", .run = measure},
    {"one-time memory", .run = use_otp},
    {"idle", .run = idle},
};

// ---- Mishaps ----

static struct plan {
    size_t at;
    lumi_mishap mishap; ///< With LUMI_MISHAP_NONE, the application paints there instead.
} plans[2];
static size_t plan_count;

static void follow_plans(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    for (size_t i = 0; i < plan_count; i++) {
        if (self->sim.transfers != plans[i].at) {
            continue;
        }
        if (plans[i].mishap.kind == LUMI_MISHAP_NONE) {
            paint_all(plans[i].mishap.detail % 3);
        }
        bus_judge_inject(self, plans[i].mishap);
    }
}

static struct plan draw_plan(test_random *random, size_t at, lumi_mishap_kind kind) {
    static const lumi_us durations[] = {0, 300, 3000, LUMI_MISHAP_FOR_GOOD};
    const lumi_us duration = durations[random_below(random, LUMI_COUNT(durations))];
    return (struct plan){at,
                         {kind, (uint16_t)random_below(random, 2), random_next(random),
                          lumi_mishap_is_brief(kind) ? 0 : duration}};
}

static bus_judge start;

static size_t trial(const char *board, const struct operation *operation) {
    bus_judge_copy(judge, &start);
    int length = snprintf(judge->scene, sizeof judge->scene, "%s: %s", board, operation->name);
    for (size_t i = 0; i < plan_count; i++) {
        const lumi_mishap *mishap = &plans[i].mishap;
        length += snprintf(judge->scene + length, sizeof judge->scene - (size_t)length,
                           ", %s at %zu (%u %u %u)", lumi_mishap_name(mishap->kind), plans[i].at,
                           mishap->chip, mishap->detail, mishap->duration);
    }
    judge->before = follow_plans;
    operation->run();
    const size_t transfers = judge->sim.transfers;
    (void)bus_judge_heal(judge);
    return transfers;
}

typedef struct board {
    char chips[3];
    uint8_t mode; ///< Neither, `ack` or `verify`.
    uint8_t strap;
} board;

/// Echo and supervision come with every other board.
static void prepare(const board *given, const struct operation *operation) {
    judge = bus_judge_make(&(bus_judge_config){
        given->chips, operation->chip_count,
        .host = {.link.echo = (given->strap + (given->chips[0] == '8')) % 2 != 0,
                 .ack = given->mode == 1,
                 .verify = given->mode == 2},
        .fail_safe_mode = given->strap, .period = given->strap >= 2 ? 20000 : 0,
        .untranscribed = true});
    paint_all(0);
    if (!operation->from_power_on) {
        OK(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)));
        bus_judge_idle(judge, 12000);
        while (bus_judge_step(judge) == LUMI_PENDING) {
        }
    }
    bus_judge_forget(judge);
    bus_judge_copy(&start, judge);
}

ParameterizedTestParameters(promises, hold_through_every_mishap) {
    static board boards[2 * 3 * 4];
    for (size_t i = 0; i < LUMI_COUNT(boards); i++) {
        boards[i] = i % 2 == 0 ? (board){"88", 0, 0} : (board){"28", 0, 0};
        boards[i].mode = (uint8_t)(i / 2 % 3);
        boards[i].strap = (uint8_t)(i / 6);
    }
    return cr_make_param_array(board, boards, LUMI_COUNT(boards));
}

ParameterizedTest(board *given, promises, hold_through_every_mishap) {
    char name[40];
    snprintf(name, sizeof name, "%s, mode %u, FSMD %u", given->chips, given->mode, given->strap);
    test_random random = {given->mode * 8U + given->strap * 2U + (given->chips[0] == '8')};
    size_t trials = 0;
    for (size_t i = 0; i < LUMI_COUNT(operations); i++) {
        const struct operation *operation = &operations[i];
        prepare(given, operation);
        plan_count = 0;
        const size_t transfers = trial(name, operation);
        const size_t places = operation->alike_from != 0 ? operation->alike_from : transfers;
        plan_count = 1;
        for (size_t at = 0; at < places; at++) {
            for (lumi_mishap_kind kind = 0; kind < LUMI_MISHAP_WRONG_LENGTH; kind++, trials++) {
                plans[0] = draw_plan(&random, at, kind);
                (void)trial(name, operation);
            }
        }
        plan_count = 2;
        for (size_t pair = 0; pair < 2 * places; pair++, trials++) {
            // The second mostly strikes while the host deals with the first.
            const size_t at = random_below(&random, (uint32_t)places);
            plans[0] = draw_plan(&random, at, random_below(&random, LUMI_MISHAP_WRONG_LENGTH));
            plans[1] =
                draw_plan(&random, at + 1 + random_below(&random, 1 + random_below(&random, 20)),
                          random_below(&random, LUMI_MISHAP_WRONG_LENGTH));
            (void)trial(name, operation);
        }
    }
    cr_expect_gt(trials, 1500);
}
