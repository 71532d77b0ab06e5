/// JSON Lines, written straight into a text. A NULL key makes an element of an array.
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <lumisniff/decoder.h>

/// `bracket` is '{' or '['.
void json_open(lumi_text *text, const char *key, char bracket);
void json_close(lumi_text *text, char bracket);

/// Closes the line's object.
void json_end_line(lumi_text *text);

void json_null(lumi_text *text, const char *key);
void json_bool(lumi_text *text, const char *key, bool value);
void json_number(lumi_text *text, const char *key, int64_t value);
/// As lumi_text_add_fixed(), without needless zeros.
void json_fixed(lumi_text *text, const char *key, int64_t value, unsigned decimals);
/// `value` is UTF-8.
void json_string(lumi_text *text, const char *key, const char *value);
void json_bytes(lumi_text *text, const char *key, const uint8_t *bytes, size_t size);

/// `t`, `offset` and `size`, as far as the record has them.
void json_place(lumi_text *text, const lumisniff_record *record);

/// The object `fields`: the named values in some register bytes.
void json_fields(lumi_text *text, const lumi_chip_info *chip, uint16_t first, const uint8_t *bytes,
                 size_t size);

#endif
