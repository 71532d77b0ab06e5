#include <lumicore/finding.h>

/// Steps over `word` if `*at` begins with it.
static bool skip(const char **at, const char *word) {
    const char *next = *at;
    while (*word != '\0') {
        if (*next++ != *word++) {
            return false;
        }
    }
    *at = next;
    return true;
}

static void add_addresses(lumi_text *text, uint32_t set) {
    const char *separator = "";
    for (unsigned bit = 0; bit < 16; bit++) {
        if ((set >> bit & 1U) == 0) {
            continue;
        }
        const bool follows = bit != 0 && (set >> (bit - 1) & 1U) != 0;
        if (!follows || ((set & 0xFFFFU) >> (bit + 1) & 1U) == 0) {
            lumi_text_add(text, follows ? " to " : separator);
            lumi_text_add_hex(text, (set >> 16) + bit, 2);
            separator = ", ";
        }
    }
}

static void add_number(lumi_text *text, const char **at, uint32_t number) {
    if (skip(at, ":hex}")) {
        lumi_text_add_hex(text, number, number > 0xFF ? 4 : 2);
    } else if (skip(at, ":hex16}")) {
        lumi_text_add_hex(text, number, 4);
    } else if (skip(at, ":milli}")) {
        lumi_text_add_fixed(text, number, 3);
    } else if (skip(at, ":addresses}")) {
        add_addresses(text, number);
    } else if (skip(at, "}")) {
        lumi_text_add_number(text, number);
    }
}

static void fill_in(lumi_text *text, const char *at, const lumi_finding *finding,
                    const lumi_chip_info *chip) {
    while (*at != '\0') {
        if (skip(&at, "{{")) {
            lumi_text_add_char(text, '{');
        } else if (chip == NULL && skip(&at, "{register:paged}")) {
            lumi_text_add(text, "page ");
            lumi_text_add_number(text, finding->address >> 8U);
            lumi_text_add(text, ", register ");
            lumi_text_add_hex(text, finding->address & 0xFFU, 2);
        } else if (skip(&at, "{register}") || skip(&at, "{register:paged}")) {
            lumi_text_add_register(text, chip, finding->address);
        } else if (chip != NULL && skip(&at, "{led}")) {
            lumi_text_add_led(text, chip, finding->led);
        } else if (skip(&at, "{revision}")) {
            lumi_text_add(text, chip != NULL ? chip->name : "");
            lumi_text_add(text, chip != NULL ? "B" : "B revision");
        } else if (skip(&at, "{value")) {
            add_number(text, &at, finding->value);
        } else if (skip(&at, "{wanted")) {
            add_number(text, &at, finding->wanted);
        } else {
            lumi_text_add_char(text, *at++);
        }
    }
}

void lumi_text_add_finding(lumi_text *text, const lumi_finding *finding,
                           const lumi_finding_info *info, const lumi_chip_info *chip) {
    fill_in(text, info->message, finding, chip);
    lumi_text_add(text, *info->advice != '\0' ? " " : "");
    fill_in(text, info->advice, finding, chip);
    if (finding->cut != LUMI_CUT_NONE) {
        lumi_text_add(text, finding->cut == LUMI_CUT_START
                                ? " The capture may just have been cut at its start."
                                : " The capture may just have been cut at its end.");
    }
}
