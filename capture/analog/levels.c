#include <capture/analog/levels.h>

#include <math.h>

#define BINS 512U
/// Swings in volts: of logic through a probe that is set to 1x by mistake, of one wire of a CAN
/// pair, and of logic itself.
#define FAINT_SWING 0.25F
#define SMALL_SWING 0.5F
#define FULL_SWING 1.5F
/// How far beyond the others the samples that were off the scale are taken to be.
#define OFF_SCALE 2.0F
/// Samples in a row that make a level of what could else be a spike.
#define DWELL 3U
/// How many times spikes are cut off to look for the signal among the rest.
#define MOST_TRIMS 3

typedef struct stretch {
    const float *volts;
    size_t count;
    analog_range scale; ///< What infinite samples read as.
    analog_range range; ///< Samples outside are left out.
} stretch;

typedef struct histogram {
    size_t counts[BINS];
    double sums[BINS];
} histogram;

static void widen(analog_range *range, float value) {
    range->least = value < range->least ? value : range->least;
    range->most = value > range->most ? value : range->most;
}

analog_range analog_range_of(const float *volts, size_t count) {
    analog_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        widen(&range, volts[i]);
    }
    return range;
}

static analog_range scale_of(const float *volts, size_t count) {
    const analog_range all = analog_range_of(volts, count);
    if (isfinite(all.least) && isfinite(all.most)) {
        return all;
    }
    analog_range finite = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        widen(&finite, isfinite(volts[i]) ? volts[i] : NAN);
    }
    finite = finite.least <= finite.most ? finite : (analog_range){0, 0};
    return (analog_range){finite.least - (all.least < finite.least ? OFF_SCALE : 0),
                          finite.most + (all.most > finite.most ? OFF_SCALE : 0)};
}

static bool sample_at(const stretch *self, size_t index, float *value) {
    const float volts = self->volts[index];
    *value = volts < self->scale.least  ? self->scale.least
             : volts > self->scale.most ? self->scale.most
                                        : volts;
    return *value >= self->range.least && *value <= self->range.most;
}

static size_t bin_of(const stretch *self, float value) {
    const float share = (value - self->range.least) / (self->range.most - self->range.least);
    return share >= 1 ? BINS - 1 : share > 0 ? (size_t)(share * BINS) : 0;
}

static float median(const histogram *bins, size_t first, size_t end) {
    size_t total = 0;
    for (size_t i = first; i < end; i++) {
        total += bins->counts[i];
    }
    size_t bin = first;
    for (size_t seen = bins->counts[bin]; seen * 2 < total; seen += bins->counts[bin]) {
        bin++;
    }
    return (float)(bins->sums[bin] / (double)bins->counts[bin]);
}

/// Medians, since overshoot and slow edges would pull at a mean.
static analog_levels split(const stretch *self) {
    histogram bins = {0};
    float value = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (sample_at(self, i, &value)) {
            const size_t bin = bin_of(self, value);
            bins.counts[bin]++;
            bins.sums[bin] += value;
        }
    }
    analog_levels levels = {.low = self->range.least, .high = self->range.most};
    for (int round = 0; round < 4; round++) {
        const size_t middle = bin_of(self, analog_middle(&levels));
        const size_t cut = middle > 0 ? middle : 1;
        levels.low = median(&bins, 0, cut);
        levels.high = median(&bins, cut, BINS);
    }
    return levels;
}

static size_t fewer(const analog_levels *levels) {
    return levels->lows < levels->highs ? levels->lows : levels->highs;
}

/// Counts what is still missing in `levels`, and gives the range of the commoner side.
static analog_range judge(const stretch *self, analog_levels *levels) {
    const float middle = analog_middle(levels);
    const float swing = analog_swing(levels);
    analog_range sides[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    size_t counts[2] = {0};
    size_t resting[2] = {0};
    size_t strays = 0;
    int side = -1;
    float value = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (!sample_at(self, i, &value)) {
            continue;
        }
        const bool is_high = value > middle;
        const float distance = fabsf(value - middle) / swing;
        widen(&sides[is_high], value);
        counts[is_high]++;
        resting[is_high] += distance > 0.4F && distance < 0.6F;
        strays += distance <= ANALOG_HYSTERESIS || distance > 1;
        if (distance > ANALOG_HYSTERESIS && side != is_high) {
            levels->edges += side >= 0;
            side = is_high;
        }
    }
    levels->lows = counts[0];
    levels->highs = counts[1];
    // A sine rests for a quarter of its time, by this measure. A pull-up lets only the low rest.
    levels->is_clear = (resting[0] * 5 >= counts[0] * 2 || resting[1] * 5 >= counts[1] * 2) &&
                       strays * 2 <= fewer(levels);
    return sides[counts[1] > counts[0]];
}

/// The smaller the swing, the more else has to speak for a signal.
static bool is_signal(const analog_levels *levels) {
    const float swing = analog_swing(levels);
    const bool dwells = fewer(levels) >= DWELL * ((levels->edges + 1) / 2);
    const bool is_common = fewer(levels) * 8 >= levels->lows + levels->highs;
    if (swing >= FULL_SWING) {
        return dwells || is_common || (levels->is_clear && levels->edges > 2);
    }
    if (swing >= SMALL_SWING) {
        return dwells + is_common + levels->is_clear >= 2;
    }
    return swing >= FAINT_SWING && dwells && levels->is_clear && fabsf(levels->low) * 4 < swing;
}

bool analog_find_levels(const float *volts, size_t count, analog_levels *levels) {
    const analog_range scale = scale_of(volts, count);
    stretch rest = {volts, count, scale, scale};
    bool is_found = false;
    for (int trims = 0; trims <= MOST_TRIMS && rest.range.most - rest.range.least >= FAINT_SWING;
         trims++) {
        analog_levels tried = split(&rest);
        if (!(tried.low < tried.high)) {
            break; // All were off the scale on one side.
        }
        rest.range = judge(&rest, &tried);
        if (is_signal(&tried) &&
            (!is_found || (tried.is_clear && analog_swing(&tried) >= SMALL_SWING &&
                           fewer(&tried) > 4 * fewer(levels)))) {
            *levels = tried;
            is_found = true;
        }
        if (fewer(&tried) * 32 > count) {
            break;
        }
    }
    return is_found;
}
