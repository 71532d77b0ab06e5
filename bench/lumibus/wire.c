/// Bytes on the wire for one picture on 64 chips: the host's flush beside two plain drivers.
#include <stdio.h>

#include <test/support/lumibus_judge.h>
#include <test/support/random.h>
#include <test/support/require.h>

enum {
    PICTURES = 50,
    FRAME = 5, ///< Header, ID, register and CRC.
    UPDATE = 4,
    BYTE_US = 11
};

static const struct board {
    const char *name;
    const char *letter;
    unsigned all_pwm; ///< The fewest bytes that write every PWM register of one chip.
} boards[] = {
    {"IS32LT3138", "8", 2 * FRAME + 27},
    {"IS32LT3132", "2", 2 * FRAME + 24},
};

static const struct scene {
    const char *name;
    unsigned percent; ///< Of the LEDs that get a new random value.
    bool alike;       ///< All chips show the same.
} scenes[] = {{"1% of the LEDs", 1, false},
              {"10%", 10, false},
              {"50%", 50, false},
              {"all", 100, false},
              {"all, chips alike", 100, true}};

/// Returns how many registers that changes.
static unsigned paint(bus_judge *judge, const struct scene *scene, test_random *random) {
    const test_random start = *random;
    unsigned changed = 0;
    for (size_t i = 0; i < judge->config.count; i++) {
        lumibus_node *node = &judge->nodes[i];
        *random = scene->alike ? start : *random;
        for (unsigned led = 0; led < lumibus_chip_led_count(node->chip); led++) {
            if (random_below(random, 100) < scene->percent) {
                REQUIRE(lumibus_node_set_pwm(node, led, (uint16_t)random_below(random, 4096)) ==
                        LUMI_OK);
            }
        }
        for (size_t at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
            changed += node->wanted_[at] != node->goal_[at];
        }
    }
    return changed;
}

static void print_cost(size_t bytes) {
    const double each = (double)bytes / PICTURES;
    printf(" | %6.0f %6.0f", each, 1e6 / BYTE_US / each);
}

static void print_row(const struct board *board, const struct scene *scene) {
    test_random random = {1};
    bus_judge *judge = bus_judge_make(
        &(bus_judge_config){board->letter, LUMIBUS_DEVICE_COUNT, .untranscribed = true});
    REQUIRE(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)) == LUMI_OK);
    bus_judge_forget(judge);
    size_t one_by_one = 0;
    for (int picture = 0; picture < PICTURES; picture++) {
        one_by_one += paint(judge, scene, &random) * (FRAME + 1U) + UPDATE;
        REQUIRE(bus_judge_run(judge, (scene->alike ? lumibus_host_broadcast
                                                   : lumibus_host_flush)(&judge->host)) == LUMI_OK);
        REQUIRE(bus_judge_matches(judge, (size_t)picture));
    }
    printf("%-11s %-17s", board->name, scene->name);
    print_cost(judge->sim.wire_bytes);
    print_cost((size_t)PICTURES * (LUMIBUS_DEVICE_COUNT * board->all_pwm + UPDATE));
    print_cost(one_by_one);
    putchar('\n');
}

/// Every LED changes, on 8 IS32LT3138.
static void print_picture_time(const char *name, lumibus_host_config config) {
    test_random random = {1};
    bus_judge *judge =
        bus_judge_make(&(bus_judge_config){"8", 8, .host = config, .untranscribed = true});
    REQUIRE(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)) == LUMI_OK);
    bus_judge_forget(judge);
    const lumi_us began = bus_judge_now(judge);
    for (int picture = 0; picture < PICTURES; picture++) {
        paint(judge, &(struct scene){"all", 100, false}, &random);
        REQUIRE(bus_judge_run_flush(judge, lumibus_host_flush(&judge->host)) == LUMI_OK);
    }
    printf("%-8s %4.0f bytes %5.2f ms\n", name, (double)judge->sim.wire_bytes / PICTURES,
           (bus_judge_now(judge) - began) / 1e3 / PICTURES);
}

int main(void) {
    printf("\nLumiBus, 64 chips at 1 Mbit/s: wire bytes a picture, and pictures a second\n"
           "%-29s | %-13s | %-13s | %s\n",
           "what changes", "flush", "all PWM", "a frame a register");
    for (size_t i = 0; i < LUMI_COUNT(boards); i++) {
        for (size_t j = 0; j < LUMI_COUNT(scenes); j++) {
            print_row(&boards[i], &scenes[j]);
        }
    }
    puts("\nA picture on 8 IS32LT3138, back to back");
    print_picture_time("neither", (lumibus_host_config){.ack = false});
    print_picture_time("ack", (lumibus_host_config){.ack = true});
    print_picture_time("verify", (lumibus_host_config){.verify = true});
    return 0;
}
