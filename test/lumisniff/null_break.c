/// A bus reset sent as the bytes 00 55, from the wire to the finding.
#include <lumisniff/decoder.h>
#include <test/support/lumibus_reference.h>
#include <test/support/random.h>
#include <test/support/shell.h>
#include <test/support/wave.h>

#include <criterion/criterion.h>

#define RX LUMISNIFF_PIN_RX
#define SEND(self, text) wave_uart(self, RX, 1000, text, sizeof(text) - 1)
#define WRITE "\x82\x55\x26\x1f\x2f\x3f\x74\x80"

static lumisniff_record last;

static wave idle(void) {
    wave self = wave_start(1, LUMISNIFF_BIT(RX));
    self.now = 100000;
    return self;
}

static void send_with_crc(wave *self, const void *bytes, size_t size) {
    uint8_t frame[32];
    memcpy(frame, bytes, size);
    reference_seal(frame, size + 2);
    wave_uart(self, RX, 1000, frame, size + 2);
}

/// How many are found. The last of them is in `last`.
static unsigned found_in(wave *self, uint32_t baud) {
    static max_align_t memory[256];
    const size_t size = lumisniff_decoder_size(LUMISNIFF_LUMIBUS);
    void *decoder_memory = malloc(size);
    lumisniff_decoder *decoder = NULL;
    lumisniff_line *line = NULL;
    const lumisniff_config config = {.wants = LUMISNIFF_WANT_FINDINGS};
    const lumisniff_line_config wires = {.pins = LUMISNIFF_BIT(RX), .baud = baud};
    cr_assert_eq(lumisniff_decoder_init(&decoder, decoder_memory, size, &config), LUMI_OK);
    cr_assert_eq(lumisniff_line_init(&line, memory, sizeof memory, &wires), LUMI_OK);
    unsigned count = 0;
    lumisniff_line_put(line, self->edges, self->count);
    for (int turn = 0; turn < 2; turn++) {
        for (const lumisniff_symbol *symbol; (symbol = lumisniff_line_take(line)) != NULL;) {
            lumisniff_decoder_put(decoder, symbol);
            for (const lumisniff_record *next; (next = lumisniff_decoder_take(decoder)) != NULL;) {
                if (strcmp(next->finding_info->code, "break-timing") == 0) {
                    last = *next;
                    count++;
                }
            }
        }
        lumisniff_line_end(line, (lumisniff_ns)self->now);
    }
    free(decoder_memory);
    wave_free(self);
    return count;
}

Test(null_break, is_found_with_its_place_and_length) {
    wave self = idle();
    SEND(&self, WRITE "\x00\x55" WRITE);
    cr_assert_eq(found_in(&self, 0), 1);
    cr_expect(last.finding.kind == LUMISNIFF_BREAK_IS_BYTE && last.finding.value == 9000 &&
              last.finding.level == LUMI_LEVEL_ERROR);
    cr_expect(last.time == 180000 && last.end == 199500 && last.offset == 8 && last.size == 2);
}

Test(null_break, is_not_repeated_without_end) {
    wave self = idle();
    for (int i = 0; i < 15; i++) {
        SEND(&self, "\x00\x55" WRITE);
    }
    cr_expect_eq(found_in(&self, 0), LUMISNIFF_LINE_REPEATS);
}

Test(null_break, counts_at_the_end_only_after_a_quiet_line) {
    for (unsigned is_quiet = 0; is_quiet < 2; is_quiet++) {
        wave self = idle();
        SEND(&self, "\x00\x55");
        self.now += is_quiet * 50000;
        cr_expect_eq(found_in(&self, 1000000), is_quiet);
    }
}

Test(null_break, counts_behind_noise_only_after_a_pause) {
    for (unsigned pauses = 0; pauses < 2; pauses++) {
        wave self = idle();
        SEND(&self, "\x82\x55\x26\x1f\x2f\x3f");
        self.now += pauses * 50000;
        SEND(&self, "\x00\x55" WRITE);
        cr_expect_eq(found_in(&self, 0), pauses);
    }
}

Test(null_break, a_zero_that_is_slow_enough_is_a_break) {
    wave self = idle();
    wave_uart(&self, RX, 20000, "\x00\x55" WRITE, 10);
    cr_expect_eq(found_in(&self, 50000), 0);
}

Test(null_break, a_response_of_device_0x15_is_none_whole_or_cut) {
    for (unsigned value = 0; value < 256; value++) {
        wave self = idle();
        const uint8_t response[] = {0x00, 0x55, (uint8_t)value};
        send_with_crc(&self, response, sizeof response);
        for (int is_whole = 1; is_whole >= 0; is_whole--) {
            send_with_crc(&self, "\xc0\x55\x26", 3);
            if (is_whole) {
                send_with_crc(&self, response, sizeof response);
            } else {
                SEND(&self, "\x00\x55");
            }
        }
        self.now += 100000;
        cr_expect_eq(found_in(&self, 1000000), 0, "for %02x", value);
    }
}

Test(null_break, data_are_none_wherever_the_capture_cuts_their_frame) {
    test_random random = {5};
    for (int round = 0; round < 600; round++) {
        uint8_t frame[16] = {0x87, 0x55, 0x26};
        random_fill(&random, frame + 3, 8);
        memcpy(frame + 3 + random_below(&random, 4), "\x00\x55\x00\x55", 2U << round % 2);
        const size_t size = 13;
        reference_seal(frame, size);
        const size_t cut = random_below(&random, (uint32_t)size);
        wave self = idle();
        wave_uart(&self, RX, 1000, frame + cut, size - cut);
        wave_uart(&self, RX, 1000, frame, size);
        wave_uart(&self, RX, 1000, frame, cut);
        self.now += 100000;
        cr_expect_eq(found_in(&self, 1000000), 0, "in round %d", round);
    }
}

Test(null_break, only_a_waveform_can_tell) {
    static const char bytes[] = "echo 00 55 82 55 26 1f 2f 3f 74 80";
    const shell_result text = shell("%s | lumiwire check --bus lumibus -", bytes);
    cr_expect(text.status == 0 && strstr(text.out, "break-timing") == NULL, "%s", text.out);
    const shell_result drawn = shell("%s | lumiwire convert --bus lumibus --to vcd - |"
                                     "lumiwire check --bus lumibus -",
                                     bytes);
    cr_expect(drawn.status == 1 && strstr(drawn.out, "low for 9.000 us") != NULL, "%s", drawn.out);
}
