/// A host and its devices on a simulated 1 Mbit/s line, with a checker listening and mishaps on
/// demand. For tests, fuzz targets and benchmarks.
#ifndef TEST_SUPPORT_LUMIBUS_RIG_H
#define TEST_SUPPORT_LUMIBUS_RIG_H

#include <lumibus/checker.h>
#include <lumibus/device.h>
#include <lumibus/host.h>
#include <lumibus/sniffer.h>

#define BUS_RIG_BYTE_US 11U

/// What befalls one command. Late answers stay within the link's default `late_us`.
typedef enum bus_mishap {
    BUS_FINE,
    BUS_SEND_FAILS,
    BUS_COMMAND_LOST,
    BUS_COMMAND_FLIPPED,
    BUS_COMMAND_BYTE_DROPPED,
    BUS_ANSWER_LOST,
    BUS_ANSWER_FLIPPED,
    BUS_ANSWER_BYTE_DROPPED,
    BUS_ANSWER_LATE,
    BUS_ANSWER_REPEATED,
    BUS_POWER_CYCLE, ///< Of one device, before the command.
    BUS_MISHAP_COUNT
} bus_mishap;

typedef struct bus_rig_config {
    /// A letter a device: '8' for an IS32LT3138 and '2' for an IS32LT3132, repeated to `count`.
    const char *chips;
    size_t count; ///< 0 is one for each letter. Their addresses count from 0.
    lumibus_host_config host;
    uint8_t fail_safe_mode; ///< Unless 0, the host feeds the watchdogs.
    bool unchecked;         ///< Leaves the checker out, for speed.
} bus_rig_config;

typedef struct bus_rig bus_rig;

struct bus_rig {
    bus_rig_config config;
    lumi_us now;
    lumibus_host host;
    lumibus_node nodes[LUMIBUS_DEVICE_COUNT];
    lumibus_device devices[LUMIBUS_DEVICE_COUNT];
    bool cycled[LUMIBUS_DEVICE_COUNT]; ///< Set by BUS_POWER_CYCLE.

    /// Asked before each transfer, if set. `*detail` picks the byte, bit, delay or device.
    bus_mishap (*mishap)(bus_rig *self, const lumibus_transfer *transfer, uint32_t *detail);
    void *context;

    // Since bus_rig_forget().
    size_t transfers;
    size_t wire_bytes; ///< Both ways.
    char log[4096];    ///< The first commands, like "w3:26+3 r3:4A+1 u3 U R3 W:26+3 reset".
    size_t findings[LUMIBUS_FINDING_KINDS_];

    struct bus_rig_byte {
        lumi_us time;
        uint8_t value;
    } incoming[256]; ///< On their way to the host, earliest first.
    size_t incoming_count;
    lumibus_sniffer sniffer;
    lumibus_checker checker;
};

/// There is one rig, and each call makes it anew. Its clock wraps within its first 20 ms.
bus_rig *bus_rig_make(const bus_rig_config *config);

void bus_rig_forget(bus_rig *self);

/// Runs the operation that returned `started` to its end, which it requires to come.
lumi_status bus_rig_run(bus_rig *self, lumi_status started);

/// Hands over one transfer, or waits once. Returns what the host's poll did.
lumi_status bus_rig_step(bus_rig *self);

/// Lets time pass, polling the host when it asks for that.
void bus_rig_idle(bus_rig *self, lumi_us time);

/// Lets time pass with a host that is not polled.
void bus_rig_stall(bus_rig *self, lumi_us time);

/// Whether the device has all the node's settings, and its outputs show them.
bool bus_rig_matches(const bus_rig *self, size_t index);

/// Ends the checker's stream, and returns the number of all findings.
size_t bus_rig_findings(bus_rig *self);

#endif
