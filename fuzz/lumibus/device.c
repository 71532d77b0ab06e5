/// A device answers exactly when it is asked, obeys no frame but a good one for it, burns its
/// one-time memory at most once, and does the same however bytes and time are split.
#include <fuzz/lumibus/script.h>
#include <lumibus/device.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/support/lumibus_small_scale.h>

enum {
    MOST_STEPS = 200,
    MOST_NA = 170000000,
    OTP_CTRL = 0xAD,
    ZONE = 0xB0,
    ZONE_SIZE = 11
};

/// From the datasheets.
typedef struct chip {
    const lumibus_model *model;
    uint8_t syscfg, cerrcnt, flags, crcf;
} chip;

static const chip chips[] = {{&is32lt3138_model, 0x4A, 0x59, 0x57, 0x40},
                             {&is32lt3132_model, 0x03, 0x3A, 0x38, 0x08}};

/// All that can be seen from outside.
typedef struct view {
    uint8_t registers[256 + 32];
    lumi_na currents[LUMIBUS_MAX_LEDS + 1];
    uint32_t pin_low;
} view;

typedef struct rig {
    const chip *chip;
    uint8_t address;
    lumibus_device whole; ///< Takes all bytes and all time at once.
    lumibus_device split; ///< Takes both in pieces.
    size_t piece;
    lumi_us now;
    view seen;

    // What the device should have made of the line.
    enum {
        DEAF,
        AFTER_BREAK,
        LISTENING
    } hearing;
    bool powered;
    uint8_t frame[LUMIBUS_MAX_FRAME];
    size_t held;

    uint8_t fuses[ZONE_SIZE];
    unsigned burns;
} rig;

typedef struct replies {
    uint8_t bytes[8 * LUMIBUS_MAX_FRAME];
    size_t size;
} replies;

static view look(const lumibus_device *device) {
    view seen = {.pin_low = lumibus_device_fault_pin_low(device)};
    for (size_t address = 0; address < sizeof seen.registers; address++) {
        seen.registers[address] = lumibus_device_peek(device, (uint16_t)address);
    }
    for (unsigned led = 0; led <= LUMIBUS_MAX_LEDS; led++) {
        seen.currents[led] = lumibus_device_current(device, led);
        REQUIRE(seen.currents[led] <= MOST_NA);
    }
    return seen;
}

/// Only a power cycle shows what is burned, so a copy goes through one.
static void check_fuses(rig *self, bool may_burn) {
    lumibus_device copy = self->whole;
    uint8_t fuses[ZONE_SIZE];
    lumibus_device_power_cycle(&copy);
    for (unsigned i = 0; i < ZONE_SIZE; i++) {
        fuses[i] = lumibus_device_peek(&copy, (uint16_t)(ZONE + i));
    }
    if (memcmp(fuses, self->fuses, ZONE_SIZE) != 0) {
        REQUIRE(may_burn && self->burns == 0);
        self->burns++;
        memcpy(self->fuses, fuses, ZONE_SIZE);
    }
}

// ---- Bytes ----

static void check_reply(const rig *self, const lumibus_reply *reply, bool asked) {
    const uint8_t header = self->frame[0];
    if (asked && header >= 0xC0) {
        uint8_t wanted[LUMIBUS_MAX_FRAME];
        const size_t size = reference_frame(wanted, header & 0x1F, self->address,
                                            &self->seen.registers[self->frame[2]]);
        REQUIRE(reply->size == size && memcmp(reply->bytes, wanted, size) == 0);
    } else if (asked && (self->seen.registers[self->chip->syscfg] & 0x10) != 0) {
        const bool low =
            self->seen.pin_low != 0 || lumibus_device_conditions(&self->whole)->fault_pin_pulled;
        REQUIRE(reply->size == 1 &&
                reply->bytes[0] == (low && self->chip == &chips[1] ? 0x7E : 0x7F));
    } else {
        REQUIRE(reply->size == 0);
    }
}

/// Follows the line a byte at a time. Returns the size of a frame that ends with these bytes.
static size_t follow(rig *self, const uint8_t *bytes, size_t size) {
    size_t ended = 0;
    for (size_t i = 0; i < size; i++) {
        REQUIRE(ended == 0);
        if (self->hearing == AFTER_BREAK) {
            self->hearing = bytes[i] == 0x55 ? LISTENING : DEAF;
        } else if (self->hearing == LISTENING) {
            self->frame[self->held++] = bytes[i];
            if (self->held >= reference_size(self->frame[0])) {
                ended = self->held;
                self->held = 0;
            }
        }
    }
    return ended;
}

