/// The device's bus side: frames, registers, power and time.
#include <lumibus/device.h>

#include <lumibus/internal/model.h>
#include <lumibus/internal/wire.h>

enum {
    DEAF,
    AWAITING_SYNC,
    LISTENING
};

#define POWER_OFF_MV 3700U

static void reset_registers(lumibus_device *self) {
    struct lumibus_device_memory *memory = &self->memory_;
    lumi_regmap_reset(&self->model_->chip->map, memory->registers, 0, LUMIBUS_REGISTER_COUNT);
    memcpy(memory->latched, memory->registers, sizeof memory->latched);
    memset(memory->otp, 0, sizeof memory->otp - sizeof self->fuses_);
    memory->keys = 0;
    memory->adc_in = memory->otp_in = 0;
}

void lumibus_device_power_cycle(lumibus_device *self) {
    memset(&self->memory_, 0, sizeof self->memory_);
    reset_registers(self);
    memcpy(&self->memory_.otp[sizeof self->memory_.otp - sizeof self->fuses_], self->fuses_,
           sizeof self->fuses_);
    lumibus_parser_restart(&self->parser);
    lumibus_model_react(self);
}

lumi_status lumibus_device_init(lumibus_device *self, const lumibus_model *model,
                                const lumibus_device_config *config) {
    if (config->device >= LUMIBUS_DEVICE_COUNT) {
        return LUMI_ERROR_DEVICE;
    }
    if (config->fail_safe_mode > 3) {
        return LUMI_ERROR_ARGUMENT;
    }
    memset(self, 0, sizeof *self);
    self->model_ = model;
    self->config_ = *config;
    self->config_.riset_ohms = config->riset_ohms != 0 ? config->riset_ohms : 10000;
    self->config_.turnaround_us = config->turnaround_us != 0 ? config->turnaround_us : 2;
    self->conditions_.celsius = 25;
    self->conditions_.supply_mv = 12000;
    self->conditions_.adjr_mv = 2000;
    for (size_t i = 0; i < LUMI_COUNT(self->conditions_.string_mv); i++) {
        self->conditions_.string_mv[i] = 6000;
    }
    self->powered_ = true;
    lumibus_device_power_cycle(self);
    return LUMI_OK;
}

void lumibus_device_inject(lumibus_device *self, const lumibus_conditions *conditions) {
    const bool was_powered = self->powered_;
    self->conditions_ = *conditions;
    self->powered_ = was_powered ? conditions->supply_mv >= POWER_OFF_MV
                                 : conditions->supply_mv > self->model_->power_on_mv;
    if (self->powered_ == was_powered) {
        lumibus_model_react(self);
    } else {
        lumibus_device_power_cycle(self);
    }
}

// ---- Time ----

static lumi_us aged(lumi_us age, lumi_us time) {
    return time < chip_time_left(LUMI_LONGEST_WAIT, age) ? age + time : LUMI_LONGEST_WAIT;
}

/// The time until the next watchdog runs out, and in `*fault` which; 0 there if none is running.
static lumi_us next_expiry(const lumibus_device *self, unsigned *fault) {
    const lumibus_chip *chip = self->model_->chip;
    const struct lumibus_device_memory *memory = &self->memory_;
    const unsigned expired =
        self->config_.fail_safe_mode != 0 ? lumibus_device_faults(self) : CHIP_FAIL_SAFE_FAULTS;
    lumi_us soonest = UINT32_MAX;
    *fault = 0;
    if ((expired & LUMIBUS_FAULT_WATCHDOG) == 0) {
        soonest = chip_time_left(chip_watchdog_time(chip_field(memory->registers, chip->watchdog)),
                                 memory->silence);
        *fault = LUMIBUS_FAULT_WATCHDOG;
    }
    if (chip->window != 0 && (expired & LUMIBUS_FAULT_WINDOW_WATCHDOG) == 0) {
        const lumi_us left =
            chip_time_left(chip_window_closes(memory->registers[chip->window]), memory->unfed);
        *fault = left < soonest ? LUMIBUS_FAULT_WINDOW_WATCHDOG : *fault;
        soonest = left < soonest ? left : soonest;
    }
    return soonest;
}

static void elapse(lumibus_device *self, lumi_us time) {
    struct lumibus_device_memory *memory = &self->memory_;
    memory->silence = aged(memory->silence, time);
    memory->unfed = aged(memory->unfed, time);
    if (model_count_down(&memory->pin_in, time)) {
        memory->pin_low = !memory->pin_low;
    }
    if (self->model_->elapse != NULL) {
        self->model_->elapse(self, time);
    }
}

void lumibus_device_advance(lumibus_device *self, lumi_us now) {
    lumi_us time = self->clock_runs_ && lumi_reached(now, self->now_) ? now - self->now_ : 0;
    self->now_ = now;
    self->clock_runs_ = true;
    if (!self->powered_) {
        return;
    }
    // Stops at each expiry, because FAULTB's delay counts from there.
    for (unsigned watchdog = 0; watchdog < 2; watchdog++) {
        unsigned fault = 0;
        const lumi_us until = next_expiry(self, &fault);
        if (until > time) {
            break;
        }
        elapse(self, until);
        time -= until;
        lumibus_model_flag(self, fault);
        lumibus_model_react(self);
    }
    elapse(self, time);
}

// ---- Registers ----

uint8_t lumibus_device_peek(const lumibus_device *self, uint16_t address) {
    return model_peek(self, address);
}

