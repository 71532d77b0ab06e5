// The steps of host and bus, and the promises that must hold at each.
#include <test/support/i2cmap_judge.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HOST (&self->rig.host)
#define NO_SETTING 0xFFFFU

void judge_condemn(const i2cmap_judge *self, const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: %s does not hold: %s\n", file, line, condition, self->label);
    abort();
}

static lumi_us now(const i2cmap_judge *self) {
    return i2cmap_sim_now(&self->rig.sim);
}

void judge_init(i2cmap_judge *self, const rig_setup *setup, const i2cmap_faults *faults) {
    memset(self, 0, sizeof *self);
    rig_set_up(&self->rig, setup);
    self->led_count = reference_leds(setup->model, self->leds);
    for (unsigned led = 0; led < self->led_count; led++) {
        for (unsigned i = 0; i < self->leds[led].cell_count; i++) {
            self->led_of_cell[self->leds[led].cells[i]] = (uint8_t)led;
        }
    }
    self->faults = *faults;
    i2cmap_device_inject(&self->rig.device, &(i2cmap_conditions){.faults = *faults});
    memset(self->addresses, 0xFF, sizeof self->addresses);
    const lumi_regmap *map = &self->rig.chip->map;
    size_t slot = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        for (unsigned i = 0; i < run->count; i++, slot++) {
            if ((run->access & (LUMI_WRITE | LUMI_VOLATILE | LUMI_ONE_TIME)) == LUMI_WRITE) {
                self->addresses[slot] = (uint16_t)(run->address + i);
            }
        }
    }
    judge_ask_for_nothing(self);
    memcpy(self->shown, self->asked, sizeof self->shown);
    memcpy(self->seen, self->rig.registers, sizeof self->seen);
}

// ---- The chip ----

static void raise_ceilings(i2cmap_judge *self, const uint8_t *picture) {
    for (unsigned led = 0; led < self->led_count; led++) {
        const uint32_t light = reference_light(picture, &self->leds[led]);
        self->ceilings[led] = light > self->ceilings[led] ? light : self->ceilings[led];
    }
}

static void look_at_led(i2cmap_judge *self, unsigned led) {
    const uint32_t light = reference_light(self->shown, &self->leds[led]);
    if (light > self->ceilings[led]) {
        PROMISE(self, self->excuse.unaware || self->excuse.corrupt);
        self->ceilings[led] = light;
    }
}

static void look_at_change(i2cmap_judge *self, unsigned address) {
    PROMISE(self, !self->spell.calm);
    PROMISE(self, self->excuse.corrupt || reference_is_available(self->shown));
    // For speed: a PWM or a mode concerns one LED.
    const bool of_a_cell = self->led_count != 0 && address >= 0x100 && address < 0x300;
    if (of_a_cell) {
        look_at_led(self, self->led_of_cell[address % 0x100]);
    }
    for (unsigned led = 0; !of_a_cell && led < self->led_count; led++) {
        look_at_led(self, led);
    }
}

void judge_look(i2cmap_judge *self) {
    enum {
        STRIDE = 32
    };
    const uint8_t *held = self->rig.registers;
    uint16_t changed[I2CMAP_MATRIX_REGISTERS];
    size_t count = 0;
    for (size_t slot = 0; memcmp(&self->seen[slot], &held[slot], sizeof self->seen - slot) != 0;) {
        while (slot + STRIDE < sizeof self->seen &&
               memcmp(&self->seen[slot], &held[slot], STRIDE) == 0) {
            slot += STRIDE;
        }
        while (self->seen[slot] == held[slot]) {
            slot++;
        }
        self->seen[slot] = held[slot];
        if (self->addresses[slot] != NO_SETTING) {
            self->shown[self->addresses[slot]] = held[slot];
            changed[count++] = self->addresses[slot];
        }
    }
    for (size_t i = 0; i < count; i++) {
        look_at_change(self, changed[i]);
    }
}

static bool shows_what_was_asked(const i2cmap_judge *self) {
    for (size_t slot = 0; slot < LUMI_COUNT(self->addresses); slot++) {
        const unsigned address = self->addresses[slot];
        if (address != NO_SETTING && self->shown[address] != self->asked[address]) {
            return false;
        }
    }
    for (size_t mode = 0; self->led_count != 0 && !self->excuse.timing_lost && mode < 3; mode++) {
        const uint8_t *committed = self->rig.device.timers_.own.breaths[mode].timing;
        if (memcmp(committed, &self->asked[0x302 + 4 * mode], 4) != 0) {
            return false;
        }
    }
    return true;
}

/// The light that is judged must be the device's. LED 0 is sound, and stands for all.
static void compare_with_device(const i2cmap_judge *self) {
    const double peak = reference_nanoamperes(reference_light(self->shown, &self->leds[0]));
    const double current = i2cmap_sim_current(&self->rig.sim, 0);
    PROMISE(self, current < peak + 1 && (current > peak - 1 || reference_breathes(self->shown)));
}

