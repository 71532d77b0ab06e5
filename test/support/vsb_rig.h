/// A host wired to a chain of device models, with a sniffer and a checker listening.
#ifndef TEST_SUPPORT_VSB_RIG_H
#define TEST_SUPPORT_VSB_RIG_H

#include <vsb/chain.h>
#include <vsb/checker.h>
#include <vsb/host.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sniffer.h>

#define VSB_RIG_LONGEST 64U

typedef struct vsb_rig_config {
    bool matrix;     ///< IS31FL3749, or else IS32FL3268.
    uint16_t length; ///< As the host believes.
    uint16_t fitted; ///< The chips that are there; 0 for as many.
    vsb_wiring wiring;
    bool results_in_high_half;
} vsb_rig_config;

/// Large: make it static.
typedef struct vsb_rig {
    const vsb_chip *chip;
    vsb_host host;
    vsb_chain chain;
    vsb_device devices[VSB_RIG_LONGEST];
    lumi_us now;

    bool do_broken;   ///< Nothing comes back on DO.
    size_t bad_clock; ///< Counted from 1: this bit of every answer comes back wrong.
    /// Since the last vsb_rig_run() began: each transfer's first byte, "<" for an answer on DO, ">"
    /// on DI, and "~" for a pause. "!" follows a transfer that is lost for its clock edge.
    char commands[1024];
    unsigned findings;

    vsb_sniffer sniffer;
    vsb_checker checker;
    vsb_checker_chip checked[VSB_RIG_LONGEST];
    uint8_t heard[VSB_SNIFFER_MEMORY(VSB_RIG_LONGEST, 1)];
    uint8_t *shadow, *buffer; ///< Of the least sizes, so that the sanitizer sees an overrun.
} vsb_rig;

void vsb_rig_init(vsb_rig *self, vsb_rig_config config);

/// Polls once and does what the host asks. With `fail`, a transfer is cut a clock short and
/// reported as failed. Returns what the poll did.
lumi_status vsb_rig_step(vsb_rig *self, bool fail);

/// Sees an operation through, given the status with which it started.
lumi_status vsb_rig_run(vsb_rig *self, lumi_status started);

/// Ends the stream, and returns the number of all findings.
unsigned vsb_rig_findings(vsb_rig *self);

/// Whether every chip holds, and shows, just what the host's shadow says.
bool vsb_rig_agrees(const vsb_rig *self);

#endif
