/// The host against 64 devices over a line that loses, flips, delays and repeats.
#include <criterion/criterion.h>

#include <test/support/lumibus_judge.h>
#include <test/support/random.h>

static void one_in_twelve(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    test_random *random = self->context;
    const lumi_mishap mishap = {random_below(random, LUMI_MISHAP_POWER_CYCLE + 1),
                                (uint16_t)random_below(random, 64), random_next(random), 0};
    if (random_one_in(random, 12) && mishap.kind != LUMI_MISHAP_RESTART) {
        bus_judge_inject(self, mishap);
    }
}

static void change_settings(bus_judge *judge, test_random *random) {
    for (int change = 0; change < 100; change++) {
        lumibus_node *node = &judge->nodes[random_below(random, 64)];
        const unsigned led = random_below(random, lumibus_chip_led_count(node->chip));
        cr_assert_eq(random_one_in(random, 4)
                         ? lumibus_node_set_scaling(node, led, random_byte(random) / 2)
                         : lumibus_node_set_pwm(node, led, (uint16_t)random_below(random, 4096)),
                     LUMI_OK);
    }
}

static void weather(bus_judge_config config, uint64_t seed) {
    test_random random = {seed};
    config.chips = "882", config.count = 64, config.untranscribed = true;
    bus_judge *judge = bus_judge_make(&config);
    judge->before = one_in_twelve;
    judge->context = &random;
    size_t confirmed = 0;
    for (int round = 0; round < 6; round++) {
        change_settings(judge, &random);
        const bool checks = round % 2 != 0;
        (void)bus_judge_run_flush(judge, checks ? lumibus_host_check(&judge->host)
                                                : lumibus_host_flush(&judge->host));
        for (size_t i = 0; i < 64; i++) {
            // A chip that loses power behind its last read-back is for the next check to find.
            if (config.host.verify && judge->nodes[i].status == LUMI_OK &&
                !judge->records[i].lost_power) {
                cr_assert(bus_judge_matches(judge, i), "round %d, device %zu", round, i);
                confirmed++;
            }
        }
    }
    cr_expect(!config.host.verify || confirmed > 200, "%zu", confirmed);
    cr_expect_gt(judge->host.link.errors.timeouts, 20);
    (void)bus_judge_heal(judge);
}

Test(lossy, with_read_back_every_success_is_true) {
    weather((bus_judge_config){.host.verify = true}, 1);
}

Test(lossy, with_read_back_and_echo) {
    weather((bus_judge_config){.host = {.verify = true, .link.echo = true}}, 2);
}

Test(lossy, with_read_back_and_watchdogs) {
    weather((bus_judge_config){.host.verify = true, .fail_safe_mode = 2}, 3);
}

Test(lossy, with_acks_and_echo) {
    weather((bus_judge_config){.host = {.ack = true, .link.echo = true}}, 4);
}
