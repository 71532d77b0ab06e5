#include <lumibus/is32lt3132_host.h>

#include <lumibus/internal/host.h>
#include <lumibus/internal/is32lt3132.h>
#include <lumicore/internal/compiler.h>

enum {
    STOP,
    ASK_SETUP,
    START,
    WAIT,
    ASK_OUTPUTS,
    GOT_OUTPUTS,
    GOT_OTHERS,
    STOPPED
};

enum {
    SETUP_SIZE = IS32LT3132_ADCCTL + 1 - IS32LT3132_CHSEL_1,
    /// A chip may take the averaging time for each output in turn, not for all at once.
    MOST_WAITS = 20
};

static uint32_t result_uv(const uint8_t *bytes, uint16_t first, unsigned result) {
    const uint32_t code = lumi_field_get(IS32LT3132_ADC_H(result), bytes, first) << 2 |
                          lumi_field_get(IS32LT3132_ADC_L(result), bytes, first);
    return code * (ADC_REFERENCE_MV * UINT32_C(1000)) / ADC_STEPS * is32lt3132_adc_divider(result);
}

static uint16_t result_mv(const uint8_t *bytes, uint16_t first, unsigned result) {
    return (uint16_t)((result_uv(bytes, first, result) + 500) / 1000);
}

static is32lt3132_readings *readings_of(const lumibus_host *self) {
    return self->operation_.state.measure.readings;
}

static void take_others(const uint8_t *bytes, is32lt3132_readings *readings) {
    const uint16_t first = IS32LT3132_ADC_VPTAT_H;
    readings->highest_output_mv = result_mv(bytes, first, IS32LT3132_ADC_MAX_OUT);
    readings->vdd_mv = result_mv(bytes, first, IS32LT3132_ADC_VDD);
    readings->supply_mv = result_mv(bytes, first, IS32LT3132_ADC_VIN);
    readings->band_gap_mv = result_mv(bytes, first, IS32LT3132_ADC_VBG);
    const int32_t uv = (int32_t)result_uv(bytes, first, IS32LT3132_ADC_VPTAT) - ADC_PTAT_AT_0_C;
    const int32_t half = uv < 0 ? -ADC_PTAT_PER_DEGREE / 2 : ADC_PTAT_PER_DEGREE / 2;
    readings->celsius = (int16_t)((uv + half) / ADC_PTAT_PER_DEGREE);
}

/// Stops with LOOP set and starts with it clear, so that ADCCTL shows whether the start arrived.
/// Otherwise an earlier round's results could pass for this one's.
static lumi_status stop(lumibus_host *self, lumibus_node *node) {
    uint8_t *wanted = node->wanted_;
    wanted[IS32LT3132_CHSEL_1] = wanted[IS32LT3132_CHSEL_2] = 0xFF;
    wanted[IS32LT3132_ADCCFG] |= lumi_field_mask(IS32LT3132_ADCEN);
    wanted[IS32LT3132_ADCCTL] &= lumi_field_mask(IS32LT3132_ADCCYC_T);
    wanted[IS32LT3132_ADCCTL] |= lumi_field_mask(IS32LT3132_LOOP);
    memcpy(&node->goal_[IS32LT3132_CHSEL_1], &wanted[IS32LT3132_CHSEL_1], SETUP_SIZE);
    lumibus_set_mark(node->due_, IS32LT3132_CHSEL_1, SETUP_SIZE, true);
    return lumibus_host_send(self, node, LUMIBUS_WRITE, IS32LT3132_CHSEL_1, SETUP_SIZE,
                             &node->goal_[IS32LT3132_CHSEL_1]);
}

static lumi_status start(lumibus_host *self, lumibus_node *node) {
    const uint8_t *found = lumibus_link_data(&self->link);
    const uint8_t control = node->goal_[IS32LT3132_ADCCTL];
    if (memcmp(found, &node->goal_[IS32LT3132_CHSEL_1], SETUP_SIZE - 1) != 0 ||
        (found[SETUP_SIZE - 1] & ~lumi_field_mask(IS32LT3132_ADCCYC_F)) != control) {
        return LUMI_ERROR_VERIFY;
    }
    // ADCCTL stays due until the ADC has been stopped again.
    lumibus_set_mark(node->due_, IS32LT3132_CHSEL_1, SETUP_SIZE - 1, false);
    return host_write_byte(self, node, IS32LT3132_ADCCTL,
                           control ^ lumi_field_mask(IS32LT3132_LOOP) ^
                               lumi_field_mask(IS32LT3132_SADC));
}

static lumi_status take_outputs(lumibus_host *self, lumibus_node *node) {
    const uint8_t *found = lumibus_link_data(&self->link);
    if ((*found & lumi_field_mask(IS32LT3132_LOOP)) != 0) {
        return LUMI_ERROR_VERIFY;
    }
    if ((*found & lumi_field_mask(IS32LT3132_ADCCYC_F)) == 0) {
        self->operation_.state.measure.stage = ASK_OUTPUTS;
        return ++self->operation_.state.measure.waits < MOST_WAITS
                   ? host_pause(self, is32lt3132_conversion_time(node->goal_))
                   : LUMI_ERROR_TIMEOUT;
    }
    is32lt3132_readings *readings = readings_of(self);
    for (unsigned led = 0; led < LUMI_COUNT(readings->output_mv); led++) {
        readings->output_mv[led] = result_mv(found, IS32LT3132_ADCCTL, led);
    }
    return host_read(self, node, IS32LT3132_ADC_VPTAT_H, IS32LT3132_CMWT1 - IS32LT3132_ADC_VPTAT_H);
}

static lumi_status measure(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->operation_.node;
    if (last != LUMI_OK) {
        return last;
    }
    switch (self->operation_.state.measure.stage++) {
    case STOP:
        return stop(self, node);
    case ASK_SETUP:
        return host_read(self, node, IS32LT3132_CHSEL_1, SETUP_SIZE);
    case START:
        return start(self, node);
    case WAIT:
        return host_pause(self, is32lt3132_conversion_time(node->goal_));
    case ASK_OUTPUTS:
        return host_read(self, node, IS32LT3132_ADCCTL, IS32LT3132_ADC_VPTAT_H - IS32LT3132_ADCCTL);
    case GOT_OUTPUTS:
        return take_outputs(self, node);
    case GOT_OTHERS:
        take_others(lumibus_link_data(&self->link), readings_of(self));
        return host_write_byte(self, node, IS32LT3132_ADCCTL, node->goal_[IS32LT3132_ADCCTL]);
    default:
        lumibus_set_mark(node->due_, IS32LT3132_ADCCTL, 1, self->verify_);
        // A chip that lost power between the reads gives zeros, which a band gap never is.
        return readings_of(self)->band_gap_mv != 0 ? LUMI_OK : LUMI_ERROR_VERIFY;
    }
}

lumi_status is32lt3132_host_measure(lumibus_host *self, lumibus_node *node,
                                    is32lt3132_readings *readings) {
    const lumi_status status = node->chip == &is32lt3132_chip
                                   ? lumibus_host_begin_on(self, measure, node)
                                   : LUMI_ERROR_UNSUPPORTED;
    if (status == LUMI_OK) {
        self->operation_.state.measure.readings = readings;
    }
    return status;
}
