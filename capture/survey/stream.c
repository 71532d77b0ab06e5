#include <capture/survey/stream.h>

#include <lumicore/internal/bound.h>
#include <vsb/frame.h>

#define MOST_EDGES 256U
#define MOST_WORDS 48U
#define NEAR_CYCLES 4
/// Fewer can keep time with a clock by chance.
#define TELLING_EDGES 12U

survey_fit survey_judge_timing(const survey_framing *framing, const survey_net *data) {
    const survey_net *clock = framing->clock;
    size_t phases[4] = {0}; // With an edge, after it, with the other edge, and after that.
    size_t near = 0;
    size_t far = 0;
    for (size_t i = 0; i < data->count; i += (data->count / MOST_EDGES + 1) | 1) {
        const lumisniff_ns time = data->edges[i];
        const size_t next = survey_edges_before(clock, time);
        if (next > 0 && next < clock->count &&
            clock->edges[next] - clock->edges[next - 1] <= clock->period) {
            phases[(2 * next + 3 + (clock->edges[next] == time)) % 4]++;
        } else if (survey_distance(clock, time) / NEAR_CYCLES <= clock->period ||
                   survey_distance(&framing->latch, time) / NEAR_CYCLES <= clock->period) {
            near++;
        } else {
            far++;
        }
    }
    // Sampling can move an edge to the phase beside its own.
    size_t astray = SIZE_MAX;
    for (size_t i = 0; i < 4; i++) {
        astray = lumi_at_most(astray, phases[i] + phases[(i + 1) % 4]);
    }
    const size_t in_step = phases[0] + phases[1] + phases[2] + phases[3] - astray + near;
    if (4 * astray > in_step || far > in_step) {
        return astray + far > 4 ? SURVEY_MISFIT : SURVEY_SILENT;
    }
    return in_step == 0 ? SURVEY_SILENT : 12 * (astray + far) > in_step ? SURVEY_WEAK : SURVEY_FITS;
}

static bool is_level(uint8_t byte) {
    return byte == 0x00 || byte == 0xFF;
}

/// Takes the last `seen` bytes as the start of a transfer of `size`.
static void judge_transfer(survey_stream *self, size_t seen, size_t size) {
    const uint8_t *bytes = self->bytes + self->size - seen;
    size_t at = 0;
    while (at < seen && vsb_frame_size(bytes[at]) != 0) {
        at += vsb_frame_size(bytes[at]);
    }
    if (at >= seen && (at == size || seen < size)) {
        self->valid++;
        self->valid_bytes += seen;
        self->has_write |= vsb_frame_size(bytes[0]) > 1;
    }
    self->openings += !is_level(bytes[0]);
    self->digest = survey_digest(self->digest, size);
}

void survey_read_stream(survey_stream *self, const survey_framing *framing,
                        const survey_scene *scene, size_t channel) {
    const survey_net *data = &scene->nets[channel];
    *self = (survey_stream){.channel = channel, .is_telling = data->count >= TELLING_EDGES};
    size_t count = 0;
    for (; count < framing->count && self->size < SURVEY_MOST_BYTES; count++) {
        const survey_transfer *transfer = &framing->transfers[count];
        const lumisniff_ns *clocks = framing->clock->edges + transfer->first_clock;
        const size_t seen = lumi_at_most(transfer->size, SURVEY_MOST_BYTES - self->size);
        for (size_t i = 0; i < seen; i++) {
            unsigned byte = 0;
            for (size_t bit = 8 * i; bit < 8 * i + 8; bit++) {
                byte = byte << 1 |
                       survey_is_high_after(data, survey_edges_before(data, clocks[2 * bit] + 1));
            }
            self->bytes[self->size++] = (uint8_t)byte;
            self->is_varied |= !is_level((uint8_t)byte);
            self->digest = survey_digest(self->digest, byte);
        }
        judge_transfer(self, seen, transfer->size);
    }
    // A read's second transfer has no commands. One byte in ten is a command by chance.
    self->is_proven =
        3 * self->valid >= count && self->valid_bytes >= 3 && (self->valid >= 2 || count == 1);
}

