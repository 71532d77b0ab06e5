#include <test/i2cmap/wire.h>

#include <string.h>

#include <test/support/random.h>

#define HOST (&rig.host)
#define PAGE(n) "fe c5\nfd 0" #n "\n"
/// The same where a key is kept in the lock.
#define TURN(n) "fe r\n" PAGE(n) "fe c5\n"

static void begin(const i2cmap_model *model, size_t max_transfer) {
    rig_init(&rig, model, max_transfer);
    FINISH(i2cmap_host_reset(HOST));
    expect_log(PAGE(3) "11 r\n");
}

static void flush(const char *wanted) {
    FINISH(i2cmap_host_flush(HOST));
    expect_log(wanted);
}

static void set_cell(unsigned cell, uint8_t value) {
    OK(i2cmap_host_set(HOST, I2CMAP_FIELD(I2CMAP_PWM + cell, 0, 8), value));
}

Test(host, checks_its_settings) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    static const struct {
        i2cmap_host_config config;
        lumi_status status;
    } cases[] = {
        {{memory, sizeof memory, 0x55, 32}, LUMI_OK},
        {{memory, sizeof memory, 0x55, 33}, LUMI_ERROR_BUFFER},
        {{memory, sizeof memory - 31, 0x55, 0}, LUMI_ERROR_BUFFER},
        {{memory, 9, 0x55, 0}, LUMI_ERROR_BUFFER},
        {{memory, sizeof memory, 0x55, 1}, LUMI_ERROR_ARGUMENT},
        {{memory, sizeof memory, 0x51, 0}, LUMI_ERROR_DEVICE},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        cr_expect_eq(i2cmap_host_init(HOST, &is32fl3738_chip, &cases[i].config), cases[i].status);
    }
}

Test(host, sets_all_four_cells_and_their_bits) {
    begin(&is32fl3738_model, 32);
    OK(i2cmap_host_set_pwm(HOST, i2cmap_led(rig.chip, 1, 4), 0x33));
    OK(i2cmap_host_set_shutdown(HOST, false));
    OK(i2cmap_host_set(HOST, I2CMAP_SYNC, I2CMAP_SYNC_SLAVE));
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 0x80));
    OK(i2cmap_host_set(HOST, I2CMAP_PUR, I2CMAP_PULL_32K));
    OK(i2cmap_host_set(HOST, I2CMAP_PDR, I2CMAP_PULL_500R));
    OK(i2cmap_host_set(HOST, I2CMAP_IAC, 1));
    flush(PAGE(1) "28 33 33\n38 33 33\n" PAGE(0) "05 03 00 03\nf0 08\n" PAGE(
        3) "00 81 80\n0f 07 01\n");
    flush("");
    OK(i2cmap_host_set_fine_pwm(HOST, 12, 0x67));
    flush(PAGE(1) "28 34 34\n");
    OK(i2cmap_host_set_pwm(HOST, 12, 0));
    OK(i2cmap_host_set_fine_pwm(HOST, 12, 0x67));
    flush("");
    OK(i2cmap_host_set_on(HOST, 12, false));
    OK(i2cmap_host_set_pwm(HOST, 12, 0));
    flush(PAGE(0) "05 00 00 00\n" PAGE(1) "28 00 00\n38 00 00\n");
    OK(i2cmap_host_set_shutdown(HOST, true));
    flush(PAGE(3) "00 80\n");
    cr_expect_eq(rig_findings(&rig), 0);
}

