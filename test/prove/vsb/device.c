/// Proves: vsb/device.c vsb/is32fl3268_model.c vsb/is31fl3749_model.c
/// Uses: vsb/frame.c vsb/chip.c vsb/is32fl3268.c vsb/is31fl3749.c lumicore/regmap.c
/// Eva: -eva-slevel-function lumi_field_get:8
#include <test/prove/prove.h>

#include <vsb/internal/device.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

static void conditions_invariant(direction way, vsb_conditions *conditions) {
    FLAG(way, conditions->iset_short);
    FLAG(way, conditions->disabled);
}

static void invariant(direction way, vsb_device *self, const vsb_model *model) {
    POINTER(way, self->model_, model);
    RANGE(way, self->riset_ohms_, 1, UINT32_MAX);
    conditions_invariant(way, &self->conditions_);
    FLAG(way, self->showing_later_);
    FLAG(way, self->hot_);
}

static void prove_model(const vsb_model *model) {
    vsb_device device;
    const vsb_device_config config = {ANY(uint32_t)};
    vsb_device_init(&device, model, ANY_BOOL() ? &config : NULL);
    invariant(CHECK, &device, model);

    scramble(&device, sizeof device);
    invariant(ENTER, &device, model);
    use(vsb_device_current(&device, ANY(unsigned)));
    use(vsb_device_fault_pin_low(&device));
    use(vsb_device_peek(&device, ANY(uint16_t)));
    if (ANY_BOOL()) {
        use(vsb_device_execute(&device));
    } else if (ANY_BOOL()) {
        vsb_device_advance(&device, ANY(lumi_us));
    } else if (ANY_BOOL()) {
        vsb_device_power_cycle(&device);
    } else {
        vsb_conditions conditions;
        scramble(&conditions, sizeof conditions);
        conditions_invariant(ENTER, &conditions);
        vsb_device_inject(&device, &conditions);
    }
    invariant(CHECK, &device, model);
}

int main(void) {
    prove_model(&is32fl3268_model);
    prove_model(&is31fl3749_model);
    return 0;
}
