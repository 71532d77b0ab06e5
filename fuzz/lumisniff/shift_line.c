/// Any edges give the same symbols in any split, and those of a plain reference.
#include <fuzz/lumisniff/line_edges.h>

#define DO LUMISNIFF_BIT(LUMISNIFF_PIN_DO)

static void reference(const lumisniff_line_config *config, const line_edges *edges,
                      lumi_text *text) {
    const bool is_inverted = (config->inverted & LUMISNIFF_BIT(LUMISNIFF_PIN_LAT)) != 0;
    unsigned clocks = 0;
    unsigned in = 0;
    unsigned out = 0;
    bool has_out = false;
    for (size_t i = 1; i < edges->count; i++) {
        const lumisniff_edge *edge = &edges->at[i];
        const bool lat = is_high(edge, LUMISNIFF_PIN_LAT) != is_inverted;
        const bool latches = lat && is_high(edge - 1, LUMISNIFF_PIN_LAT) == is_inverted;
        if (is_high(edge, LUMISNIFF_PIN_CLK) != config->falling_edge &&
            is_high(edge - 1, LUMISNIFF_PIN_CLK) == config->falling_edge &&
            (config->bus == LUMISNIFF_VSB || !lat || (latches && clocks % 8 != 0))) {
            has_out = clocks > 0 ? has_out : (config->pins & ~edge->floating & DO) != 0;
            in = (in << 1 | is_high(edge, LUMISNIFF_PIN_DI)) & 0xFF;
            out = (out << 1 | is_high(edge, LUMISNIFF_PIN_DO)) & 0xFF;
            if (++clocks % 8 == 0) {
                add_byte(text, "", in);
            }
            if (clocks % 8 == 0 && has_out) {
                add_byte(text, "/", out);
            }
        }
        if (latches && clocks > 0) {
            add_word(text, "LATCH");
            add_word(text, clocks % 8 != 0 ? (char[]){'+', (char)('0' + clocks % 8), 0} : "");
            clocks = 0;
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static line_edges edges;
    static char chars[8192];
    fuzz_input input = {data, size};
    const uint8_t setting = fuzz_byte(&input);
    const lumisniff_line_config config = {.bus = setting & 1 ? LUMISNIFF_SPI : LUMISNIFF_VSB,
                                          .pins = (uint8_t)(setting | ~DO),
                                          .falling_edge = (setting & 2) != 0,
                                          .edge_is_known = (setting & 4) != 0,
                                          .inverted = setting & 8 ? 0xFF : 0,
                                          .resolution_ns = setting & 0x30,
                                          .max_clock_hz = fuzz_byte(&input) * 200000U};
    read_edges(&input, &edges);
    lumi_text wanted;
    lumi_text_init(&wanted, chars, sizeof chars);
    reference(&config, &edges, &wanted);
    REQUIRE(matches(line_trace(&config, edges.at, edges.count, edges.end), chars));
    feed_live(&config, &edges);
    return 0;
}