static void check_frame(rig *self, size_t size, const lumibus_reply *reply) {
    const uint8_t *frame = self->frame;
    const bool command = size >= 4 && frame[0] >= 0x80;
    const bool good = command && reference_is_frame(frame, size);
    const bool broadcast = good && (frame[0] & 0x20) != 0;
    const bool asked = good && !broadcast && frame[1] % 64 == self->address;
    const bool obeyed = broadcast || (asked && frame[0] < 0xC0);
    check_reply(self, reply, asked);
    check_fuses(self, obeyed && size > 5 && (size_t)(OTP_CTRL - frame[2]) < size - 5 &&
                          frame[3 + OTP_CTRL - frame[2]] == 0x11);

    view wanted = self->seen;
    if (command && reference_crc(frame, size) != 0) {
        uint8_t *count = &wanted.registers[self->chip->cerrcnt];
        *count = (uint8_t)(*count + (*count != 0xFF));
        wanted.registers[self->chip->flags] |= self->chip->crcf;
    }
    self->seen = look(&self->whole);
    REQUIRE(obeyed || memcmp(&wanted, &self->seen, sizeof wanted) == 0);
}

static void collect(replies *all, const lumibus_reply *reply) {
    REQUIRE(reply->size <= sizeof all->bytes - all->size);
    memcpy(all->bytes + all->size, reply->bytes, reply->size);
    all->size += reply->size;
}

static void send(rig *self, const uint8_t *bytes, size_t size) {
    replies whole = {0};
    replies split = {0};
    lumibus_reply reply;
    for (size_t at = 0, taken = 0; at < size; at += taken) {
        taken = lumibus_device_feed(&self->whole, bytes + at, size - at, &reply);
        REQUIRE(taken != 0 && taken <= size - at);
        check_frame(self, follow(self, bytes + at, taken), &reply);
        collect(&whole, &reply);
    }
    for (size_t at = 0; at < size;) {
        const size_t piece = size - at < self->piece ? size - at : self->piece;
        at += lumibus_device_feed(&self->split, bytes + at, piece, &reply);
        collect(&split, &reply);
    }
    REQUIRE(whole.size == split.size && memcmp(whole.bytes, split.bytes, whole.size) == 0);
}

/// `body` is the register and the data.
static void command(rig *self, uint8_t header, const uint8_t *body) {
    uint8_t frame[LUMIBUS_MAX_FRAME];
    send(self, frame, reference_frame(frame, header, self->address, body));
}

static void send_break(rig *self) {
    lumibus_device_break(&self->whole);
    lumibus_device_break(&self->split);
    self->hearing = self->powered ? AFTER_BREAK : DEAF;
    self->held = 0;
}

/// One device gets it as a byte and the other as an event.
static void bus_reset(rig *self) {
    static const uint8_t sync = 0x55;
    const lumibus_event event = {.status = LUMI_OK, .frame.type = LUMIBUS_BUS_RESET};
    lumibus_reply reply;
    send_break(self);
    REQUIRE(lumibus_device_feed(&self->whole, &sync, 1, &reply) == 1);
    check_frame(self, follow(self, &sync, 1), &reply);
    lumibus_device_handle(&self->split, &event, &reply);
    REQUIRE(reply.size == 0);
}

// ---- Time and conditions ----

static void pass_time(rig *self, fuzz_input *input) {
    const uint8_t how = fuzz_byte(input);
    const lumi_us time = (lumi_us)fuzz_u16(input) << how % 15;
    const unsigned steps = 2U + how / 15;
    for (unsigned step = 1; step <= steps; step++) {
        lumibus_device_advance(&self->split, self->now + (lumi_us)((uint64_t)time * step / steps));
    }
    self->now += time;
    lumibus_device_advance(&self->whole, self->now);
}

static void change(lumibus_conditions *world, fuzz_input *input) {
    const uint8_t what = fuzz_byte(input);
    const uint16_t value = fuzz_u16(input);
    uint32_t *const strings[] = {&world->open, &world->shorted, &world->single_shorted};
    if (what % 8 < 3) {
        *strings[what % 8] = (uint32_t)value << what / 8 % 17;
    } else if (what % 8 == 3) {
        world->iset_short = (value & 1) != 0;
        world->iset_open = (value & 2) != 0;
        world->fault_pin_pulled = (value & 4) != 0;
        world->otp_bit_errors = (uint8_t)(value >> 8);
    } else if (what % 8 == 4) {
        world->celsius = (int16_t)(what < 128 ? value % 256 : value + INT16_MIN);
    } else {
        uint16_t *const voltages[] = {&world->supply_mv, &world->adjr_mv,
                                      &world->string_mv[what / 8 % 12]};
        *voltages[what % 8 - 5] = value;
    }
}

