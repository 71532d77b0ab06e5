/// Listens to a host's transfers: notes their commands, and has a sniffer and a checker judge them.
#ifndef TEST_SUPPORT_VSB_EAR_H
#define TEST_SUPPORT_VSB_EAR_H

#include <vsb/checker.h>
#include <vsb/host.h>
#include <vsb/sniffer.h>

#define VSB_EAR_LONGEST 64U

typedef struct vsb_ear {
    /// Each transfer's first byte, with "'" if it is for the falling edge; "<" for an answer on DO,
    /// ">" on DI, and "~" for a pause. The caller may empty it.
    char commands[1024];
    unsigned findings;
    vsb_sniffer sniffer;
    vsb_checker checker;
    vsb_checker_chip checked[VSB_EAR_LONGEST];
    uint8_t heard[VSB_SNIFFER_MEMORY(VSB_EAR_LONGEST, 1)];
} vsb_ear;

void vsb_ear_init(vsb_ear *self, const vsb_chip *chip, uint16_t length, vsb_wiring wiring);

/// A transfer that has been made, or a pause.
void vsb_ear_hear(vsb_ear *self, const vsb_transfer *transfer, lumi_us now);

/// Ends the stream, and returns the number of all findings.
unsigned vsb_ear_findings(vsb_ear *self);

#endif
