// Text against snprintf: the same characters, and in a small buffer a prefix of them.
#include <fuzz/fuzz.h>

#include <lumicore/text.h>

#include <inttypes.h>
#include <string.h>

static void add_fixed(fuzz_input *input, lumi_text *text, char *wanted) {
    const uint64_t high = fuzz_u32(input);
    const int64_t value = (int64_t)(high << 32 | fuzz_u32(input)) >> fuzz_byte(input) % 64;
    const int decimals = fuzz_byte(input) % 19;
    char digits[24];
    const int count = snprintf(digits, sizeof digits, "%0*" PRIu64, decimals + 1,
                               value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
    snprintf(wanted, 64, "%s%.*s%s%s", value < 0 ? "-" : "", count - decimals, digits,
             decimals != 0 ? "." : "", digits + count - decimals);
    lumi_text_add_fixed(text, value, (unsigned)decimals);
}

static void add_bytes(fuzz_input *input, lumi_text *text, char *wanted) {
    uint8_t bytes[8];
    const size_t size = fuzz_byte(input) % sizeof bytes;
    const char *separator = fuzz_bool(input) ? ":" : "";
    fuzz_fill(input, bytes, size);
    for (size_t i = 0; i < size; i++) {
        wanted += snprintf(wanted, 4, "%s%02x", i != 0 ? separator : "", bytes[i]);
    }
    lumi_text_add_bytes(text, bytes, size, *separator);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const size_t capacity = 1U + fuzz_byte(&input);
    char *chars = malloc(capacity);
    char whole[512] = "";
    lumi_text text;
    lumi_text_init(&text, chars, capacity);
    while (input.size != 0 && !text.truncated) {
        char *wanted = strchr(whole, '\0');
        const uint8_t choice = fuzz_byte(&input);
        if (choice % 4 == 0) {
            add_fixed(&input, &text, wanted);
        } else if (choice % 4 == 1) {
            add_bytes(&input, &text, wanted);
        } else if (choice % 4 == 2) {
            const uint32_t value = fuzz_u32(&input) >> fuzz_byte(&input) % 32;
            snprintf(wanted, 64, "0x%0*" PRIX32, choice / 4 % 9, value);
            lumi_text_add_hex(&text, value, choice / 4U % 9);
        } else {
            memcpy(wanted, (const uint8_t[]){choice, 0}, 2);
            lumi_text_add_char(&text, (char)choice);
        }
        REQUIRE(text.length == strlen(chars) && strncmp(chars, whole, text.length) == 0);
        REQUIRE(text.truncated == (strlen(whole) >= capacity));
        REQUIRE(text.truncated || text.length == strlen(whole));
    }
    free(chars);
    return 0;
}
