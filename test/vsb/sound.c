// A host's traffic on a healthy bus has no findings, wherever a capture starts or ends.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/vsb_ear.h>
#include <test/support/vsb_sound.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sim.h>

#define LONGEST 3U
#define OK(call) cr_assert_eq(call, LUMI_OK)
#define SET(device, field, value) OK(vsb_host_set(&host, device, field, value))
#define BOTH(name) (matrix ? IS31FL3749_##name : IS32FL3268_##name)

static vsb_host host;
static vsb_sim sim;
static vsb_ear ear;
static test_random dice;
static bool matrix;
static uint16_t length;

/// Polls until the operation has ended and `time` has passed.
static void serve(lumi_us time) {
    const lumi_us until = vsb_sim_now(&sim) + time;
    for (;;) {
        vsb_transfer transfer;
        const lumi_status status = vsb_host_poll(&host, vsb_sim_now(&sim), &transfer);
        if (transfer.size != 0) {
            vsb_host_complete(&host, vsb_sim_transfer(&sim, &transfer));
            vsb_ear_hear(&ear, &transfer, vsb_sim_now(&sim));
        } else if (status != LUMI_PENDING && lumi_reached(transfer.wake, until)) {
            OK(status);
            vsb_sim_advance(&sim, until);
            return;
        } else {
            vsb_sim_advance(&sim, transfer.wake);
        }
    }
}

static void run(lumi_status started) {
    OK(started);
    serve(0);
}

