#include <criterion/criterion.h>

#include <string.h>

#include <lumibus/link.h>
#include <test/support/lumibus_reference.h>

// The datasheets' examples.
#define WRITE "82 55 26 1F 2F 3F 74 80"
#define READ "C1 A3 57 68 F2"
#define RESPONSE "01 A3 00 00 8F 7B"
static const lumibus_frame write_command = {LUMIBUS_WRITE, 3, .device = 0x15, .reg = 0x26,
                                            .data = (const uint8_t[]){0x1F, 0x2F, 0x3F}};
static const lumibus_frame read_command = {LUMIBUS_READ, 2, .device = 0x23, .reg = 0x57};

static lumibus_link engine;
static lumibus_transfer transfer;
static lumi_us now;

static lumi_status poll(void) {
    return lumibus_link_poll(&engine, now, &transfer);
}

static void hear(const char *hex) {
    uint8_t bytes[64];
    lumibus_link_feed(&engine, now, bytes, reference_hex(bytes, hex));
}

/// Waits for the next transfer, checks it, and returns the time that this took.
static lumi_us expect_transfer(const char *hex) {
    const lumi_us began = now;
    for (int waits = 0; poll() == LUMI_PENDING && transfer.size == 0 && waits < 3; waits++) {
        now = transfer.wake;
    }
    uint8_t bytes[64];
    const size_t size = reference_hex(bytes, hex);
    cr_assert_eq(transfer.size, size, "%zu bytes in place of %s", transfer.size, hex);
    cr_assert_arr_eq(transfer.bytes, bytes, size);
    cr_assert_eq(transfer.send_break, size == 1);
    return now - began;
}

static lumi_us expect_sent(const char *hex) {
    const lumi_us waited = expect_transfer(hex);
    now += 11 * (lumi_us)transfer.size;
    lumibus_link_complete(&engine, now, LUMI_OK);
    return waited;
}

static lumi_status wait_for_result(void) {
    lumi_status status = poll();
    for (; status == LUMI_PENDING && transfer.size == 0; status = poll()) {
        now = transfer.wake;
    }
    return status;
}

static void start(const lumibus_frame *command, unsigned how) {
    cr_assert_eq(lumibus_link_start(&engine, command, how), LUMI_OK);
}

/// Leaves the first bus reset behind.
static void open_link(lumibus_link_config config) {
    now = UINT32_MAX - 300;
    cr_assert_eq(lumibus_link_init(&engine, &config), LUMI_OK);
    start(&(lumibus_frame){.type = LUMIBUS_BUS_RESET}, 0);
    expect_sent("55");
    if (config.echo) {
        hear("00 55");
    }
    cr_assert_eq(poll(), LUMI_OK);
}

Test(link, refuses_bad_settings) {
    const lumibus_link_config bad[] = {
        {.baud = 99999}, {.baud = 1000001}, {.response_us = 60000001}, {.late_us = 60000001}};
    for (size_t i = 0; i < LUMI_COUNT(bad); i++) {
        cr_expect_eq(lumibus_link_init(&engine, &bad[i]), LUMI_ERROR_ARGUMENT);
    }
    const lumibus_link_config limits = {100000, 60000000, 60000000, 0, 0, false};
    cr_expect_eq(lumibus_link_init(&engine, &limits), LUMI_OK);
}

