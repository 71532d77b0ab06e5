// The IS31FL3733B and IS31FL3737B.
#include <test/i2cmap/wire.h>

#include <i2cmap/is31fl3733b.h>
#include <i2cmap/is31fl3737b.h>

#define HOST (&rig.host)
#define FOUND(kind) (UINT64_C(1) << I2CMAP_FINDING_##kind)

/// The datasheet's T1 for code 0, by PFS.
static const uint32_t shortest_fades_ms[] = {210, 420, 70, 840, 1680};

/// One loop of the shortest fades, which interrupts at its end.
static void breathe_once(const i2cmap_model *model, unsigned pfs) {
    rig_init(&rig, model, 0);
    WRITE(0xF0, 0x04);
    select_page(3);
    WRITE(0x00, (uint8_t)(pfs << 3 | 0x03), 0xFF, 0x00, 0x02, 0x00, 0x01);
    WRITE(0x0E, 0x00);
}

static void expect_an_interrupt_after(lumi_us span) {
    rig_wait(&rig, span - 1);
    cr_expect_not(i2cmap_device_fault_pin_low(&rig.device), "%u us", span);
    rig_wait(&rig, 1);
    cr_expect(i2cmap_device_fault_pin_low(&rig.device), "%u us", span);
}

Test(revisions, pfs_scales_the_breaths_of_a_b_revision_alone) {
    for (unsigned pfs = 0; pfs < LUMI_COUNT(shortest_fades_ms); pfs++) {
        breathe_once(pfs % 2 == 0 ? &is31fl3737b_model : &is31fl3733b_model, pfs);
        expect_an_interrupt_after(2 * shortest_fades_ms[pfs] * 1000);
        cr_expect_eq(rig_findings(&rig), 0);
        breathe_once(&is31fl3733_model, pfs);
        expect_an_interrupt_after(420000);
        cr_expect_eq(rig_findings(&rig), pfs != 0 ? FOUND(REVISED_BITS) : 0);
    }
}

Test(revisions, a_host_takes_the_times_of_the_frequency_that_is_set) {
    rig_init(&rig, &is31fl3737b_model, 32);
    for (unsigned pfs = 0; pfs < LUMI_COUNT(shortest_fades_ms); pfs++) {
        const uint32_t unit = shortest_fades_ms[pfs];
        i2cmap_breath breath = {unit, 2 * unit, 128 * unit, 512 * unit, 0, 0, false};
        OK(i2cmap_host_set(HOST, I2CMAP_PFS, pfs));
        OK(i2cmap_host_set_breath(HOST, 1, &breath));
        cr_expect(rig_shadow(&rig, 0x302) == 0x04 && rig_shadow(&rig, 0x303) == 0xF4);
        breath.rise_ms = unit / 2;
        cr_expect_eq(i2cmap_host_set_breath(HOST, 1, &breath), LUMI_ERROR_ARGUMENT);
    }
    cr_expect_eq(i2cmap_host_set(HOST, I2CMAP_PFS, 5), LUMI_ERROR_ARGUMENT);
    rig_init(&rig, &is31fl3737_model, 32);
    cr_expect_eq(i2cmap_host_set(HOST, I2CMAP_PFS, 1), LUMI_ERROR_ARGUMENT);
}

Test(revisions, a_detection_outlasts_the_slowest_scan) {
    rig_init(&rig, &is31fl3733b_model, 32);
    OK(i2cmap_device_inject_fault(&rig.device, 9, true, false));
    OK(i2cmap_host_set(HOST, I2CMAP_PFS, I2CMAP_PFS_1K05));
    i2cmap_faults faults;
    FINISH(i2cmap_host_detect_faults(HOST, &faults));
    cr_expect_eq(faults.open[1], 0x02);
}

Test(revisions, fast_breaths_wait_for_a_rest_in_every_mode) {
    rig_init(&rig, &is31fl3733b_model, 32);
    FINISH(i2cmap_host_reset(HOST));
    OK(i2cmap_host_set(HOST, I2CMAP_PFS, I2CMAP_PFS_26K7));
    OK(i2cmap_host_set(HOST, I2CMAP_B_EN, 1));
    OK(i2cmap_host_set(HOST, I2CMAP_T4(1), 1));
    OK(i2cmap_host_set(HOST, I2CMAP_T4(2), 1));
    cr_expect_eq(rig_finish(&rig, i2cmap_host_flush(HOST)), LUMI_ERROR_FORBIDDEN);
    cr_expect_eq(PEEK(0x300), 0x10);
    rig_clear(&rig);
    OK(i2cmap_host_set(HOST, I2CMAP_T4(3), 1));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("0b 02\n0e 00\n00 12\n0e 00\n");
    cr_expect_eq(rig_findings(&rig), 0);
}

Test(revisions, the_checker_knows_what_each_datasheet_forbids_and_advises) {
    for (unsigned variant = 0; variant < 8; variant++) {
        const bool is_3733 = variant % 2 != 0;
        rig_init(&rig, is_3733 ? &is31fl3733b_model : &is31fl3737b_model, 0);
        select_page(3);
        if (variant / 2 == 1) {
            read_byte(0x11);
        } else if (variant / 2 == 2) {
            WRITE(0xE0, 0xF7, 0x00, 0x00, 0x00);
            WRITE(0xE0, 0x00);
        }
        WRITE(0x00, variant / 2 == 3 ? 0x28 : 0x12);
        const uint64_t wanted[] = {0, is_3733 ? FOUND(FORBIDDEN) : 0, is_3733 ? FOUND(PAST_END) : 0,
                                   FOUND(RESERVED_VALUE)};
        cr_expect_eq(rig_findings(&rig), wanted[variant / 2], "variant %u", variant);
    }
}
