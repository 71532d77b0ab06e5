#include <capture/csv/table.h>

#include <capture/annotation/words.h>

#include <stdio.h>

/// Enters the columns of MISO, or all others.
static void add_titles(table *self, const csv_row *header, bool of_miso) {
    for (size_t i = 0; i < header->count && self->title_count < TABLE_MOST_TITLES; i++) {
        scan_span decoder;
        scan_span row;
        if (annotation_split(header->cells[i], &decoder, &row) && row.length > 0 &&
            scan_starts(row, "miso") == of_miso) {
            table_title *const title = &self->titles[self->title_count++];
            title->column = i;
            title->bus = annotation_bus(decoder);
            (void)snprintf(title->decoder, sizeof title->decoder, "%.*s", SCAN_QUOTE(decoder));
            (void)snprintf(title->row, sizeof title->row, "%.*s", SCAN_QUOTE(row));
        }
    }
}

bool table_dsview_start(table *self, const csv_row *header, decoded_tool *tool) {
    bool is_dsview = false;
    tool->is_partial = tool->has_one_decoder = tool->hides_breaks = true;
    tool->advice = "export the rows of data and of transfers, or save the session";
    add_titles(self, header, false);
    add_titles(self, header, true);
    // A channel may be called "UART: RX" too, but then there is no Id, and no number before it.
    for (size_t i = 0; i < self->title_count; i++) {
        const table_title *const title = &self->titles[i];
        is_dsview |= scan_is(header->cells[0], "id") ||
                     (title->bus != CAPTURE_ANY_BUS && scan_is_decimal(title->decoder[0]));
        tool->hides_breaks &= !annotation_shows_breaks(title->bus, scan_of(title->row));
    }
    return is_dsview;
}

static bool is_blank(const table *self, const csv_row *row) {
    for (size_t i = 0; i < self->title_count; i++) {
        if (csv_cell(row, self->titles[i].column).length > 0) {
            return false;
        }
    }
    return true;
}

static bool holds_characters(const table_title *title) {
    const scan_span row = scan_of(title->row);
    return title->bus != CAPTURE_ANY_BUS && !scan_contains(row, "bits") &&
           (title->bus == LUMISNIFF_LUMIBUS ? !scan_contains(row, "warning")
                                            : scan_contains(row, "i data"));
}

static void put_cell(table *self, const annotation *words) {
    if (words->text.length == 0 && words->text.chars[-1] != ' ') {
        capture_fail_at(self->input, words->text.chars, "a value is missing");
    } else {
        annotation_put(words, self->core, self->input);
    }
}

/// DSView quotes nothing, so a comma as a value adds a cell, and a space leaves its row blank.
void table_dsview_row(table *self, const csv_row *row) {
    const bool has_comma = row->count > self->layout->columns && self->layout->separator == ',';
    bool has_character = is_blank(self, row);
    for (size_t i = 0; i < self->title_count; i++) {
        const table_title *const title = &self->titles[i];
        annotation words = {scan_of(title->decoder), scan_of(title->row),
                            csv_cell(row, title->column), title->bus};
        if (has_character && holds_characters(title) &&
            (has_comma || title->bus == LUMISNIFF_LUMIBUS)) {
            words.text = has_comma ? scan_of(",") : words.text;
            has_character = false;
        } else if (words.text.length == 0) {
            continue;
        }
        if (annotation_begin(&words, self->core) && table_take_times(self, row)) {
            put_cell(self, &words);
        }
        if (!decoded_end_row(self->core)) {
            return;
        }
    }
}
