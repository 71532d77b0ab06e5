#include <criterion/criterion.h>

#include <test/support/lumibus_builds.h>
#include <test/support/lumibus_reference.h>

enum {
    CAPACITY = 1 << 20
};

/// Traffic, and for each byte that begins an intact frame that frame's size.
static uint8_t stream[CAPACITY];
static uint8_t intact[CAPACITY];

static size_t damage(test_random *random, uint8_t *frame, size_t size) {
    const size_t at = random_below(random, (uint32_t)size);
    switch (random_below(random, 3)) {
    case 0:
        frame[at] ^= (uint8_t)(1 + random_below(random, 255));
        return size;
    case 1:
        memmove(frame + at, frame + at + 1, size - at - 1);
        return size - 1;
    default:
        memmove(frame + at + 1, frame + at, size - at);
        frame[at] = random_byte(random);
        return size + 1;
    }
}

static size_t make_traffic(uint64_t seed, size_t wanted, uint32_t damage_one_in) {
    test_random random = {seed};
    memset(intact, 0, wanted + 80);
    size_t size = 0;
    while (size < wanted) {
        const reference_exchange exchange = reference_random_exchange(&random);
        bool command_damaged = false;
        for (size_t i = 0; i < 2 && exchange.sizes[i] != 0; i++) {
            size_t length = exchange.sizes[i];
            // A chip does not acknowledge a damaged command.
            if (length == 1 && command_damaged) {
                break;
            }
            memcpy(stream + size, exchange.frames[i], length);
            if (damage_one_in != 0 && random_one_in(&random, damage_one_in)) {
                length = damage(&random, stream + size, length);
                command_damaged = true;
            } else {
                intact[size] = (uint8_t)length;
            }
            size += length;
        }
    }
    return size;
}

static size_t count_intact(size_t from, size_t size) {
    size_t count = 0;
    for (size_t i = from; i < size; i++) {
        count += intact[i] != 0;
    }
    return count;
}

static size_t count_recovered(const sniffed *seen, size_t from) {
    size_t count = 0;
    for (size_t i = 0; i < seen->count; i++) {
        const lumibus_event *event = &seen->events[i];
        count += event->status == LUMI_OK && intact[from + event->offset] == event->size;
    }
    return count;
}

Test(sniffer_properties, clean_traffic_gives_each_frame_and_pairs_each_answer) {
    const size_t size = make_traffic(1, 200000, 0);
    const sniffed seen = sniff(&fast_build, stream, NULL, size, 4096);
    cr_assert_eq(seen.count, count_intact(0, size));
    cr_assert_eq(count_recovered(&seen, 0), seen.count);
    for (size_t i = 1; i < seen.count; i++) {
        const lumibus_frame *frame = &seen.events[i].frame;
        if (frame->type == LUMIBUS_RESPONSE && frame->reg != seen.events[i - 1].bytes[2]) {
            cr_assert_fail("event %zu", i);
        }
    }
    free(seen.events);
}

Test(sniffer_properties, intact_frames_survive_damage_to_one_in_ten) {
    const size_t size = make_traffic(2, CAPACITY - 100, 10);
    const sniffed seen = sniff(&fast_build, stream, NULL, size, 4096);
    const size_t sent = count_intact(0, size);
    const size_t recovered = count_recovered(&seen, 0);
    cr_log_info("%zu of %zu intact frames survive", recovered, sent);
    cr_assert_geq(recovered * 1000, sent * 999, "%zu of %zu", recovered, sent);
    free(seen.events);
}

Test(sniffer_properties, starts_anywhere) {
    const size_t size = make_traffic(3, 1500, 0);
    for (size_t from = 0; from < size - 200; from++) {
        const sniffed seen = sniff(&fast_build, stream + from, NULL, size - from, 64);
        size_t first = from;
        while (intact[first] == 0) {
            first++;
        }
        // An ACK is lost with its command.
        cr_assert_eq(count_recovered(&seen, from), count_intact(from, size) - (intact[first] == 1),
                     "from %zu", from);
        free(seen.events);
    }
}

Test(sniffer_properties, any_split_and_either_build_give_the_same_events) {
    static uint8_t marks[4200];
    for (uint64_t seed = 0; seed < 12; seed++) {
        test_random random = {seed};
        const size_t size = make_traffic(seed, 4000, 1 + (uint32_t)seed % 4);
        for (size_t i = 0; i <= size; i++) {
            marks[i] = random_one_in(&random, 150) ? (uint8_t)random_below(&random, 4) : 0;
        }
        const sniffed whole = sniff(&fast_build, stream, marks, size, size);
        for (size_t piece = 1; piece < 90; piece += 1 + piece / 8) {
            const sniffed fast = sniff(&fast_build, stream, marks, size, piece);
            const sniffed small = sniff(&small_build, stream, marks, size, piece);
            cr_assert(same_events(&whole, &fast) && same_events(&whole, &small),
                      "seed %d, piece %zu", (int)seed, piece);
            free(fast.events);
            free(small.events);
        }
        free(whole.events);
    }
}