/// Some runs of three bytes, by which to know a stream again.
typedef struct word_list {
    size_t count;
    uint32_t at[MOST_WORDS];
    bool ends_with[1U << 10]; ///< For the low bits of each, to skip most others at a glance.
} word_list;

static void list_words(word_list *self, const survey_stream *source) {
    *self = (word_list){0};
    for (size_t at = 0; at + 3 <= source->size && self->count < MOST_WORDS; at++) {
        const uint8_t *bytes = source->bytes + at;
        const uint32_t word = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
        // Any signal repeats a word of one edge or two.
        if (__builtin_popcount((word ^ word >> 1) & 0x7FFFFFU) >= 4) {
            self->at[self->count++] = word;
            self->ends_with[word % LUMI_COUNT(self->ends_with)] = true;
            at += source->size / MOST_WORDS / 2;
        }
    }
}

/// Gives the bit at which each word first ends in a stream; SIZE_MAX if it never does.
static void find_words(const word_list *self, const survey_stream *source, size_t *places) {
    for (size_t i = 0; i < MOST_WORDS; i++) {
        places[i] = SIZE_MAX;
    }
    uint32_t window = 0;
    for (size_t bit = 0; bit < 8 * source->size; bit++) {
        const unsigned byte = source->bytes[bit / 8];
        window = (window << 1 | (byte >> (7 - bit % 8) & 1U)) & 0xFFFFFFU;
        const bool may_be = bit >= 23 && self->ends_with[window % LUMI_COUNT(self->ends_with)];
        for (size_t i = 0; may_be && i < self->count; i++) {
            places[i] = window == self->at[i] && bit < places[i] ? bit : places[i];
        }
    }
}

bool survey_is_repeated_by(const survey_stream *first, const survey_stream *second) {
    word_list words;
    size_t here[MOST_WORDS];
    size_t there[MOST_WORDS];
    list_words(&words, first);
    find_words(&words, first, here);
    find_words(&words, second, there);
    size_t later = 0;
    size_t earlier = 0;
    for (size_t i = 0; i < words.count; i++) {
        later += there[i] != SIZE_MAX && there[i] > here[i];
        earlier += there[i] < here[i];
    }
    return later >= 2 && 3 * later >= words.count && 4 * earlier < later;
}

bool survey_surely_leads(const survey_stream *first, const survey_stream *second) {
    if (first->is_proven != second->is_proven && (first->valid == 0 || second->valid == 0)) {
        return first->is_proven && first->has_write;
    }
    return first->valid >= second->valid && survey_is_repeated_by(first, second) &&
           !survey_is_repeated_by(second, first);
}

survey_lead survey_lead_of(const survey_stream *first, const survey_stream *second) {
    if (survey_surely_leads(second, first)) {
        return SURVEY_NO_LEAD;
    }
    if (survey_surely_leads(first, second) || (first->is_varied && !second->is_varied)) {
        return SURVEY_LEAD;
    }
    if (first->is_proven && first->valid > second->valid) {
        return first->has_write || second->openings <= first->openings / 2 ? SURVEY_LEAD
                                                                           : SURVEY_LIKELY_LEAD;
    }
    if (second->is_proven && second->valid > first->valid) {
        return SURVEY_NO_LEAD;
    }
    if (first->is_varied && first->is_tidy != second->is_tidy) {
        return first->is_tidy ? SURVEY_LEAD : SURVEY_NO_LEAD;
    }
    return first->openings <= 2 * second->openings + 2 ? SURVEY_NO_LEAD
           : second->is_telling                        ? SURVEY_LIKELY_LEAD
                                                       : SURVEY_LEAD;
}

bool survey_answers(const survey_stream *out, const survey_stream *in,
                    const survey_framing *framing) {
    bool is_asked = false;
    int edges = 0;
    for (size_t i = 0, start = 0; start < in->size; start += framing->transfers[i++].size) {
        for (size_t at = start; at < in->size && at < start + framing->transfers[i].size; at++) {
            const unsigned byte = out->bytes[at];
            if (!is_asked && !is_level(out->bytes[at])) {
                return false;
            }
            edges += __builtin_popcount((byte ^ byte >> 1) & 0x7FU);
        }
        is_asked = vsb_command_type(NULL, in->bytes[start]) == VSB_READ;
    }
    return edges >= 2; // Any slow signal may have one.
}
