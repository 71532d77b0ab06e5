#include <capture/hex/hex.h>

static const char not_a_byte[] = "is not a byte";

static const char *one_byte(uint64_t value, hex_bytes *out) {
    out->size = 1;
    out->bytes[0] = (uint8_t)value;
    return value > UINT8_MAX ? "is too large for a byte" : NULL;
}

/// Digits run together. One digit alone is a byte only when `marked` as hex.
static const char *run(scan_span digits, bool marked, hex_bytes *out) {
    if (digits.length == 0 || scan_digits(digits, 16) != digits.length) {
        return not_a_byte;
    }
    if (digits.length == 1 && marked) {
        return one_byte(scan_digit(digits.chars[0]), out);
    }
    if (digits.length % 2 != 0) {
        return "has an odd number of digits; a byte is two hex digits";
    }
    for (out->size = 0; out->size < digits.length / 2; out->size++) {
        out->bytes[out->size] = scan_pair(digits.chars + 2 * out->size);
    }
    return NULL;
}

/// Pairs of digits that each follow `prefix`: \x82\x55 or 0x820x55.
static const char *prefixed(scan_span word, const char *prefix, hex_bytes *out) {
    for (out->size = 0; word.length > 0; word = scan_after(word, 4)) {
        if (word.length < 4 || !scan_starts(word, prefix) || !scan_is_hex(word.chars[2]) ||
            !scan_is_hex(word.chars[3])) {
            return not_a_byte;
        }
        out->bytes[out->size++] = scan_pair(word.chars + 2);
    }
    return NULL;
}

static bool is_joined(scan_span word) {
    return word.length > 2 && (word.chars[2] == ':' || word.chars[2] == '-');
}

/// 82:55:26:1f or 82-55-26-1F.
static const char *joined(scan_span word, hex_bytes *out) {
    out->size = 0;
    for (size_t i = 0; i < word.length; i += 3) {
        if (scan_digits(scan_after(word, i), 16) != 2 ||
            (i + 2 < word.length && word.chars[i + 2] != word.chars[2])) {
            return not_a_byte;
        }
        out->bytes[out->size++] = scan_pair(word.chars + i);
    }
    return NULL;
}

const char *hex_piece(scan_span piece, hex_bytes *out) {
    if (scan_starts(piece, "\\x")) {
        return prefixed(piece, "\\x", out);
    }
    if (scan_starts(piece, "0x")) {
        return prefixed(piece, "0x", out) == NULL ? NULL : run(scan_after(piece, 2), false, out);
    }
    return is_joined(piece) ? joined(piece, out) : run(piece, false, out);
}

static const char *as_hex(scan_span word, hex_bytes *out) {
    if (word.length == 3 && scan_starts(word, "0x")) {
        return run(scan_after(word, 2), true, out);
    }
    if (word.length > 1 && scan_is(scan_after(word, word.length - 1), "h")) {
        // Assemblers want a digit first: 0FFh.
        const size_t zero = word.length == 4 && word.chars[0] == '0';
        return run((scan_span){word.chars + zero, word.length - 1 - zero}, true, out);
    }
    // Up to three joined pairs may be a date or a time of day.
    return is_joined(word) && word.length < 11 ? not_a_byte : hex_piece(word, out);
}

static const char *as_c(scan_span word, hex_bytes *out) {
    uint64_t value = 0;
    if (word.length > 1 && scan_is(scan_after(word, word.length - 1), "u")) {
        word.length--;
    }
    if (!scan_integer(word, &value)) {
        return "is not a byte here, where hex needs 0x";
    }
    if (word.chars[0] == '0' && scan_digits(word, 10) == word.length && value > 7) {
        return "could be octal, decimal or hex; write it with 0x";
    }
    return one_byte(value, out);
}

static const char *as_either(scan_span word, hex_numbers *numbers, hex_bytes *out) {
    hex_bytes other;
    const bool hex = as_hex(word, &other) == NULL;
    const char *const problem = as_c(word, out);
    if (hex && scan_digits(word, 10) == word.length && word.chars[0] != '0') {
        return "could be decimal or hex in a list; write it with 0x";
    }
    if (problem == NULL) {
        // 00 to 07 are the same either way, and settle nothing.
        *numbers = word.length == 2 && word.chars[0] == '0' ? *numbers : HEX_NUMBERS_C;
        return NULL;
    }
    if (!hex || scan_starts(word, "0x")) {
        return problem;
    }
    *numbers = HEX_NUMBERS_HEX;
    *out = other;
    return NULL;
}

const char *hex_spelling(scan_span word, hex_numbers *numbers, hex_bytes *out) {
    switch (*numbers) {
    case HEX_NUMBERS_HEX:
        return as_hex(word, out);
    case HEX_NUMBERS_C:
        return as_c(word, out);
    default:
        return as_either(word, numbers, out);
    }
}

bool hex_is_bytes(scan_span word) {
    hex_numbers numbers = HEX_NUMBERS_HEX;
    hex_bytes bytes;
    return word.length <= HEX_LONGEST_WORD && hex_spelling(word, &numbers, &bytes) == NULL;
}
