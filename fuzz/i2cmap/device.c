// A device answers only when asked, keeps the registers that a plain reading of the datasheet
// gives, and ends in the same state however the time is divided.
#include <fuzz/i2cmap/traffic.h>

#include <string.h>

#include <test/support/i2cmap_rig.h>

static i2cmap_rig whole;
static i2cmap_rig split;
static lumisniff_ns reached;

static struct reference {
    uint8_t pages[4][0xC0];
    uint8_t page, lock;
    unsigned pointer;
    enum {
        DEAF,
        REGISTER,
        WRITE,
        READ
    } phase;
} plain;

static const unsigned writable[4] = {0x18, 0xC0, 0xC0, 0x11};

static void plain_write(uint8_t byte) {
    const unsigned reg = plain.pointer++;
    if (reg == 0xFE) {
        plain.lock = byte;
    } else if (reg == 0xFD && plain.lock == 0xC5) {
        plain.page = byte;
        plain.lock = 0;
    } else if (plain.page < 4 && reg < writable[plain.page]) {
        plain.pages[plain.page][reg] = byte;
    }
}

static void read_byte(void) {
    const uint8_t byte = i2cmap_device_read(&whole.device);
    REQUIRE(byte == i2cmap_device_read(&split.device));
    const unsigned reg = plain.pointer++;
    if (reg != 0xF1 && !(plain.page == 0 && reg >= 0x18 && reg < 0x48)) {
        REQUIRE(byte == (reg == 0xFE ? plain.lock : 0));
    }
    REQUIRE(reg != 0xF1 || !i2cmap_device_fault_pin_low(&whole.device));
    if (plain.page == 3 && reg == 0x11) {
        plain = (struct reference){.page = 3, .pointer = plain.pointer, .phase = READ};
    }
}

static void put_byte(uint8_t byte) {
    const bool listening = plain.phase == REGISTER || plain.phase == WRITE;
    REQUIRE(i2cmap_device_feed(&whole.device, byte) == listening);
    REQUIRE(i2cmap_device_feed(&split.device, byte) == listening);
    if (plain.phase == READ) {
        read_byte();
        return;
    }
    REQUIRE(i2cmap_device_read(&whole.device) == 0xFF);
    if (plain.phase == WRITE) {
        plain_write(byte);
    } else if (plain.phase == REGISTER) {
        plain.pointer = byte;
        plain.phase = WRITE;
    }
}

static void compare_leds(void) {
    REQUIRE(i2cmap_device_fault_pin_low(&whole.device) ==
            i2cmap_device_fault_pin_low(&split.device));
    for (unsigned led = 0; led < 8; led++) {
        const lumi_na current = i2cmap_device_current(&whole.device, led);
        REQUIRE(current == i2cmap_device_current(&split.device, led) && current < 13080000);
        REQUIRE(current == 0 || ((plain.pages[3][0] & 1) != 0 && plain.pages[3][1] != 0));
    }
}

static void handle(const lumisniff_symbol *symbol) {
    if (symbol->kind == LUMISNIFF_ADDRESS) {
        plain.phase = symbol->value == 0xA0 ? REGISTER : symbol->value == 0xA1 ? READ : DEAF;
        REQUIRE(i2cmap_device_address(&whole.device, symbol->value) == (plain.phase != DEAF));
        REQUIRE(i2cmap_device_address(&split.device, symbol->value) == (plain.phase != DEAF));
    } else if (symbol->kind == LUMISNIFF_BYTES) {
        put_byte(symbol->bytes[0]);
    } else if (symbol->kind == LUMISNIFF_IDLE) {
        const lumi_us span = (lumi_us)((symbol->time - reached) / 1000);
        reached = symbol->time;
        rig_wait_both(&whole, &split, span);
        compare_leds();
    } else if (symbol->kind == LUMISNIFF_NACK) {
        // No device is told of a NACK, so the script's stands for a loss of power.
        i2cmap_device_power_cycle(&whole.device);
        i2cmap_device_power_cycle(&split.device);
        plain = (struct reference){0};
    } else {
        i2cmap_device_stop(&whole.device);
        i2cmap_device_stop(&split.device);
        plain.phase = DEAF;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const uint8_t choice = fuzz_byte(&input);
    rig_init(&whole, rig_model(choice % rig_matrix_count()), 0);
    rig_init(&split, rig_model(choice % rig_matrix_count()), 0);
    i2cmap_conditions conditions = {.shutdown_pin_low = choice >= 0xF0};
    conditions.faults.open[0] = fuzz_byte(&input);
    conditions.faults.shorted[0] = fuzz_byte(&input);
    i2cmap_device_inject(&whole.device, &conditions);
    i2cmap_device_inject(&split.device, &conditions);
    plain = (struct reference){0};
    reached = 0;

    traffic_play((traffic){whole.chip, handle, true, 0}, input);
    compare_leds();
    REQUIRE(memcmp(whole.registers, split.registers, sizeof whole.registers) == 0);
    REQUIRE(i2cmap_device_peek(&whole.device, 0xFD) == plain.page);
    for (unsigned page = 0; page < 4; page++) {
        for (unsigned reg = 0; reg < writable[page]; reg++) {
            REQUIRE(i2cmap_device_peek(&whole.device, I2CMAP_ADDRESS(page, reg)) ==
                    plain.pages[page][reg]);
        }
    }
    return 0;
}
