#include <test/support/logic2.h>

#include <test/support/require.h>

#include <stdlib.h>
#include <string.h>

static void reserve(logic2_file *self, size_t size) {
    self->bytes = realloc(self->bytes, self->size + size);
    REQUIRE(self->bytes != NULL);
}

static void add(logic2_file *self, uint64_t value, size_t size) {
    for (size_t i = 0; i < size; i++) {
        self->bytes[self->size++] = (uint8_t)(value >> 8 * i);
    }
}

static void add_double(logic2_file *self, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    add(self, bits, 8);
}

logic2_file logic2_file_start(uint32_t version, uint32_t type, uint64_t parts) {
    logic2_file self = {.version = version};
    reserve(&self, 24);
    for (const char *next = "<SALEAE>"; *next != '\0'; next++) {
        add(&self, (uint8_t)*next, 1);
    }
    add(&self, version, 4);
    add(&self, type, 4);
    add(&self, parts, version > 0 ? 8 : 0);
    return self;
}

void logic2_file_add_bits(logic2_file *self, double begin, double rate_hz, const uint8_t *samples,
                          size_t count, unsigned bit) {
    size_t transitions = 0;
    for (size_t i = 1; i < count; i++) {
        transitions += (samples[i] ^ samples[i - 1]) >> bit & 1;
    }
    reserve(self, 36 + 8 * transitions);
    add(self, samples[0] >> bit & 1, 4);
    if (self->version > 0) {
        add_double(self, rate_hz);
    }
    add_double(self, begin);
    add_double(self, begin + (double)count / rate_hz);
    add(self, transitions, 8);
    for (size_t i = 1; i < count; i++) {
        if (((samples[i] ^ samples[i - 1]) >> bit & 1) != 0) {
            add_double(self, begin + (double)i / rate_hz);
        }
    }
}

void logic2_file_add_volts(logic2_file *self, double begin, double rate_hz, const float *volts,
                           size_t count) {
    reserve(self, 40 + 4 * count);
    add_double(self, begin);
    if (self->version > 0) {
        add_double(self, begin + 1); // The trigger.
        add_double(self, 2 * rate_hz);
    } else {
        add(self, (uint64_t)(2 * rate_hz), 8);
    }
    add(self, 2, 8);
    add(self, count, 8);
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &volts[i], sizeof bits);
        add(self, bits, 4);
    }
}
