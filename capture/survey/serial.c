/// A serial line shows itself by edges on the grid of one bit rate, and by its stop bits.
#include <capture/survey/judges.h>

#include <lumibus/frame.h>
#include <lumicore/internal/bound.h>

#define MOST_PULSES 512U
#define MOST_BYTES 512U
#define FEWEST_CYCLES 14U ///< Within two bytes of a clock.
#define ACK 0x7FU
#define FAULT_ACK 0x7EU
#define SLACK 0.35 ///< Of a bit: four samples a bit, and some drift.
/// How many lines that fit are tried for a second pin.
#define MOST_PAIRINGS 16U

typedef struct serial_tally {
    double bit; ///< Nanoseconds.
    size_t good, bad;
    size_t resets;
    unsigned low_lengths; ///< Bit n: a good byte has a low of n bits.
    bool has_pulses;      ///< A good byte has several lows.
    uint8_t bytes[MOST_BYTES];
} serial_tally;

static double bits_between(const serial_tally *self, lumisniff_ns from, lumisniff_ns to) {
    return (double)(to - from) / self->bit;
}

static bool is_on_grid(double bits) {
    return bits < 9.5 && bits + SLACK >= 1 && bits + SLACK - (unsigned)(bits + SLACK) <= 2 * SLACK;
}

/// Reads the byte that the edge `start` begins. Returns the edge after it, or 0 if it is none.
static size_t read_byte(serial_tally *self, const survey_net *net, size_t start) {
    unsigned frame = 0;
    unsigned lengths = 0;
    unsigned last = 0;
    size_t edge = start + 1;
    for (; edge < net->count; edge++) {
        const double bits = bits_between(self, net->edges[start], net->edges[edge]);
        if (bits >= 9.5) {
            break;
        }
        const unsigned bit = (unsigned)(bits + 0.5);
        if (!is_on_grid(bits) || bit == last) {
            return 0;
        }
        frame ^= ~0U << bit;
        lengths |= survey_is_high_after(net, edge + 1) ? 1U << (bit - last) : 0;
        last = bit;
    }
    if (!survey_is_high_after(net, edge)) {
        return 0;
    }
    self->bytes[self->good++] = (uint8_t)(frame >> 1);
    self->low_lengths |= lengths;
    self->has_pulses |= edge - start > 2;
    return edge;
}

static serial_tally tally_at(const survey_net *net, double bit) {
    serial_tally self = {.bit = bit};
    bool follows_break = false;
    for (size_t edge = !net->starts_high;
         edge + 1 < net->count && self.good < MOST_BYTES && self.bad < MOST_BYTES / 4;) {
        const size_t next = read_byte(&self, net, edge);
        // A break is as good as any long low, until a sync byte follows.
        if (next != 0 && follows_break && self.bytes[self.good - 1] == LUMIBUS_SYNC) {
            self.resets++;
            self.bad--;
        }
        // The pause of a clock that idles low comes after a single bit of high.
        follows_break =
            bits_between(&self, net->edges[edge], net->edges[edge + 1]) >= 9.5 &&
            (edge == 0 || bits_between(&self, net->edges[edge - 1], net->edges[edge]) > 1.5);
        self.bad += next == 0;
        edge = next != 0 ? next : edge + 2;
    }
    return self;
}

/// The bit time near `guess` of which the pulses are multiples.
static double refine(const lumisniff_ns *pulses, size_t count, double guess) {
    static const double longest[] = {1.5, 3.5, 9.5};
    for (size_t round = 0; round < LUMI_COUNT(longest); round++) {
        double time = 0;
        double bits = 0;
        for (size_t i = 0; i < count && (double)pulses[i] < longest[round] * guess; i++) {
            if (is_on_grid((double)pulses[i] / guess)) {
                time += (double)pulses[i];
                bits += (unsigned)((double)pulses[i] / guess + 0.5);
            }
        }
        guess = bits > 0 ? time / bits : guess;
    }
    return guess;
}

static size_t count_frames(const serial_tally *self) {
    size_t frames = 0;
    for (size_t at = 0; at < self->good; at++) {
        lumibus_frame frame;
        const size_t size = lumibus_frame_size(self->bytes[at]);
        frames += size >= 4 && size <= self->good - at &&
                  lumibus_decode(self->bytes + at, size, &frame) == LUMI_OK;
    }
    return frames;
}

