/// A file of Logic 2's binary export gives well-formed symbols in order of time, however it
/// arrives.
#include <fuzz/fuzz.h>
#include <test/support/reading.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    reading_fuzz(data, size, (capture_options){.format = &capture_logic2_format});
    return 0;
}
