#include <capture/survey/framing.h>

#define MOST_LATCHES 4096U
/// Ragged transfers beyond the whole ones, at which the rest is not worth a look.
#define HOPELESS 8U

/// The index of the first sampling edge from `time` on.
static size_t clock_from(const survey_net *clock, bool falling, lumisniff_ns time) {
    const size_t edge = survey_edges_before(clock, time);
    return edge + (survey_is_high_after(clock, edge) != falling);
}

static lumisniff_ns longer(lumisniff_ns first, lumisniff_ns second) {
    return first > second ? first : second;
}

/// Looks at the latch's low that the edge `rise` ends, and at the high before it.
static void take_transfer(survey_framing *self, const survey_scene *scene, size_t rise) {
    const survey_net *clock = self->clock;
    const survey_net *latch = &self->latch;
    const bool falling = scene->options->falling_edge;
    const lumisniff_ns rose = rise > 1 ? latch->edges[rise - 2] + 1 : latch->since;
    const lumisniff_ns fell = rise == 0              ? latch->since
                              : rise <= latch->count ? latch->edges[rise - 1]
                                                     : scene->end;
    const lumisniff_ns end = rise < latch->count ? latch->edges[rise] : scene->end;
    const size_t foreign = clock_from(clock, falling, rose);
    size_t first = clock_from(clock, falling, fell);
    size_t last = clock_from(clock, falling, end);

    // A clock that only goes to its idle level makes one edge.
    self->has_foreign_clocks |= first > foreign + 2;
    self->rest_high = longer(self->rest_high, first > foreign + 2 ? 0 : fell - rose);
    self->rest_low = longer(self->rest_low, (last > first ? clock->edges[first] : end) - fell);
    first = scene->options->bus == LUMISNIFF_VSB && foreign < first ? foreign : first;
    if (rise >= latch->count || last == first) {
        return;
    }
    last = (last - first) % 16 != 0 ? clock_from(clock, falling, end + 1) : last;
    if ((last - first) % 16 == 0) {
        self->transfers[self->count++] = (survey_transfer){first, (last - first) / 16};
        self->lag = longer(self->lag, end - clock->edges[last - 2]);
    } else {
        self->ragged += rise > 0; // The first may be cut.
    }
}

void survey_frame(survey_framing *self, const survey_scene *scene, size_t clock, size_t latch) {
    self->clock = &scene->nets[clock];
    self->latch = survey_net_as(scene, latch, LUMISNIFF_PIN_LAT);
    self->count = self->ragged = 0;
    self->rest_low = self->rest_high = self->lag = 0;
    self->has_foreign_clocks = false;
    size_t rise =
        self->clock->count > 0 ? survey_edges_before(&self->latch, self->clock->edges[0]) : 0;
    rise += survey_is_high_after(&self->latch, rise);
    for (size_t i = 0; i < MOST_LATCHES && rise <= self->latch.count + 1 &&
                       self->count < SURVEY_MOST_TRANSFERS && self->ragged < self->count + HOPELESS;
         i++, rise += 2) {
        take_transfer(self, scene, rise);
    }
    const survey_net *net = self->clock;
    const bool outlasts_latch =
        self->count > 0 &&
        net->count > self->transfers[0].first_clock + 16 * self->transfers[0].size + 1;
    // Transfers back to back with a short latch between them need no pause either, but they end.
    self->runs_through =
        net->is_steady &&
        (self->has_foreign_clocks ||
         (outlasts_latch && scene->end - net->edges[net->count - 1] <= net->period));
    self->fit = self->ragged > self->count                             ? SURVEY_MISFIT
                : self->count == 0                                     ? SURVEY_SILENT
                : 3 * self->ragged > self->count || self->runs_through ? SURVEY_WEAK
                                                                       : SURVEY_FITS;
}

/// Where the latch stays after the capture's last transfer; CAPTURE_FLOATING if that is not seen.
static capture_level final_rest(const survey_framing *self, const survey_scene *scene) {
    const survey_net *latch = &self->latch;
    if (!scene->has_ended || latch->count == 0 || self->clock->count == 0 ||
        self->clock->edges[self->clock->count - 1] > latch->edges[latch->count - 1]) {
        return CAPTURE_FLOATING;
    }
    return survey_is_high_after(latch, latch->count) ? CAPTURE_HIGH : CAPTURE_LOW;
}

void survey_choose_chain(const survey_framing *self, const survey_scene *scene, survey_pick *pick) {
    const lumisniff_bus given = scene->options->bus;
    const size_t latch =
        survey_best_copy(scene, pick->channels[LUMISNIFF_PIN_LAT], LUMISNIFF_PIN_LAT);
    const capture_latch_name name = scene->channels->at[latch].latch_name;
    const capture_level rest = final_rest(self, scene);
    bool is_spi = false;
    pick->guesses_bus = false;
    if (given == LUMISNIFF_VSB || given == LUMISNIFF_SPI) {
        is_spi = given == LUMISNIFF_SPI;
    } else if (name == CAPTURE_SAYS_VSB || name == CAPTURE_SAYS_SPI) {
        is_spi = name == CAPTURE_SAYS_SPI;
    } else if (self->has_foreign_clocks) {
        is_spi = name != CAPTURE_SAYS_LATCH;
    } else if (self->rest_high / 3 > self->rest_low || self->rest_low / 3 > self->rest_high) {
        is_spi = self->rest_high > self->rest_low;
    } else if (rest != CAPTURE_FLOATING) {
        is_spi = rest == CAPTURE_HIGH;
    } else if (name != CAPTURE_SAYS_LATCH) {
        is_spi = self->latch.starts_high;
        pick->guesses_bus = true;
    }
    pick->bus = is_spi ? LUMISNIFF_SPI : LUMISNIFF_VSB;
}
