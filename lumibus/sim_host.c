/// The poll loop, between lumiwire's host and the simulated bus.
#include <lumibus/sim.h>

static void feed_host(lumibus_sim *self, lumibus_host *host) {
    uint8_t bytes[8];
    for (size_t size; (size = lumibus_sim_receive(self, bytes, sizeof bytes)) != 0;) {
        lumibus_host_feed(host, self->now_, bytes, size);
    }
}

/// Polls, and makes the transfer if there is one. `*wake` is when to do that again.
static lumi_status serve(lumibus_sim *self, lumibus_host *host, lumi_us *wake) {
    lumibus_transfer transfer;
    feed_host(self, host);
    const lumi_status status = lumibus_host_poll(host, self->now_, &transfer);
    *wake = transfer.wake;
    if (transfer.size != 0) {
        const lumi_status sent = lumibus_sim_transfer(self, &transfer);
        feed_host(self, host);
        lumibus_host_complete(host, self->now_, sent);
        *wake = self->now_;
    }
    return status;
}

lumi_status lumibus_sim_run(lumibus_sim *self, lumibus_host *host, lumi_status started) {
    lumi_status status = started == LUMI_OK ? LUMI_PENDING : started;
    for (lumi_us wake = self->now_; status == LUMI_PENDING && !self->restarted_;) {
        lumibus_sim_wait(self, wake);
        status = serve(self, host, &wake);
    }
    return status == LUMI_PENDING ? LUMI_ERROR_BUS : status;
}

void lumibus_sim_idle(lumibus_sim *self, lumibus_host *host, lumi_us time) {
    const lumi_us end = self->now_ + time;
    while (!lumi_reached(self->now_, end) && !self->restarted_) {
        lumi_us wake = 0;
        (void)serve(self, host, &wake);
        lumibus_sim_wait(self, lumi_reached(wake, end) ? end : wake);
    }
}
