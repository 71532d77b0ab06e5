// An application that uses all that the hosts offer, and never hides a picture.
#include <test/support/i2cmap_sound.h>

#include <string.h>

#include <i2cmap/is31fl3731.h>
#include <i2cmap/is31fl3741.h>
#include <test/support/i2cmap_reference.h>
#include <test/support/i2cmap_rig.h>
#include <test/support/require.h>

#define MOST_CHIPS 3U
#define MUST(call) REQUIRE((call) == LUMI_OK)

static struct {
    i2cmap_recording *recording;
    const reference_chip *reference;
    const uint8_t *choices;
    size_t choice_count;
    size_t chip_count;
    unsigned restarts;
    i2cmap_sim sim;
    i2cmap_host hosts[MOST_CHIPS];
    i2cmap_device devices[MOST_CHIPS];
    lumi_health health[MOST_CHIPS];
    uint8_t host_memory[MOST_CHIPS][I2CMAP_HOST_MEMORY(RIG_REGISTERS, 300)];
    uint8_t registers[MOST_CHIPS][RIG_REGISTERS];
} app;

static unsigned choose(unsigned count) {
    if (app.choice_count == 0) {
        return 0;
    }
    app.choice_count--;
    return *app.choices++ % count;
}

static lumisniff_ns now(void) {
    return (lumisniff_ns)i2cmap_sim_now(&app.sim) * 1000;
}

static recorded_transfer *record(uint8_t device) {
    REQUIRE(app.recording->count < RECORDING_TRANSFERS);
    recorded_transfer *made = &app.recording->transfers[app.recording->count++];
    *made = (recorded_transfer){.time = now(), .end = now(), .device = device};
    return made;
}

static void make(i2cmap_host *host, const i2cmap_transfer *transfer) {
    recorded_transfer *made = record(transfer->device);
    MUST(i2cmap_sim_transfer(&app.sim, transfer));
    made->end = now();
    made->answered = true;
    made->write_size = (uint8_t)transfer->write_size;
    made->read_size = (uint8_t)transfer->read_size;
    memcpy(made->bytes, transfer->write, transfer->write_size);
    memcpy(&made->bytes[transfer->write_size], transfer->read, transfer->read_size);
    i2cmap_host_complete(host, LUMI_OK);
}

/// The hosts take turns, for `span` and then until all are idle.
static void poll(lumi_us span) {
    const lumi_us until = i2cmap_sim_now(&app.sim) + span;
    for (bool busy = true; busy || !lumi_reached(i2cmap_sim_now(&app.sim), until);) {
        busy = false;
        bool sent = false;
        for (i2cmap_host *host = app.hosts; host != app.hosts + app.chip_count; host++) {
            i2cmap_transfer transfer;
            const lumi_status status = i2cmap_host_poll(host, i2cmap_sim_now(&app.sim), &transfer);
            REQUIRE(status == LUMI_OK || status == LUMI_PENDING);
            busy |= status == LUMI_PENDING;
            if (status == LUMI_PENDING && transfer.write_size != 0) {
                make(host, &transfer);
                sent = true;
            }
        }
        i2cmap_sim_advance(&app.sim, i2cmap_sim_now(&app.sim) + (sent ? 0 : 500));
    }
}

static void run(lumi_status started) {
    MUST(started);
    poll(0);
}

static void scan(unsigned first, unsigned count) {
    for (unsigned device = first; device < first + count && device < 0x78; device++) {
        recorded_transfer *probe = record((uint8_t)device);
        for (size_t i = 0; i < app.chip_count; i++) {
            probe->answered |= app.devices[i].device_ == device;
        }
    }
}

static bool has_frames(void) {
    return app.reference->family->scramble != NULL;
}

static bool has_scaling(void) {
    return app.reference->family->scaling != NULL;
}

