// A host on the simulated chain, for code that may block.
#include <vsb/sim.h>

lumi_status vsb_sim_run(vsb_sim *self, vsb_host *host, lumi_status started) {
    if (started != LUMI_OK) {
        return started;
    }
    while (!self->restarted_) {
        vsb_transfer transfer;
        const lumi_status status = vsb_host_poll(host, vsb_sim_now(self), &transfer);
        if (status != LUMI_PENDING) {
            return status;
        }
        if (transfer.size == 0) {
            vsb_sim_advance(self, transfer.wake);
        }
        vsb_host_complete(host, vsb_sim_transfer(self, &transfer));
    }
    return LUMI_ERROR_BUS;
}

void vsb_sim_idle(vsb_sim *self, vsb_host *host, lumi_us time) {
    const lumi_us end = vsb_sim_now(self) + time;
    while (!lumi_reached(vsb_sim_now(self), end) && !self->restarted_) {
        const lumi_us now = vsb_sim_now(self);
        vsb_transfer transfer;
        const lumi_status status = vsb_host_poll(host, now, &transfer);
        (void)status; // The host keeps it.
        vsb_host_complete(host, vsb_sim_transfer(self, &transfer));
        if (transfer.size == 0) {
            // Time must pass even if the host asks for none.
            const lumi_us wake = lumi_reached(now, transfer.wake) ? now + 1 : transfer.wake;
            vsb_sim_advance(self, lumi_reached(wake, end) ? end : wake);
        }
    }
}
