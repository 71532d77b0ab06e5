#include <capture/hex/hex.h>
#include <capture/internal/format.h>
#include <capture/log/judge.h>
#include <capture/log/recognise.h>

#include <inttypes.h>
#include <string.h>

typedef struct log_parser {
    enum {
        AT_LINE,
        IN_LINE,
        IN_MESSAGE
    } place;
    bool any_prose, any_traffic;
    bool line_has_stamp, line_has_traffic;
    bool after_prose;  ///< The last line that was not empty had no traffic.
    log_label heading; ///< The label in which that line ends.
    log_label label;
    log_stamp stamp; ///< The last one.
    struct {
        const char *tool; ///< That wrote the first table of registers or addresses, or NULL.
        uint64_t line;
        bool open;
    } table;
    hex_transfer message;
    log_judge judge;
    log_wire wire;
    log_run run;
} log_parser;

static void move_to(capture_input *input, const char *place) {
    input->text.at += place - input->text.at;
}

static void end_line(log_parser *self, capture_input *input) {
    input->text.at += strlen(input->text.at);
    capture_text_next_line(&input->text);
    self->place = AT_LINE;
}

/// Whether the line is part of a table of i2cdump or i2cdetect.
static bool take_table(log_parser *self, const capture_input *input, const char *rest) {
    const char *const tool = log_table_tool(rest);
    if (tool != NULL && self->table.tool == NULL) {
        self->table.tool = tool;
        self->table.line = input->text.line;
    }
    self->table.open = tool != NULL || (self->table.open && scan_is_hex(rest[0]) &&
                                        scan_is_hex(rest[1]) && rest[2] == ':');
    return self->table.open;
}

static void begin_line(log_parser *self, capture_input *input, scan_span line) {
    log_stamp stamp;
    const char *const rest = log_begin_line(line.chars, &stamp, &self->label);
    self->line_has_stamp = stamp.kind != LOG_NO_STAMP;
    self->stamp = self->line_has_stamp ? stamp : self->stamp;
    if (*rest == '\0' || *rest == '#' || take_table(self, input, rest)) {
        end_line(self, input);
    } else {
        self->place = IN_LINE;
        self->line_has_traffic = false;
        move_to(input, rest);
    }
}

/// Rows without a label have that of the line above them, as in Zephyr's dumps. Any row has the
/// direction that such a line announces.
static void inherit_label(const log_parser *self, log_run *run) {
    const log_label *above = self->after_prose ? &self->heading : &self->wire.last.label;
    const bool is_row = run->has_characters || run->label.has_offset;
    const bool hangs = above->source != 0 && run->label.source == 0 && !self->line_has_stamp &&
                       hex_shape_is_unfinished(&self->wire.chain.shape);
    const bool belongs = self->after_prose ? above->announces || (is_row && run->label.source == 0)
                                           : self->wire.last.is_full || hangs;
    if (!belongs || run->label.direction != LOG_UNDIRECTED || !run->label.introduces) {
        return;
    }
    run->is_under_heading = run->label.source == 0;
    run->label.source = run->is_under_heading ? above->source : run->label.source;
    if (above->announces && (self->after_prose || run->label.source == above->source)) {
        run->label.direction = above->direction;
        run->label.announces = true;
    }
}

static void give_run(log_parser *self, capture_input *input) {
    const log_run *run = &self->run;
    if (run->is_message && input->options.bus == CAPTURE_ANY_BUS) {
        (void)capture_need_bus(input, LUMISNIFF_I2C);
    } else if (run->is_message) {
        log_clock_set(&self->wire.clock, input, &self->stamp);
        move_to(input, run->text.chars);
        self->place = IN_MESSAGE;
    } else if (input->options.bus == LUMISNIFF_I2C) {
        capture_fail_at(input, run->text.chars,
                        "these bytes have no I2C address; log each transfer as w2@0x50 0xfe 0xc5");
    } else if (run->breaks && capture_is_chain(input)) {
        (void)capture_need_bus(input, LUMISNIFF_LUMIBUS);
    } else if (run->split > 0 && input->options.bus == LUMISNIFF_LUMIBUS) {
        (void)capture_need_bus(input, LUMISNIFF_SPI);
    } else {
        log_wire_give(&self->wire, input, run, &self->stamp, self->after_prose);
    }
    self->any_traffic = self->line_has_traffic = true;
    self->after_prose = false;
    self->label = (log_label){0};
}