/// A clock, a PWM or a chip select can make good bytes too, but not such varied ones.
static survey_fit fit_of(const serial_tally *self) {
    const bool is_varied = self->has_pulses && (self->low_lengths & (self->low_lengths - 1)) != 0;
    if (self->bad > self->good) {
        return self->bad > 1 ? SURVEY_MISFIT : SURVEY_SILENT;
    }
    if (count_frames(self) > 0) {
        return SURVEY_PROVEN;
    }
    const bool is_telling = (is_varied && self->good >= 3) || self->resets > 0;
    return is_telling && 8 * self->bad <= self->good ? SURVEY_FITS
           : self->good > 0                          ? SURVEY_WEAK
                                                     : SURVEY_SILENT;
}

/// Whether four cycles in five are alike but for a sample. The pauses of such a clock pass for
/// breaks, and its jitter for varied bytes.
static bool keeps_one_pace(const survey_net *net) {
    lumisniff_ns cycles[MOST_PULSES / 2];
    size_t count = 0;
    for (; count < LUMI_COUNT(cycles) && 2 * count + 2 < net->count; count++) {
        cycles[count] = net->edges[2 * count + 2] - net->edges[2 * count];
    }
    survey_sort(cycles, count);
    const size_t others = count / 5;
    bool is_alike = false;
    for (size_t i = 0; count >= FEWEST_CYCLES && i <= others; i++) {
        is_alike |= (double)cycles[count - 1 - others + i] <= 1.35 * (double)cycles[i];
    }
    return is_alike;
}

/// Tries some of the shorter pulses as one bit and as two.
static survey_fit judge_line(const survey_net *net, double *bit) {
    static const size_t parts[] = {2, 4, 16};
    lumisniff_ns pulses[MOST_PULSES];
    const size_t count = net->count > 0 ? lumi_at_most(net->count - 1, MOST_PULSES) : 0;
    for (size_t i = 0; i < count; i++) {
        pulses[i] = net->edges[i + 1] - net->edges[i];
    }
    survey_sort(pulses, count);
    survey_fit best = count > 0 ? SURVEY_MISFIT : SURVEY_SILENT;
    for (size_t i = 0; count > 0 && best != SURVEY_PROVEN && i < 2 * LUMI_COUNT(parts); i++) {
        const lumisniff_ns pulse = pulses[count / parts[i % LUMI_COUNT(parts)]];
        const double guess = (double)pulse / (i < LUMI_COUNT(parts) ? 1 : 2);
        const serial_tally tally = tally_at(net, refine(pulses, count, guess));
        survey_fit fit = fit_of(&tally);
        // Half a pulse is a finer grid, on which a few bytes of anything lie.
        if (fit == SURVEY_FITS && i >= LUMI_COUNT(parts) && tally.good < 16) {
            fit = SURVEY_WEAK;
        }
        if (fit > best) {
            best = fit;
            *bit = tally.bit;
        }
    }
    return best == SURVEY_FITS && keeps_one_pace(net) ? SURVEY_WEAK : best;
}

/// Of its bytes if it fits, so that a copy that comes a little later is no rival.
static uint64_t digest_line(const survey_net *net) {
    double bit = 0;
    if (judge_line(net, &bit) < SURVEY_FITS) {
        return net->digest;
    }
    const serial_tally tally = tally_at(net, bit);
    uint64_t digest = 0;
    for (size_t i = 0; i < tally.good; i++) {
        digest = survey_digest(digest, tally.bytes[i]);
    }
    return digest;
}

static void digest_lines(const survey_scene *scene, survey_pick *pick) {
    pick->digest = 0;
    for (lumisniff_pin pin = LUMISNIFF_PIN_RX; pin <= LUMISNIFF_PIN_TX; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL) {
            const survey_net net = survey_net_as(scene, pick->channels[pin], pin);
            const uint64_t digest = digest_line(&net);
            pick->digest += digest != pick->digest ? digest : 0; // An echo adds nothing.
        }
    }
}

void survey_judge_serial(const survey_scene *scene, survey_pick *pick) {
    bool has_edges = false;
    pick->fit = SURVEY_SILENT;
    for (lumisniff_pin pin = LUMISNIFF_PIN_RX; pin <= LUMISNIFF_PIN_TX; pin++) {
        const size_t channel = pick->channels[pin];
        if (channel != CAPTURE_NO_CHANNEL && scene->nets[channel].count > 0) {
            double bit = 0;
            const survey_net net = survey_net_as(scene, channel, pin);
            const survey_fit fit = judge_line(&net, &bit);
            pick->fit = !has_edges || fit > pick->fit ? fit : pick->fit;
            has_edges = true;
        }
    }
    digest_lines(scene, pick);
}

