/// Breaks each rule that tools/scripts/symbols.py guards, to show that the script notices.
#include <vsb/frame.h>

void *malloc(size_t size);
void *offend(float scale);

void *offend(float scale) {
    static size_t total;
    total += (size_t)(scale * 1.5F) + vsb_frame_size(0);
    return malloc(total);
}
