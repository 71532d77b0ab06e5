/// The LEDs of all nodes as one row.
#include <lumibus/host.h>

size_t lumibus_host_led_count(const lumibus_host *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->node_count_; i++) {
        count += lumibus_chip_led_count(self->nodes_[i].chip);
    }
    return count;
}

lumi_status lumibus_host_draw(lumibus_host *self, size_t first, const uint16_t *levels,
                              size_t count) {
    const size_t all = lumibus_host_led_count(self);
    if (first > all || count > all - first) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (lumibus_host_result(self) == LUMI_PENDING) {
        return LUMI_ERROR_BUSY;
    }
    lumi_status status = LUMI_OK;
    lumibus_node *node = self->nodes_;
    for (size_t i = 0, led = first; i < count && status == LUMI_OK; i++, led++) {
        for (; led >= lumibus_chip_led_count(node->chip); node++) {
            led -= lumibus_chip_led_count(node->chip);
        }
        status = lumibus_node_set_pwm(node, (unsigned)led, levels[i] >> 4);
    }
    return status;
}