static void write_register(lumibus_device *self, const lumi_registers *run, unsigned address,
                           uint8_t value) {
    const lumibus_model *model = self->model_;
    value = (uint8_t)((value & run->defined) | (run->reset & ~run->defined));
    if ((run->access & LUMI_WRITE) == 0 ||
        (model->write != NULL && model->write(self, (uint8_t)address, value))) {
        return;
    }
    if (address < LUMIBUS_REGISTER_COUNT) {
        const bool is_flags = address - model->chip->flags < model->chip->flag_size;
        self->memory_.registers[address] =
            is_flags ? self->memory_.registers[address] & value : value;
    }
}

static void execute(lumibus_device *self, const lumibus_frame *frame) {
    struct lumibus_device_memory *memory = &self->memory_;
    const uint8_t syscfg = self->model_->chip->syscfg;
    const unsigned faults_before = lumibus_device_faults(self);
    if (frame->type == LUMIBUS_UPDATE) {
        memcpy(memory->latched, memory->registers, sizeof memory->latched);
    } else if (frame->type == LUMIBUS_RESET) {
        const uint8_t power = memory->registers[syscfg] & CHIP_PWR;
        reset_registers(self);
        memory->registers[syscfg] |= power;
    }
    const lumi_registers *run = NULL;
    for (unsigned i = 0; i < frame->length; i++) {
        const uint16_t address = (uint16_t)(frame->reg + i);
        if (run == NULL || address >= run->address + run->count) {
            run = lumi_regmap_at(&self->model_->chip->map, address);
        }
        write_register(self, run, address, frame->data[i]);
    }
    if ((faults_before & ~lumibus_device_faults(self) & LUMIBUS_FAULT_WINDOW_WATCHDOG) != 0) {
        memory->unfed = 0;
    }
    // The window may have been moved to before now.
    unsigned fault = 0;
    if (next_expiry(self, &fault) == 0) {
        lumibus_model_flag(self, fault);
    }
    lumibus_model_react(self);
}

// ---- Frames ----

static void count_crc_error(lumibus_device *self) {
    uint8_t *count = &self->memory_.registers[self->model_->chip->crc_errors];
    *count = *count < UINT8_MAX ? (uint8_t)(*count + 1) : UINT8_MAX;
    lumibus_model_flag(self, LUMIBUS_FAULT_CRC);
    lumibus_model_react(self);
}

/// Each of these two leaves its answer in `reply_`, and returns the size.
static size_t serve_read(lumibus_device *self, const lumibus_frame *read) {
    uint8_t *response = self->reply_;
    const size_t length = read->length < LUMIBUS_MAX_LENGTH ? read->length : LUMIBUS_MAX_LENGTH;
    const size_t size = WIRE_BARE_SIZE + length;
    response[0] = (uint8_t)(length == LUMIBUS_MAX_LENGTH ? WIRE_CODE_32 : length - 1);
    response[1] = wire_id(read->device);
    for (size_t i = 0; i < length; i++) {
        response[2 + i] = lumibus_device_peek(self, (uint16_t)(read->reg + i));
    }
    const uint16_t crc = lumibus_crc_reversed(lumibus_crc(response, size - WIRE_CRC_SIZE));
    response[size - 2] = (uint8_t)crc;
    response[size - 1] = (uint8_t)(crc >> 8);
    return size;
}

static size_t serve_command(lumibus_device *self, const lumibus_frame *command) {
    const bool acknowledges =
        (self->memory_.registers[self->model_->chip->syscfg] & CHIP_ACKEN) != 0;
    execute(self, command);
    const bool fault = self->model_->acknowledges_faults &&
                       (self->memory_.pin_low || self->conditions_.fault_pin_pulled);
    self->reply_[0] = fault ? WIRE_ACK_FAULT : WIRE_ACK;
    return acknowledges && !command->broadcast;
}

void lumibus_device_handle(lumibus_device *self, const lumibus_event *event, lumibus_reply *reply) {
    *reply = (lumibus_reply){self->reply_, 0, self->now_ + self->config_.turnaround_us};
    if (event->status == LUMI_PENDING || !self->powered_) {
        return;
    }
    const lumibus_frame *frame = &event->frame;
    if (event->status == LUMI_OK && frame->type == LUMIBUS_BUS_RESET) {
        self->memory_.hearing = LISTENING;
    }
    if (self->memory_.hearing != LISTENING || !wire_type_is_command(frame->type)) {
        return;
    }
    if (event->status == LUMI_ERROR_CRC || event->status == LUMI_ERROR_CRC_REVERSED) {
        count_crc_error(self);
    } else if (event->status == LUMI_OK &&
               (frame->broadcast || frame->device == self->config_.device)) {
        self->memory_.silence = 0;
        reply->size =
            frame->type == LUMIBUS_READ ? serve_read(self, frame) : serve_command(self, frame);
    }
}

void lumibus_device_break(lumibus_device *self) {
    lumibus_parser_restart(&self->parser);
    self->memory_.hearing = self->powered_ ? AWAITING_SYNC : DEAF;
}

size_t lumibus_device_feed(lumibus_device *self, const uint8_t *bytes, size_t size,
                           lumibus_reply *reply) {
    lumibus_event event;
    event.status = LUMI_PENDING;
    size_t taken = size;
    if (self->memory_.hearing == LISTENING) {
        taken = lumibus_parser_feed(&self->parser, bytes, size, &event);
    } else if (self->memory_.hearing == AWAITING_SYNC && size != 0) {
        self->memory_.hearing = bytes[0] == LUMIBUS_SYNC ? LISTENING : DEAF;
        taken = 1;
    }
    lumibus_device_handle(self, &event, reply);
    return taken;
}