Test(link, refuses_what_is_no_command_and_one_time_memory) {
    open_link((lumibus_link_config){0});
    lumibus_frame frame = write_command;
    frame.reg = 0xAB;
    cr_expect_eq(lumibus_link_start(&engine, &frame, 0), LUMI_ERROR_PROTECTED);
    frame.reg = 0xFC;
    cr_expect_eq(lumibus_link_start(&engine, &frame, 0), LUMI_ERROR_PROTECTED);
    frame.reg = 0;
    frame.length = 17;
    cr_expect_eq(lumibus_link_start(&engine, &frame, 0), LUMI_ERROR_LENGTH);
    frame.type = LUMIBUS_RESPONSE;
    cr_expect_eq(lumibus_link_start(&engine, &frame, 0), LUMI_ERROR_ARGUMENT);
    frame.type = LUMIBUS_ACK;
    cr_expect_eq(lumibus_link_start(&engine, &frame, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(poll(), LUMI_OK);
    cr_expect_eq(transfer.size, 0);

    frame = write_command;
    frame.reg = 0xAA;
    start(&frame, 0);
    cr_expect_eq(lumibus_link_start(&engine, &read_command, 0), LUMI_ERROR_BUSY);
}

Test(link, resets_the_bus_before_its_first_command_only) {
    cr_assert_eq(lumibus_link_init(&engine, &(lumibus_link_config){0}), LUMI_OK);
    start(&write_command, LUMIBUS_EXPECT_NOTHING);
    expect_sent("55");
    cr_expect_eq(expect_sent(WRITE), 2);
    cr_expect_eq(poll(), LUMI_OK);
    start(&write_command, LUMIBUS_EXPECT_NOTHING);
    expect_sent(WRITE);
}

Test(link, hands_out_a_transfer_once_and_ignores_a_second_completion) {
    open_link((lumibus_link_config){0});
    start(&write_command, LUMIBUS_EXPECT_NOTHING);
    expect_transfer(WRITE);
    now += 100000;
    cr_expect_eq(poll(), LUMI_PENDING);
    cr_expect_eq(transfer.size, 0);
    lumibus_link_complete(&engine, now, LUMI_OK);
    lumibus_link_complete(&engine, now, LUMI_ERROR_BUS);
    cr_expect_eq(poll(), LUMI_OK);
}

Test(link, gives_the_registers_of_a_response_fed_in_any_pieces) {
    open_link((lumibus_link_config){0});
    start(&read_command, 0);
    expect_sent(READ);
    uint8_t bytes[6];
    reference_frame(bytes, 0x01, 0x23, (const uint8_t[]){0x12, 0x34});
    lumibus_link_feed(&engine, now, bytes, 4);
    cr_expect_eq(poll(), LUMI_PENDING);
    lumibus_link_feed(&engine, now, bytes + 4, 2);
    hear("82 55 26");
    cr_expect_eq(poll(), LUMI_OK);
    cr_expect_arr_eq(lumibus_link_data(&engine), "\x12\x34", 2);
}

Test(link, times_out_by_the_rate_and_retries_behind_a_quiet_line_and_a_reset) {
    open_link(
        (lumibus_link_config){.baud = 250000, .response_us = 300, .late_us = 700, .attempts = 2});
    start(&read_command, 0);
    cr_expect_eq(expect_sent(READ), 8);
    cr_expect_eq(poll(), LUMI_PENDING);
    cr_expect_eq(transfer.wake - now, 300 + 6 * 44);
    cr_expect_eq(expect_sent("55"), 300 + 6 * 44 + 700);
    expect_sent(READ);
    cr_expect_eq(wait_for_result(), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(engine.errors.timeouts, 2);
    start(&write_command, 0);
    expect_sent("55");
}

Test(link, passes_over_foreign_responses) {
    open_link((lumibus_link_config){0});
    start(&read_command, 0);
    expect_sent(READ);
    uint8_t bytes[8];
    lumibus_link_feed(&engine, now, bytes,
                      reference_frame(bytes, 0x01, 0x22, (const uint8_t[]){1, 2}));
    lumibus_link_feed(&engine, now, bytes,
                      reference_frame(bytes, 0x00, 0x23, (const uint8_t[]){1}));
    hear("7F " READ);
    cr_expect_eq(poll(), LUMI_PENDING);
    hear(RESPONSE);
    cr_expect_eq(poll(), LUMI_OK);
    cr_expect_arr_eq(lumibus_link_data(&engine), "\0\0", 2);
}

Test(link, neither_a_late_nor_a_repeated_response_answers_the_next_read) {
    for (int answered = 0; answered < 2; answered++) {
        open_link((lumibus_link_config){.attempts = 1});
        start(&read_command, LUMIBUS_PROBE);
        expect_sent(READ);
        const lumi_us bound = now + 500 + 500 + 6 * 11;
        hear(answered ? RESPONSE : "");
        cr_expect_eq(wait_for_result(), answered ? LUMI_OK : LUMI_ERROR_TIMEOUT);

        start(&(lumibus_frame){LUMIBUS_READ, 2, .device = 0x23, .reg = 0x38}, 0);
        now = bound - 1;
        cr_expect_eq(poll(), LUMI_PENDING);
        cr_expect_eq(transfer.size, 0);
        hear(RESPONSE);
        cr_expect_eq(expect_sent("C1 A3 38 28 DE"), 500);
        cr_expect_eq(wait_for_result(), LUMI_ERROR_TIMEOUT);
    }
}

Test(link, a_read_of_another_device_does_not_wait_for_repeats) {
    open_link((lumibus_link_config){0});
    start(&read_command, 0);
    expect_sent(READ);
    hear(RESPONSE);
    start(&(lumibus_frame){LUMIBUS_READ, 2, .device = 0x24}, 0);
    now += 2;
    cr_expect_eq(poll(), LUMI_PENDING);
    cr_expect_eq(transfer.size, 5);
}

Test(link, names_what_was_wrong_with_the_last_answer) {
    open_link((lumibus_link_config){.attempts = 1});
    start(&read_command, LUMIBUS_PROBE);
    expect_sent(READ);
    hear("01 A3 00 00 8F 7A");
    cr_expect_eq(poll(), LUMI_ERROR_CRC);
    start(&write_command, LUMIBUS_EXPECT_ACK);
    expect_sent("55");
    expect_sent(WRITE);
    hear("7D");
    cr_expect_eq(poll(), LUMI_ERROR_HEADER);
    cr_expect_eq(engine.errors.bad_answers, 2);
}

Test(link, half_a_response_to_a_probe_is_a_failure) {
    open_link((lumibus_link_config){0});
    start(&read_command, LUMIBUS_PROBE);
    expect_sent(READ);
    hear("01 A3");
    expect_sent("55");
    expect_sent(READ);
    cr_expect_eq(wait_for_result(), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(engine.errors.bad_answers, 1);
}

Test(link, awaits_an_ack_as_it_is_told) {
    open_link((lumibus_link_config){0});
    start(&write_command, LUMIBUS_EXPECT_ACK);
    expect_sent(WRITE);
    cr_expect_eq(poll(), LUMI_PENDING);
    hear("7E");
    cr_expect_eq(poll(), LUMI_OK);
    cr_expect_eq(lumibus_link_ack(&engine), 0x7E);

    start(&write_command, LUMIBUS_EXPECT_SURE_ACK);
    cr_expect_eq(expect_sent(WRITE), 500 + 500 + 11);
    hear("7F");
    start(&write_command, LUMIBUS_EXPECT_MAYBE_ACK);
    cr_expect_eq(expect_sent(WRITE), 2);
    cr_expect_eq(wait_for_result(), LUMI_OK);
    cr_expect_eq(lumibus_link_ack(&engine), 0);

    start(&(lumibus_frame){LUMIBUS_UPDATE, .broadcast = true, .device = 63}, LUMIBUS_EXPECT_ACK);
    expect_sent("B8 BF 33 B0");
    cr_expect_eq(poll(), LUMI_OK);

    start(&write_command, LUMIBUS_EXPECT_ACK | LUMIBUS_ONCE);
    expect_sent(WRITE);
    cr_expect_eq(wait_for_result(), LUMI_ERROR_TIMEOUT);
}

Test(link, compares_the_echo) {
    open_link((lumibus_link_config){.echo = true});
    start(&write_command, LUMIBUS_EXPECT_ACK);
    expect_transfer(WRITE);
    hear("82 55 26 1F 2B");
    lumibus_link_complete(&engine, now, LUMI_OK);
    expect_sent("55");
    hear("55");
    expect_sent(WRITE);
    hear("82 55"); // And no more.
    expect_sent("55");
    hear("00 55");
    expect_sent(WRITE);
    hear(WRITE " 7F");
    cr_expect_eq(poll(), LUMI_OK);
    cr_expect_eq(engine.errors.collisions, 2);
}

Test(link, a_byte_during_a_transfer_without_echo_is_a_collision) {
    open_link((lumibus_link_config){.attempts = 1});
    start(&write_command, LUMIBUS_EXPECT_ACK);
    expect_transfer(WRITE);
    hear("7F");
    lumibus_link_complete(&engine, now, LUMI_OK);
    cr_expect_eq(poll(), LUMI_ERROR_COLLISION);
}

Test(link, a_transfer_that_cannot_be_sent_uses_up_an_attempt) {
    open_link((lumibus_link_config){0});
    start(&write_command, 0);
    for (int attempt = 0; attempt < 3; attempt++) {
        expect_transfer(attempt == 0 ? WRITE : "55");
        lumibus_link_complete(&engine, now, LUMI_ERROR_BUS);
    }
    cr_expect_eq(poll(), LUMI_ERROR_BUS);
    cr_expect_eq(engine.errors.bus, 3);
}

Test(link, a_line_that_never_falls_quiet_ends_the_command) {
    open_link((lumibus_link_config){0});
    start(&write_command, 0);
    size_t bytes = 0;
    do {
        now += 11;
        hear("FF");
        cr_assert_leq(++bytes, 765);
    } while (poll() == LUMI_PENDING && transfer.size == 0);
    cr_expect_eq(poll(), LUMI_ERROR_COLLISION);
}

Test(link, does_not_wait_for_a_moment_that_the_clock_has_wrapped_around_to) {
    open_link((lumibus_link_config){0});
    now += UINT32_C(0x90000000);
    start(&write_command, 0);
    cr_expect_eq(expect_sent(WRITE), 0);
}
