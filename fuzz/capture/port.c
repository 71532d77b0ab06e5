/// Marks what the input says as the kernel's PARMRK does; unmarking it in any pieces gives it back.
#include <string.h>

#include <capture/system/port.h>
#include <fuzz/fuzz.h>

enum {
    MOST = 256,
    BREAK = 0x100
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const size_t piece = 1U + fuzz_byte(&input);
    unsigned sent[MOST] = {0};
    uint8_t marked[3 * MOST];
    size_t count = 0;
    size_t length = 0;
    for (; input.size != 0 && count < MOST; count++) {
        const bool framing_error = fuzz_bool(&input);
        const uint8_t byte = fuzz_byte(&input);
        sent[count] = framing_error && byte == 0 ? BREAK : byte;
        if (framing_error || byte == 0xFF) {
            marked[length++] = 0xFF;
        }
        if (framing_error) {
            marked[length++] = 0x00;
        }
        marked[length++] = byte;
    }
    uint8_t mark = 0;
    size_t matched = 0;
    for (size_t at = 0; at < length;) {
        size_t kept = 0;
        bool is_break = false;
        const size_t used = capture_unmark(
            &mark, marked + at, length - at < piece ? length - at : piece, &kept, &is_break);
        REQUIRE(used != 0 && matched + kept + is_break <= count);
        for (size_t i = 0; i < kept; i++) {
            REQUIRE(marked[at + i] == sent[matched++]);
        }
        REQUIRE(!is_break || sent[matched++] == BREAK);
        at += used;
    }
    REQUIRE(matched == count && mark == 0);
    return 0;
}