static void build(unsigned variant) {
    static vsb_device devices[LONGEST];
    static uint8_t shadow[VSB_HOST_SHADOW(LONGEST, VSB_MAX_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(LONGEST)];
    const vsb_wiring wiring = {variant % 4 == 1, variant % 4 == 3};
    length = (uint16_t)(1 + variant % LONGEST);
    for (size_t i = 0; i < length; i++) {
        vsb_device_init(&devices[i], matrix ? &is31fl3749_model : &is32fl3268_model, NULL);
    }
    OK(vsb_sim_init(&sim, devices, length, &(vsb_sim_config){.wiring = wiring}));
    OK(vsb_host_init(&host, matrix ? &is31fl3749_chip : &is32fl3268_chip,
                     &(vsb_host_config){.length = length,
                                        .wiring = wiring,
                                        .shadow = shadow,
                                        .shadow_size = sizeof shadow,
                                        .buffer = buffer,
                                        .buffer_size = sizeof buffer}));
    vsb_ear_init(&ear, lumisniff_chip_named(matrix ? "is31fl3749" : "is32fl3268"), length, wiring);
    SET(VSB_EVERY_CHIP, BOTH(SIOM), variant % 4 < 2);
}

/// Any picture that shows in every PWM mode, in the rows that the chip scans.
static void draw(unsigned device) {
    static const uint8_t scanned[8] = {0xF, 0x7, 0x3, 0xF, 0x1, 0x2, 0x4, 0x8};
    uint32_t scan = 4;
    if (matrix) {
        OK(vsb_host_get(&host, device, IS31FL3749_PSWS, &scan));
    }
    const uint32_t most = random_one_in(&dice, 3) ? 0x1000 : 0xFF00;
    const bool is_dark = random_one_in(&dice, 6);
    uint16_t levels[96];
    for (unsigned led = 0; led < (matrix ? 96U : 24U); led++) {
        const bool lit =
            !is_dark && (scanned[scan] >> led / 24 & 1) != 0 && !random_one_in(&dice, 3);
        levels[led] = scan == 3 && led >= 48 ? levels[led - 48]
                      : lit                  ? (uint16_t)(0x100 + random_below(&dice, most))
                                             : 0;
        OK(vsb_host_set_pwm(&host, device, led, levels[led]));
    }
}

static void configure(unsigned device) {
    const uint32_t mode = random_below(&dice, 4);
    SET(device, BOTH(GCCG), 1 + random_below(&dice, 255));
    SET(device, BOTH(DIE), random_one_in(&dice, 4));
    if (matrix) {
        SET(device, IS31FL3749_PWMM, mode);
        SET(device, IS31FL3749_OSC, mode == 3 ? random_below(&dice, 8) : 5);
        SET(device, IS31FL3749_PSWS, random_below(&dice, 8));
        SET(device, IS31FL3749_PSWPD, random_below(&dice, 2));
        SET(device, IS31FL3749_GPWM, random_one_in(&dice, 4) ? 3 : 0);
        SET(device, IS31FL3749_OSDE, random_below(&dice, 4));
    } else {
        SET(device, IS32FL3268_ES_PWM, mode);
        SET(device, IS32FL3268_OSC, random_below(&dice, mode >= 2 ? 4 : 2));
        SET(device, IS32FL3268_AUTO_UPD, random_below(&dice, 2));
        SET(device, IS32FL3268_LOD_EN, random_below(&dice, 2));
    }
    draw(device);
}

static void synchronise(unsigned master) {
    SET(VSB_EVERY_CHIP, BOTH(MS), matrix ? 2 : 0);
    SET(master, BOTH(MS), matrix ? 3 : 1);
    if (!matrix) {
        SET(VSB_EVERY_CHIP, IS32FL3268_GCLK_EN, 1);
    }
}

enum {
    DRAW,
    SCALE,
    CONFIGURE,
    SYNCHRONISE,
    SLEEP,
    FORGET,
    START,
    RESET,
    CHECK,
    VERIFY,
    COUNT,
    DETECT,
    READ_FAULTS,
    CLEAR_FAULTS,
    SUPERVISE,
    ACTIONS
};

static void change_shadow(unsigned action) {
    const unsigned device = 1 + random_below(&dice, length);
    if (action == SCALE) {
        for (unsigned i = 0; i < 2; i++) {
            OK(vsb_host_set_scaling(&host, device, random_below(&dice, 24),
                                    (uint8_t)(1 + random_below(&dice, 255))));
        }
    } else if (action == CONFIGURE) {
        configure(device);
    } else if (action == SYNCHRONISE) {
        synchronise(device);
    } else if (action == SLEEP) {
        OK(vsb_host_set_shutdown(&host, random_below(&dice, length + 1U), true));
    } else if (action == FORGET) {
        OK(vsb_host_forget(&host));
    }
    draw(device);
}

static lumi_status begin(unsigned action) {
    static vsb_faults faults[LONGEST];
    static vsb_mismatch mismatch;
    static uint16_t counted;
    switch (action) {
    case START:
        return vsb_host_start(&host);
    case RESET:
        return vsb_host_reset(&host);
    case CHECK:
        return vsb_host_check(&host);
    case VERIFY:
        return vsb_host_verify(&host, &mismatch);
    case COUNT:
        return vsb_host_count(&host, &counted);
    case DETECT:
        return vsb_host_detect_faults(&host, faults);
    case READ_FAULTS:
        return vsb_host_read_faults(&host, faults);
    case CLEAR_FAULTS:
        return vsb_host_clear_faults(&host);
    default:
        change_shadow(action);
        return vsb_host_flush(&host);
    }
}

/// Every action once, in any order, between pictures and pauses.
static void make_traffic(unsigned seed) {
    static lumi_health health[LONGEST];
    dice = (test_random){seed};
    build(seed);
    unsigned actions[ACTIONS] = {0};
    for (unsigned i = 0; i < ACTIONS; i++) {
        const unsigned place = random_below(&dice, i + 1);
        actions[i] = actions[place];
        actions[place] = i;
    }
    run(begin(seed % 3 == 0 ? CONFIGURE : START));
    for (unsigned i = 0; i < ACTIONS; i++) {
        if (actions[i] == SUPERVISE) {
            OK(vsb_host_supervise(&host, health, 3000000));
        }
        run(begin(actions[i]));
        serve(random_one_in(&dice, 8) ? 1100000 : random_below(&dice, 40000));
        if (random_one_in(&dice, 3)) {
            run(begin(random_one_in(&dice, 2) ? DRAW : CONFIGURE));
        }
    }
    OK(vsb_host_set_shutdown(&host, VSB_EVERY_CHIP, false));
    run(begin(DRAW));
    cr_assert_not(ear.traffic.overflowed);
}

static void expect_sound(unsigned seed, bool from_every_transfer) {
    make_traffic(seed);
    const vsb_traffic *traffic = &ear.traffic;
    for (unsigned timed = 0; timed < 2; timed++) {
        const vsb_listening how = {timed != 0, seed % 5 == 0, seed % 2 == timed};
        const char *code = vsb_unsound_whole(traffic, how);
        cr_assert_null(code, "seed %u has %s", seed, code);
        for (size_t first = 0; first < traffic->count;
             first += from_every_transfer ? 1 : 1 + random_below(&dice, 100)) {
            const unsigned stride = first == 0 && (from_every_transfer || how.timed) ? 1 : 50;
            code = vsb_unsound_slices(traffic, how, first, stride, &dice);
            cr_assert_null(code, "seed %u has %s", seed, code);
        }
    }
}

Test(sound, is32fl3268) {
    for (unsigned seed = 0; seed < 24; seed++) {
        expect_sound(seed, seed == 7);
    }
}

Test(sound, is31fl3749) {
    matrix = true;
    for (unsigned seed = 0; seed < 24; seed++) {
        expect_sound(seed, seed == 10);
    }
}

Test(sound, the_judge_objects_to_a_planted_fault) {
    matrix = true;
    build(0);
    SET(1, IS31FL3749_GCCR, 0);
    OK(vsb_host_set_pwm(&host, 1, 0, 0x8000));
    run(vsb_host_start(&host));
    cr_expect_str_eq(vsb_unsound_whole(&ear.traffic, (vsb_listening){0}), "gcc-zero");
    cr_expect_null(vsb_unsound_slices(&ear.traffic, (vsb_listening){0}, 0, 1, &dice));
    const char *found =
        vsb_unsound_slices(&ear.traffic, (vsb_listening){.timed = true}, 0, 1, &dice);
    cr_expect(found != NULL && strstr(found, "gcc-zero in transfers 0 to ") == found);
}
