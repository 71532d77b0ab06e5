/// Listens to a host's transfers: notes their commands, and keeps them as a capture.
#ifndef TEST_SUPPORT_VSB_EAR_H
#define TEST_SUPPORT_VSB_EAR_H

#include <test/support/vsb_traffic.h>
#include <vsb/host.h>

typedef struct vsb_ear {
    /// Each transfer's first byte, with "'" if it is for the falling edge; "<" for an answer on DO,
    /// ">" on DI, and "~" for a pause. The caller may empty it.
    char commands[1024];
    lumi_us last_heard;
    vsb_traffic traffic;
} vsb_ear;

void vsb_ear_init(vsb_ear *self, const lumisniff_chip *chip, uint16_t length, vsb_wiring wiring);

/// A transfer that has been made, or a pause.
void vsb_ear_hear(vsb_ear *self, const vsb_transfer *transfer, lumi_us now);

#endif
