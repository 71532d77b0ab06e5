/// What the tests of the host share.
#ifndef TEST_LUMIBUS_HOST_BOARD_H
#define TEST_LUMIBUS_HOST_BOARD_H

#include <criterion/criterion.h>

#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/support/lumibus_judge.h>

static bus_judge *judge;

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define RUN(started) bus_judge_run(judge, started)
#define FLUSH() bus_judge_run_flush(judge, lumibus_host_flush(&judge->host))
#define EXPECT_LOG(commands)                                                                       \
    do {                                                                                           \
        cr_expect_str_eq(judge->transcript.log, commands, "sent: %s", judge->transcript.log);      \
        bus_judge_forget(judge);                                                                   \
    } while (0)

static inline void bring_up(bus_judge_config config) {
    judge = bus_judge_make(&config);
    OK(FLUSH());
    bus_judge_forget(judge);
}

static inline void expect_all_match(void) {
    for (size_t i = 0; i < judge->config.count; i++) {
        cr_expect(bus_judge_matches(judge, i), "device %zu", i);
    }
}

static struct {
    lumi_mishap_kind kind;
    size_t first, last;
} planned;

static inline void as_planned(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    if (self->sim.transfers >= planned.first && self->sim.transfers <= planned.last) {
        bus_judge_inject(self, (lumi_mishap){.kind = planned.kind});
    }
}

static inline void plan_mishap(lumi_mishap_kind kind, size_t first, size_t last) {
    planned.kind = kind, planned.first = first, planned.last = last;
    judge->before = as_planned;
}

static inline void expect_no_fail_safe(void) {
    for (size_t i = 0; i < judge->config.count; i++) {
        cr_expect_eq(lumibus_device_faults(&judge->devices[i]), 0, "device %zu: %x", i,
                     lumibus_device_faults(&judge->devices[i]));
    }
}

#endif
