/// A row of PWM values to its register and back: the inner loops of the codec.
#ifndef VSB_INTERNAL_ROW_H
#define VSB_INTERNAL_ROW_H

#include <lumicore/internal/compiler.h>
#include <vsb/chip.h>

#if LUMI_FAST
// Four values at a time, in forms that compilers turn into one load, byte swap and store.

static LUMI_INLINE void vsb_pack_four(uint8_t *data, const uint16_t *pwm) {
    const uint64_t four =
        (uint64_t)pwm[3] << 48 | (uint64_t)pwm[2] << 32 | (uint64_t)pwm[1] << 16 | pwm[0];
    const uint8_t bytes[] = {(uint8_t)(four >> 56), (uint8_t)(four >> 48), (uint8_t)(four >> 40),
                             (uint8_t)(four >> 32), (uint8_t)(four >> 24), (uint8_t)(four >> 16),
                             (uint8_t)(four >> 8),  (uint8_t)four};
    memcpy(data, bytes, sizeof bytes);
}

static LUMI_INLINE void vsb_unpack_four(uint16_t *pwm, const uint8_t *data) {
    const uint64_t four = (uint64_t)data[0] << 56 | (uint64_t)data[1] << 48 |
                          (uint64_t)data[2] << 40 | (uint64_t)data[3] << 32 |
                          (uint64_t)data[4] << 24 | (uint64_t)data[5] << 16 |
                          (uint64_t)data[6] << 8 | data[7];
    const uint16_t values[] = {(uint16_t)four, (uint16_t)(four >> 16), (uint16_t)(four >> 32),
                               (uint16_t)(four >> 48)};
    memcpy(pwm, values, sizeof values);
}

static LUMI_INLINE void vsb_pack_row(uint8_t *data, const uint16_t *pwm) {
    vsb_pack_four(&data[0], &pwm[20]);
    vsb_pack_four(&data[8], &pwm[16]);
    vsb_pack_four(&data[16], &pwm[12]);
    vsb_pack_four(&data[24], &pwm[8]);
    vsb_pack_four(&data[32], &pwm[4]);
    vsb_pack_four(&data[40], &pwm[0]);
}

static inline void vsb_unpack_row(uint16_t *pwm, const uint8_t *data) {
    for (size_t i = 0; i < VSB_COLUMNS; i += 4) {
        vsb_unpack_four(&pwm[VSB_COLUMNS - 4 - i], &data[2 * i]);
    }
}
#else
static inline void vsb_pack_row(uint8_t *data, const uint16_t *pwm) {
    for (size_t i = 0; i < VSB_COLUMNS; i++) {
        data[2 * i] = (uint8_t)(pwm[VSB_COLUMNS - 1 - i] >> 8);
        data[2 * i + 1] = (uint8_t)pwm[VSB_COLUMNS - 1 - i];
    }
}

static inline void vsb_unpack_row(uint16_t *pwm, const uint8_t *data) {
    for (size_t i = 0; i < VSB_COLUMNS; i++) {
        pwm[VSB_COLUMNS - 1 - i] = (uint16_t)((unsigned)data[2 * i] << 8 | data[2 * i + 1]);
    }
}
#endif

#endif
