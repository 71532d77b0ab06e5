// Any description of a chip is either refused by host and device alike, or works: whatever is set
// reaches its own register, on its own page, a check repairs a power cycle, and the checker finds
// no error on the way.
#include <fuzz/fuzz.h>

#include <test/support/i2cmap_rig.h>

enum {
    ACTION = LUMI_WRITE | LUMI_VOLATILE,
    MOST_RUNS = 12
};

static i2cmap_rig rig;
static lumi_registers runs[MOST_RUNS];

/// Each run lies a little behind the last, or on a later page. The first two are actions, since
/// few descriptions would pass otherwise.
static i2cmap_chip describe(fuzz_input *input) {
    const uint8_t count = 2 + fuzz_byte(input) % (MOST_RUNS - 1);
    const uint8_t first = fuzz_byte(input);
    unsigned address = first;
    for (unsigned i = 0; i < count; i++) {
        const uint8_t step = i < 2 ? 0 : fuzz_byte(input);
        address += step >= 0xF0 ? step * 0x101U : step >= 0x80 ? 0x100U + step % 8U : step % 4U;
        runs[i] = (lumi_registers){(uint16_t)address, 1, ACTION, 0, 0xFF};
        if (i >= 2) {
            runs[i].count = fuzz_byte(input) % 16U;
            runs[i].access = fuzz_byte(input);
            runs[i].reset = fuzz_byte(input);
            runs[i].defined = (uint8_t)~fuzz_byte(input);
        }
        address += runs[i].count;
    }
    i2cmap_chip chip = {.map = {runs, count, PANEL_TAG}, .first_device = 0x18, .devices = 1};
    const uint8_t shape = fuzz_byte(input);
    chip.first_global = first;
    chip.global_count = (uint8_t)(2 + shape % 8U);
    chip.page_register = (uint8_t)(first + (shape >> 3 & 1));
    chip.lock_register = (uint8_t)(first + 1 - (shape >> 4 & 3));
    chip.fixed_pointer = shape >= 0xC0;
    chip.key = fuzz_byte(input);
    chip.commit_address = runs[fuzz_byte(input) % count].address;
    chip.reset_address = runs[count - 1].address;
    chip.reset_key = chip.key % 8 == 7 ? 0xAE : 0;
    return chip;
}

static bool is_accepted(const i2cmap_model *model, fuzz_input *input) {
    const uint8_t device = fuzz_byte(input) == 0xFF ? 0x19 : 0x18;
    const size_t memory = fuzz_byte(input) == 0xFF ? 1 : sizeof rig.registers;
    const lumi_status status = i2cmap_device_init(
        &rig.device, model, &(i2cmap_device_config){rig.registers, memory, device, 0});
    REQUIRE(status == i2cmap_host_init(&rig.host, model->chip,
                                       &(i2cmap_host_config){rig.host_memory, memory, device, 0}));
    REQUIRE(
        (i2cmap_checker_init(&rig.checker, model->chip, &(i2cmap_checker_config){device, false}) ==
         LUMI_OK) == (device == 0x18));
    return status == LUMI_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size < 200 ? size : 200};
    const i2cmap_chip chip = describe(&input);
    const i2cmap_model model = {&chip, NULL};
    if (!is_accepted(&model, &input)) {
        return 0;
    }
    const size_t max_transfer = 2 + fuzz_byte(&input) % 16U;
    rig_init(&rig, &model, max_transfer);
    do {
        const lumi_registers *run = &runs[fuzz_byte(&input) % chip.map.run_count];
        const unsigned address = run->address + (unsigned)fuzz_byte(&input) % run->count;
        const uint8_t value = run->reset ^ (fuzz_byte(&input) & run->defined);
        const lumi_status status =
            i2cmap_host_set(&rig.host, LUMI_FIELD(PANEL_TAG, address, 0, 8), value);
        REQUIRE(status == LUMI_OK || status == LUMI_ERROR_FIELD);
        REQUIRE(rig_finish(&rig, i2cmap_host_flush(&rig.host)) == LUMI_OK);
        REQUIRE(status != LUMI_OK || i2cmap_device_peek(&rig.device, (uint16_t)address) == value);
        REQUIRE(rig_in_step(&rig) && rig.longest_write <= max_transfer);
    } while (input.size != 0);
    REQUIRE(rig_finish(&rig, i2cmap_host_check(&rig.host)) == LUMI_OK);
    REQUIRE(rig_findings(&rig) == 0);
    i2cmap_device_power_cycle(&rig.device);
    REQUIRE(rig_finish(&rig, i2cmap_host_check(&rig.host)) == LUMI_OK && rig_in_step(&rig));
    return 0;
}
