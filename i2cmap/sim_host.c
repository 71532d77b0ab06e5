// The poll loop of a host, on the simulated bus.
#include <i2cmap/sim.h>

lumi_status i2cmap_sim_run(i2cmap_sim *self, i2cmap_host *host, lumi_status started) {
    if (started != LUMI_OK) {
        return started;
    }
    while (!self->restarted_) {
        i2cmap_transfer transfer;
        const lumi_status status = i2cmap_host_poll(host, self->now_, &transfer);
        if (status != LUMI_PENDING) {
            return status;
        }
        if (transfer.write_size != 0) {
            i2cmap_host_complete(host, i2cmap_sim_transfer(self, &transfer));
        } else {
            i2cmap_sim_advance(self, transfer.wake);
        }
    }
    return LUMI_ERROR_BUS;
}

void i2cmap_sim_idle(i2cmap_sim *self, i2cmap_host *host, lumi_us time) {
    while (time != 0 && !self->restarted_) {
        const lumi_us before = self->now_;
        i2cmap_transfer transfer;
        if (i2cmap_host_poll(host, before, &transfer) == LUMI_PENDING && transfer.write_size != 0) {
            i2cmap_host_complete(host, i2cmap_sim_transfer(self, &transfer));
        } else {
            // Time must pass even if the host asks to be polled at once.
            const lumi_us wait = lumi_reached(before, transfer.wake) ? 1 : transfer.wake - before;
            i2cmap_sim_advance(self, before + (wait < time ? wait : time));
        }
        const lumi_us spent = self->now_ - before;
        time -= spent < time ? spent : time;
    }
}