Test(host, refuses_what_the_chip_lacks_and_changes_nothing) {
    begin(&is31fl3737_model, 32);
    uint32_t value = 0;
    uint8_t bytes[2];
    static const lumi_field wrong[] = {I2CMAP_OB,
                                       I2CMAP_FIELD(0xFD, 0, 8),
                                       I2CMAP_FIELD(0xFE, 0, 8),
                                       I2CMAP_FIELD(0x100, 0, 9),
                                       LUMI_FIELD(1, 0x301, 0, 8),
                                       0};
    for (size_t i = 0; i < LUMI_COUNT(wrong); i++) {
        cr_expect_eq(i2cmap_host_set(HOST, wrong[i], 1), LUMI_ERROR_FIELD);
        cr_expect_eq(i2cmap_host_get(HOST, wrong[i], &value), LUMI_ERROR_FIELD);
    }
    const lumi_status arguments[] = {
        i2cmap_host_set(HOST, I2CMAP_PUR, 8),
        i2cmap_host_set(HOST, I2CMAP_FIELD(0x300, 0, 8), 0x09),
        i2cmap_host_set(HOST, I2CMAP_T2(1), 9),
        i2cmap_host_set(HOST, I2CMAP_T4(2), 11),
        i2cmap_host_set(HOST, I2CMAP_LE(3), 2),
        i2cmap_host_set(HOST, I2CMAP_FIELD(0x303, 0, 16), 0x1E02),
        i2cmap_host_set_pwm(HOST, 144, 1),
        i2cmap_host_set_on(HOST, 144, true),
        i2cmap_host_set_pwm(HOST, i2cmap_led(rig.chip, 12, 0), 1),
        i2cmap_host_set_pwm(HOST, i2cmap_led(rig.chip, 0, 12), 1),
        i2cmap_host_set_mode(HOST, 0, 4),
        i2cmap_host_set_breath(HOST, 0, &(i2cmap_breath){210, 0, 210, 0, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 4, &(i2cmap_breath){210, 0, 210, 0, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){0, 0, 210, 0, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){210, 53760, 210, 0, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){210, 0, 53760, 0, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){210, 0, 210, 500, 0, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){210, 0, 210, 0, 4096, 0, false}),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){210, 0, 210, 0, 0, 4, false}),
    };
    for (size_t i = 0; i < LUMI_COUNT(arguments); i++) {
        cr_expect_eq(arguments[i], LUMI_ERROR_ARGUMENT, "case %zu", i);
    }
    cr_expect_eq(i2cmap_host_set_fine_pwm(HOST, 0, 1), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(i2cmap_host_read(HOST, 0x311, bytes, 1), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_read(HOST, 0x047, bytes, 2), LUMI_ERROR_FIELD);
    flush("");
    begin(&is32fl3738_model, 32);
    cr_expect_eq(i2cmap_host_set_fine_pwm(HOST, 0, 511), LUMI_ERROR_ARGUMENT);
}

Test(host, runs_one_operation_and_one_transfer_at_a_time) {
    begin(&is31fl3733_model, 32);
    set_cell(0, 1);
    OK(i2cmap_host_flush(HOST));
    i2cmap_faults faults;
    uint8_t status = 0;
    const lumi_status others[] = {
        i2cmap_host_flush(HOST),           i2cmap_host_reset(HOST),
        i2cmap_host_forget(HOST),          i2cmap_host_detect_faults(HOST, &faults),
        i2cmap_host_start_breathing(HOST), i2cmap_host_read_interrupts(HOST, &status),
        i2cmap_host_check(HOST),           i2cmap_host_draw(HOST, 0, &(uint16_t){1}, 1)};
    for (size_t i = 0; i < LUMI_COUNT(others); i++) {
        cr_expect_eq(others[i], LUMI_ERROR_BUSY);
    }
    i2cmap_transfer transfer;
    i2cmap_host_complete(HOST, LUMI_ERROR_BUS);
    cr_expect(i2cmap_host_poll(HOST, 7, &transfer) == LUMI_PENDING && transfer.write_size == 2);
    i2cmap_host_complete(HOST, LUMI_PENDING);
    cr_expect(i2cmap_host_poll(HOST, 7, &transfer) == LUMI_PENDING && transfer.write_size == 0);
    cr_expect_eq(transfer.wake, 7);
    cr_expect_eq(i2cmap_host_result(HOST), LUMI_PENDING);
    i2cmap_host_complete(HOST, LUMI_ERROR_BUS);
    cr_expect_eq(i2cmap_host_result(HOST), LUMI_ERROR_BUS);
    cr_expect_eq(i2cmap_host_poll(HOST, 7, &transfer), LUMI_ERROR_BUS);
    cr_expect_eq(transfer.wake, 7 + LUMI_LONGEST_WAIT);
    FINISH(i2cmap_host_flush(HOST));
    cr_expect(PEEK(0x100) == 1 && i2cmap_host_result(HOST) == LUMI_OK);
}

