// Whatever befalls the bus, each transfer ends within twice its bytes, and time follows the bytes.
// One that nothing befalls does what feeding a twin of each chip by hand does.
// If none does, no part of the hosts' traffic has a finding that blames them.
#include <fuzz/fuzz.h>

#include <string.h>

#include <test/support/i2cmap_rig.h>
#include <test/support/i2cmap_sound.h>

#define CHIPS 2
/// As the first byte, it makes the input one for expect_sound().
#define HEALTHY 0xA7

static i2cmap_sim bus;
static i2cmap_device chips[CHIPS];
static uint8_t registers[CHIPS][I2CMAP_MATRIX_REGISTERS];
static i2cmap_host host;
static bool troubled; ///< Since the bus was last mended.

/// Returns whether it is acknowledged.
static bool by_hand(i2cmap_device *chip, const i2cmap_transfer *transfer, uint8_t *read) {
    bool taken = i2cmap_device_address(chip, (uint8_t)(transfer->device * 2));
    for (size_t i = 0; taken && i < transfer->write_size; i++) {
        taken = i2cmap_device_feed(chip, transfer->write[i]);
    }
    if (taken && transfer->read_size != 0) {
        taken = i2cmap_device_address(chip, (uint8_t)(transfer->device * 2 + 1));
    }
    for (size_t i = 0; taken && i < transfer->read_size; i++) {
        read[i] = i2cmap_device_read(chip);
    }
    i2cmap_device_stop(chip);
    return taken;
}

static void inject(fuzz_input *input) {
    lumi_mishap mishap = {.kind = (lumi_mishap_kind)(fuzz_byte(input) % (LUMI_MISHAP_KINDS_ + 1))};
    mishap.chip = fuzz_byte(input) % (CHIPS + 1);
    mishap.detail = fuzz_u16(input);
    mishap.duration = fuzz_bool(input) ? fuzz_u32(input) : fuzz_byte(input);
    troubled |= i2cmap_sim_inject(&bus, &mishap) == LUMI_OK;
}

/// Time does not pass for the twin, so only what is written is compared.
static void expect_as_by_hand(const i2cmap_transfer *transfer) {
    const size_t index = transfer->device % CHIPS;
    uint8_t twin_registers[I2CMAP_MATRIX_REGISTERS];
    i2cmap_device twin = chips[index];
    twin.slots_ = memcpy(twin_registers, registers[index], sizeof twin_registers);
    uint8_t read[4];
    const bool taken = transfer->write_size == 0 || by_hand(&twin, transfer, read);
    REQUIRE(i2cmap_sim_transfer(&bus, transfer) == (taken ? LUMI_OK : LUMI_ERROR_NACK));
    const lumi_regmap *map = &rig_model(index)->chip->map;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        for (uint16_t at = run->address;
             (run->access & LUMI_WRITE) != 0 && at < run->address + run->count; at++) {
            REQUIRE(i2cmap_device_peek(&twin, at) == i2cmap_device_peek(&chips[index], at));
        }
    }
}

static void transfer(fuzz_input *input, uint8_t shape) {
    uint8_t write[8];
    uint8_t read[4];
    const i2cmap_transfer what = {
        (uint8_t)(0x50 + shape % 3U), write, shape / 4U % 8U, read, shape / 64U, 0};
    fuzz_fill(input, write, what.write_size);
    if (!troubled) {
        expect_as_by_hand(&what);
        return;
    }
    const lumi_us start = i2cmap_sim_now(&bus);
    bus.wire_bytes = 0;
    i2cmap_sim_start(&bus, &what);
    for (size_t steps = 1; i2cmap_sim_step(&bus) == LUMI_PENDING; steps++) {
        REQUIRE(bus.wire_bytes == steps && steps < 2 * (2 + what.write_size + what.read_size));
        if (fuzz_byte(input) == 0xFF) {
            inject(input);
        }
    }
    REQUIRE(i2cmap_sim_now(&bus) - start - 9 * bus.wire_bytes <= UINT16_MAX);
}

static void drive(uint8_t choice) {
    static i2cmap_faults faults;
    const lumi_status started =
        choice < 0xF0 ? i2cmap_host_reset(&host) : i2cmap_host_detect_faults(&host, &faults);
    if (choice % 2 != 0) {
        const lumi_us start = i2cmap_sim_now(&bus);
        i2cmap_sim_idle(&bus, &host, choice * 50U);
        REQUIRE(i2cmap_sim_now(&bus) - start >= choice * 50U || troubled);
    }
    const lumi_status result = i2cmap_sim_run(&bus, &host, started);
    REQUIRE(result == started || troubled);
}

static void expect_sound(fuzz_input input) {
    static i2cmap_recording recording;
    fuzz_byte(&input);
    const uint8_t choice = fuzz_byte(&input);
    const unsigned start = fuzz_u16(&input);
    const unsigned length = fuzz_u16(&input);
    record_hosts(&recording, rig_row(choice), input.data, input.size < 40 ? input.size : 40);
    const size_t first = start % recording.count;
    const size_t end = recording.count - length % (recording.count - first);
    REQUIRE(unsound_finding(&recording, first, end, choice < 0xC0) == NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    fuzz_input input = {data, size < 200 ? size : 200};
    if (size != 0 && data[0] == HEALTHY) {
        expect_sound(input);
        return 0;
    }
    for (uint8_t i = 0; i < CHIPS; i++) {
        const i2cmap_device_config config = {registers[i], sizeof registers[i], 0x50 + i, 0};
        REQUIRE(i2cmap_device_init(&chips[i], rig_model(i), &config) == LUMI_OK);
    }
    const i2cmap_sim_config config = {.bit_rate = 1000000, .start = fuzz_u32(&input)};
    REQUIRE(i2cmap_sim_init(&bus, chips, CHIPS, &config) == LUMI_OK);
    REQUIRE(i2cmap_host_init(&host, rig_model(0)->chip,
                             &(i2cmap_host_config){memory, sizeof memory, 0, 0}) == LUMI_OK);
    troubled = false;
    while (input.size != 0) {
        const uint8_t command = fuzz_byte(&input);
        if (command % 8 == 0) {
            inject(&input);
        } else if (command % 8 == 1) {
            i2cmap_sim_mend(&bus);
            REQUIRE(!i2cmap_sim_take_restart(&bus) || troubled);
            troubled = false;
        } else if (command % 8 == 2) {
            i2cmap_sim_advance(&bus, fuzz_u32(&input));
            REQUIRE(i2cmap_sim_current(&bus, command) < 13080000);
        } else if (command % 8 == 3) {
            drive(fuzz_byte(&input));
        } else {
            transfer(&input, fuzz_byte(&input));
        }
    }
    return 0;
}
