#include <capture/vcd/timescale.h>

#include <capture/text/scan.h>

#include <string.h>

bool capture_read_timescale(const char *words, uint64_t *femtoseconds) {
    const scan_span text = scan_trim((scan_span){words, strlen(words)});
    const scan_span number = {text.chars, strspn(text.chars, "0123456789.,")};
    int exponent = 0;
    int64_t value = 0;
    if (!scan_time_unit(scan_trim(scan_after(text, number.length)), &exponent) ||
        !scan_scaled(number, exponent + 6, &value) || value == 0) {
        return false;
    }
    *femtoseconds = (uint64_t)value;
    return true;
}
