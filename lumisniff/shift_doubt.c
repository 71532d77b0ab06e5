#include <lumisniff/internal/shift_doubt.h>

#define CLK LUMISNIFF_BIT(LUMISNIFF_PIN_CLK)
#define DI LUMISNIFF_BIT(LUMISNIFF_PIN_DI)
#define LAT LUMISNIFF_BIT(LUMISNIFF_PIN_LAT)

// A change in the very sample of the clock may have come just before it, which is legal. Where the
// two clocks keep in step, that can go on for any time. A change behind the clock says more.
#define ENOUGH_WITH_CLOCK 32U
#define ENOUGH_AFTER_CLOCK 12U

static void count_up_to(uint8_t *count, unsigned most) {
    *count = (uint8_t)(*count + (*count < most));
}

void lumisniff_shift_watch(shift_doubts *self, const lumisniff_line *line, lumisniff_ns now,
                           unsigned before, unsigned after, bool is_in_byte) {
    const bool is_clock = (after & ~before & CLK) != 0;
    if (is_clock) {
        count_up_to(&self->clocks[(after & LAT) != 0], 8);
        if (self->awaits_clock &&
            now - self->set_up <= INT64_C(3) * line->config.resolution_ns / 2) {
            self->has_short_setup = true;
        }
        self->awaits_clock = false;
    }
    // Between bytes, DI may go to rest and come back at any time.
    if (!is_in_byte || ((before ^ after) & DI) == 0) {
        return;
    }
    if (is_clock) {
        count_up_to(&self->with_clock, ENOUGH_WITH_CLOCK);
    } else if ((after & CLK) != 0) {
        count_up_to(&self->after_clock, ENOUGH_AFTER_CLOCK);
    } else {
        self->with_clock = self->after_clock = 0;
        self->has_setup = self->awaits_clock = true;
        self->set_up = now;
    }
}

static void doubt_edge(lumisniff_line *line, lumisniff_ns now) {
    if (!line->config.falling_edge && !line->config.edge_is_known) {
        lumisniff_doubt(line, LUMISNIFF_DOUBT_EDGE, now, 0);
    }
}

void lumisniff_shift_judge(const shift_doubts *self, lumisniff_line *line, lumisniff_ns now) {
    if (self->after_clock == ENOUGH_AFTER_CLOCK ||
        (self->with_clock == ENOUGH_WITH_CLOCK && self->has_setup && !self->has_short_setup)) {
        doubt_edge(line, now);
    }
}

void lumisniff_shift_conclude(const shift_doubts *self, lumisniff_line *line) {
    lumisniff_shift_judge(self, line, line->now);
    if (!self->has_setup && self->with_clock + self->after_clock != 0) {
        doubt_edge(line, line->now);
    }
    if (self->clocks[0] < 8 && self->clocks[1] >= 8) {
        lumisniff_doubt(line, LUMISNIFF_DOUBT_SELECT, line->now, 0);
    }
}
