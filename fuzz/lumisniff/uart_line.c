/// Any edges give the same ordered symbols in any split, and legal traffic is read right.
#include <fuzz/lumisniff/line_edges.h>

#define BOTH (LUMISNIFF_BIT(LUMISNIFF_PIN_RX) | LUMISNIFF_BIT(LUMISNIFF_PIN_TX))

static void any_edges(fuzz_input *input) {
    static line_edges edges;
    const uint8_t wires = fuzz_byte(input);
    lumisniff_line_config config = {.pins = wires & BOTH, .inverted = wires >> 6};
    config.resolution_ns = fuzz_byte(input) * 16U;
    config.baud = fuzz_bool(input) ? fuzz_u32(input) >> 6 : 0;
    static max_align_t memory[256];
    lumisniff_line *line = NULL;
    if (lumisniff_line_init(&line, memory, sizeof memory, &config) == LUMI_OK) {
        read_edges(input, &edges);
        (void)line_trace(&config, edges.at, edges.count, edges.end);
        feed_live(&config, &edges);
    }
}

/// Resets at any legal rate, each followed by bytes on either pin, at five samples a bit or more.
static void legal_traffic(fuzz_input *input) {
    static char chars[32768];
    lumi_text wanted;
    lumi_text_init(&wanted, chars, sizeof chars);
    wave self = wave_start(200 - fuzz_byte(input) / 2.0, BOTH);
    self.now = 1000;
    double bit = 0;
    while (input->size > 0 && self.count < 4000) {
        const uint8_t step = fuzz_byte(input);
        const uint8_t value = fuzz_byte(input);
        if (bit == 0 || step >= 0xF0) {
            bit = 1000 + value * 35.0;
            wave_reset(&self, 150000 + step * step * 150.0, 2000 + fuzz_byte(input) * 384.0, bit);
            add_word(&wanted, "BREAK 55");
        } else {
            const double error = (step % 3 - 1) * 0.01;
            wave_uart(&self, step % 2 ? LUMISNIFF_PIN_TX : LUMISNIFF_PIN_RX, bit * (1 + error),
                      &value, 1);
            add_byte(&wanted, "", value);
            self.now += step < 0x80 ? 0 : (step - 0x80) * bit / 8;
        }
    }
    REQUIRE(strcmp(wave_trace(&self, (lumisniff_line_config){.pins = BOTH}, 0), chars) == 0);
    wave_free(&self);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    (fuzz_bool(&input) ? legal_traffic : any_edges)(&input);
    return 0;
}
