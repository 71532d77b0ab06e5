/// Addressing, answers and damaged frames.
#include <test/lumibus/device_board.h>

Test(device_bus, init_refuses_what_no_strap_gives) {
    lumibus_device device;
    cr_assert_eq(
        lumibus_device_init(&device, &is32lt3138_model, &(lumibus_device_config){.device = 64}),
        LUMI_ERROR_DEVICE);
    cr_assert_eq(lumibus_device_init(&device, &is32lt3138_model,
                                     &(lumibus_device_config){.fail_safe_mode = 4}),
                 LUMI_ERROR_ARGUMENT);
}

Test(device_bus, is32lt3138_examples) {
    start(&lt3138, 0);
    put(0x4A, 0x18);
    EXPECT_HEX(send_hex("82 55 26 1F 2F 3F 74 80"), "7F");
    EXPECT_HEX(send_hex("A2 BF 14 0F 1F 2F 70 86"), "");
    EXPECT_HEX(send_hex("B8 BF 33 B0"), "");
    EXPECT_MA(0, 100.0 * 63 / 64 * 0x0F / 128 * 0x1FF / 4096);
    EXPECT_MA(1, 100.0 * 63 / 64 * 0x1F / 128 * 0x2F3 / 4096);
    EXPECT_HEX(send_hex("BE BF 30 10"), "");
    EXPECT_HEX(get_hex(0x14, 3), "7F 7F 7F");

    power_on(&lt3138, (lumibus_device_config){.device = 0x23});
    bus_reset();
    EXPECT_HEX(send_hex("C1 A3 57 68 F2"), "01 A3 00 00 8F 7B");
}

Test(device_bus, is32lt3132_examples) {
    start(&lt3132, 0);
    put(0x03, 0x10);
    EXPECT_HEX(send_hex("82 55 10 1F 2F 3F 7B 08"), "7F");
    EXPECT_HEX(send_hex("A2 BF 04 0F 1F 2F 74 46"), "");
    EXPECT_HEX(send_hex("B8 BF 33 B0"), "");
    EXPECT_MA(2, 100.0 * 0x2F / 255 * 0x3F0 / 4096);
    EXPECT_HEX(send_hex("BE BF 30 10"), "");
    EXPECT_HEX(get_hex(0x04, 3), "00 00 00");

    power_on(&lt3132, (lumibus_device_config){.device = 0x23});
    bus_reset();
    EXPECT_HEX(send_hex("C1 A3 38 28 DE"), "01 A3 00 00 8F 7B");
}

TEST_BOTH(device_bus, is_deaf_until_a_bus_reset) {
    power_on(sheet, (lumibus_device_config){.device = OWN_DEVICE});
    put(0x01, 0x01);
    EXPECT_HEX(send_sealed("C0 55 01"), "");
    send_hex("80 55 01 00 00 00");
    bus_reset();
    EXPECT(get(0x01), 0x3F);
    EXPECT(get(sheet->cerrcnt), 0);
}

TEST_BOTH(device_bus, a_break_without_sync_leaves_it_deaf) {
    start(sheet, 0);
    lumibus_device_break(&board.device);
    send_hex("54 55");
    EXPECT_HEX(send_sealed("C0 55 01"), "");

    lumibus_device_break(&board.device);
    lumibus_reply reply;
    EXPECT((double)lumibus_device_feed(&board.device, NULL, 0, &reply), 0);
    send_hex("55");
    EXPECT(get(0x01), 0x3F);
}

TEST_BOTH(device_bus, a_bus_reset_drops_a_part_frame_and_nothing_else) {
    start(sheet, 0);
    light_all(0x800);
    put(sheet->cerrcnt, 7);
    send_hex("8F 55 00 01 02");
    bus_reset();
    EXPECT(get(sheet->cerrcnt), 7);
    EXPECT_MA(0, sheet->full_ma / 2);
}

