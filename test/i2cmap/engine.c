// Chips that the library does not know, and the flush against a search of all transfers.
#include <test/i2cmap/wire.h>

#include <string.h>

#include <i2cmap/describe.h>

#define HOST (&rig.host)
#define PANEL(address) LUMI_FIELD(PANEL_TAG, address, 0, 8)
#define STEPPER(address) LUMI_FIELD(PANEL_TAG + 1, address, 0, 8)

Test(engine, runs_a_chip_without_a_lock) {
    rig_init(&rig, &panel_model, 32);
    OK(i2cmap_host_set(HOST, LUMI_FIELD(PANEL_TAG, 0x001, 0, 4), 5));
    OK(i2cmap_host_set(HOST, LUMI_FIELD(PANEL_TAG, 0x7FF, 4, 32), 0x12345678));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("01 85\n00 00\n02 11 11 11\n06 00 00\n00 07\nf7 00 00 00 00 01 23 45 67 80\n");

    uint8_t bytes[2];
    i2cmap_device_poke(&rig.device, 0x005, 0x42);
    FINISH(i2cmap_host_read(HOST, 0x004, bytes, 2));
    expect_log("00 00\n04 r\n05 r\n");
    cr_expect(bytes[0] == 0x11 && bytes[1] == 0x42 && PEEK(0x005) == 0);
    cr_expect_eq(rig_findings(&rig), 0);

    // One write changes the page and goes on into it.
    WRITE(0x00, 0x07, 0x81, 0x22);
    cr_expect(PEEK(0x001) == 0x81 && PEEK(0x002) == 0x11);
    cr_expect_eq(rig.findings, 1U << I2CMAP_FINDING_PAST_END);
}

Test(engine, runs_a_chip_with_a_fixed_pointer_and_a_commit) {
    rig_init(&rig, &stepper_model, 32);
    FINISH(i2cmap_host_reset(HOST));
    OK(i2cmap_host_set(HOST, STEPPER(0x200), 1));
    OK(i2cmap_host_set(HOST, STEPPER(0x201), 2));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("21 3c\n20 02\n03 r\n21 3c\n20 02\n00 01\n01 02\n02 01\n");
    OK(i2cmap_host_set(HOST, STEPPER(0x202), 1));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("02 01\n");
    WRITE(0x00, 7, 8, 9);
    cr_expect(PEEK(0x200) == 9 && PEEK(0x201) == 2);
    cr_expect(read_byte(0x03) == 0x5A && PEEK(0x200) == 0);
    cr_expect_eq(rig_findings(&rig), 0);
}

Test(engine, a_check_rewrites_and_commits_but_repeats_no_action) {
    rig_init(&rig, &stepper_model, 32);
    OK(i2cmap_host_set(HOST, STEPPER(0x201), 2));
    FINISH(i2cmap_host_flush(HOST));
    rig_clear(&rig);
    FINISH(i2cmap_host_check(HOST));
    expect_log("21 3c\n20 01\nfe 00\nff 00\n21 3c\n20 02\n00 00\n01 02\n02 01\n");
}

Test(engine, commits_a_latched_action) {
    i2cmap_chip chip = *stepper_model.chip;
    lumi_registers runs[5];
    chip.map.runs = memcpy(runs, chip.map.runs, sizeof runs);
    runs[2].access |= LUMI_VOLATILE;
    const i2cmap_model model = {&chip, NULL};
    rig_init(&rig, &model, 32);
    FINISH(i2cmap_host_reset(HOST));
    rig_clear(&rig);
    OK(i2cmap_host_set(HOST, STEPPER(0x201), 0));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("21 3c\n20 02\n01 00\n02 01\n");
}

Test(engine, offers_no_leds_without_a_matrix) {
    rig_init(&rig, &panel_model, 32);
    i2cmap_faults faults;
    uint8_t status = 0;
    const lumi_status results[] = {
        i2cmap_host_reset(HOST),
        i2cmap_host_draw(HOST, 0, &(uint16_t){1}, 1),
        i2cmap_host_set_pwm(HOST, 0, 1),
        i2cmap_host_set_fine_pwm(HOST, 0, 1),
        i2cmap_host_set_shutdown(HOST, false),
        i2cmap_host_set_on(HOST, 0, true),
        i2cmap_host_set_mode(HOST, 0, 1),
        i2cmap_host_set_breath(HOST, 1, &(i2cmap_breath){.rise_ms = 210, .fall_ms = 210}),
        i2cmap_host_start_breathing(HOST),
        i2cmap_host_detect_faults(HOST, &faults),
        i2cmap_host_read_interrupts(HOST, &status),
    };
    for (size_t i = 0; i < LUMI_COUNT(results); i++) {
        cr_expect_eq(results[i], LUMI_ERROR_UNSUPPORTED, "case %zu", i);
    }
    cr_expect_eq(i2cmap_host_led_count(HOST), 0);
    cr_expect_eq(i2cmap_led(rig.chip, 0, 0), I2CMAP_MAX_LEDS);
    cr_expect_eq(i2cmap_host_set(HOST, PANEL(0x010), 1), LUMI_ERROR_FIELD);
    rig_wait(&rig, 5);
    cr_expect(i2cmap_device_current(&rig.device, 0) == 0 &&
              !i2cmap_device_fault_pin_low(&rig.device));
}