// ---- Transfers ----

static bool is_sound(const i2cmap_judge *self) {
    return self->period != 0 &&
           (self->health.state == LUMI_HEALTH_SOUND || self->health.state == LUMI_HEALTH_FAULTY);
}

/// A chip of the user's own may have nothing to read.
static bool is_present(const i2cmap_judge *self) {
    return self->spell.answered || self->led_count == 0;
}

static void corrupt(i2cmap_judge *self) {
    self->excuse.corrupt = self->excuse.unaware = self->excuse.timing_lost = true;
}

static void follow_mishaps(i2cmap_judge *self) {
    if (self->mishap.lasts && !self->mishap.for_good && lumi_reached(now(self), self->mishap.end)) {
        self->mishap.lasts = self->mishap.swallows = false;
    }
    if (self->mishap.lasts || self->mishap.waiting != LUMI_MISHAP_NONE) {
        self->spell.troubled = self->operation.troubled = true;
    }
    if (self->mishap.swallows) {
        corrupt(self);
    }
}

/// Whether it would clear the flags, reset the chip or restart a breath.
static bool disturbs(const i2cmap_judge *self, const i2cmap_transfer *transfer) {
    const unsigned reg = transfer->write[0];
    const bool on_page_3 = i2cmap_device_peek(&self->rig.device, 0xFD) == 3;
    if (transfer->read_size != 0) {
        return reg == 0xF1 || (on_page_3 && reg == 0x11);
    }
    return on_page_3 && reference_breathes(self->shown) && reg <= 0x0E &&
           reg + transfer->write_size - 1 > 0x0E;
}

static void begin_transfer(i2cmap_judge *self, const i2cmap_transfer *transfer) {
    const i2cmap_chip *chip = self->rig.chip;
    const bool follows_page = self->wire.bytes[0] == chip->page_register;
    PROMISE(self, !(self->spell.calm && self->led_count != 0 && disturbs(self, transfer)));
    self->wire.changes_page = transfer->write[0] == chip->page_register ||
                              (transfer->write[0] == chip->lock_register && !follows_page);
    self->wire.transfer = *transfer;
    self->wire.out = true;
    memcpy(self->wire.bytes, transfer->write, transfer->write_size);
    self->spell.checked |= !self->operation.running;
    if (self->mishap.waiting == LUMI_MISHAP_FRAME_DAMAGED) {
        corrupt(self);
    }
    self->mishap.waiting = LUMI_MISHAP_NONE;
    rig_start(&self->rig, transfer);
}

static void restart(i2cmap_judge *self) {
    self->restarts++;
    rig_make_host(&self->rig);
    judge_ask_for_nothing(self);
    self->period = 0;
    self->faults_found = false;
    self->operation.running = false;
    self->operation.result = LUMI_OK;
}

static void judge_result(i2cmap_judge *self, lumi_status result) {
    const judge_operation kind = self->operation.kind;
    self->operation.running = false;
    self->operation.result = result;
    if (result != LUMI_OK) {
        PROMISE(self, self->operation.troubled && !is_sound(self));
        return;
    }
    self->spell.checked |= kind == JUDGE_CHECK;
    PROMISE(self, kind != JUDGE_RESET || !is_sound(self));
    PROMISE(self, (kind != JUDGE_CHECK && kind != JUDGE_DETECT_FAULTS) || is_present(self));
    if (kind != JUDGE_READ && kind != JUDGE_READ_INTERRUPTS && !self->operation.edited) {
        PROMISE(self, self->excuse.unaware || shows_what_was_asked(self));
    }
    if (kind == JUDGE_DETECT_FAULTS && self->operation.mishaps < 2) {
        PROMISE(self, memcmp(&self->operation.faults, &self->faults, sizeof self->faults) == 0);
        self->faults_found = memcmp(&self->faults, &(i2cmap_faults){0}, sizeof self->faults) != 0;
    }
}

static void follow_operation(i2cmap_judge *self) {
    const lumi_status result = i2cmap_host_result(HOST);
    if (self->operation.running && result != LUMI_PENDING) {
        judge_result(self, result);
    }
    PROMISE(self, self->operation.running || result == self->operation.result);
}

static void end_transfer(i2cmap_judge *self, lumi_status status) {
    const i2cmap_transfer *transfer = &self->wire.transfer;
    i2cmap_transfer other;
    PROMISE(self, i2cmap_host_poll(HOST, now(self), &other) == LUMI_PENDING &&
                      other.write_size == 0 && other.wake == now(self));
    PROMISE(self, memcmp(self->wire.bytes, transfer->write, transfer->write_size) == 0);
    self->wire.out = false;
    self->spell.answered |= status == LUMI_OK && transfer->read_size != 0 && transfer->read[0] != 0;
    if (status != LUMI_OK) {
        self->excuse.unaware = self->excuse.timing_lost = false;
        self->spell.troubled = self->operation.troubled = true;
    }
    if (i2cmap_sim_take_restart(&self->rig.sim)) {
        restart(self);
        return;
    }
    i2cmap_host_complete(HOST, status);
    PROMISE(self, status == LUMI_OK || !is_sound(self));
    // Without supervision the transfer can only have been the operation's.
    PROMISE(self, status == LUMI_OK || self->period != 0 || i2cmap_host_result(HOST) == status);
    follow_operation(self);
}