Test(device_bus, a_frame_may_come_with_long_pauses) {
    start(&lt3138, 0);
    static const char *const pieces[] = {"82", "55 26", "1F 2F 3F 74", "80"};
    for (size_t i = 0; i < 4; i++) {
        pass_us(60000000);
        send_hex(pieces[i]);
    }
    EXPECT_HEX(get_hex(0x26, 3), "1F 2F 3F");
}

Test(device_bus, each_device_answers_one_id_of_256) {
    for (uint8_t device = 0; device < 64; device++) {
        power_on(&lt3138, (lumibus_device_config){.device = device});
        bus_reset();
        for (unsigned id = 0; id < 256; id++) {
            uint8_t frame[5] = {0xC0, (uint8_t)id, 0x01};
            reference_seal(frame, sizeof frame);
            EXPECT(*send_bytes(frame, sizeof frame) != '\0', id == reference_id(device));
        }
        EXPECT(lumibus_device_peek(&board.device, 0x59), 0);
    }
}

TEST_BOTH(device_bus, only_bcon_with_bf_is_a_broadcast) {
    start(sheet, 0);
    send_sealed("80 BF 01 01");
    send_sealed("A0 55 01 02");
    EXPECT(get(0x01), 0x3F);
    send_sealed("A0 BF 01 03");
    EXPECT(get(0x01), 0x03);
    EXPECT_HEX(send_sealed("E0 BF 01"), "");
}

TEST_BOTH(device_bus, device_63_acknowledges_its_own_writes_but_no_broadcast) {
    power_on(sheet, (lumibus_device_config){.device = 63});
    bus_reset();
    send_sealed(sheet == &lt3138 ? "80 BF 4A 18" : "80 BF 03 10");
    EXPECT_HEX(send_sealed("80 BF 01 01"), "7F");
    EXPECT_HEX(send_sealed("A0 BF 01 02"), "");
}

TEST_BOTH(device_bus, acken_counts_as_it_stood_before_the_frame) {
    start(sheet, 0);
    EXPECT_HEX(put(0x01, 1), "");
    EXPECT_HEX(update(), "");
    EXPECT_HEX(put(sheet->syscfg, 0x10), "");
    EXPECT_HEX(put(0x01, 2), "7F");
    EXPECT_HEX(put(sheet->open_flt, 1), "7F");
    EXPECT_HEX(update(), "7F");
    EXPECT_HEX(put(sheet->syscfg, 0x00), "7F");
    EXPECT_HEX(put(sheet->syscfg, 0x10), "");
    EXPECT_HEX(registers_reset(), "7F");
    EXPECT_HEX(registers_reset(), "");
}

TEST_BOTH(device_bus, only_the_is32lt3132_shows_faultb_in_its_ack) {
    const char *low = sheet == &lt3132 ? "7E" : "7F";
    start(sheet, 0);
    put(sheet->syscfg, 0x10);
    INJECT(fault_pin_pulled, true);
    EXPECT_HEX(put(0x01, 1), low);
    INJECT(fault_pin_pulled, false);
    INJECT(iset_short, true);
    EXPECT_HEX(put(0x01, 1), "7F");
    pass_us(256);
    EXPECT_HEX(put(0x01, 1), low);
}

TEST_BOTH(device_bus, every_length_is_written_and_read) {
    for (unsigned length = 1; length <= 32; length = length == 16 ? 32 : length + 1) {
        char hex[100];
        for (size_t i = 0; i < length; i++) {
            sprintf(hex + 3 * i, "%02zX ", (i + length) % 15 + 1);
        }
        hex[3 * length - 1] = '\0';
        start(sheet, 0);
        const unsigned behind = get(sheet->scaling + length);
        put_hex(sheet->scaling, hex);
        EXPECT_HEX(get_hex(sheet->scaling, length), hex);
        EXPECT(get(sheet->scaling + length), behind);
    }
}