Test(host, a_value_set_in_flight_is_not_lost) {
    begin(&is31fl3733_model, 32);
    set_cell(5, 1);
    flush(PAGE(1) "05 01\n");
    set_cell(5, 2);
    OK(i2cmap_host_flush(HOST));
    i2cmap_transfer transfer;
    cr_assert_eq(i2cmap_host_poll(HOST, 0, &transfer), LUMI_PENDING);
    set_cell(5, 1);
    i2cmap_host_complete(HOST, rig_transfer(&rig, &transfer));
    FINISH(LUMI_OK);
    flush("05 02\n05 01\n");

    OK(i2cmap_host_reset(HOST));
    set_cell(6, 9);
    FINISH(LUMI_OK);
    flush(PAGE(3) "11 r\n" PAGE(1) "06 09\n");
}

Test(host, without_a_reset_and_after_forgetting_it_writes_everything) {
    rig_init(&rig, &is32fl3738_model, 0);
    for (unsigned round = 0; round < 2; round++) {
        memset(rig.registers, 0x41, sizeof rig.registers);
        i2cmap_device_poke(&rig.device, 0xFD, 2);
        FINISH(i2cmap_host_flush(HOST));
        cr_expect(rig_in_step(&rig));
        // CONFIG and GCC go before the PWM, and the rest of their page behind it. Once the PWM is
        // known not to fall, that page need not be left in between.
        cr_expect_eq(rig.sim.wire_bytes, (round == 0 ? 5 : 4) * 6 + (2 + 24) + (2 + 1) +
                                             2 * (2 + 192) + (2 + 2) + (2 + 15));
        rig_clear(&rig);
        OK(i2cmap_host_forget(HOST));
    }
}

Test(host, starts_breathing_by_the_datasheets_sequence) {
    begin(&is31fl3733_model, 32);
    OK(i2cmap_host_set(HOST, I2CMAP_SSD, 1));
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 0x10));
    OK(i2cmap_host_set_mode(HOST, 17, 3));
    OK(i2cmap_host_set_breath(HOST, 3, &(i2cmap_breath){420, 26880, 26880, 107520, 612, 2, true}));
    FINISH(i2cmap_host_start_breathing(HOST));
    expect_log(PAGE(0) "fe c5\n02 02\n" TURN(2) "11 03\n" TURN(
        3) "00 01 10 00 00 00 00 00 00 00 00 30 f4 62 64\n"
           "00 03\n0e 00\n" TURN(1));
    FINISH(i2cmap_host_start_breathing(HOST));
    expect_log(TURN(3) "02 00 00 00 00 00 00 00 00 30 f4 62 64\n00 01\n00 03\n0e 00\n" TURN(1));
    uint32_t loops = 0;
    OK(i2cmap_host_get(HOST, I2CMAP_LOOPS(3), &loops));
    cr_expect_eq(loops, 612);
    OK(i2cmap_host_set(HOST, I2CMAP_LOOPS(3), 1));
    OK(i2cmap_host_set(HOST, I2CMAP_IAB, 1));
    flush("f0 04\n" PAGE(3) "0c 60 01 00\n");

    uint8_t status = 0;
    rig_wait(&rig, 200000000);
    FINISH(i2cmap_host_read_interrupts(HOST, &status));
    cr_expect_eq(status, lumi_field_mask(I2CMAP_ABM(3)));
    cr_expect_eq(status, 0x10);
    expect_log("f1 r\n");
    cr_expect_eq(rig_findings(&rig), 0);
}

static void scribble(test_random *random, unsigned changes) {
    for (unsigned i = 0; i < changes; i++) {
        const unsigned led = random_below(random, i2cmap_chip_led_count(rig.chip));
        OK(i2cmap_host_set_pwm(HOST, led, random_byte(random) | 0x80));
        OK(i2cmap_host_set_mode(HOST, led, random_below(random, 16) / 13));
    }
    OK(i2cmap_host_set(HOST, I2CMAP_SSD, 1));
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, random_byte(random) | 2U));
    OK(i2cmap_host_set(HOST, I2CMAP_T1(2), random_below(random, 8)));
}

