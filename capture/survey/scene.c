#include <capture/survey/scene.h>

#include <stdlib.h>
#include <string.h>

#define MEASURED_CYCLES 255U
#define FEWEST_CYCLES 7U ///< Between the clocks of one byte.

static int compare(const void *first, const void *second) {
    const lumisniff_ns a = *(const lumisniff_ns *)first;
    const lumisniff_ns b = *(const lumisniff_ns *)second;
    return (a > b) - (a < b);
}

void survey_sort(lumisniff_ns *times, size_t count) {
    qsort(times, count, sizeof *times, compare);
}

/// A floating line counts as high, as it is with a pull-up.
static void add_change(survey_net *net, lumisniff_ns time, capture_level level) {
    const bool is_high = level != CAPTURE_LOW;
    if (net->since == LUMISNIFF_NO_TIME || (net->since == time && net->count == 0)) {
        net->since = time;
        net->starts_high = is_high;
    } else if (is_high == survey_is_high_after(net, net->count)) {
        return;
    } else if (net->count > 0 && net->edges[net->count - 1] == time) {
        net->count--;
    } else {
        net->edges[net->count++] = time;
    }
}

static void sort_by_channel(survey_scene *self, survey_history *history) {
    bool is_driven_high[SURVEY_MOST_CHANNELS];
    memset(is_driven_high, 0, self->count);
    for (size_t i = 0; i < history->count; i++) {
        is_driven_high[survey_channel_at(history, i)] |=
            survey_level_at(history, i) == CAPTURE_HIGH;
    }
    for (size_t i = 0, used = 0; i < self->count; used += history->tracks[i++].changes) {
        // Only an open drain says something by floating at first. Others begin with their value.
        const bool is_pulled_up = !is_driven_high[i] && !history->tracks[i].is_thinned;
        self->nets[i] = (survey_net){.edges = used > 0 ? history->scratch + used : history->scratch,
                                     .since = is_pulled_up ? history->begin : LUMISNIFF_NO_TIME,
                                     .starts_high = true,
                                     .original = i,
                                     .next_copy = CAPTURE_NO_CHANNEL};
    }
    for (size_t i = 0; i < history->count; i++) {
        add_change(&self->nets[survey_channel_at(history, i)], history->times[i],
                   survey_level_at(history, i));
    }
}

/// Loose enough for a clock with only two or three samples a cycle, or one made by software.
static bool is_about(lumisniff_ns cycle, lumisniff_ns period) {
    return (double)cycle >= 0.62 * (double)period && (double)cycle <= 1.6 * (double)period;
}

/// How many of the cycles from the edge `first` on take about the period.
static size_t count_regular(const survey_net *net, size_t first) {
    size_t regular = 0;
    for (size_t i = first; i + 2 < net->count; i += 2) {
        regular += is_about(net->edges[i + 2] - net->edges[i], net->period);
    }
    return regular;
}

static void measure(survey_net *net, lumisniff_ns end) {
    lumisniff_ns cycles[MEASURED_CYCLES];
    const size_t count = net->count > 0 ? (net->count - 1) / 2 : 0;
    const size_t stride = count / MEASURED_CYCLES + 1;
    size_t measured = 0;
    for (size_t i = 0; i < count; i += stride) {
        // The offset keeps the stride from meeting the same bit of every byte.
        const size_t at = i + survey_digest(0, i) % (count - i < stride ? count - i : stride);
        cycles[measured++] = net->edges[2 * at + 2] - net->edges[2 * at];
    }
    survey_sort(cycles, measured);
    net->period = measured > 0 ? cycles[measured / 2] : 0;
    net->is_clock = count >= FEWEST_CYCLES && 3 * count_regular(net, 0) >= 2 * count;
    // The first cycle may begin with a reset, and a PWM keeps time with only one of its edges.
    net->is_steady = net->is_clock &&
                     (count_regular(net, 1) == (net->count - 2) / 2 ||
                      count_regular(net, 2) == (net->count - 3) / 2) &&
                     (net->edges[0] - net->since <= net->period ||
                      end - net->edges[net->count - 1] <= net->period);
    net->digest = net->starts_high;
    for (size_t i = 0; i < net->count; i++) {
        net->digest = survey_digest(net->digest, (uint64_t)net->edges[i]);
    }
}

/// Two channels that are quiet so far may yet differ.
static void join_copies(survey_scene *self, size_t channel) {
    survey_net *net = &self->nets[channel];
    for (size_t i = 0; (net->count > 0 || self->has_ended) && i < channel; i++) {
        survey_net *first = &self->nets[i];
        if (first->digest == net->digest && first->count == net->count) {
            net->original = i;
            net->next_copy = first->next_copy;
            first->next_copy = channel;
            return;
        }
    }
}

void survey_scene_build(survey_scene *self, survey_history *history, bool has_ended) {
    self->count = self->channels->count;
    self->end = history->end;
    self->has_ended = has_ended;
    self->heeds_options = true;
    self->inverted = self->options->inverted;
    self->active_count = 0;
    sort_by_channel(self, history);
    for (size_t i = 0; i < self->count; i++) {
        measure(&self->nets[i], self->end);
        join_copies(self, i);
        self->active_count += survey_is_active(self, i);
    }
}

size_t survey_best_copy(const survey_scene *self, size_t channel, lumisniff_pin pin) {
    const survey_channel *channels = self->channels->at;
    size_t best = self->nets[channel].original;
    for (size_t i = best; i != CAPTURE_NO_CHANNEL; i = self->nets[i].next_copy) {
        best = channels[i].scores[pin] > channels[best].scores[pin] ? i : best;
    }
    return best;
}

unsigned survey_score(const survey_scene *self, size_t channel, lumisniff_pin pin) {
    return self->channels->at[survey_best_copy(self, channel, pin)].scores[pin];
}

bool survey_may_be(const survey_scene *self, size_t channel, lumisniff_pin pin) {
    return !self->heeds_options || self->options->pins[pin] == NULL ||
           survey_score(self, channel, pin) == self->channels->best[pin];
}

survey_net survey_net_as(const survey_scene *self, size_t channel, lumisniff_pin pin) {
    survey_net net = self->nets[channel];
    net.starts_high ^= (self->inverted & LUMISNIFF_BIT(pin)) != 0;
    return net;
}

size_t survey_edges_before(const survey_net *net, lumisniff_ns time) {
    size_t low = 0;
    for (size_t high = net->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (net->edges[middle] < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

lumisniff_ns survey_distance(const survey_net *net, lumisniff_ns time) {
    const size_t next = survey_edges_before(net, time);
    const lumisniff_ns back = next > 0 ? time - net->edges[next - 1] : INT64_MAX;
    const lumisniff_ns ahead = next < net->count ? net->edges[next] - time : INT64_MAX;
    return back < ahead ? back : ahead;
}
