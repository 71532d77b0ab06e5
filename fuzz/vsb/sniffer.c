// Any split gives the same events, every transfer is accounted for, and what is reported as sound
// is what was sent.
#include <fuzz/vsb/traffic.h>

#include <test/support/chips.h>
#include <vsb/sniffer.h>

typedef struct listeners {
    vsb_sniffer whole, split;
    fuzz_transfer sent[VSB_SNIFFER_HELD];
    uint32_t count;    ///< Transfers sent.
    uint32_t current;  ///< The one that is being reported,
    size_t offset;     ///< and how many of its bytes have been.
    uint32_t finished; ///< Transfers reported in full.
    uint32_t excused;  ///< Those that may give fewer events: answers, as a chip may not be asked.
    uint16_t length;   ///< Of the last event. It changes only by a revision.
} listeners;

static void account(listeners *self, const vsb_event *event) {
    REQUIRE(event->transfer >= self->current && event->transfer < self->count);
    REQUIRE(self->length == 0 ||
            self->length == (event->former_length != 0 ? event->former_length : event->length));
    self->length = event->length;
    if (event->former_length != 0) {
        REQUIRE(event->status == LUMI_ERROR_LENGTH && event->size == 0);
        return;
    }
    const fuzz_transfer *sent = &self->sent[event->transfer % VSB_SNIFFER_HELD];
    self->offset = event->transfer == self->current ? self->offset : 0;
    self->current = event->transfer;
    REQUIRE(event->clocks == sent->size * 8 + sent->odd_clocks);
    if (event->status != LUMI_OK) {
        REQUIRE(memcmp(event->data, &sent->bytes[self->offset], event->size) == 0);
        self->offset += event->size;
        self->finished += event->status != LUMI_ERROR_HEADER || event->device == 1 ||
                          vsb_frame_size(event->command) == 0;
        return;
    }
    REQUIRE(event->device >= 1 && event->device <= event->length && sent->odd_clocks == 0);
    if (event->type == VSB_RESPONSE) {
        REQUIRE(sent->size == (size_t)event->length * VSB_WORD_SIZE);
        REQUIRE((event->data != NULL) == (sent->returned || event->on_di));
        return;
    }
    REQUIRE(sent->bytes[self->offset++] == event->command);
    REQUIRE(event->size == 0 || memcmp(event->data, &sent->bytes[self->offset], event->size) == 0);
    self->offset += event->size;
    REQUIRE((event->device == 1) == (self->offset == sent->size));
    self->finished += event->device == 1;
}

static void compare(listeners *self) {
    vsb_event one, other;
    while (vsb_sniffer_take(&self->whole, &one)) {
        REQUIRE(vsb_sniffer_take(&self->split, &other));
        REQUIRE(one.status == other.status && one.type == other.type && one.size == other.size);
        REQUIRE(one.device == other.device && one.command == other.command);
        REQUIRE(one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
        account(self, &one);
    }
    REQUIRE(!vsb_sniffer_take(&self->split, &other));
}

static void send(listeners *self, const fuzz_transfer *transfer) {
    const size_t returned = transfer->returned ? transfer->size : 0;
    vsb_sniffer_feed(&self->whole, transfer->bytes, transfer->size);
    vsb_sniffer_feed_returned(&self->whole, transfer->bytes, returned);
    for (size_t i = 0; i < transfer->size; i++) {
        vsb_sniffer_feed_returned(&self->split, &transfer->bytes[i], i < returned);
        vsb_sniffer_feed(&self->split, &transfer->bytes[i], 1);
    }
    if (transfer->size != 0 || transfer->odd_clocks != 0) {
        self->sent[self->count++ % VSB_SNIFFER_HELD] = *transfer;
        self->excused += transfer->odd_clocks == 0 && transfer->size % VSB_WORD_SIZE == 0;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static listeners self;
    fuzz_input input = {data, size};
    const uint16_t length = 1 + fuzz_byte(&input) % FUZZ_LONGEST;
    vsb_sniffer_config config = {.longest = FUZZ_LONGEST};
    config.length = fuzz_bool(&input) ? length : 0;
    const size_t kind = fuzz_byte(&input) % (chips_on(LUMISNIFF_VSB) + 1);
    config.chip = kind != 0 ? lumisniff_vsb_chip(chip_on(LUMISNIFF_VSB, kind - 1)) : NULL;
    config.wiring.spi = fuzz_bool(&input);
    config.wiring.di_farthest_first = fuzz_bool(&input);
    const uint8_t room = fuzz_byte(&input);
    config.memory_size = VSB_SNIFFER_MEMORY(FUZZ_LONGEST, room % 10U);
    config.patient = (room & 0x80) != 0;
    config.answers_on_di = (room & 0x40) != 0;
    uint8_t *memory = config.memory = malloc(config.memory_size);
    memset(&self, 0, sizeof self);
    const bool ready = vsb_sniffer_init(&self.whole, &config) == LUMI_OK;
    config.memory = malloc(config.memory_size);
    REQUIRE(ready == (vsb_sniffer_init(&self.split, &config) == LUMI_OK));
    while (ready && input.size != 0) {
        fuzz_transfer transfer = fuzz_next_transfer(&input, length);
        const bool unlatched = input.size == 0 && size % 2 != 0 && transfer.odd_clocks == 0;
        send(&self, &transfer);
        if (!unlatched) {
            vsb_sniffer_latch(&self.whole, transfer.odd_clocks, transfer.maybe_cut);
            vsb_sniffer_latch(&self.split, transfer.odd_clocks, transfer.maybe_cut);
        }
        compare(&self);
        if (input.size % 16 == 0) {
            (input.size == 0 ? vsb_sniffer_end : vsb_sniffer_quiet)(&self.whole);
            (input.size == 0 ? vsb_sniffer_end : vsb_sniffer_quiet)(&self.split);
            compare(&self);
        }
    }
    const uint32_t accounted = self.finished + self.whole.errors.skipped;
    REQUIRE(accounted <= self.count && accounted + self.excused >= self.count);
    free(memory);
    free(config.memory);
    return 0;
}
