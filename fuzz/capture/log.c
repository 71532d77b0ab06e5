/// A log gives well-formed symbols in order of time, however it arrives.
#include <fuzz/fuzz.h>
#include <test/support/reading.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    reading_fuzz(data, size, (capture_options){.format = &capture_log_format});
    return 0;
}
