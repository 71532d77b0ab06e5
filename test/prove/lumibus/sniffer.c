/// Proves: lumibus/sniffer.c
/// Uses: lumibus/wire.c
/// Eva: -eva-split-return-function examine:0,scan:0,diagnose:0
/// Eva: -eva-slevel-function examine:2,scan:2,diagnose:2,step:2
/// Eva if LUMI_FAST=1: -eva-use-spec wire_crc
#include <test/prove/prove.h>

#include <lumibus/sniffer.h>

static void invariant(direction way, lumibus_sniffer *self) {
    RANGE(way, self->spent_, 0, LUMIBUS_MAX_FRAME);
    RANGE(way, self->wanted_, 0, LUMIBUS_SNIFFER_WINDOW);
    RANGE(way, self->scanned_, 0, LUMIBUS_MAX_FRAME);
    RANGE(way, self->limit_, 0, LUMIBUS_MAX_FRAME);
    FLAG(way, self->after_break_);
    FLAG(way, self->breaks_reported_);
}

/// Of more bytes than the window holds, only so many exist.
static void feed(lumibus_sniffer *self, int64_t size) {
    lumibus_event event;
    use(lumibus_sniffer_feed(self, any_block((size_t)size),
                             (size_t)or_more(size, LUMIBUS_SNIFFER_WINDOW, LARGEST_OBJECT),
                             &event));
    use(event.status);
}

int main(void) {
    lumibus_sniffer fresh;
    //@ widen_hints global: "all", LUMIBUS_MAX_FRAME;
    lumibus_sniffer_init(&fresh);
    invariant(CHECK, &fresh);

    // Without its padding, so that the object ends where the window does.
    lumibus_sniffer *self = any_block(offsetof(lumibus_sniffer, window_) + sizeof self->window_);
    invariant(ENTER, self);
    lumibus_event event;
    if (ANY_BOOL()) {
        use(lumibus_sniffer_break(self, &event));
    } else if (ANY_BOOL()) {
        use(lumibus_sniffer_quiet(self, &event));
    } else if (ANY_BOOL()) {
        use(lumibus_sniffer_end(self, &event));
    } else {
        const int64_t size = any_in(0, LUMIBUS_SNIFFER_WINDOW);
        //@ split size;
        feed(self, size);
    }
    invariant(CHECK, self);
    return 0;
}