/// pyserial's spy:// has BRK and send_break, or BRK and active.
static bool take_spied_break(log_run *run, const char **at) {
    if (strncmp(*at, "BRK ", 4) != 0) {
        return false;
    }
    const char *rest = *at;
    const scan_span name = scan_word(&rest);
    const scan_span action = scan_word(&rest);
    if (!scan_is(action, "send_break") && !scan_is(action, "active")) {
        return false;
    }
    memset(run, 0, offsetof(log_run, bytes));
    run->label.introduces = run->breaks = true;
    run->text = name;
    *at = rest + strlen(rest);
    return true;
}

static void take_run(log_parser *self, capture_input *input) {
    const char *at = input->text.at;
    log_run *run = &self->run;
    if (!take_spied_break(run, &at) && !log_next_run(&at, &self->label, run)) {
        self->any_prose |= !self->line_has_traffic;
        self->after_prose = !self->line_has_traffic;
        self->heading = self->label;
        end_line(self, input);
        return;
    }
    move_to(input, at);
    inherit_label(self, run);
    if (run->size > LOG_LONGEST_RUN) {
        capture_fail_at(input, run->text.chars, "a line of a log has at most %d bytes",
                        LOG_LONGEST_RUN);
    } else if (log_is_traffic(&self->judge, input, &self->wire, run)) {
        give_run(self, input);
    }
}

static void take_message_word(log_parser *self, capture_input *input) {
    const char *const start = input->text.at + strspn(input->text.at, " \t,;");
    const scan_span word = {start, strcspn(start, " \t,;#")};
    hex_numbers numbers = HEX_NUMBERS_HEX;
    hex_bytes bytes;
    move_to(input, start + word.length);
    if (word.length == 0) {
        hex_transfer_end(&self->message, input);
        self->message = (hex_transfer){0};
        end_line(self, input);
    } else if (hex_transfer_word(&self->message, input, word)) {
        return;
    } else if (word.length <= HEX_LONGEST_WORD && hex_spelling(word, &numbers, &bytes) == NULL) {
        hex_transfer_bytes(&self->message, input, start, bytes.bytes, bytes.size);
    } else {
        capture_fail_at(input, start, "'%.*s' is not a byte", SCAN_QUOTE(word));
    }
}

static void finish(log_parser *self, capture_input *input) {
    if (self->any_traffic) {
        log_chain_latch(&self->wire, input);
    } else if (self->table.tool != NULL) {
        capture_fail(
            input,
            "line %" PRIu64 ": this table of %s shows %s, not traffic; trace the kernel's "
            "i2c and smbus events (trace-cmd record -e i2c -e smbus), or capture the wires",
            self->table.line, self->table.tool,
            strcmp(self->table.tool, "i2cdump") == 0 ? "what registers hold"
                                                     : "which addresses answer");
    } else if (self->any_prose) {
        capture_fail(input, "it looks like a log, but no line of it is clearly traffic; log each "
                            "byte as two hex digits, after a label such as TX: or RX:");
    }
    input->over = true;
}

static void step(void *state, capture_input *input) {
    log_parser *self = state;
    scan_span line;
    if (hex_needs_survey(input)) {
        hex_survey(&capture_log_format, self, input);
    } else if (self->place == IN_LINE) {
        take_run(self, input);
    } else if (self->place == IN_MESSAGE) {
        take_message_word(self, input);
    } else if (capture_line(input, &line)) {
        begin_line(self, input, line);
    } else {
        finish(self, input);
    }
}

const capture_format capture_log_format = {
    .name = "log",
    .summary = "bytes after time stamps or labels: Arduino, ESP-IDF, Zephyr, dmesg, terminals",
    .claims_line = log_claims_line,
    .size = sizeof(log_parser),
    .step = step,
};
