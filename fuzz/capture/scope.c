/// An oscilloscope's CSV file gives well-formed symbols in order of time, however it arrives.
#include <fuzz/fuzz.h>
#include <test/support/reading.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    reading_fuzz(data, size,
                 (capture_options){.format = size % 2 ? &capture_scope_format : NULL,
                                   .sample_rate_hz = size % 3 ? 1000000 : 0,
                                   .has_threshold = size % 5 == 0,
                                   .threshold_volts = 1.5F});
    return 0;
}
