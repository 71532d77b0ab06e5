/// A user's program, in C that is also C++. It fails unless the library reads a datasheet's frame.
#include <i2cmap/is31fl3733.h>
#include <lumibus/frame.h>
#include <vsb/frame.h>

int main(void) {
    static const uint8_t wire[] = {0x82, 0x55, 0x26, 0x1F, 0x2F, 0x3F, 0x74, 0x80};
    lumibus_frame frame;
    const bool right = lumibus_decode(wire, sizeof wire, &frame) == LUMI_OK &&
                       frame.device == 0x15 && frame.reg == 0x26 && vsb_frame_size(0x60) == 49 &&
                       i2cmap_chip_led_count(&is31fl3733_chip) == 192;
    return right ? 0 : 1;
}
