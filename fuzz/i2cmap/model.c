// Any chip's model ends in the same state however the time is divided, and its LEDs peak at what a
// plain reading of its datasheet gives for the registers that it holds.
#include <fuzz/i2cmap/traffic.h>

#include <string.h>

#include <i2cmap/internal/device.h>
#include <test/support/i2cmap_reference.h>
#include <test/support/i2cmap_rig.h>

static i2cmap_rig whole;
static i2cmap_rig split;
static lumisniff_ns reached;

static void compare_leds(void) {
    REQUIRE(i2cmap_device_fault_pin_low(&whole.device) ==
            i2cmap_device_fault_pin_low(&split.device));
    for (unsigned led = 0; led < 4; led++) {
        REQUIRE(i2cmap_device_current(&whole.device, led) ==
                i2cmap_device_current(&split.device, led));
    }
}

static void handle(const lumisniff_symbol *symbol) {
    if (symbol->kind == LUMISNIFF_ADDRESS) {
        REQUIRE(i2cmap_device_address(&whole.device, symbol->value) ==
                i2cmap_device_address(&split.device, symbol->value));
    } else if (symbol->kind == LUMISNIFF_BYTES) {
        REQUIRE(i2cmap_device_feed(&whole.device, symbol->bytes[0]) ==
                i2cmap_device_feed(&split.device, symbol->bytes[0]));
        REQUIRE(i2cmap_device_read(&whole.device) == i2cmap_device_read(&split.device));
    } else if (symbol->kind == LUMISNIFF_IDLE) {
        const lumi_us span = (lumi_us)((symbol->time - reached) / 1000);
        reached = symbol->time;
        rig_wait_both(&whole, &split, span);
        compare_leds();
    }
}

static void compare_with_the_datasheet(void) {
    static uint8_t picture[REFERENCE_ADDRESSES];
    static reference_led leds[REFERENCE_LEDS];
    const reference_chip *reference = reference_of(whole.setup.model);
    const uint8_t *slots = whole.registers;
    for (size_t i = 0; i < whole.chip->map.run_count; i++) {
        const lumi_registers *run = &whole.chip->map.runs[i];
        memcpy(&picture[run->address], slots, run->count);
        slots += run->count;
    }
    reference_leds(reference, leds);
    const double error = i2cmap_device_peak_current(&whole.device, 0) -
                         reference->family->nanoamperes(picture, leds);
    REQUIRE(error < 1 && error > -1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size < 300 ? size : 300};
    const i2cmap_model *model = rig_model(fuzz_byte(&input) % rig_row_count());
    const uint8_t board = fuzz_byte(&input);
    const i2cmap_conditions conditions = {.shutdown_pin_low = board == 0xFF,
                                          .audio_level = board >= 0xC0 ? (uint8_t)(4 * board) : 0};
    for (i2cmap_rig *rig = &whole; rig != NULL; rig = rig == &whole ? &split : NULL) {
        rig_init(rig, model, 0);
        i2cmap_device_inject(&rig->device, &conditions);
        const unsigned led = 1U + board * 2U;
        REQUIRE((i2cmap_device_inject_fault(&rig->device, led, board % 2 != 0, board % 4 > 1) ==
                 LUMI_OK) == (led < i2cmap_chip_led_count(model->chip)));
    }
    reached = 0;
    traffic_play((traffic){model->chip, handle, true, 0}, input);
    compare_leds();
    REQUIRE(memcmp(whole.registers, split.registers, sizeof whole.registers) == 0);
    if (board < 0xC0) {
        compare_with_the_datasheet();
    }
    return 0;
}