static unsigned visible_leds(const i2cmap_host *host) {
    uint32_t left_out = 0;
    if (has_scaling()) {
        MUST(i2cmap_host_get(host, IS31FL3741_SWS, &left_out));
    }
    return (app.reference->rows - left_out) * app.reference->columns;
}

/// A run of LEDs, of which the first is lit. `frame` 0 is the one on show.
static void draw(i2cmap_host *host, unsigned frame) {
    uint16_t levels[REFERENCE_LEDS];
    const unsigned first = choose(2) != 0 ? choose(visible_leds(host)) : 0;
    const unsigned room = visible_leds(host) - first;
    const unsigned count = choose(3) == 0 ? room : 1 + choose(room);
    const unsigned step = choose(256);
    for (unsigned i = 0; i < count; i++) {
        levels[i] = i != 0 && (i * step) % 7 == 1 ? 0 : (uint16_t)((i + 1) * step * 131U | 0x100U);
    }
    MUST(frame != 0 ? is31fl3731_host_draw(host, frame, first, levels, count)
                    : i2cmap_host_draw(host, first, levels, count));
}

/// A breath that is started anew all the time would never be seen.
static bool may_restart_breaths(void) {
    return app.reference->family->mode == NULL || app.restarts++ < 6;
}

static void breathe(i2cmap_host *host) {
    if (!may_restart_breaths()) {
        return;
    }
    uint32_t frequency = 0;
    static const uint32_t unit_ms[] = {210, 420, 70, 840, 1680};
    if (i2cmap_host_set(host, I2CMAP_PFS, choose(5)) == LUMI_OK) {
        MUST(i2cmap_host_get(host, I2CMAP_PFS, &frequency));
    }
    const uint32_t time = unit_ms[frequency] << choose(4);
    for (unsigned mode = 1; mode <= 3; mode++) {
        MUST(i2cmap_host_set_breath(
            host, mode, &(i2cmap_breath){.rise_ms = time, .fall_ms = time, .rest_ms = time}));
    }
    const unsigned led = choose(visible_leds(host));
    MUST(i2cmap_host_set_mode(host, led, 1 + choose(3)));
    run(choose(2) == 0 ? i2cmap_host_start_breathing(host)
                       : (MUST(i2cmap_host_set(host, I2CMAP_B_EN, 1)), i2cmap_host_flush(host)));
}

static void flip(i2cmap_host *host) {
    const unsigned frame = 1 + choose(8);
    MUST(i2cmap_host_set(host, IS31FL3731_MODE, IS31FL3731_MODE_PICTURE));
    MUST(i2cmap_host_set(host, IS31FL3731_IC, 0));
    draw(host, frame);
    run(i2cmap_host_flush(host));
    poll(choose(2) * 25000U);
    MUST(is31fl3731_host_show(host, frame));
    run(i2cmap_host_flush(host));
}

/// A movie, or audio play; it begins with the first frame, which is what draw() then sets.
static void play(i2cmap_host *host) {
    const unsigned mode = 1 + choose(2);
    MUST(i2cmap_host_set(host, IS31FL3731_MODE, mode));
    MUST(i2cmap_host_set(host, IS31FL3731_FNS, 2 + choose(6)));
    MUST(i2cmap_host_set(host, IS31FL3731_CNS, choose(3)));
    MUST(is31fl3731_host_show(host, 1));
    draw(host, 1);
    if (mode == IS31FL3731_MODE_PLAY) {
        draw(host, 2);
    }
    run(i2cmap_host_flush(host));
}

static void scan_fewer_rows(i2cmap_host *host) {
    static const uint16_t dark[REFERENCE_LEDS];
    MUST(i2cmap_host_draw(host, 0, dark, IS31FL3741_LED_COUNT));
    MUST(i2cmap_host_set(host, IS31FL3741_SWS, choose(9)));
    draw(host, 0);
    run(i2cmap_host_flush(host));
}