static void expect_verdict(const i2cmap_chip *chip, lumi_status wanted, size_t label) {
    const i2cmap_host_config host = {rig.host_memory, sizeof rig.host_memory, 0, 0};
    const i2cmap_device_config device = {rig.registers, sizeof rig.registers, 0, 0};
    cr_expect_eq(i2cmap_host_init(HOST, chip, &host), wanted, "case %zu", label);
    cr_expect_eq(i2cmap_device_init(&rig.device, &(i2cmap_model){chip, NULL}, &device), wanted);
    OK(i2cmap_sniffer_init(&rig.sniffer, rig.message, sizeof rig.message));
    cr_expect_eq(i2cmap_sniffer_watch(&rig.sniffer, chip->first_device, chip), wanted);
}

Test(engine, refuses_broken_runs) {
    enum {
        ACTION = LUMI_WRITE | LUMI_VOLATILE,
        TIMING = LUMI_WRITE | LUMI_LATCHED
    };
    // The stepper has its page and lock at 0x20 and 0x21, and commits at 0x202. Case 0 is sound.
    static const struct {
        size_t index;
        lumi_registers run;
    } cases[] = {
        {1, {0x11E, 2, LUMI_WRITE, 0, 0xFF}},  {1, {0x021, 1, LUMI_WRITE, 0, 0xFF}}, // Overlaps.
        {1, {0x0FF, 2, LUMI_WRITE, 0, 0xFF}},  // Crosses into page 1.
        {1, {0x110, 0, LUMI_WRITE, 0, 0xFF}},  // Empty.
        {1, {0x11F, 2, LUMI_WRITE, 0, 0xFF}},  // Hidden by the page register.
        {1, {0x121, 2, LUMI_WRITE, 0, 0xFF}},  // Hidden by the lock.
        {4, {0xFF00, 1, LUMI_WRITE, 0, 0xFF}}, // No such page.
        {0, {0x020, 2, LUMI_WRITE, 0, 0xFF}},  // A flush would restore the page register.
        {0, {0x020, 1, ACTION, 0, 0xFF}},      // No lock.
        {3, {0x202, 1, LUMI_WRITE, 0, 0}},     // A flush would commit to fill a gap.
        {1, {0x1FE, 2, TIMING, 0, 0xFF}},      // Its commit is on another page.
        {4, {0x203, 1, TIMING, 0, 0xFF}},      // Its commit would go out before it.
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        i2cmap_chip chip = *stepper_model.chip;
        lumi_registers runs[5];
        chip.map.runs = memcpy(runs, chip.map.runs, sizeof runs);
        runs[cases[i].index] = cases[i].run;
        expect_verdict(&chip, i == 0 ? LUMI_OK : LUMI_ERROR_ARGUMENT, i);
    }
}

Test(engine, refuses_the_page_register_as_a_commit) {
    static const lumi_registers runs[] = {{0x010, 1, LUMI_WRITE | LUMI_LATCHED, 0, 0xFF},
                                          {0x020, 2, LUMI_WRITE | LUMI_VOLATILE, 0, 0xFF}};
    i2cmap_chip chip = *stepper_model.chip;
    chip.map = (lumi_regmap){runs, LUMI_COUNT(runs), PANEL_TAG};
    chip.commit_address = chip.page_register;
    expect_verdict(&chip, LUMI_ERROR_ARGUMENT, 0);
}

Test(engine, a_write_ends_with_its_page) {
    i2cmap_chip chip = *stepper_model.chip;
    chip.fixed_pointer = false;
    const i2cmap_model model = {&chip, NULL};
    rig_init(&rig, &model, 32);
    FINISH(i2cmap_host_flush(HOST));
    expect_log("21 3c\n20 01\nfe 00 00\n21 3c\n20 02\n00 00 00 01\n");
}

