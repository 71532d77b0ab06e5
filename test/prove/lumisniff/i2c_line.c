/// Proves: lumisniff/i2c_line.c
/// Uses: lumisniff/line.c lumisniff/line_report.c lumisniff/line_silence.c
/// Eva: -eva-split-return-function shift_in:0,lumisniff_line_init:0
/// Eva: -eva-slevel-function shift_in:2,run:2,lumisniff_line_init:4,init:2
#include <test/prove/lumisniff/line.h>

#include <lumisniff/i2c_line.c> // NOLINT(bugprone-suspicious-include)

static void state_invariant(direction way, void *state) {
    i2c_state *self = state;
    FLAG(way, self->has_message);
    TIME(way, self->started);
    //@ loop unroll 9;
    for (size_t i = 0; i < LUMI_COUNT(self->clocks); i++) {
        TIME(way, self->clocks[i]);
    }
}

int main(void) {
    prove_line(LUMISNIFF_I2C, &lumisniff_i2c_line);
    return 0;
}
