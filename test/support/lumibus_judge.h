/// A host on the simulated bus at 1 Mbit/s, held to its promises at every step: a broken one
/// aborts. For tests, fuzz targets and benchmarks.
#ifndef TEST_SUPPORT_LUMIBUS_JUDGE_H
#define TEST_SUPPORT_LUMIBUS_JUDGE_H

#include <lumibus/sim.h>
#include <test/support/lumibus_transcript.h>
#include <test/support/lumibus_verdict.h>

typedef struct bus_judge_config {
    /// A letter a device: '8' for an IS32LT3138 and '2' for an IS32LT3132, repeated to `count`.
    const char *chips;
    size_t count; ///< 0 is one for each letter. Their addresses count from 0.
    lumibus_host_config host;
    uint8_t fail_safe_mode; ///< Unless 0, the host feeds the watchdogs.
    lumi_us period;         ///< Unless 0, it supervises.
    bool untranscribed;     ///< For speed.
} bus_judge_config;

typedef struct bus_judge bus_judge;

struct bus_judge {
    bus_judge_config config;
    char scene[160]; ///< Printed with a broken promise.

    /// Called before each transfer, if set: the place for mishaps and for setters.
    void (*before)(bus_judge *self, const lumibus_transfer *transfer);
    void *context;

    lumibus_sim sim;
    lumibus_host host;

    // The judge's own.
    bool transferring;
    uint8_t asked_device; // Whose silence would be a sign, or LUMIBUS_NO_DEVICE.
    size_t mishaps;       // Since it last healed,
    size_t repeats;       // and those of them that can stand in for an ACK.

    lumibus_node nodes[LUMIBUS_DEVICE_COUNT];
    lumibus_device devices[LUMIBUS_DEVICE_COUNT];
    lumi_health health[LUMIBUS_DEVICE_COUNT];
    chip_record records[LUMIBUS_DEVICE_COUNT];
    bus_transcript transcript;
};

/// There is one judge, and each call makes it anew. Its clock wraps within its first 20 ms.
bus_judge *bus_judge_make(const bus_judge_config *config);

/// Between two judges, of which one only keeps a state to return to.
void bus_judge_copy(bus_judge *to, const bus_judge *from);

/// Zeroes the bus's counters, and empties the transcript.
void bus_judge_forget(bus_judge *self);

static inline lumi_us bus_judge_now(const bus_judge *self) {
    return lumibus_sim_now(&self->sim);
}

/// Injects it, and excuses what lumibus/host.h says the bus cannot keep then. At a restart the host
/// is made anew with the same settings, and the operation ends with LUMI_ERROR_BUS.
void bus_judge_inject(bus_judge *self, lumi_mishap mishap);

/// Polls once, and makes that transfer or waits. Returns what the poll did.
lumi_status bus_judge_step(bus_judge *self);

/// Runs the operation that returned `started` to its end, which it requires to come.
lumi_status bus_judge_run(bus_judge *self, lumi_status started);

/// The same for one whose LUMI_OK says that the chips show their pictures.
lumi_status bus_judge_run_flush(bus_judge *self, lumi_status started);

/// The same for lumibus_host_adopt(), which it starts. The chip's settings count as asked for.
lumi_status bus_judge_adopt(bus_judge *self, size_t index);

/// Lets time pass, polling the host when it asks for that.
void bus_judge_idle(bus_judge *self, lumi_us time);

/// Lets time pass with a host that is not polled.
void bus_judge_stall(bus_judge *self, lumi_us time);

/// Ends all mishaps and supervises. Requires that polling alone puts every chip right within the
/// stated time, and returns how long that took.
lumi_us bus_judge_heal(bus_judge *self);

/// Whether the device has all the node's settings, and its outputs show them.
bool bus_judge_matches(bus_judge *self, size_t index);

/// Ends the checker's stream, and returns the number of all findings.
size_t bus_judge_findings(bus_judge *self);

#endif
