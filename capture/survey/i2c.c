/// I2C shows itself by its grammar: between starts and stops, whole bytes of nine clocks.
#include <capture/survey/judges.h>

#include <i2cmap/chip.h>
#include <lumisniff/internal/catalog.h>

#define MOST_STEPS 16384U
/// Bad messages beyond the good ones, at which the rest is not worth a look.
#define HOPELESS 8U
#define TELLING_EDGES 16U

typedef struct i2c_tally {
    size_t good, bad;
    size_t idle_clocks; ///< Outside any message.
    bool has_known_chip;
    uint64_t digest;

    bool has_synced; ///< A start or a stop was seen.
    bool is_open;
    // Since the last of those:
    size_t clocks, refusals;
    unsigned word;
    unsigned address;
    bool has_ones;
    bool is_erratic; ///< A byte was acknowledged after a refusal, when no device listens.
} i2c_tally;

static bool is_known_device(unsigned device) {
    const lumisniff_chip *chip = NULL;
    for (size_t i = 0; (chip = lumisniff_chip_at(i)) != NULL; i++) {
        if (chip->bus == LUMISNIFF_I2C &&
            i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device)) {
            return true;
        }
    }
    return false;
}

static void take_bit(i2c_tally *self, bool is_high) {
    self->word = self->word << 1 | is_high;
    self->has_ones |= is_high;
    self->idle_clocks += !self->is_open;
    if (++self->clocks % 9 != 0) {
        return;
    }
    self->bad += self->has_synced && !self->is_open;
    self->is_erratic |= self->refusals > 0 && !is_high;
    self->refusals += is_high;
    self->address = self->clocks == 9 ? self->word >> 2 & 0x7FU : self->address;
    self->digest = survey_digest(self->digest, self->word & 0x1FFU);
}

static void count_message(i2c_tally *self, bool is_good) {
    self->good += is_good;
    self->bad += !is_good;
    self->has_known_chip |= is_good && !self->has_known_chip && is_known_device(self->address);
}

static void take_condition(i2c_tally *self, bool is_start) {
    // The condition's own clock follows the last byte. A chip select would frame only zeros.
    if (self->is_open) {
        count_message(self, self->clocks > 9 && self->clocks % 9 == 1 && self->has_ones &&
                                !self->is_erratic);
    }
    self->has_synced = true;
    self->is_open = is_start;
    self->clocks = self->refusals = 0;
    self->has_ones = self->is_erratic = false;
}

static i2c_tally tally_of(const survey_net *scl, const survey_net *sda) {
    i2c_tally self = {0};
    if (scl->count == 0 || sda->count == 0) {
        return self;
    }
    // Whatever one of them does long before the other wakes is no traffic.
    size_t clock = survey_edges_before(scl, sda->edges[0]);
    size_t data = survey_edges_before(sda, scl->edges[0]);
    data -= data > 0;
    self.idle_clocks = clock / 2;
    for (size_t step = 0; step < MOST_STEPS && self.bad < self.good + HOPELESS &&
                          (clock < scl->count || data < sda->count);
         step++) {
        const lumisniff_ns clock_time = clock < scl->count ? scl->edges[clock] : INT64_MAX;
        const lumisniff_ns data_time = data < sda->count ? sda->edges[data] : INT64_MAX;
        clock += clock_time <= data_time;
        data += data_time <= clock_time;
        const bool is_clock_high = survey_is_high_after(scl, clock);
        const bool is_data_high = survey_is_high_after(sda, data);
        const bool is_free = self.has_synced && !self.is_open;
        if (is_clock_high && clock_time <= data_time) {
            take_bit(&self, is_data_high);
        } else if (is_clock_high || (is_free && clock_time == data_time && !is_data_high)) {
            take_condition(&self, !is_data_high);
        }
    }
    if (self.is_open && self.clocks >= 27 && self.refusals == 0 && self.has_ones) {
        count_message(&self, true);
    }
    return self;
}

void survey_judge_i2c(const survey_scene *scene, survey_pick *pick) {
    const survey_net *scl = &scene->nets[pick->channels[LUMISNIFF_PIN_SCL]];
    const survey_net *sda = &scene->nets[pick->channels[LUMISNIFF_PIN_SDA]];
    const i2c_tally tally = tally_of(scl, sda);
    // With clocks to spare, a message or two come about by chance.
    const bool may_be_chance =
        tally.idle_clocks > 1 && (scl->is_steady || sda->is_steady || sda->count < TELLING_EDGES);
    pick->digest = tally.digest;
    pick->fit = tally.bad > tally.good                        ? SURVEY_MISFIT
                : tally.good == 0                             ? SURVEY_SILENT
                : 3 * tally.bad > tally.good || may_be_chance ? SURVEY_WEAK
                : tally.has_known_chip                        ? SURVEY_PROVEN
                                                              : SURVEY_FITS;
}

void survey_search_i2c(survey_scene *scene, size_t clock, survey_ranking *ranking) {
    if (!survey_may_be(scene, clock, LUMISNIFF_PIN_SCL)) {
        return;
    }
    survey_pick pick = survey_empty_pick(LUMISNIFF_I2C);
    pick.channels[LUMISNIFF_PIN_SCL] = clock;
    for (size_t data = 0; data < scene->count; data++) {
        if (data != clock && survey_is_active(scene, data) &&
            survey_may_be(scene, data, LUMISNIFF_PIN_SDA)) {
            pick.channels[LUMISNIFF_PIN_SDA] = data;
            survey_judge_i2c(scene, &pick);
            if (pick.fit >= SURVEY_WEAK) {
                survey_rank(ranking, scene, &pick);
            }
        }
    }
}