Test(engine, refuses_broken_paging_and_addresses) {
    const i2cmap_chip sound = *stepper_model.chip;
    i2cmap_chip chips[] = {sound, sound, sound, sound, sound};
    chips[0].page_register = 0x30;
    chips[1].lock_register = 0x30;
    chips[2].global_count = 0xE0; // Hides page 1.
    chips[3].first_device = 0xE0; // An 8-bit address.
    chips[4].lock_register = sound.page_register;
    for (size_t i = 0; i < LUMI_COUNT(chips); i++) {
        expect_verdict(&chips[i], i == 3 ? LUMI_ERROR_DEVICE : LUMI_ERROR_ARGUMENT, i);
    }
}

Test(engine, describes_a_chip_by_its_own_names) {
    const lumi_register_info registers[] = {
        {"GAIN", "", LUMI_FIELDS({"GAIN", "", NULL, STEPPER(0x1FE), 0, 0}), 1, 0x1FE}};
    const lumi_chip_info info = {.registers = registers, .register_count = 1};
    const i2cmap_event event = {.device = 0x70,
                                .chip = stepper_model.chip,
                                .page = 1,
                                .reg = 0xFE,
                                .data = (const uint8_t[]){1, 2},
                                .size = 2};
    rig_clear(&rig);
    i2cmap_describe(&rig.log, &event, &info);
    lumi_text_add_char(&rig.log, '\n');
    i2cmap_describe_values(&rig.log, &event, &info);
    expect_log("write     device 0x70  page 1  GAIN: 01 02\nGAIN = 0x01\nGAIN = 0x02\n");
}

/// The panel's writable registers, but for two that a write could bridge.
static const uint16_t searched[] = {0x001, 0x002, 0x004, 0x006, 0x7F7, 0x7F8,
                                    0x7F9, 0x7FA, 0x7FB, 0x7FC, 0x7FD, 0x7FE};

enum {
    SETS = 1 << LUMI_COUNT(searched)
};

/// The least bytes that write a set of `searched`, from page 0 and from page 7.
static unsigned least[SETS][2];

static bool panel_takes(unsigned address) {
    return (address >= 0x001 && address <= 0x007 && address != 0x005) ||
           (address >= 0x7F7 && address <= 0x7FF);
}

/// Tries every write from `first`, which the page in `side` must reach.
static void try_writes(unsigned set, unsigned side, unsigned first, unsigned longest) {
    unsigned rest = set;
    for (unsigned size = 1; size <= longest && panel_takes(first + size - 1); size++) {
        for (unsigned i = 0; i < LUMI_COUNT(searched); i++) {
            rest &= searched[i] == first + size - 1 ? ~(1U << i) : ~0U;
        }
        if (rest != set && 2 + size + least[rest][side] < least[set][side]) {
            least[set][side] = 2 + size + least[rest][side];
        }
        // The host keeps a write to the global register apart from the page's.
        if (first == 0x001) {
            break;
        }
    }
}

static void search(unsigned longest) {
    for (unsigned set = 1; set < SETS; set++) {
        least[set][0] = least[set][1] = 1000;
        try_writes(set, 1, 0x001, longest);
        for (unsigned offset = 0; offset < 9; offset++) {
            try_writes(set, 0, 0x001 + offset, longest);
            try_writes(set, 1, 0x7F7 + offset, longest);
        }
        for (unsigned side = 0; side < 2; side++) {
            const unsigned by_switching = 3 + least[set][1 - side];
            least[set][side] = by_switching < least[set][side] ? by_switching : least[set][side];
        }
    }
}

Test(engine, flush_matches_exhaustive_search) {
    for (unsigned longest = 1; longest <= 8; longest++) {
        search(longest);
        rig_init(&rig, &panel_model, longest + 1);
        FINISH(i2cmap_host_flush(HOST));
        for (unsigned turn = 0; turn < 2 * SETS; turn++) {
            const unsigned set = turn / 2;
            uint8_t byte = 0;
            bool good = rig_finish(&rig, i2cmap_host_read(HOST, turn % 2 ? 0x7F7 : 0x002, &byte,
                                                          1)) == LUMI_OK;
            for (unsigned i = 0; i < LUMI_COUNT(searched); i++) {
                good = good && i2cmap_host_set(HOST, PANEL(searched[i]),
                                               PEEK(searched[i]) ^ (set >> i & 1)) == LUMI_OK;
            }
            rig_clear(&rig);
            good = good && rig_finish(&rig, i2cmap_host_flush(HOST)) == LUMI_OK;
            if (!good || rig.sim.wire_bytes != least[set][turn % 2] || !rig_in_step(&rig)) {
                cr_assert_fail("set %x, at most %u: %u bytes would do, but\n%s", set, longest,
                               least[set][turn % 2], rig.log_chars);
            }
        }
        cr_expect_leq(rig.longest_write, longest + 1);
    }
}