/// Whether each edge of `net` is either the echo of one of `other`, or comes while that is idle.
static bool keeps_turns(const survey_net *net, const survey_net *other, double bit) {
    const size_t count = lumi_at_most(net->count, MOST_PULSES);
    size_t clashes = 0;
    for (size_t i = 0; i < count; i++) {
        const lumisniff_ns time = net->edges[i];
        const size_t next = survey_edges_before(other, time);
        const bool is_high = survey_is_high_after(other, next);
        // The edge of the same direction is the one before, if the other has that level by now.
        const bool is_late = is_high == survey_is_high_after(net, i + 1);
        const bool is_echo = is_late
                                 ? next > 0 && (double)(time - other->edges[next - 1]) < bit
                                 : next < other->count && (double)(other->edges[next] - time) < bit;
        const bool is_idle =
            is_high && (next == 0 || next == other->count ||
                        (double)(other->edges[next] - other->edges[next - 1]) > 9.5 * bit);
        clashes += !is_echo && !is_idle;
    }
    return 16 * clashes <= count;
}

/// The other half of a bus that has two pins: the same rate, and never a different byte at once.
static size_t find_partner(const survey_scene *scene, size_t line, lumisniff_pin pin, double bit) {
    const lumisniff_pin taken = pin == LUMISNIFF_PIN_RX ? LUMISNIFF_PIN_TX : LUMISNIFF_PIN_RX;
    size_t partner = CAPTURE_NO_CHANNEL;
    size_t most = 0;
    const survey_net first = survey_net_as(scene, line, taken);
    for (size_t i = 0; i < scene->count; i++) {
        const survey_net net = survey_net_as(scene, i, pin);
        const bool is_rival = survey_score(scene, line, taken) != 0 && survey_is_active(scene, i) &&
                              survey_score(scene, i, taken) > survey_score(scene, i, pin);
        if (i == line || !survey_is_active(scene, i) || net.is_clocked || net.is_steady ||
            is_rival || !survey_may_be(scene, i, pin)) {
            continue;
        }
        const serial_tally tally = tally_at(&net, bit);
        if (tally.good > most && 8 * tally.bad <= tally.good &&
            (tally.has_pulses || tally.bytes[0] == ACK || tally.bytes[0] == FAULT_ACK) &&
            keeps_turns(&net, &first, bit)) {
            partner = i;
            most = tally.good;
        }
    }
    return partner;
}

void survey_search_serial(survey_scene *scene, survey_ranking *ranking) {
    const unsigned given =
        scene->heeds_options ? capture_given_pins(scene->options, LUMISNIFF_LUMIBUS) : 0;
    // Beside a clock that pauses, a line that hardly fits is rather that clock's data.
    bool has_bursts = false;
    for (size_t i = 0; i < scene->count; i++) {
        has_bursts |= scene->nets[i].is_clock && !scene->nets[i].is_steady;
    }
    for (size_t line = 0, pairings = 0; line < scene->count; line++) {
        if (!survey_is_active(scene, line)) {
            continue;
        }
        const bool sends =
            given == CAPTURE_PIN(TX) || survey_score(scene, line, LUMISNIFF_PIN_TX) >
                                            survey_score(scene, line, LUMISNIFF_PIN_RX);
        const lumisniff_pin pin = sends ? LUMISNIFF_PIN_TX : LUMISNIFF_PIN_RX;
        const lumisniff_pin other = sends ? LUMISNIFF_PIN_RX : LUMISNIFF_PIN_TX;
        survey_pick pick = survey_empty_pick(LUMISNIFF_LUMIBUS);
        double bit = 0;
        const survey_net net = survey_net_as(scene, line, pin);
        pick.fit = survey_may_be(scene, line, pin) ? judge_line(&net, &bit) : SURVEY_MISFIT;
        const bool is_alone = scene->active_count == 1;
        const survey_fit least = net.is_clocked || (net.is_steady && !is_alone) ? SURVEY_PROVEN
                                 : has_bursts && !is_alone                      ? SURVEY_FITS
                                                                                : SURVEY_WEAK;
        if (pick.fit < least) {
            continue;
        }
        pick.channels[pin] = line;
        if ((given == 0 || (given & LUMISNIFF_BIT(other)) != 0) && pick.fit >= SURVEY_FITS &&
            pairings++ < MOST_PAIRINGS) {
            pick.channels[other] = find_partner(scene, line, other, bit);
        }
        digest_lines(scene, &pick);
        if ((given & ~survey_pins_of(&pick)) == 0) {
            survey_rank(ranking, scene, &pick);
        }
    }
}