// ---- Polls ----

static void end_spell(i2cmap_judge *self) {
    const bool shows = shows_what_was_asked(self);
    if (self->spell.checked && !self->spell.troubled) {
        PROMISE(self, shows || self->spell.edited);
        PROMISE(self, self->period == 0 || is_sound(self));
        self->excuse.unaware = self->excuse.corrupt = false;
        self->spell.calm = !self->spell.edited;
    }
    if (shows && !self->excuse.unaware && !self->excuse.corrupt) {
        memset(self->ceilings, 0, sizeof self->ceilings);
        raise_ceilings(self, self->asked);
    }
    compare_with_device(self);
    self->spell.busy = self->spell.troubled = self->spell.checked = self->spell.answered = false;
}

static bool poll_host(i2cmap_judge *self) {
    self->spell.edited &= self->spell.busy;
    const bool was_sound = is_sound(self);
    i2cmap_transfer transfer;
    const lumi_status status = i2cmap_host_poll(HOST, now(self), &transfer);
    if (is_sound(self) && !was_sound) {
        PROMISE(self, is_present(self));
        PROMISE(self, !self->faults_found || self->health.state == LUMI_HEALTH_FAULTY);
        PROMISE(self, self->excuse.unaware || self->spell.edited || shows_what_was_asked(self));
    }
    follow_operation(self);
    // What is set behind a reset must not show before it, or it would blink.
    const bool resets =
        self->operation.running && self->operation.kind == JUDGE_RESET && !self->operation.troubled;
    if (self->ceilings_lag && !resets) {
        raise_ceilings(self, self->asked);
        self->ceilings_lag = false;
    }
    self->wire.wake = transfer.wake;
    if (status != LUMI_PENDING) {
        PROMISE(self, status == self->operation.result && !self->operation.running);
        PROMISE(self, transfer.write_size == 0);
        end_spell(self);
        return false;
    }
    self->spell.busy = true;
    if (transfer.write_size != 0) {
        begin_transfer(self, &transfer);
    } else {
        i2cmap_sim_advance(&self->rig.sim, transfer.wake);
    }
    return true;
}

bool judge_step(i2cmap_judge *self) {
    follow_mishaps(self);
    if (!self->wire.out) {
        return poll_host(self);
    }
    const lumi_status status = rig_move_byte(&self->rig);
    judge_look(self);
    if (status != LUMI_PENDING) {
        end_transfer(self, status);
    }
    return true;
}

bool judge_transfer(i2cmap_judge *self) {
    while (!self->wire.out) {
        if (!judge_step(self)) {
            return false;
        }
    }
    while (self->wire.out) {
        judge_step(self);
    }
    return true;
}

lumi_status judge_finish(i2cmap_judge *self) {
    for (unsigned steps = 0; judge_step(self); steps++) {
        PROMISE(self, steps < 20000);
    }
    return self->operation.result;
}

void judge_sleep(i2cmap_judge *self, lumi_us time) {
    if (!self->spell.busy && !lumi_reached(now(self), self->wire.wake)) {
        const lumi_us most = self->wire.wake - now(self);
        i2cmap_sim_advance(&self->rig.sim, now(self) + (time < most ? time : most));
    }
}

/// C of host.h. Shorter writes take more bytes: at worst three a register.
static lumi_us check_time(const i2cmap_judge *self) {
    const rig_setup *setup = &self->rig.setup;
    const unsigned bytes = setup->max_transfer != 0 && setup->max_transfer < 32 ? 1700 : 1200;
    return (lumi_us)(bytes * 9e6 / (setup->bit_rate != 0 ? setup->bit_rate : 400000));
}

void judge_heal(i2cmap_judge *self) {
    i2cmap_sim_mend(&self->rig.sim);
    memset(&self->mishap, 0, sizeof self->mishap);
    while (self->operation.running) {
        judge_step(self);
    }
    if (self->period == 0) {
        judge_supervise(self, 0);
    }
    const lumi_us deadline = now(self) + self->period + 4 * check_time(self);
    for (judge_finish(self); !is_sound(self) || !shows_what_was_asked(self); judge_finish(self)) {
        PROMISE(self, !lumi_reached(now(self), deadline));
        judge_sleep(self, self->period);
    }
    PROMISE(self, !lumi_reached(now(self), deadline));
}
