#include <test/support/wave.h>

#include <lumicore/text.h>
#include <test/support/require.h>

#include <string.h>

#define LONGEST_TRACE (1024 * 1024)

static lumisniff_ns first_sample_from(const wave *self, double time) {
    const lumisniff_ns before = (lumisniff_ns)(time / self->sample_ns);
    return before + ((double)before * self->sample_ns < time - 1e-6);
}

static void add_edge(wave *self, lumisniff_ns sample, unsigned high) {
    if (self->count == self->capacity) {
        self->capacity = 2 * self->capacity + 64;
        lumisniff_edge *grown = realloc(self->edges, self->capacity * sizeof *self->edges);
        REQUIRE(grown != NULL);
        self->edges = grown;
    }
    self->edges[self->count++] = (lumisniff_edge){.time = sample, .high = (uint8_t)high};
}

wave wave_start(double sample_ns, unsigned high) {
    wave self = {.sample_ns = sample_ns};
    add_edge(&self, 0, high);
    return self;
}

void wave_free(wave *self) {
    free(self->edges);
}

void wave_hold(wave *self, lumisniff_pin pin, bool is_high, double ns) {
    lumisniff_edge *last = &self->edges[self->count - 1];
    const unsigned high = (last->high & ~LUMISNIFF_BIT(pin)) | (is_high ? LUMISNIFF_BIT(pin) : 0);
    const lumisniff_ns sample = first_sample_from(self, self->now);
    if (sample == last->time) {
        last->high = (uint8_t)high;
    } else if (high != last->high) {
        add_edge(self, sample, high);
    }
    self->now += ns;
}

void wave_uart(wave *self, lumisniff_pin pin, double bit_ns, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        wave_hold(self, pin, false, bit_ns);
        for (int bit = 0; bit < 8; bit++) {
            wave_hold(self, pin, ((const uint8_t *)bytes)[i] >> bit & 1, bit_ns);
        }
        wave_hold(self, pin, true, bit_ns);
    }
}

void wave_reset(wave *self, double break_ns, double delimiter_ns, double bit_ns) {
    wave_hold(self, LUMISNIFF_PIN_RX, false, break_ns);
    wave_hold(self, LUMISNIFF_PIN_RX, true, delimiter_ns);
    wave_uart(self, LUMISNIFF_PIN_RX, bit_ns, "\x55", 1);
}

void wave_shift(wave *self, double bit_ns, uint8_t in, uint8_t out, unsigned count) {
    for (unsigned bit = 0; bit < count; bit++) {
        wave_hold(self, LUMISNIFF_PIN_DI, in << bit & 0x80, 0);
        wave_hold(self, LUMISNIFF_PIN_DO, out << bit & 0x80, bit_ns * 0.4);
        wave_hold(self, LUMISNIFF_PIN_CLK, true, bit_ns * 0.5);
        wave_hold(self, LUMISNIFF_PIN_CLK, false, bit_ns * 0.1);
    }
}

void wave_i2c_start(wave *self, double bit_ns) {
    wave_hold(self, LUMISNIFF_PIN_SDA, true, bit_ns * 0.4);
    wave_hold(self, LUMISNIFF_PIN_SCL, true, bit_ns * 0.5);
    wave_hold(self, LUMISNIFF_PIN_SDA, false, bit_ns * 0.5);
    wave_hold(self, LUMISNIFF_PIN_SCL, false, bit_ns * 0.1);
}

void wave_i2c_bit(wave *self, double bit_ns, bool is_high) {
    wave_hold(self, LUMISNIFF_PIN_SDA, is_high, bit_ns * 0.4);
    wave_hold(self, LUMISNIFF_PIN_SCL, true, bit_ns * 0.5);
    wave_hold(self, LUMISNIFF_PIN_SCL, false, bit_ns * 0.1);
}

void wave_i2c_byte(wave *self, double bit_ns, uint8_t byte, bool is_acknowledged) {
    for (int bit = 7; bit >= 0; bit--) {
        wave_i2c_bit(self, bit_ns, byte >> bit & 1);
    }
    wave_i2c_bit(self, bit_ns, !is_acknowledged);
}

void wave_i2c_stop(wave *self, double bit_ns) {
    wave_hold(self, LUMISNIFF_PIN_SDA, false, bit_ns * 0.4);
    wave_hold(self, LUMISNIFF_PIN_SCL, true, bit_ns * 0.5);
    wave_hold(self, LUMISNIFF_PIN_SDA, true, bit_ns);
}

