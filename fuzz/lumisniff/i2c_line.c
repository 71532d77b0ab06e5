/// Any edges give the same symbols in any split, and those of a plain reference.
#include <fuzz/lumisniff/line_edges.h>

static void reference(const line_edges *edges, lumi_text *text) {
    int bits = -1; // Since the start.
    unsigned word = 0;
    bool is_free = false;
    bool is_open = false;
    bool is_read = false;
    for (size_t i = 1; i < edges->count; i++) {
        const bool scl = is_high(&edges->at[i], LUMISNIFF_PIN_SCL);
        const bool sda = is_high(&edges->at[i], LUMISNIFF_PIN_SDA);
        const bool had_scl = is_high(&edges->at[i - 1], LUMISNIFF_PIN_SCL);
        const bool had_sda = is_high(&edges->at[i - 1], LUMISNIFF_PIN_SDA);
        if (had_scl && had_sda && !sda && (scl || is_free)) {
            bits = 0;
            is_free = false;
        } else if (had_scl && scl && !had_sda && sda) {
            add_word(text, is_open ? "STOP" : "");
            bits = -1;
            is_free = true;
            is_open = false;
        } else if (!had_scl && scl && bits >= 0) {
            word = (word << 1 | sda) & 0x1FF;
            if (++bits == 9) {
                is_open = true;
                is_read = (word & 2) != 0;
                add_byte(text, is_read ? "r@" : "w@", word >> 2);
                add_word(text, sda ? "NACK" : "");
            } else if (bits % 9 == 0) {
                add_byte(text, "", word >> 1);
                add_word(text, sda && !is_read ? "NACK" : "");
            }
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static line_edges edges;
    static char chars[8192];
    fuzz_input input = {data, size};
    const lumisniff_line_config config = {
        .bus = LUMISNIFF_I2C, .pins = 0xFF, .max_clock_hz = fuzz_byte(&input) * 10000U};
    read_edges(&input, &edges);
    lumi_text wanted;
    lumi_text_init(&wanted, chars, sizeof chars);
    reference(&edges, &wanted);
    REQUIRE(matches(line_trace(&config, edges.at, edges.count, edges.end), chars));
    feed_live(&config, &edges);
    return 0;
}