static void start_up(i2cmap_host *host, bool resets) {
    if (resets) {
        run(i2cmap_host_reset(host));
    }
    MUST(i2cmap_host_set_shutdown(host, false));
    if (!has_frames()) {
        MUST(i2cmap_host_set(host, has_scaling() ? IS31FL3741_GCC : I2CMAP_GCC, 1 + choose(255)));
    }
    for (unsigned led = 0; has_scaling() && led < IS31FL3741_LED_COUNT; led++) {
        MUST(i2cmap_host_set_scaling(host, led, (uint8_t)(1 + led % 200)));
    }
    if (app.chip_count > 1 && app.reference->family->mode != NULL) {
        MUST(i2cmap_host_set(host, I2CMAP_SYNC,
                             host == app.hosts ? I2CMAP_SYNC_MASTER : I2CMAP_SYNC_SLAVE));
    }
    draw(host, 0);
    run(i2cmap_host_flush(host));
}

static void operate(size_t chip) {
    static uint8_t found[2][IS31FL3741_FAULT_BYTES];
    i2cmap_host *host = &app.hosts[chip];
    switch (choose(12)) {
    case 0:
        run(i2cmap_host_check(host));
        break;
    case 1:
        MUST(i2cmap_host_supervise(host, &app.health[chip], 2000000));
        poll(0);
        break;
    case 2:
        poll(choose(60) * 1000U);
        break;
    case 3:
        has_frames() ? play(host)
                     : run(i2cmap_host_detect_faults_into(host, found[0], found[1], sizeof *found));
        break;
    case 4:
    case 5:
        has_frames() ? flip(host) : has_scaling() ? scan_fewer_rows(host) : breathe(host);
        break;
    case 6:
        run(i2cmap_host_read_interrupts(host, found[0]));
        scan(8 + choose(0x70), 12);
        break;
    case 7:
        choose(2) == 0 || !may_restart_breaths()
            ? start_up(host, true)
            : (MUST(i2cmap_host_forget(host)), run(i2cmap_host_flush(host)));
        break;
    default:
        for (unsigned pictures = 1 + choose(6); pictures-- > 0;) {
            draw(host, 0);
            run(i2cmap_host_flush(host));
        }
    }
}

void record_hosts(i2cmap_recording *self, const lumisniff_chip *chip, const uint8_t *choices,
                  size_t size) {
    static const uint32_t bit_rates[] = {400000, 100000, 1000000};
    const i2cmap_model *model = lumisniff_i2cmap_model(chip);
    self->chip = chip;
    self->count = 0;
    app.recording = self;
    app.reference = reference_of(model);
    app.restarts = 0;
    app.choices = choices;
    app.choice_count = size;
    app.chip_count = 1 + choose(4) / 2 * (1 + choose(MOST_CHIPS - 1));
    const size_t shortest = app.chip_count == 1 && !has_frames() ? 2 : 16;
    const size_t max_transfer = choose(2) == 0 ? 32 : shortest + choose(24);
    uint8_t address = model->chip->first_device;
    for (size_t i = 0; i < app.chip_count; i++, address++) {
        while (!i2cmap_chip_has_device(model->chip, address)) {
            address++;
        }
        MUST(i2cmap_device_init(
            &app.devices[i], model,
            &(i2cmap_device_config){app.registers[i], sizeof app.registers[i], address, 0}));
        MUST(i2cmap_host_init(&app.hosts[i], model->chip,
                              &(i2cmap_host_config){app.host_memory[i], sizeof app.host_memory[i],
                                                    address, max_transfer}));
    }
    MUST(i2cmap_sim_init(&app.sim, app.devices, app.chip_count,
                         &(i2cmap_sim_config){.bit_rate = bit_rates[choose(3)]}));
    scan(8, choose(4) == 1 ? 0x70 : 0);
    for (size_t i = app.chip_count; i-- > 0;) {
        start_up(&app.hosts[i], choose(2) == 0);
    }
    while (app.choice_count != 0 && self->count < 400) {
        operate(choose((unsigned)app.chip_count));
    }
    self->end = now() + 50000000;
}
