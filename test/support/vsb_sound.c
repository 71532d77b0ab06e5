#include <test/support/vsb_sound.h>

#include <stdio.h>
#include <string.h>

#include <test/support/require.h>

#define SECOND INT64_C(1000000000)

typedef struct verdict {
    bool is_whole;
    bool is_only_an_answer; ///< Which alone tells of no chip.
    const char *code;
} verdict;

static void judge(void *context, const lumisniff_record *record) {
    verdict *self = context;
    if (record->finding_info == NULL || self->code != NULL) {
        return;
    }
    const char *code = record->finding_info->code;
    const bool excused = record->finding.cut != LUMI_CUT_NONE ||
                         (self->is_only_an_answer && strcmp(code, "no-traffic") == 0);
    self->code = self->is_whole || !excused ? code : NULL;
}

static bool next_answer_is_on_di(const vsb_traffic *traffic, size_t first) {
    while (first < traffic->count && traffic->transfers[first].read == VSB_LINE_NONE) {
        first++;
    }
    return first < traffic->count && traffic->transfers[first].read == VSB_LINE_DI;
}

/// It lies in the first half of `*memory`, and the second is for a copy.
static lumisniff_decoder *open_decoder(const vsb_traffic *traffic, vsb_listening how, size_t first,
                                       char **memory) {
    static char *kept;
    const size_t size = lumisniff_decoder_size(LUMISNIFF_VSB);
    *memory = kept = kept != NULL ? kept : malloc(2 * size);
    const lumisniff_config config = {.bus = traffic->wiring.spi ? LUMISNIFF_SPI : LUMISNIFF_VSB,
                                     .wants = LUMISNIFF_WANT_FINDINGS,
                                     .chip = traffic->chip,
                                     .chain_length = how.gives_length ? traffic->length : 0,
                                     .di_farthest_first = traffic->wiring.di_farthest_first,
                                     .answers_on_di = next_answer_is_on_di(traffic, first),
                                     .patient = how.patient};
    lumisniff_decoder *decoder = NULL;
    REQUIRE(lumisniff_decoder_init(&decoder, kept, size, &config) == LUMI_OK);
    return decoder;
}

static lumisniff_ns end_after(const vsb_traffic *traffic, vsb_listening how, size_t last) {
    if (!how.timed) {
        return LUMISNIFF_NO_TIME;
    }
    return last + 1 < traffic->count
               ? traffic->transfers[last + 1].time
               : traffic->transfers[last].time + (traffic->overflowed ? 0 : SECOND);
}

const char *vsb_unsound_whole(const vsb_traffic *traffic, vsb_listening how) {
    char *memory = NULL;
    lumisniff_decoder *decoder = open_decoder(traffic, how, 0, &memory);
    verdict result = {.is_whole = !traffic->overflowed};
    REQUIRE(traffic->count != 0);
    for (size_t i = 0; i < traffic->count; i++) {
        vsb_traffic_play(decoder, &traffic->transfers[i], how.timed, judge, &result);
    }
    vsb_traffic_end(decoder, end_after(traffic, how, traffic->count - 1), judge, &result);
    return result.code;
}

const char *vsb_unsound_slices(const vsb_traffic *traffic, vsb_listening how, size_t first,
                               unsigned stride, test_random *random) {
    const size_t size = lumisniff_decoder_size(LUMISNIFF_VSB);
    char *memory = NULL;
    lumisniff_decoder *decoder = open_decoder(traffic, how, first, &memory);
    verdict result = {0};
    for (size_t last = first; last < traffic->count; last++) {
        vsb_traffic_play(decoder, &traffic->transfers[last], how.timed, judge, &result);
        if (last + 1 == traffic->count || random_one_in(random, stride)) {
            result.is_only_an_answer =
                last == first && traffic->transfers[first].read != VSB_LINE_NONE;
            memcpy(&memory[size], memory, size);
            vsb_traffic_end(decoder, end_after(traffic, how, last), judge, &result);
            memcpy(memory, &memory[size], size);
        }
        if (result.code != NULL) {
            static char words[100];
            snprintf(words, sizeof words, "%s in transfers %zu to %zu", result.code, first, last);
            return words;
        }
    }
    return NULL;
}
