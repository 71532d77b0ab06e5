// Bits equal bytes, a refused transfer changes nothing, and a chain answers only when asked.
#include <fuzz/vsb/traffic.h>

#include <test/support/chips.h>
#include <vsb/chain.h>

typedef struct board {
    vsb_device devices[FUZZ_LONGEST];
    vsb_chain chain;
} board;

/// Of what can be seen of a chain. Rows are filled evenly, so a few of their bytes and LEDs do.
static uint64_t digest(const board *self, size_t length) {
    static const uint16_t registers[] = {VSB_FC0,        VSB_FC1,    VSB_SCALING(0),
                                         VSB_PWM(0),     VSB_PWM(1), VSB_OPEN,
                                         VSB_OPEN_SHORT, VSB_SHORT,  VSB_FLAGS};
    uint64_t hash = 0;
    for (const vsb_device *device = self->devices; device < &self->devices[length]; device++) {
        for (size_t i = 0; i < LUMI_COUNT(registers) * VSB_WORD_SIZE; i++) {
            const size_t address = registers[i / VSB_WORD_SIZE] + i % VSB_WORD_SIZE;
            hash = hash * 257 + vsb_device_peek(device, (uint16_t)address);
        }
        for (unsigned led = 0; led <= 100; led += 25) {
            REQUIRE(vsb_device_current(device, led) <= 60000000);
            hash = hash * 257 + vsb_device_current(device, led);
        }
        hash = hash * 257 + vsb_device_fault_pin_low(device);
    }
    return hash;
}

static void disturb(fuzz_input *input, vsb_device *one, vsb_device *other, lumi_us now) {
    const uint8_t choice = fuzz_byte(input);
    vsb_conditions conditions = {.celsius = fuzz_byte(input),
                                 .iset_short = (choice & 1) != 0,
                                 .disabled = (choice & 6) == 6};
    conditions.overloaded_rows = fuzz_byte(input);
    conditions.open[choice >> 3 & 3] = fuzz_u32(input);
    conditions.shorted[choice >> 3 & 3] = ~conditions.open[choice >> 3 & 3];
    for (vsb_device *device = one; device != NULL; device = device == one ? other : NULL) {
        vsb_device_advance(device, now);
        vsb_device_inject(device, &conditions);
        if (choice >= 0xF0) {
            vsb_device_power_cycle(device);
        }
    }
}

static void clock_both(board *by_byte, board *by_bit, const fuzz_transfer *transfer, bool asked) {
    uint8_t returned[sizeof transfer->bytes];
    vsb_chain_feed(&by_byte->chain, transfer->bytes, returned, transfer->size);
    for (size_t clock = 0; clock < 8 * transfer->size; clock++) {
        const unsigned mask = 0x80U >> clock % 8;
        const bool bit =
            vsb_chain_feed_bit(&by_bit->chain, (transfer->bytes[clock / 8] & mask) != 0);
        REQUIRE(bit == ((returned[clock / 8] & mask) != 0) && (asked || !bit));
    }
    for (unsigned i = 0; i < transfer->odd_clocks; i++) {
        REQUIRE(vsb_chain_feed_bit(&by_byte->chain, true) ==
                vsb_chain_feed_bit(&by_bit->chain, true));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const size_t length = 1 + fuzz_byte(&input) % FUZZ_LONGEST;
    const unsigned kinds = fuzz_byte(&input);
    const vsb_wiring wiring = {(kinds & 0x10) != 0, (kinds & 0x20) != 0};
    board boards[2];
    for (board *self = boards; self < &boards[2]; self++) {
        for (size_t i = 0; i < length; i++) {
            vsb_device_init(&self->devices[i],
                            lumisniff_vsb_model(chip_on(LUMISNIFF_VSB, (size_t)kinds >> i)), NULL);
        }
        REQUIRE(vsb_chain_init(&self->chain, self->devices, length, &wiring) == LUMI_OK);
    }
    bool asked = false;
    for (lumi_us now = 0; input.size != 0; now += 3000) {
        const uint8_t choice = fuzz_byte(&input);
        if (choice >= 0xC0) {
            disturb(&input, &boards[0].devices[choice % length],
                    &boards[1].devices[choice % length], now);
        }
        const bool selected = choice != 1 || !wiring.spi;
        if (selected) {
            vsb_chain_select(&boards[0].chain);
            vsb_chain_select(&boards[1].chain);
        }
        const uint64_t before = digest(&boards[0], length);
        const fuzz_transfer transfer = fuzz_next_transfer(&input, length);
        clock_both(&boards[0], &boards[1], &transfer, asked && selected);
        const lumi_status status = vsb_chain_latch(&boards[0].chain);
        REQUIRE(status == vsb_chain_latch(&boards[1].chain));
        const uint64_t after = digest(&boards[0], length);
        REQUIRE(after == digest(&boards[1], length));
        REQUIRE(after == before || (selected && status != LUMI_ERROR_LENGTH));
        if (selected && (transfer.size != 0 || transfer.odd_clocks != 0)) {
            asked = false;
            for (size_t i = 0; i < transfer.size && status != LUMI_ERROR_LENGTH; i++) {
                asked = asked || vsb_command_type(NULL, transfer.bytes[i]) == VSB_READ;
            }
        }
        REQUIRE(asked || vsb_chain_line(&boards[0].chain) == VSB_LINE_NONE);
    }
    return 0;
}
