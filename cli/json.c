#include <cli/json.h>

#include <lumicore/values.h>

/// Keys are the program's own and need no escaping.
static void add_key(lumi_text *text, const char *key) {
    const int last = text->length != 0 ? text->chars[text->length - 1] : '\n';
    const bool first = last == '{' || last == '[' || last == '\n';
    if (key == NULL) {
        lumi_text_add(text, first ? "" : ",");
        return;
    }
    lumi_text_add(text, first ? "\"" : ",\"");
    lumi_text_add(text, key);
    lumi_text_add(text, "\":");
}

void json_open(lumi_text *text, const char *key, char bracket) {
    add_key(text, key);
    lumi_text_add_char(text, bracket);
}

void json_close(lumi_text *text, char bracket) {
    lumi_text_add_char(text, bracket);
}

void json_end_line(lumi_text *text) {
    lumi_text_add(text, "}\n");
}

void json_null(lumi_text *text, const char *key) {
    add_key(text, key);
    lumi_text_add(text, "null");
}

void json_bool(lumi_text *text, const char *key, bool value) {
    add_key(text, key);
    lumi_text_add(text, value ? "true" : "false");
}

void json_number(lumi_text *text, const char *key, int64_t value) {
    json_fixed(text, key, value, 0);
}

void json_fixed(lumi_text *text, const char *key, int64_t value, unsigned decimals) {
    for (; decimals != 0 && value % 10 == 0; decimals--) {
        value /= 10;
    }
    add_key(text, key);
    lumi_text_add_fixed(text, value, decimals);
}

void json_string(lumi_text *text, const char *key, const char *value) {
    add_key(text, key);
    lumi_text_add_char(text, '"');
    for (; *value != '\0'; value++) {
        const uint8_t byte = (uint8_t)*value;
        if (byte < ' ' || byte == '"' || byte == '\\') {
            lumi_text_add(text, "\\u00");
            lumi_text_add_bytes(text, &byte, 1, '\0');
        } else {
            lumi_text_add_char(text, *value);
        }
    }
    lumi_text_add_char(text, '"');
}

void json_bytes(lumi_text *text, const char *key, const uint8_t *bytes, size_t size) {
    add_key(text, key);
    lumi_text_add_char(text, '"');
    lumi_text_add_bytes(text, bytes, size, '\0');
    lumi_text_add_char(text, '"');
}

void json_place(lumi_text *text, const lumisniff_record *record) {
    if (record->time != LUMISNIFF_NO_TIME) {
        json_fixed(text, "t", record->time, 9);
    }
    if ((record->has & LUMISNIFF_HAS_OFFSET) != 0) {
        json_number(text, "offset", (int64_t)record->offset);
        json_number(text, "size", record->size);
    }
}

void json_fields(lumi_text *text, const lumi_chip_info *chip, uint16_t first, const uint8_t *bytes,
                 size_t size) {
    json_open(text, "fields", '{');
    lumi_values values;
    lumi_values_init(&values, chip, first, bytes, size);
    for (lumi_value value; lumi_values_next(&values, &value);) {
        char chars[64];
        lumi_text name;
        lumi_text_init(&name, chars, sizeof chars);
        lumi_text_add_value_name(&name, &value);
        json_number(text, chars, value.number);
    }
    json_close(text, '}');
}