uint8_t *wave_samples(const wave *self, size_t *count) {
    *count = (size_t)first_sample_from(self, self->now) + 1;
    uint8_t *samples = malloc(*count);
    REQUIRE(samples != NULL);
    for (size_t i = 0; i < self->count; i++) {
        const size_t start = (size_t)self->edges[i].time;
        const size_t end = i + 1 < self->count ? (size_t)self->edges[i + 1].time : *count;
        memset(samples + start, self->edges[i].high, end - start);
    }
    return samples;
}

const char *wave_trace(const wave *self, lumisniff_line_config config, double from_ns) {
    const lumisniff_ns from = first_sample_from(self, from_ns);
    lumisniff_edge *edges = malloc(self->count * sizeof *edges);
    size_t count = 0;
    REQUIRE(edges != NULL);
    for (size_t i = 0; i < self->count; i++) {
        const lumisniff_ns sample = self->edges[i].time > from ? self->edges[i].time : from;
        count = sample == from ? 0 : count;
        edges[count++] = (lumisniff_edge){.time = (lumisniff_ns)((double)sample * self->sample_ns),
                                          .high = self->edges[i].high};
    }
    config.resolution_ns = (uint32_t)(self->sample_ns + 0.999);
    const double end = (double)(first_sample_from(self, self->now) + 1) * self->sample_ns;
    const char *trace = line_trace(&config, edges, count, (lumisniff_ns)end);
    free(edges);
    return trace;
}

typedef struct tracer {
    lumi_text text;
    lumisniff_ns time;
    uint64_t hash; ///< Of all times.
    bool has_ended;
} tracer;

static void spell(lumi_text *text, const lumisniff_symbol *symbol) {
    static const char *const names[] = {"", "BREAK", "/", "LATCH", "", "NACK", "STOP", "IDLE", "<"};
    lumi_text_add(text, text->length > 0 ? " " : "");
    lumi_text_add(text, names[symbol->kind]);
    if (symbol->kind == LUMISNIFF_BYTES || symbol->kind == LUMISNIFF_RETURNED) {
        REQUIRE(symbol->size == 1);
        lumi_text_add_bytes(text, symbol->bytes, 1, '\0');
    } else if (symbol->kind == LUMISNIFF_ADDRESS) {
        lumi_text_add(text, (symbol->value & 1) != 0 ? "r@" : "w@");
        lumi_text_add_bytes(text, &(uint8_t){symbol->value >> 1}, 1, '\0');
    } else if (symbol->kind == LUMISNIFF_LATCH) {
        REQUIRE(symbol->value < 8);
        lumi_text_add(text, symbol->value > 0 ? (char[]){'+', (char)('0' + symbol->value), 0} : "");
        lumi_text_add(text, symbol->maybe_cut ? "?" : "");
    } else if (symbol->kind == LUMISNIFF_LINE_FINDING) {
        lumi_text_add(text, symbol->finding_info->code);
        lumi_text_add_char(text, ' ');
        lumi_text_add_number(text, symbol->finding->value);
        lumi_text_add_char(text, '>');
    }
}

static void drain(tracer *self, lumisniff_line *line) {
    for (const lumisniff_symbol *symbol; (symbol = lumisniff_line_take(line)) != NULL;) {
        REQUIRE(!self->has_ended && symbol->time >= self->time && symbol->end >= symbol->time);
        REQUIRE(symbol->end <= LUMISNIFF_TIME_LIMIT);
        self->time = symbol->time;
        self->hash = (self->hash * 31 + (uint64_t)symbol->time) * 31 + (uint64_t)symbol->end;
        self->has_ended = symbol->kind == LUMISNIFF_END;
        if (!self->has_ended) {
            spell(&self->text, symbol);
        }
    }
}

const char *line_trace(const lumisniff_line_config *config, const lumisniff_edge *edges,
                       size_t count, lumisniff_ns end) {
    static char chars[2][LONGEST_TRACE];
    tracer tracers[2];
    const size_t size = lumisniff_line_size(config->bus);
    for (size_t run = 0; run < 2; run++) {
        tracer *self = &tracers[run];
        *self = (tracer){.time = -LUMISNIFF_TIME_LIMIT};
        lumi_text_init(&self->text, chars[run], sizeof chars[run]);
        void *memory = malloc(size);
        lumisniff_line *line = NULL;
        REQUIRE(lumisniff_line_init(&line, memory, size, config) == LUMI_OK);
        for (size_t at = 0, turn = 0; at < count; turn++) {
            const size_t piece = run == 0 ? count : turn % 4 < count - at ? turn % 4 : 1;
            lumisniff_line_put(line, edges + at, piece);
            drain(self, line);
            at += piece;
        }
        lumisniff_line_end(line, end);
        drain(self, line);
        REQUIRE(self->has_ended && !self->text.truncated);
        free(memory);
    }
    REQUIRE(strcmp(chars[0], chars[1]) == 0 && tracers[0].hash == tracers[1].hash);
    return chars[0];
}
