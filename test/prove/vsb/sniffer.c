/// Proves: vsb/sniffer.c vsb/sniffer_length.c vsb/sniffer_split.c
/// Uses: vsb/frame.c vsb/is32fl3268.c vsb/is31fl3749.c lumicore/regmap.c
/// Eva: -eva-slevel-function lumi_field_get:8 -eva-split-limit 200
/// Eva: -eva-widening-delay 1 -eva-widening-period 1
#include <test/prove/vsb/sniffer.h>

static void init_with_anything(void) {
    const vsb_sniffer_config config = {
        .memory_size = ANY(size_t), .length = ANY(uint16_t), .longest = ANY(uint16_t)};
    vsb_sniffer sniffer;
    use(vsb_sniffer_init(&sniffer, &config));
}

int main(void) {
    init_with_anything();
    prove_sniffer(1, 1);
    prove_sniffer(3, VSB_SNIFFER_HELD);
    return 0;
}
