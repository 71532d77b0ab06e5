/// Reads a fuzzer's input as I2C symbols, with short cuts past the key.
#ifndef FUZZ_I2CMAP_TRAFFIC_H
#define FUZZ_I2CMAP_TRAFFIC_H

#include <fuzz/fuzz.h>
#include <i2cmap/internal/leds.h>
#include <lumisniff/symbol.h>

typedef void traffic_handler(const lumisniff_symbol *symbol);

typedef struct traffic {
    const i2cmap_chip *chip;
    traffic_handler *handle;
    bool bytewise;
    lumisniff_ns time; ///< Or LUMISNIFF_NO_TIME throughout.
} traffic;

static inline void traffic_mark(const traffic *self, lumisniff_symbol_kind kind, unsigned value) {
    self->handle(&(lumisniff_symbol){
        .kind = kind, .time = self->time, .end = self->time, .value = (uint8_t)value});
}

static inline void traffic_bytes(const traffic *self, const uint8_t *bytes, size_t size) {
    const size_t step = self->bytewise ? 1 : size;
    for (size_t at = 0; at < size; at += step) {
        self->handle(&(lumisniff_symbol){.kind = LUMISNIFF_BYTES,
                                         .time = self->time,
                                         .end = self->time,
                                         .bytes = &bytes[at],
                                         .size = step});
    }
}

static inline void traffic_write(const traffic *self, unsigned reg, uint8_t value) {
    traffic_mark(self, LUMISNIFF_ADDRESS, self->chip->first_device * 2U);
    traffic_bytes(self, (const uint8_t[]){(uint8_t)reg, value}, 2);
    traffic_mark(self, LUMISNIFF_STOP, 0);
}

static inline void traffic_select(const traffic *self, unsigned page) {
    if (self->chip->key != 0) {
        traffic_write(self, self->chip->lock_register, self->chip->key);
    }
    traffic_write(self, self->chip->page_register, (uint8_t)page);
}

/// Reads or writes a register that the chip has.
static inline void traffic_access(const traffic *self, fuzz_input *input, bool read) {
    const lumi_registers *run = &self->chip->map.runs[fuzz_byte(input) % self->chip->map.run_count];
    const uint8_t reg = (uint8_t)(run->address + fuzz_byte(input) % run->count);
    traffic_select(self, run->address >> 8U);
    if (read) {
        traffic_mark(self, LUMISNIFF_ADDRESS, self->chip->first_device * 2U);
        traffic_bytes(self, &reg, 1);
        traffic_mark(self, LUMISNIFF_ADDRESS, self->chip->first_device * 2U + 1);
        traffic_bytes(self, &reg, 1);
    } else {
        traffic_write(self, reg, fuzz_byte(input));
    }
}

/// All that it takes to make the first LED of a matrix breathe, or to test it.
static inline void traffic_start_up(const traffic *self, fuzz_input *input, unsigned choice) {
    const unsigned mode = 1 + choice % 3;
    traffic_select(self, 0);
    traffic_write(self, I2CMAP_LED_ON, 0xFF);
    traffic_write(self, I2CMAP_INT_MASK, fuzz_byte(input));
    traffic_select(self, 2);
    traffic_write(self, I2CMAP_MODE, (uint8_t)mode);
    traffic_select(self, 3);
    traffic_write(self, I2CMAP_CURRENT, choice < 8 ? 1 : 0xFF);
    for (unsigned n = 1; n <= 4; n++) {
        traffic_write(self, I2CMAP_ABM_CTRL(mode, n), fuzz_byte(input));
    }
    traffic_write(self, I2CMAP_CONFIG, 0x07 ^ fuzz_byte(input));
    traffic_write(self, I2CMAP_TIME_UPDATE, 0);
}

static inline void traffic_set(const traffic *self, unsigned address, uint8_t value) {
    traffic_select(self, address >> 8);
    traffic_write(self, address, value);
}

/// Lights the first LED of any of the library's chips, and gives its other settings any values.
static inline void traffic_light(const traffic *self, fuzz_input *input, unsigned choice) {
    const i2cmap_family *family = i2cmap_family_of(self->chip);
    const unsigned cell = family->frames != NULL ? choice % 8 * family->page_cells : 0;
    for (i2cmap_series series = 0; series < SERIES_COUNT; series++) {
        if (i2cmap_has_series(family, series)) {
            traffic_set(self, i2cmap_cell_address(family, series, cell), 0xFF);
        }
    }
    traffic_select(self, family->config >> 8U);
    for (unsigned reg = 0; reg < choice; reg++) {
        traffic_write(self, reg, fuzz_byte(input));
    }
    traffic_write(self, family->config, family->wake | fuzz_byte(input));
}

static inline void traffic_play(traffic self, fuzz_input input) {
    while (input.size != 0) {
        const unsigned command = fuzz_byte(&input);
        const unsigned argument = command / 16;
        uint8_t bytes[255];
        switch (command % 16) {
        case 0:
            traffic_mark(&self, LUMISNIFF_ADDRESS, self.chip->first_device * 2U + argument % 2);
            break;
        case 1:
            traffic_mark(&self, LUMISNIFF_ADDRESS, fuzz_byte(&input));
            break;
        case 2:
            fuzz_fill(&input, bytes, argument);
            traffic_bytes(&self, bytes, argument);
            break;
        case 3:
            for (size_t i = 0, byte = fuzz_byte(&input); i < sizeof bytes; i++) {
                bytes[i] = (uint8_t)byte;
            }
            traffic_bytes(&self, bytes, (size_t)argument * 17);
            break;
        case 4:
            traffic_mark(&self, LUMISNIFF_NACK, 0);
            break;
        case 5:
            traffic_mark(&self, LUMISNIFF_STOP, 0);
            break;
        case 6:
            traffic_select(&self, argument);
            break;
        case 7:
        case 8:
            self.time += self.time != LUMISNIFF_NO_TIME ? INT64_C(1000) << 2 * argument : 0;
            traffic_mark(&self, LUMISNIFF_IDLE, 0);
            break;
        case 14:
            if (self.chip->matrix_ != NULL) {
                traffic_light(&self, &input, argument);
            }
            break;
        case 15:
            traffic_start_up(&self, &input, argument);
            break;
        default:
            traffic_access(&self, &input, command % 16 < 11);
            break;
        }
    }
    traffic_mark(&self, LUMISNIFF_END, 0);
}

/// FNV-1a, to compare two runs.
static inline void traffic_digest(uint64_t *digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *digest = (*digest ^ ((const uint8_t *)data)[i]) * 0x100000001B3U;
    }
}

#endif
