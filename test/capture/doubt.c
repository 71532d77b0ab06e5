/// Doubts on their way to become findings.
#include <criterion/criterion.h>

#include <capture/doubt.h>

#include <string.h>

static const char *words_of_next(capture_doubts *doubts) {
    static char chars[2 * CAPTURE_LONGEST_DOUBT];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_symbol symbol;
    if (capture_doubt_take(doubts, &symbol)) {
        lumi_text_add_finding(&text, symbol.finding, symbol.finding_info, NULL);
    }
    return chars;
}

Test(doubt, quoted_text_stays_text) {
    static capture_doubts doubts;
    capture_doubt_raise(&doubts, CAPTURE_DOUBT_PINS, "'%s'", "{value} \033[2J\n\xC2\x9B\xFF µ");
    cr_expect_str_eq(words_of_next(&doubts), "'{value} \\x1b[2J\\x0a\\xc2\\x9b\\xff µ'");
}

Test(doubt, each_comes_once) {
    static capture_doubts doubts;
    capture_doubt_raise(&doubts, CAPTURE_DOUBT_TIME, "first");
    cr_expect_str_eq(words_of_next(&doubts), "first");
    capture_doubt_raise(&doubts, CAPTURE_DOUBT_TIME, "second");
    cr_expect_str_empty(words_of_next(&doubts));
}

Test(doubt, a_long_one_is_cut_between_characters) {
    static capture_doubts doubts;
    char name[3 * CAPTURE_LONGEST_DOUBT + 1] = "";
    for (size_t i = 0; i < CAPTURE_LONGEST_DOUBT; i++) {
        memcpy(&name[3 * i], "€", sizeof "€");
    }
    capture_doubt_raise(&doubts, CAPTURE_DOUBT_PINS, "%s", name);
    const char *words = words_of_next(&doubts);
    cr_expect(strlen(words) > 1000 && strlen(words) % 3 == 0 &&
              strncmp(words, name, strlen(words)) == 0);
}
