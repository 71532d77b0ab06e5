#include <test/support/i2cmap_sound.h>

#include <string.h>

#include <test/support/require.h>

typedef struct hearing {
    const i2cmap_recording *recording;
    bool timed;
    bool is_whole;
    bool for_the_chip; ///< Some transfer was.
    uint8_t answered[0x80];
    const char *unsound;
} hearing;

static lumisniff_decoder *decoder;
static size_t decoder_size;

static hearing begin(const i2cmap_recording *recording, bool timed) {
    static void *memory;
    if (memory == NULL) {
        memory = malloc(decoder_size = lumisniff_decoder_size(LUMISNIFF_I2C));
    }
    const lumisniff_config config = {
        .bus = LUMISNIFF_I2C, .wants = LUMISNIFF_WANT_FINDINGS, .chip = recording->chip};
    REQUIRE(lumisniff_decoder_init(&decoder, memory, decoder_size, &config) == LUMI_OK);
    return (hearing){.recording = recording, .timed = timed};
}

static bool is_allowed(const hearing *self, const lumisniff_record *record) {
    const char *code = record->finding_info->code;
    if (strcmp(code, "no-response") == 0) {
        return !self->answered[record->device];
    }
    if (strcmp(code, "no-traffic") == 0) {
        return !self->for_the_chip;
    }
    return record->finding.cut != LUMI_CUT_NONE && record->finding.level == LUMI_LEVEL_WARNING &&
           !self->is_whole;
}

static void put(hearing *self, lumisniff_symbol symbol, lumisniff_ns time) {
    symbol.time = symbol.end = self->timed ? time : LUMISNIFF_NO_TIME;
    lumisniff_decoder_put(decoder, &symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        if (!is_allowed(self, record)) {
            self->unsound = record->finding_info->code;
        }
    }
}

static void put_message(hearing *self, const recorded_transfer *transfer, bool read) {
    const size_t size = read ? transfer->read_size : transfer->write_size;
    put(self,
        (lumisniff_symbol){.kind = LUMISNIFF_ADDRESS,
                           .value = (uint8_t)(transfer->device * 2 + read)},
        read ? transfer->end : transfer->time);
    if (!transfer->answered) {
        put(self, (lumisniff_symbol){.kind = LUMISNIFF_NACK}, transfer->end);
    } else if (size != 0) {
        put(self,
            (lumisniff_symbol){.kind = LUMISNIFF_BYTES,
                               .bytes = &transfer->bytes[read ? transfer->write_size : 0],
                               .size = size},
            transfer->end);
    }
}

static void put_transfer(hearing *self, size_t index) {
    const recorded_transfer *transfer = &self->recording->transfers[index];
    self->answered[transfer->device] |= transfer->answered;
    self->for_the_chip |=
        transfer->answered && transfer->write_size != 0 &&
        i2cmap_chip_has_device(lumisniff_i2cmap_chip(self->recording->chip), transfer->device);
    put_message(self, transfer, false);
    if (transfer->read_size != 0) {
        put_message(self, transfer, true);
    }
    put(self, (lumisniff_symbol){.kind = LUMISNIFF_STOP}, transfer->end);
}

/// The capture goes on for as long as it can without the next transfer.
static void put_end(hearing *self, size_t first, size_t end) {
    const i2cmap_recording *all = self->recording;
    self->is_whole = first == 0 && end == all->count;
    put(self, (lumisniff_symbol){.kind = LUMISNIFF_END},
        end < all->count ? all->transfers[end].time : all->end);
}

const char *unsound_finding(const i2cmap_recording *recording, size_t first, size_t end,
                            bool timed) {
    hearing heard = begin(recording, timed);
    for (size_t i = first; i < end; i++) {
        put_transfer(&heard, i);
    }
    put_end(&heard, first, end);
    return heard.unsound;
}

const char *unsound_ending(const i2cmap_recording *recording, bool timed, size_t *end) {
    hearing heard = begin(recording, timed);
    void *copy = malloc(decoder_size);
    for (*end = 0; *end < recording->count && heard.unsound == NULL;) {
        put_transfer(&heard, (*end)++);
        memcpy(copy, decoder, decoder_size);
        put_end(&heard, 0, *end);
        memcpy(decoder, copy, decoder_size);
    }
    free(copy);
    return heard.unsound;
}
