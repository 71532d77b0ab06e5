#include <criterion/criterion.h>

#include <stdlib.h>
#include <string.h>

#include <lumibus/is32lt3132_host.h>
#include <test/support/lumibus_judge.h>

static bus_judge *judge;
static is32lt3132_readings readings;
static const uint8_t zone[IS32LT3132_OTP_SIZE] = {0x03, 0x20, 0x00, 0x01, 0x00, 0x08, 0,
                                                  0,    0,    0,    0,    0x5A, 0xFF};

static struct {
    lumi_mishap_kind kind;
    size_t at;
    size_t burns;
} planned;

static void as_planned(bus_judge *self, const lumibus_transfer *transfer) {
    planned.burns += transfer->size == 6 && memcmp(transfer->bytes, "\x80\x80\xAD\x11", 4) == 0;
    if (self->sim.transfers == planned.at) {
        bus_judge_inject(self, (lumi_mishap){.kind = planned.kind});
    }
}

static void bring_up(bool ack, lumi_mishap_kind kind, size_t at) {
    judge = bus_judge_make(&(bus_judge_config){"28", .host.ack = ack});
    cr_assert_eq(lumibus_node_set_scaling(&judge->nodes[0], 5, 255), LUMI_OK);
    cr_assert_eq(lumibus_node_set_pwm(&judge->nodes[0], 5, 0x800), LUMI_OK);
    cr_assert_eq(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)), LUMI_OK);
    bus_judge_forget(judge);
    planned.kind = kind, planned.at = at, planned.burns = 0;
    judge->before = as_planned;
}

static lumi_status measure_at(int16_t celsius) {
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    world.celsius = celsius, world.supply_mv = 13500, world.string_mv[5] = 7200;
    lumibus_device_inject(&judge->devices[0], &world);
    return bus_judge_run(judge, is32lt3132_host_measure(&judge->host, &judge->nodes[0], &readings));
}

static lumi_status burn(void) {
    return bus_judge_run(judge, is32lt3132_host_burn_otp(&judge->host, &judge->nodes[0], zone,
                                                         IS32LT3132_BURN_FOR_GOOD(0)));
}

static bool is_burned(void) {
    lumibus_device copy = judge->devices[0];
    lumibus_device_power_cycle(&copy);
    return lumibus_device_peek(&copy, IS32LT3132_DEFGCC) == 0x20;
}

Test(adc, measures_within_a_step) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    for (int16_t celsius = -40; celsius < 140; celsius = (int16_t)(celsius + 35)) {
        cr_assert_eq(measure_at(celsius), LUMI_OK);
        cr_expect_leq(abs(readings.celsius - celsius), 1);
    }
    // A step is 2.5 V / 1024, times 8 for the outputs and VIN and times 5 for VDD.
    cr_expect_leq(abs(readings.supply_mv - 13500), 10);
    cr_expect_leq(abs(readings.output_mv[5] - 7200), 10);
    cr_expect_leq(abs(readings.vdd_mv - 5000), 7);
    cr_expect_eq(readings.highest_output_mv, readings.output_mv[5]);
    cr_expect_eq(readings.output_mv[4], 0);
    cr_expect_eq(bus_judge_findings(judge), 0);
    cr_expect_eq(is32lt3132_host_measure(&judge->host, &judge->nodes[1], &readings),
                 LUMI_ERROR_UNSUPPORTED);
}

Test(adc, a_chip_that_does_not_answer_gives_a_timeout) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    world.supply_mv = 0;
    lumibus_device_inject(&judge->devices[0], &world);
    cr_expect_eq(
        bus_judge_run(judge, is32lt3132_host_measure(&judge->host, &judge->nodes[0], &readings)),
        LUMI_ERROR_TIMEOUT);
}

Test(adc, the_node_agrees_with_the_chip_afterwards) {
    bring_up(false, LUMI_MISHAP_NONE, 0);
    cr_assert_eq(measure_at(25), LUMI_OK);
    cr_assert_eq(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)), LUMI_OK);
    cr_expect(bus_judge_matches(judge, 0));
}

Test(adc, never_gives_an_earlier_rounds_results) {
    size_t failures = 0;
    for (lumi_mishap_kind kind = LUMI_MISHAP_NOT_SENT; kind <= LUMI_MISHAP_POWER_CYCLE; kind++) {
        for (size_t at = 0; at < 6; at++) {
            bring_up(false, LUMI_MISHAP_NONE, at);
            cr_assert_eq(measure_at(25), LUMI_OK);
            bus_judge_forget(judge);
            planned.kind = kind;
            const bool measured = measure_at(90) == LUMI_OK;
            cr_expect(!measured || abs(readings.celsius - 90) <= 1, "mishap %d at %zu", kind, at);
            failures += !measured;
        }
    }
    cr_expect_gt(failures, 0);
}

/// Keeps the ADC and the one-time memory from ever finishing.
static void stay_busy(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    self->devices[0].memory_.adc_in = self->devices[0].memory_.otp_in = LUMI_LONGEST_WAIT;
    self->devices[0].memory_.registers[IS32LT3132_ADCCTL] &= 0x7F;
}