static void inject(rig *self, fuzz_input *input) {
    lumibus_conditions world = *lumibus_device_conditions(&self->whole);
    change(&world, input);
    lumibus_device_inject(&self->whole, &world);
    lumibus_device_inject(&self->split, &world);
    const unsigned least_mv = self->powered ? 3700 : self->chip == &chips[0] ? 3801 : 3891;
    self->powered = world.supply_mv >= least_mv;
    self->hearing = self->powered ? self->hearing : DEAF;
}

// ---- The script ----

static void send_own(rig *self, fuzz_input *input, uint8_t header) {
    uint8_t body[1 + LUMIBUS_MAX_LENGTH];
    fuzz_fill(input, body, reference_size(header) - 4);
    command(self, header, body);
}

/// The way into one-time memory is too narrow for mutation to find.
static void stage_otp(rig *self, fuzz_input *input) {
    uint8_t zone[1 + ZONE_SIZE + 2] = {ZONE};
    fuzz_fill(input, zone + 1, sizeof zone - 1);
    zone[sizeof zone - 1] ^= 0xFF;
    command(self, 0x80, (const uint8_t[]){0xFC, 0xA5});
    command(self, 0x80, (const uint8_t[]){0xFC, 0x69});
    command(self, 0x8C, zone);
}

static void step(rig *self, fuzz_input *input) {
    const uint8_t kind = fuzz_byte(input);
    const uint8_t more = kind / 12;
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    switch (kind % 12) {
    case 0:
        send(self, bytes, script_bytes(input, bytes));
        break;
    case 1:
        send_own(self, input, (uint8_t)(0x80 | more % 17));
        break;
    case 2:
        send_own(self, input, 0x80);
        break;
    case 3:
        send_own(self, input, (uint8_t)(0xC0 | more % 17));
        break;
    case 4:
        send_own(self, input, (const uint8_t[]){0x98, 0xB8, 0x9E, 0xBE}[more % 4]);
        break;
    case 5:
        stage_otp(self, input);
        break;
    case 6:
        command(self, 0x80, (const uint8_t[]){OTP_CTRL, more % 2 == 0 ? 0x11 : 0xB1});
        break;
    case 7:
        pass_time(self, input);
        break;
    case 8:
        inject(self, input);
        break;
    case 9:
        bus_reset(self);
        break;
    case 10:
        send_break(self);
        break;
    default:
        lumibus_device_power_cycle(&self->whole);
        lumibus_device_power_cycle(&self->split);
        self->hearing = DEAF;
    }
}

static void check_division(fuzz_input input) {
    const uint32_t value = fuzz_u32(&input);
    const uint32_t first = fuzz_u32(&input);
    REQUIRE(small_scale_is_exact(value, first, fuzz_u32(&input)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    check_division(input);
    const uint8_t choice = fuzz_byte(&input);
    rig self = {.chip = &chips[choice % 2], .piece = 1U + choice / 2 % 8, .powered = true};
    self.address = fuzz_byte(&input) % 65;
    lumibus_device_config config = {.device = self.address};
    config.fail_safe_mode = fuzz_byte(&input) % 5;
    config.riset_ohms = (uint32_t)fuzz_u16(&input) << choice / 16;
    const lumi_status status = lumibus_device_init(&self.whole, self.chip->model, &config);
    REQUIRE((status == LUMI_OK) == (config.device < 64 && config.fail_safe_mode < 4));
    if (status != LUMI_OK) {
        return 0;
    }
    self.now = (lumi_us)fuzz_byte(&input) << 24 | 0xFFF000;
    lumibus_device_advance(&self.whole, self.now);
    self.split = self.whole;
    self.seen = look(&self.whole);
    bus_reset(&self);
    for (unsigned steps = 0; input.size != 0 && steps < MOST_STEPS; steps++) {
        step(&self, &input);
        const view split = look(&self.split);
        self.seen = look(&self.whole);
        REQUIRE(memcmp(&split, &self.seen, sizeof split) == 0);
        check_fuses(&self, false);
    }
    return 0;
}