TEST_BOTH(device_bus, a_bad_crc_is_counted_flagged_and_not_obeyed) {
    start(sheet, 0);
    put(sheet->syscfg, 0x10);
    EXPECT_HEX(send_hex("80 55 01 00 00 00"), "");
    EXPECT(get(0x01), 0x3F);
    EXPECT(get(sheet->cerrcnt), 1);
    EXPECT(get(sheet->chip_flags), sheet->crcf);
    EXPECT(board.device.parser.crc_errors, 1);

    send_hex("C1 A3 57 68 F3"); // For another device.
    send_hex("B8 BF CC 0D");    // With a response's bit reversal.
    send_hex("9E 15 00 00");    // With bad parity too.
    EXPECT(get(sheet->cerrcnt), 4);
}

TEST_BOTH(device_bus, crcf_holds_faultb_until_it_is_cleared) {
    start(sheet, 0);
    send_hex("98 55 00 00");
    EXPECT_PIN_AFTER(256, true);
    pass_us(1000000);
    put(sheet->chip_flags, 0);
    EXPECT_PIN_AFTER(256, false);
    EXPECT(get(sheet->cerrcnt), 1);
}

TEST_BOTH(device_bus, cerrcnt_takes_any_value_and_saturates) {
    start(sheet, 0);
    put(sheet->cerrcnt, 0xFE);
    for (int i = 0; i < 3; i++) {
        send_hex("98 55 00 00");
        EXPECT(get(sheet->cerrcnt), 0xFF);
    }
    put(sheet->cerrcnt, 0);
    EXPECT(get(sheet->cerrcnt), 0);
}

TEST_BOTH(device_bus, skips_what_others_say) {
    start(sheet, 0);
    EXPECT_HEX(send_hex("C1 A3 57 68 F2  01 A3 00 00 8F 7B  7F 7E"), "");
    EXPECT_HEX(send_hex("01 A3 00 00 8F 7C"), ""); // A response's bad CRC is not counted.
    EXPECT_HEX(send_sealed("00 55 3F"), "");       // Its own echo.
    EXPECT_HEX(send_hex("FF 91 D8 20"), "");       // Illegal headers, a byte each.
    EXPECT(get(sheet->cerrcnt), 0);
}

TEST_BOTH(device_bus, a_frame_inside_another_is_data) {
    start(sheet, 0);
    put(0x01, 5);
    send_sealed("83 A3 10  BE BF 30 10");
    send_sealed("03 A3  BE BF 30 10");
    send_hex("83 A3 10  BE BF 30 10  00 00");
    EXPECT(get(0x01), 5);
}

Test(device_bus, the_reply_is_due_after_the_turnaround) {
    static const uint8_t read[] = {0xC1, 0xA3, 0x57, 0x68, 0xF2, 0xC1};
    static const uint16_t settings[][2] = {{0, 2}, {6000, 6000}};
    for (size_t i = 0; i < 2; i++) {
        power_on(&lt3138, (lumibus_device_config){.device = 0x23, .turnaround_us = settings[i][0]});
        bus_reset();
        lumibus_reply reply;
        cr_assert_eq(lumibus_device_feed(&board.device, read, sizeof read, &reply), 5);
        cr_assert_eq(reply.due, (lumi_us)(board.now + settings[i][1]));
    }
}

Test(device_bus, devices_can_share_one_parser) {
    static const uint8_t read[] = {0xC1, 0xA3, 0x38, 0x28, 0xDE};
    lumibus_parser parser;
    lumibus_event event;
    lumibus_reply reply;
    lumibus_parser_init(&parser);
    cr_assert_eq(lumibus_parser_feed(&parser, read, sizeof read, &event), sizeof read);
    power_on(&lt3132, (lumibus_device_config){.device = 0x23});
    lumibus_device_handle(&board.device, &event, &reply);
    cr_assert_eq(reply.size, 0);

    const lumibus_event reset = {.status = LUMI_OK, .frame.type = LUMIBUS_BUS_RESET};
    lumibus_device_handle(&board.device, &reset, &reply);
    lumibus_device_handle(&board.device, &event, &reply);
    cr_assert_eq(reply.size, 6);
    cr_assert_arr_eq(reply.bytes, "\x01\xA3\x00\x00\x8F\x7B", 6);
}
