/// Proves: lumibus/device.c lumibus/device_faults.c lumibus/device_output.c
/// Proves: lumibus/device_scale.c lumibus/is32lt3132_model.c lumibus/is32lt3138_model.c
/// Uses: lumibus/wire.c lumibus/chip.c lumibus/is32lt3132.c lumibus/is32lt3138.c
/// Uses: lumicore/regmap.c
/// Eva if LUMI_FAST=1: -eva-use-spec wire_crc
/// Eva: -eva-slevel-function lumi_field_get:8,lumi_field_set:8 -eva-auto-loop-unroll 4
/// Eva: -eva-widening-delay 1 -eva-widening-period 1
/// Eva: -eva-split-return-function lumibus_device_init:0
/// Eva: -eva-slevel-function lumibus_device_init:4,prove_model:2,lumibus_device_feed:4
/// Eva: -eva-slevel-function convert:100 -eva-slevel-merge-after-loop convert
#include <test/prove/lumibus/frame.h>

#include <lumibus/device.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>

static lumibus_event next_event;

/// In place of what parser.c and codec.c in this folder prove, with what those proofs demand.
size_t lumibus_parser_feed(lumibus_parser *self, const uint8_t *bytes, size_t size,
                           lumibus_event *event) {
    check_range(self->held_, 0, LUMIBUS_MAX_FRAME - 1);
    check_readable(bytes, size);
    self->held_ = (uint8_t)any_in(0, LUMIBUS_MAX_FRAME - 1);
    *event = next_event;
    return ANY(size_t);
}

static void conditions_invariant(direction way, lumibus_conditions *conditions) {
    FLAG(way, conditions->iset_short);
    FLAG(way, conditions->iset_open);
    FLAG(way, conditions->fault_pin_pulled);
}

static void invariant(direction way, lumibus_device *self, const lumibus_model *model) {
    RANGE(way, self->parser.held_, 0, LUMIBUS_MAX_FRAME - 1);
    POINTER(way, self->model_, model);
    RANGE(way, self->config_.riset_ohms, 1, UINT32_MAX);
    conditions_invariant(way, &self->conditions_);
    FLAG(way, self->clock_runs_);
    FLAG(way, self->powered_);
    FLAG(way, self->burned_);
    FLAG(way, self->memory_.overheated);
    FLAG(way, self->memory_.pin_low);
    FLAG(way, self->memory_.settings.eight_bit);
    FLAG(way, self->memory_.settings.fail_safe_dc);
    FLAG(way, self->memory_.settings.all_fail);
    FLAG(way, self->memory_.settings.single_short_latches);
    FLAG(way, self->memory_.settings.pulls_pin);
}

/// `type` is that of a good frame, or LUMIBUS_NONE for everything else.
static void receive(lumibus_device *self, lumibus_type type) {
    lumibus_reply reply;
    scramble(&next_event, sizeof next_event);
    next_event.paired = false;
    next_event.frame.broadcast = ANY_BOOL();
    next_event.frame.fault = ANY_BOOL();
    if (type == LUMIBUS_NONE) {
        next_event.status = (lumi_status)any_in(LUMI_OK + 1, UINT8_MAX);
    } else {
        next_event.status = LUMI_OK;
        next_event.frame.type = (uint8_t)type;
        next_event.frame.length = (uint8_t)any_in(0, longest_of(type));
        next_event.frame.data = carries_data(type) ? any_block(LUMIBUS_MAX_LENGTH) : NULL;
    }
    if (ANY_BOOL()) {
        lumibus_device_handle(self, &next_event, &reply);
    } else if (ANY_BOOL()) {
        use(lumibus_device_feed(self, any_block(0), 0, &reply));
    } else {
        use(lumibus_device_feed(self, any_block(1), 1, &reply));
    }
}

static void prove_model(const lumibus_model *model) {
    lumibus_device device;
    lumibus_device_config config;
    scramble(&config, sizeof config);
    if (lumibus_device_init(&device, model, &config) == LUMI_OK) {
        invariant(CHECK, &device, model);
    }

    scramble(&device, sizeof device);
    invariant(ENTER, &device, model);
    use(lumibus_device_current(&device, ANY(unsigned)));
    use(lumibus_device_fault_pin_low(&device));
    use(lumibus_device_faults(&device));
    use(lumibus_device_peek(&device, ANY(uint16_t)));
    if (ANY_BOOL()) {
        lumibus_device_advance(&device, ANY(lumi_us));
    } else if (ANY_BOOL()) {
        lumibus_device_break(&device);
    } else if (ANY_BOOL()) {
        lumibus_device_power_cycle(&device);
    } else if (ANY_BOOL()) {
        lumibus_conditions conditions;
        scramble(&conditions, sizeof conditions);
        conditions_invariant(ENTER, &conditions);
        lumibus_device_inject(&device, &conditions);
    } else {
        const lumibus_type type = (lumibus_type)any_in(LUMIBUS_NONE, LUMIBUS_RESET);
        //@ split type;
        receive(&device, type);
    }
    invariant(CHECK, &device, model);
}

int main(void) {
    prove_model(&is32lt3132_model);
    prove_model(&is32lt3138_model);
    return 0;
}
