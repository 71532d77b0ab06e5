/// The host against 64 devices over a line that loses, flips, delays and repeats.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/lumibus_rig.h>
#include <test/support/random.h>

static bus_mishap one_in_twelve(bus_rig *self, const lumibus_transfer *transfer, uint32_t *detail) {
    (void)transfer;
    *detail = random_next(self->context);
    return random_one_in(self->context, 12)
               ? (bus_mishap)random_below(self->context, BUS_MISHAP_COUNT)
               : BUS_FINE;
}

static void change_settings(bus_rig *rig, test_random *random) {
    for (int change = 0; change < 100; change++) {
        lumibus_node *node = &rig->nodes[random_below(random, 64)];
        const unsigned led = random_below(random, lumibus_chip_led_count(node->chip));
        cr_assert_eq(random_one_in(random, 4)
                         ? lumibus_node_set_scaling(node, led, random_byte(random) / 2)
                         : lumibus_node_set_pwm(node, led, (uint16_t)random_below(random, 4096)),
                     LUMI_OK);
    }
}

static void weather(bus_rig_config config, uint64_t seed) {
    test_random random = {seed};
    config.chips = "882", config.count = 64, config.unchecked = true;
    bus_rig *rig = bus_rig_make(&config);
    rig->mishap = one_in_twelve;
    rig->context = &random;
    size_t confirmed = 0;
    for (int round = 0; round < 6; round++) {
        change_settings(rig, &random);
        const bool checks = round % 2 != 0;
        if (checks) {
            memset(rig->cycled, false, sizeof rig->cycled);
        }
        const lumi_status status = bus_rig_run(rig, checks ? lumibus_host_check(&rig->host)
                                                           : lumibus_host_flush(&rig->host));
        for (size_t i = 0; i < 64; i++) {
            const bool succeeded = rig->nodes[i].status == LUMI_OK;
            cr_assert(succeeded || status != LUMI_OK);
            // A chip that loses power behind its last read-back is for the next check to find.
            if (config.host.verify && succeeded && !rig->cycled[i]) {
                cr_assert(bus_rig_matches(rig, i), "round %d, device %zu", round, i);
                confirmed++;
            }
            rig->cycled[i] |= !succeeded;
        }
    }
    cr_expect(!config.host.verify || confirmed > 200);
    cr_expect_gt(rig->host.link.errors.timeouts, 20);

    rig->mishap = NULL;
    bus_rig_idle(rig, 2000);
    cr_assert_eq(bus_rig_run(rig, lumibus_host_check(&rig->host)), LUMI_OK);
    for (size_t i = 0; i < 64; i++) {
        cr_expect(bus_rig_matches(rig, i), "device %zu", i);
        cr_expect_eq(lumibus_device_faults(&rig->devices[i]) &
                         (LUMIBUS_FAULT_WATCHDOG | LUMIBUS_FAULT_WINDOW_WATCHDOG),
                     0);
    }
}

Test(lossy, with_read_back_every_success_is_true) {
    weather((bus_rig_config){.host.verify = true}, 1);
}

Test(lossy, with_read_back_and_echo) {
    weather((bus_rig_config){.host = {.verify = true, .link.echo = true}}, 2);
}

Test(lossy, with_read_back_and_watchdogs) {
    weather((bus_rig_config){.host.verify = true, .fail_safe_mode = 2}, 3);
}

Test(lossy, with_acks_and_echo) {
    weather((bus_rig_config){.host = {.ack = true, .link.echo = true}}, 4);
}
