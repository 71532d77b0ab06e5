#include <vsb/describe.h>

#include <lumicore/internal/compiler.h>
#include <lumicore/values.h>

enum {
    LABEL_WIDTH = 10,
    SHOWN_BYTES = 16, ///< Of an error.
    COLUMNS_A_LINE = 6
};

const char *vsb_type_name(vsb_type type) {
    static const char *const names[] = {"none",   "write", "read", "response",
                                        "update", "clear", "reset"};
    return names[(size_t)type < LUMI_COUNT(names) ? type : VSB_NONE];
}

/// Adds spaces up to `length`, but no more than a label has.
static void pad(lumi_text *text, size_t length) {
    static const char spaces[LABEL_WIDTH + 1] = "          ";
    const size_t missing = length - text->length;
    lumi_text_add(text, &spaces[missing <= LABEL_WIDTH ? LABEL_WIDTH - missing : 0]);
}

static void add_count(lumi_text *text, const char *before, uint32_t count, const char *thing) {
    lumi_text_add(text, before);
    lumi_text_add_number(text, count);
    lumi_text_add(text, thing);
    lumi_text_add(text, count != 1 ? "s" : "");
}

static void add_length(lumi_text *text, const vsb_event *event) {
    add_count(text, "bad length: ", event->clocks, " clock");
    if (event->clocks_wanted != 0) {
        lumi_text_add(text, event->type == VSB_RESPONSE ? ", but the answer" : ", but the command");
        add_count(text, " takes ", event->clocks_wanted, " clock");
        add_count(text, " in a chain of ", event->length, " chip");
    } else {
        lumi_text_add(text,
                      event->clocks % 8 != 0 ? ", not whole bytes" : ", which no chain takes");
    }
    if (event->guessed) {
        lumi_text_add(text, " (the chain's length is ambiguous)");
    }
}

static void add_error(lumi_text *text, const vsb_event *event) {
    if (event->former_length != 0) {
        add_count(text, "bad length: the transfers so far for ", event->former_length, " chip");
        add_count(text, " are lost in a chain of ", event->length, " chip");
    } else if (event->status == LUMI_ERROR_LENGTH) {
        add_length(text, event);
    } else if (event->status == LUMI_ERROR_HEADER) {
        lumi_text_add(text, "unknown command ");
        lumi_text_add_hex(text, event->command, 2);
    } else if (event->status == LUMI_ERROR_CUT_SHORT) {
        add_count(text, "no latch after ", event->clocks, " clock");
    } else {
        lumi_text_add(text, "ambiguous without the chain's length");
    }
    if (event->size != 0) {
        const bool abridged = event->size > SHOWN_BYTES;
        lumi_text_add(text, ": ");
        lumi_text_add_bytes(text, event->data, abridged ? SHOWN_BYTES : event->size, ' ');
        lumi_text_add(text, abridged ? " ..." : "");
    }
}

static const lumi_register_info *register_of(const vsb_event *event, const lumi_chip_info *chip) {
    return lumi_register_at(chip, vsb_command_address(event->command));
}

static void add_register(lumi_text *text, const vsb_event *event, const lumi_chip_info *chip) {
    const lumi_register_info *reg = register_of(event, chip);
    if (reg != NULL) {
        lumi_text_add(text, reg->name);
    } else if (event->command != 0) {
        lumi_text_add(text, "command ");
        lumi_text_add_hex(text, event->command, 2);
    } else {
        lumi_text_add(text, "register unknown");
    }
    lumi_text_add(text, event->on_di ? " on DI" : "");
    if (event->data == NULL) {
        lumi_text_add(text, event->type == VSB_RESPONSE ? ", not captured" : "");
    } else if (reg == NULL || event->size == VSB_WORD_SIZE) {
        lumi_text_add(text, ": ");
        lumi_text_add_bytes(text, event->data, event->size, ' ');
    }
}

void vsb_describe(lumi_text *text, const vsb_event *event, const lumi_chip_info *chip) {
    const bool good = event->status == LUMI_OK;
    const bool has_register = event->type <= VSB_RESPONSE;
    const size_t start = text->length;
    lumi_text_add(text, good ? vsb_type_name((vsb_type)event->type) : "error");
    pad(text, start + LABEL_WIDTH);
    if (event->device != LUMI_NO_DEVICE) {
        lumi_text_add(text, "chip ");
        lumi_text_add_number(text, event->device);
        lumi_text_add(text, has_register ? "  " : "");
    }
    if (!good) {
        add_error(text, event);
    } else if (has_register) {
        add_register(text, event, chip);
    }
}

static void add_columns(lumi_text *text, const lumi_register_info *reg, const uint8_t *data) {
    for (unsigned column = 0; column < VSB_COLUMNS; column++) {
        const lumi_field_info *field = &reg->fields[VSB_COLUMNS - 1 - column];
        lumi_text_add(text, field->name);
        lumi_text_add(text, "=");
        lumi_text_add_hex(text, lumi_field_get(field->field, data, reg->address),
                          2U * reg->size / VSB_COLUMNS);
        const char *gap = column < 10 ? "  " : " "; // Names are a digit longer from column 10.
        lumi_text_add(text, column % COLUMNS_A_LINE == COLUMNS_A_LINE - 1 ? "\n" : gap);
    }
}

void vsb_describe_values(lumi_text *text, const vsb_event *event, const lumi_chip_info *chip) {
    const lumi_register_info *reg = register_of(event, chip);
    if (event->status != LUMI_OK || reg == NULL || event->data == NULL) {
        return;
    }
    if (event->in_high_half) {
        uint8_t word[VSB_WORD_SIZE] = {0}; // The fields are described in the low half.
        memcpy(&word[VSB_WORD_SIZE / 2], event->data, VSB_WORD_SIZE / 2);
        lumi_text_add_values(text, chip, reg->address, word, sizeof word);
    } else if (reg->size == VSB_WORD_SIZE) {
        lumi_text_add_values(text, chip, reg->address, event->data, event->size);
    } else {
        add_columns(text, reg, event->data);
    }
}
