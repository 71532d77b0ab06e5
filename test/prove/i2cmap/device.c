/// Proves: i2cmap/device.c i2cmap/device_leds.c i2cmap/device_faults.c
/// Proves: i2cmap/matrix_model.c i2cmap/breath.c
/// Proves: i2cmap/is31fl3741_model.c
/// Uses: i2cmap/chip.c i2cmap/leds.c i2cmap/matrix.c i2cmap/gamma.c lumicore/regmap.c
/// Uses: i2cmap/is31fl3733.c i2cmap/is31fl3736.c i2cmap/is31fl3737.c i2cmap/is32fl3738.c
/// Uses: i2cmap/is31fl3737b.c i2cmap/matrix_revised.c i2cmap/is31fl3741.c
/// Eva: -eva-slevel-function i2cmap_find:80,i2cmap_slot_count:80,i2cmap_reset_slots:80
/// Eva: -eva-slevel-function lumi_field_get:8,i2cmap_code_in:16 -eva-auto-loop-unroll 4
/// Eva: -eva-widening-delay 1 -eva-widening-period 1
/// Eva: -eva-split-return-function i2cmap_device_init:0
/// Eva: -eva-slevel-function i2cmap_device_init:4,init:2
#include <test/prove/prove.h>

#include <i2cmap/internal/matrix.h>
#include <i2cmap/is31fl3733.h>
#include <i2cmap/is31fl3736.h>
#include <i2cmap/is31fl3737.h>
#include <i2cmap/is31fl3737b.h>
#include <i2cmap/is31fl3741.h>
#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_device.h>

static void invariant(direction way, i2cmap_device *self, const i2cmap_model *model,
                      uint8_t *memory) {
    POINTER(way, self->model_, model);
    POINTER(way, self->slots_, memory);
    RANGE(way, self->riset_ohms_, 1, UINT32_MAX);
    FLAG(way, self->has_time_);
    //@ loop unroll 3;
    for (size_t i = 0; i < LUMI_COUNT(self->timers_.own.breaths); i++) {
        FLAG(way, self->timers_.own.breaths[i].finished);
    }
    FLAG(way, self->timers_.detection_spoiled);
    FLAG(way, self->shutdown_pin_low_);
}

static void init(const i2cmap_model *model, uint8_t *memory, int size) {
    i2cmap_device device;
    i2cmap_device_config config = {NULL, (size_t)any_in(0, size - 1), ANY(uint8_t), ANY(uint32_t)};
    use(i2cmap_device_init(&device, model, &config));
    config.memory = memory;
    config.memory_size = (size_t)any_in(size, LARGEST_OBJECT);
    if (i2cmap_device_init(&device, model, &config) == LUMI_OK) {
        invariant(CHECK, &device, model, memory);
    }
}

static void any_call(i2cmap_device *self) {
    if (ANY_BOOL()) {
        use(i2cmap_device_address(self, ANY(uint8_t)));
    } else if (ANY_BOOL()) {
        use(i2cmap_device_feed(self, ANY(uint8_t)));
    } else if (ANY_BOOL()) {
        use(i2cmap_device_read(self));
    } else if (ANY_BOOL()) {
        i2cmap_device_start(self);
    } else if (ANY_BOOL()) {
        i2cmap_device_stop(self);
    } else if (ANY_BOOL()) {
        i2cmap_device_advance(self, ANY(lumi_us));
    } else if (ANY_BOOL()) {
        i2cmap_device_poke(self, ANY(uint16_t), ANY(uint8_t));
    } else if (ANY_BOOL()) {
        i2cmap_device_power_cycle(self);
    } else if (ANY_BOOL()) {
        use(i2cmap_device_inject_fault(self, ANY(unsigned), ANY_BOOL(), ANY_BOOL()));
    } else {
        i2cmap_conditions conditions;
        scramble(&conditions, sizeof conditions);
        conditions.shutdown_pin_low = ANY_BOOL();
        i2cmap_device_inject(self, &conditions);
    }
}

static void prove_model(const i2cmap_model *model, int size) {
    uint8_t *memory = any_block((size_t)size);
    init(model, memory, size);

    i2cmap_device device;
    scramble(memory, (size_t)size);
    scramble(&device, sizeof device);
    invariant(ENTER, &device, model, memory);
    use(i2cmap_device_peek(&device, ANY(uint16_t)));
    use(i2cmap_device_current(&device, ANY(unsigned)));
    use(i2cmap_device_peak_current(&device, ANY(unsigned)));
    use(i2cmap_device_fault_pin_low(&device));
    any_call(&device);
    invariant(CHECK, &device, model, memory);
}

static void prove_chip(const i2cmap_chip *chip) {
    const i2cmap_model model = {chip, &i2cmap_matrix_behaviour};
    prove_model(&model, I2CMAP_MATRIX_REGISTERS);
}

int main(void) {
    prove_model(&is31fl3741_model, IS31FL3741_REGISTERS);
    prove_chip(&is31fl3733_chip);
    prove_chip(&is31fl3736_chip);
    prove_chip(&is31fl3737_chip);
    prove_chip(&is31fl3737b_chip);
    prove_chip(&is32fl3738_chip);
    return 0;
}
