/// Proves: lumisniff/shift.c lumisniff/line.c lumisniff/line_report.c lumisniff/line_silence.c
/// Proves: lumisniff/shift_doubt.c
/// Eva: -eva-split-return-function lumisniff_line_init:0
/// Eva: -eva-slevel-function lumisniff_line_init:4,init:2
#include <test/prove/lumisniff/line.h>

#include <lumisniff/shift.c> // NOLINT(bugprone-suspicious-include)

static void state_invariant(direction way, void *state) {
    shift_state *self = state;
    RANGE(way, self->bits, 0, 7);
    FLAG(way, self->has_clocks);
    FLAG(way, self->has_out);
    FLAG(way, self->is_first);
    FLAG(way, self->times_latch);
    TIME(way, self->latched);
    FLAG(way, self->is_unwatched);
    FLAG(way, self->doubts.has_setup);
    FLAG(way, self->doubts.has_short_setup);
    FLAG(way, self->doubts.awaits_clock);
    TIME(way, self->doubts.set_up);
    TIME(way, self->last_byte_ended);
    //@ loop unroll 8;
    for (size_t i = 0; i < LUMI_COUNT(self->clocks); i++) {
        TIME(way, self->clocks[i]);
    }
}

static void refuse_unknown_bus(void) {
    const lumisniff_line_config config = {.bus = (lumisniff_bus)any_in(LUMISNIFF_BUS_COUNT, 255)};
    use(lumisniff_line_size(config.bus));
    use(lumisniff_line_init(NULL, NULL, ANY(size_t), &config));
}

int main(void) {
    refuse_unknown_bus();
    prove_line((lumisniff_bus)any_in(LUMISNIFF_VSB, LUMISNIFF_SPI), &lumisniff_shift_line);
    return 0;
}