Test(adc, gives_up_on_a_chip_that_stays_busy) {
    bring_up(false, LUMI_MISHAP_NONE, 0);
    judge->before = stay_busy;
    cr_expect_eq(measure_at(25), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(burn(), LUMI_ERROR_TIMEOUT);
}

Test(otp, sends_nothing_without_consent_or_for_a_bad_zone) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    lumibus_host *host = &judge->host;
    cr_expect_eq(is32lt3132_host_burn_otp(host, &judge->nodes[0], zone, 1), LUMI_ERROR_PROTECTED);
    cr_expect_eq(
        is32lt3132_host_burn_otp(host, &judge->nodes[0], zone, IS32LT3132_BURN_FOR_GOOD(1)),
        LUMI_ERROR_PROTECTED);
    cr_expect_eq(
        is32lt3132_host_burn_otp(host, &judge->nodes[1], zone, IS32LT3132_BURN_FOR_GOOD(1)),
        LUMI_ERROR_UNSUPPORTED);
    const size_t spoiled[] = {0, 1, IS32LT3132_OTP_SIZE - 1};
    for (size_t i = 0; i < LUMI_COUNT(spoiled); i++) {
        uint8_t bad[IS32LT3132_OTP_SIZE];
        memcpy(bad, zone, sizeof bad);
        bad[spoiled[i]] ^= 0x40;
        cr_expect_eq(
            is32lt3132_host_burn_otp(host, &judge->nodes[0], bad, IS32LT3132_BURN_FOR_GOOD(0)),
            LUMI_ERROR_ARGUMENT);
    }
    const uint8_t spread_at_250_hz[IS32LT3132_OTP_SIZE] = {0x07, 0x20, 0x08, [12] = 0xFF};
    cr_expect_eq(is32lt3132_host_burn_otp(host, &judge->nodes[0], spread_at_250_hz,
                                          IS32LT3132_BURN_FOR_GOOD(0)),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_eq(bus_judge_run(judge, LUMI_OK), LUMI_OK);
    cr_expect_eq(judge->sim.transfers, 0);
}

Test(otp, burns_once_and_refuses_a_second_time) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    cr_expect(!is_burned());
    cr_expect_eq(burn(), LUMI_OK);
    cr_expect(is_burned());
    cr_expect_eq(burn(), LUMI_ERROR_PROTECTED);
    cr_expect_eq(planned.burns, 1);
    cr_expect_str_eq(strrchr(judge->transcript.log, ' '), " w0:FC+1");
    cr_expect_eq(bus_judge_findings(judge), 1);
    cr_expect_eq(judge->transcript.findings[LUMIBUS_FINDING_OTP_BURN], 1);
}

Test(otp, an_ecc_error_in_the_fuses_is_a_failure) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    world.otp_bit_errors = 1;
    lumibus_device_inject(&judge->devices[0], &world);
    cr_expect_eq(burn(), LUMI_ERROR_VERIFY);
    cr_expect(is_burned());
}

Test(otp, whatever_goes_wrong_the_burn_is_sent_at_most_once_and_success_is_true) {
    for (int ack = 0; ack < 2; ack++) {
        for (lumi_mishap_kind kind = LUMI_MISHAP_NOT_SENT; kind <= LUMI_MISHAP_POWER_CYCLE;
             kind++) {
            for (size_t at = 0; at < 20; at++) {
                bring_up(ack, kind, at);
                const lumi_status status = burn();
                cr_assert_leq(planned.burns, 1);
                cr_assert(status != LUMI_OK || is_burned(), "mishap %d at %zu", kind, at);
            }
        }
    }
}

static lumi_status read_otp(is32lt3132_otp *otp) {
    return bus_judge_run(judge, is32lt3132_host_read_otp(&judge->host, &judge->nodes[0], otp));
}

Test(otp, reads_the_fuses_and_their_ecc_status_and_burns_nothing) {
    bring_up(true, LUMI_MISHAP_NONE, 0);
    is32lt3132_otp otp;
    memset(&otp, 0xAA, sizeof otp);
    cr_assert_eq(read_otp(&otp), LUMI_OK);
    cr_expect_str_eq(judge->transcript.log, "w0:FC+1 w0:FC+1 w0:AD+1 r0:AD+14 "
                                            "w0:FC+1 w0:FC+1 w0:AD+1 r0:AD+14 w0:FC+1");
    cr_expect_arr_eq(&otp, (const uint8_t[sizeof otp]){0}, sizeof otp);
    cr_expect(planned.burns == 0 && bus_judge_findings(judge) == 0);

    cr_assert_eq(burn(), LUMI_OK);
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    for (uint8_t errors = 0; errors < 4; errors++) {
        world.otp_bit_errors = errors;
        lumibus_device_inject(&judge->devices[0], &world);
        cr_assert_eq(read_otp(&otp), LUMI_OK);
        cr_expect_arr_eq(otp.zone, zone, sizeof otp.zone);
        cr_expect_eq(otp.bit_errors, errors < 2 ? errors : 2);
    }
    cr_expect_eq(lumi_field_get(IS32LT3132_DEF_GCC, otp.zone, IS32LT3132_DEFCONF1), 0x20);
    cr_expect_eq(is32lt3132_host_read_otp(&judge->host, &judge->nodes[1], &otp),
                 LUMI_ERROR_UNSUPPORTED);
}

Test(otp, values_that_were_staged_and_not_burned_are_never_read_as_fuses) {
    for (size_t burn_lost_at = 4; burn_lost_at < 14; burn_lost_at++) {
        for (size_t read_lost_at = 0; read_lost_at < 9; read_lost_at++) {
            bring_up(false, LUMI_MISHAP_FRAME_LOST, burn_lost_at);
            (void)burn();
            bus_judge_forget(judge);
            planned.at = read_lost_at;
            is32lt3132_otp otp;
            const bool read = read_otp(&otp) == LUMI_OK;
            cr_expect(!read || (otp.zone[1] == 0x20) == is_burned(), "%zu, %zu", burn_lost_at,
                      read_lost_at);
        }
    }
}
