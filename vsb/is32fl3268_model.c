#include <vsb/is32fl3268.h>

#include <vsb/internal/device.h>

/// 234 times the 1.22 V on ISET, in nanovolts.
#define GAIN UINT64_C(285480000000)

/// 65536 clocks at 16 MHz. Each step of OSC halves the clock.
#define CYCLE_US UINT32_C(4096)

static void written(vsb_device *self) {
    if (vsb_device_setting(self, IS32FL3268_AUTO_UPD) == 0) {
        self->shown_ = self->written_;
        self->showing_later_ = false;
    } else if (!self->showing_later_) {
        self->show_at_ = self->now_ + (CYCLE_US << vsb_device_setting(self, IS32FL3268_OSC));
        self->showing_later_ = true;
    }
}

static void detect(vsb_device *self) {
    const vsb_conditions *board = &self->conditions_;
    const uint32_t open = vsb_device_setting(self, IS32FL3268_LOD_EN) != 0 ? board->open[0] : 0;
    const uint32_t shorted =
        vsb_device_setting(self, IS32FL3268_LSD_EN) != 0 ? board->shorted[0] : 0;
    for (unsigned out = 0; (open | shorted) != 0 && out < VSB_COLUMNS; out++) {
        if (vsb_can_test_at(self, vsb_device_duty(self, 0, out))) {
            self->open_ |= open & UINT32_C(1) << out;
            self->shorted_ |= shorted & UINT32_C(1) << out;
        }
    }
}

static uint64_t current(const vsb_device *self, unsigned row, unsigned out) {
    static const uint16_t band_thousandths[8] = {91, 206, 331, 458, 591, 735, 864, 1000};
    const uint32_t scaling = vsb_device_scaling(self, row, out) >> 2;
    const uint32_t gcc = vsb_device_global_current(self, out);
    uint64_t value = vsb_scale(GAIN, 1, self->riset_ohms_);
    value = vsb_scale(value, band_thousandths[vsb_device_setting(self, IS32FL3268_CB) & 7U], 1000);
    value = vsb_scale(value, 259 * 64 + 741 * scaling, UINT32_C(1000) * 64);
    value = vsb_scale(value, 96 * 256 + 904 * gcc, UINT32_C(1000) * 256);
    return vsb_scale(value, vsb_device_duty(self, row, out), VSB_FULL_DUTY);
}

/// RSET_RE, TSD_RE, OPEN_RE and SHORT_RE stand in the order of their flags.
static uint8_t reported(const vsb_device *self) {
    return (uint8_t)vsb_device_setting(self, IS32FL3268_FIELD(VSB_FC1, 21, 18));
}

const vsb_model is32fl3268_model = {
    .chip = &is32fl3268_chip,
    .riset_ohms = 5600,
    .written = written,
    .detect = detect,
    .current = current,
    .reported = reported,
};
