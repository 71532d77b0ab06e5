/// Proves: i2cmap/sniffer.c i2cmap/event.c
/// Uses: i2cmap/chip.c lumicore/regmap.c
/// Eva: -eva-split-limit 300 -eva-widening-delay 1 -eva-widening-period 1
/// Eva: -eva-split-return-function drain:0 -eva-slevel-function drain:2,i2cmap_sniffer_feed:2
#include <test/prove/regmap.h>

#include <i2cmap/internal/sniffer.h>

/// Any description at all, even one that breaks the rules of chip.h.
static i2cmap_chip chip;

static void invariant(direction way, i2cmap_sniffer *self, uint8_t *buffer, int64_t capacity) {
    //@ loop unroll I2CMAP_SNIFFER_DEVICES + 1;
    for (size_t i = 0; i < LUMI_COUNT(self->devices_); i++) {
        OPTIONAL(way, self->devices_[i].chip, &chip);
        RANGE(way, self->devices_[i].pointer, I2CMAP_UNKNOWN, I2CMAP_PAST_END);
    }
    RANGE(way, self->watched_, 0, I2CMAP_SNIFFER_DEVICES);
    RANGE(way, self->current_, 0, I2CMAP_SNIFFER_DEVICES);
    POINTER(way, self->buffer_, buffer);
    RANGE(way, self->capacity_, capacity, capacity);
    RANGE(way, self->held_, 0, capacity);
    RANGE(way, self->spent_, 0, capacity);
    RANGE(way, self->accepted_, 0, capacity);
    FLAG(way, self->read_);
    FLAG(way, self->reported_);
}

static void prove_sniffer(int64_t capacity) {
    uint8_t *buffer = any_block((size_t)capacity);
    i2cmap_sniffer sniffer;
    use(i2cmap_sniffer_init(&sniffer, buffer, (size_t)capacity));
    invariant(CHECK, &sniffer, buffer, capacity);

    i2cmap_event event;
    scramble(&sniffer, sizeof sniffer);
    invariant(ENTER, &sniffer, buffer, capacity);
    if (ANY_BOOL()) {
        use(i2cmap_sniffer_watch(&sniffer, ANY(uint8_t), &chip));
    } else if (ANY_BOOL()) {
        use(i2cmap_sniffer_address(&sniffer, ANY(uint8_t), &event));
    } else if (ANY_BOOL()) {
        i2cmap_sniffer_nack(&sniffer);
    } else if (ANY_BOOL()) {
        struct i2cmap_sniffer_device device = i2cmap_sniffer_stranger(ANY(uint8_t), &chip);
        i2cmap_sniffer_exchange(&sniffer, &device);
    } else if (ANY_BOOL()) {
        use(i2cmap_sniffer_stop(&sniffer, &event));
    } else {
        const int64_t length = any_in(0, ANY_LENGTH);
        //@ split length;
        use(i2cmap_sniffer_feed(&sniffer, any_bytes(length), length_of(length), &event));
    }
    invariant(CHECK, &sniffer, buffer, capacity);
}

int main(void) {
    scramble(&chip, sizeof chip);
    chip.map = any_map();
    chip.fixed_pointer = ANY_BOOL();
    use(i2cmap_sniffer_init(NULL, NULL, (size_t)any_in(0, 1)));
    prove_sniffer(2);
    prove_sniffer(257);
    return 0;
}
