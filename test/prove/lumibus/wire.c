/// This also proves the contract of wire_crc(), which the other harnesses take in place of its
/// slow table look-ups.
///
/// Proves: lumibus/wire.c
/// Eva: -eva-auto-loop-unroll 8
#include <test/prove/prove.h>

#include <lumibus/frame.h>

enum {
    LONGEST_CRC = 64
};

int main(void) {
    use(lumibus_frame_size(ANY(uint8_t)));
    use(lumibus_id(ANY(uint8_t)));
    use(lumibus_crc_reversed(ANY(uint16_t)));
    const size_t size = (size_t)any_in(0, LONGEST_CRC);
    //@ split size;
    use(lumibus_crc(any_block(size), size));
    return 0;
}
