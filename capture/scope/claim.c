#include <capture/scope/claim.h>

#include <capture/scope/layout.h>

#include <math.h>

/// Without a header, fewer rows could be bytes.
#define FEWEST_BARE_ROWS 8U

/// What the rows have shown. The sets have a bit for each channel.
typedef struct tally {
    size_t rows;
    uint64_t zeros, ones, others;
    uint64_t reals; ///< Spelt as no decoded byte is.
} tally;

static bool count_row(tally *self, const scope_layout *layout, const csv_row *row) {
    tally next = *self;
    for (size_t i = 0; i < layout->channel_count; i++) {
        const scope_channel *channel = &layout->channels[i];
        const uint64_t bit = UINT64_C(1) << i;
        float volts = 0;
        if (!scope_sample(channel, row, &volts)) {
            return false;
        }
        next.zeros |= volts == 0 ? bit : 0;
        next.ones |= volts == 1 ? bit : 0;
        next.others |= volts != 0 && volts != 1 && !isnan(volts) ? bit : 0;
        if ((next.reals & bit) == 0 &&
            (channel->is_volts || scope_is_real(csv_cell(row, channel->column)))) {
            next.reals |= bit;
        }
    }
    next.rows++;
    *self = next;
    return true;
}

/// False if the rows go on beyond what may be looked at.
static bool count_rows(tally *self, const scope_layout *layout, capture_text *text) {
    csv_row row;
    for (size_t ahead = layout->offset; ahead < CAPTURE_LONGEST_LINE;) {
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        const scan_span line = {text->at + ahead, length};
        if (line.chars == text->end || length > CAPTURE_LONGEST_LINE ||
            (scope_split(&row, line, layout->separator) && !count_row(self, layout, &row))) {
            return true;
        }
        const bool has_only_logic = self->others == 0 && (self->zeros & self->ones) != 0;
        if (has_only_logic && !layout->has_settings) {
            return true;
        }
        ahead += length + 1;
    }
    return false;
}

bool scope_claims_text(capture_text *text) {
    scope_layout layout;
    tally seen = {0};
    if (!scope_find_layout(&layout, text)) {
        return false;
    }
    if (layout.is_distinct) {
        return true;
    }
    const bool is_whole = count_rows(&seen, &layout, text);
    if (layout.has_settings && seen.others != 0) {
        return true;
    }
    // Beside a logic channel, one in volts is no pin of the bus.
    const uint64_t logic =
        ((seen.zeros & seen.ones) | ((seen.zeros | seen.ones) & ~seen.reals)) & ~seen.others;
    const bool is_idle = !is_whole && seen.ones == 0 && seen.reals != 0;
    return logic == 0 && ((seen.others & seen.reals) != 0 || is_idle) &&
           (layout.has_header || seen.rows >= FEWEST_BARE_ROWS);
}