Test(host, finds_the_injected_faults_and_restores_the_settings) {
    test_random random = {1};
    for (size_t chip = 0; chip < rig_matrix_count(); chip++) {
        begin(rig_model(chip), 32);
        scribble(&random, 5);
        FINISH(i2cmap_host_flush(HOST));
        for (unsigned round = 0; round < 3; round++) {
            i2cmap_conditions conditions = {0};
            random_fill(&random, conditions.faults.open, i2cmap_chip_led_count(rig.chip) / 8);
            random_fill(&random, conditions.faults.shorted, i2cmap_chip_led_count(rig.chip) / 8);
            i2cmap_device_inject(&rig.device, &conditions);
            i2cmap_faults found;
            rig_clear(&rig);
            FINISH(i2cmap_host_detect_faults(HOST, &found));
            cr_expect_arr_eq(&found, &conditions.faults, sizeof found, "chip %zu", chip);
            cr_expect(rig_in_step(&rig));
            cr_expect_eq(strstr(rig.log_chars, "2e r") == NULL, chip == 0);
            cr_expect(strstr(rig.log_chars, "01 01\n") < strstr(rig.log_chars, "00 05\n"));
        }
        cr_expect_eq(rig_findings(&rig), BOTH_FAULTS);
    }
}

static lumi_status start(unsigned operation) {
    static i2cmap_faults faults;
    return operation == 0   ? i2cmap_host_flush(HOST)
           : operation == 1 ? i2cmap_host_start_breathing(HOST)
           : operation == 2 ? i2cmap_host_detect_faults(HOST, &faults)
                            : i2cmap_host_reset(HOST);
}

/// PWM values here have their top bit set, which no mode has.
static void expect_no_pwm_astray(void) {
    bool astray = PEEK(0x300) >= 0x80;
    for (uint16_t cell = 0; cell < 192; cell++) {
        astray = astray || PEEK(0x200 + cell) > 3;
    }
    cr_assert_not(astray);
}

/// Sees the operation through, with a mishap at its byte `at` on the wire.
static lumi_status fail_at(size_t at, lumi_mishap_kind kind) {
    i2cmap_transfer next;
    lumi_status status;
    while ((status = i2cmap_host_poll(HOST, i2cmap_sim_now(&rig.sim), &next)) == LUMI_PENDING) {
        const uint32_t byte = (uint32_t)at - rig.sim.wire_bytes;
        if (next.write_size != 0 && byte < 1 + next.write_size + 2 * next.read_size) {
            OK(i2cmap_sim_inject(&rig.sim, &(lumi_mishap){.kind = kind, .detail = byte}));
        }
        i2cmap_host_complete(HOST, rig_transfer(&rig, &next));
        i2cmap_sim_advance(&rig.sim, next.wake);
    }
    return status;
}

Test(host, recovers_from_a_failure_at_every_byte) {
    for (unsigned variant = 0; variant < 16; variant++) {
        lumi_status status = LUMI_ERROR_NACK;
        size_t at = 0;
        for (; status != LUMI_OK; at++) {
            test_random random = {7};
            begin(rig_model(variant / 8), 32);
            scribble(&random, 4);
            FINISH(i2cmap_host_flush(HOST));
            scribble(&random, 12);
            rig_clear(&rig);
            OK(start(variant / 2 % 4));
            status =
                fail_at(at, variant % 2 != 0 ? LUMI_MISHAP_ANSWER_LOST : LUMI_MISHAP_FRAME_CUT);
            cr_assert(status == LUMI_ERROR_NACK || (status == LUMI_OK && rig.sim.wire_bytes == at));
            expect_no_pwm_astray();
            rig_clear(&rig);
            FINISH(i2cmap_host_flush(HOST));
            cr_assert(status == LUMI_OK || rig.sim.wire_bytes == 0 ||
                      strncmp(rig.log_chars, "fe c5\nfd", 8) == 0);
            cr_assert(rig_in_step(&rig), "variant %u, byte %zu", variant, at);
            const uint32_t refusals =
                1U << I2CMAP_FINDING_BYTE_REFUSED | 1U << I2CMAP_FINDING_ADDRESS_REFUSED;
            cr_assert_eq(rig_findings(&rig) & ~refusals, 0, "variant %u, byte %zu", variant, at);
        }
        cr_expect_geq(at, 4);
    }
}

Test(host, sends_pwm_in_no_more_bytes_than_any_plan) {
    test_random random = {3};
    for (unsigned round = 0; round < 300; round++) {
        const size_t max_transfer = round % 3 == 0 ? 32 : 2 + random_below(&random, 40);
        begin(rig_model(round % rig_matrix_count()), max_transfer);
        for (unsigned frame = 0; frame < 3; frame++) {
            for (unsigned left = 1U << random_below(&random, 10); left != 0; left--) {
                const unsigned led = random_below(&random, i2cmap_chip_led_count(rig.chip));
                OK(i2cmap_host_set_pwm(HOST, led, random_byte(&random)));
            }
            const size_t fewest = rig_fewest_bytes(&rig, max_transfer, frame != 0);
            FINISH(i2cmap_host_flush(HOST));
            cr_assert_eq(rig.sim.wire_bytes, fewest, "round %u", round);
            cr_assert(rig_in_step(&rig) && rig.longest_write <= max_transfer);
            rig_clear(&rig);
        }
    }
}

Test(host, dims_before_the_pwm_and_brightens_behind_it) {
    begin(&is31fl3733_model, 32);
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 0x80));
    OK(i2cmap_host_set_pwm(HOST, 0, 0x10));
    OK(i2cmap_host_set_mode(HOST, 2, 1));
    FINISH(i2cmap_host_flush(HOST));
    rig_clear(&rig);
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 0x20));
    OK(i2cmap_host_set_on(HOST, 0, false));
    OK(i2cmap_host_set_pwm(HOST, 1, 0x40));
    OK(i2cmap_host_set_mode(HOST, 2, 0));
    OK(i2cmap_host_set_mode(HOST, 3, 2));
    flush("01 20\n" PAGE(0) "00 04\n" PAGE(2) "02 00\n" PAGE(1) "01 40\n" PAGE(0) "00 0e\n" PAGE(
        2) "03 02\n");
}

Test(host, draws_the_high_bits_of_all_levels_or_of_none) {
    static const uint16_t levels[] = {0x007F, 0x0080, 0x8080, 0xFFFF};
    begin(&is31fl3737_model, 32);
    cr_expect_eq(i2cmap_host_led_count(HOST), 144);
    cr_expect_eq(i2cmap_host_draw(HOST, 141, levels, 4), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_draw(HOST, 145, levels, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_draw(HOST, 2, levels, SIZE_MAX), LUMI_ERROR_ARGUMENT);
    OK(i2cmap_host_draw(HOST, 144, NULL, 0));
    flush("");
    OK(i2cmap_host_draw(HOST, 140, levels, 4));
    flush(PAGE(0) "17 30\n" PAGE(1) "bc 80 ff\n");

    begin(&is32fl3738_model, 32);
    OK(i2cmap_host_draw(HOST, 0, levels, 4));
    flush(PAGE(0) "00 fc 00 fc\n" PAGE(1) "02 01 01 81 81 ff ff\n14 80 80 ff ff\n");
}

Test(host, has_the_datasheets_gamma_tables) {
    unsigned sums[2] = {0};
    for (unsigned i = 1; i < 64; i++) {
        cr_expect(i2cmap_gamma64[i] > i2cmap_gamma64[i - 1]);
        cr_expect(i >= 32 || i2cmap_gamma32[i] > i2cmap_gamma32[i - 1]);
        sums[0] += i < 32 ? i2cmap_gamma32[i] : 0;
        sums[1] += i2cmap_gamma64[i];
    }
    // The sums of the rows of its tables 21 and 22.
    cr_expect_eq(sums[0], 54 + 351 + 895 + 1652);
    cr_expect_eq(sums[1], 28 + 120 + 269 + 475 + 738 + 1058 + 1435 + 1865);
}
