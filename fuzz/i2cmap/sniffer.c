// Any split gives the same events, every byte is accounted for, and a page that the sniffer names
// is the one that a device is on, whatever state that was in when the capture began.
#include <fuzz/i2cmap/traffic.h>

#include <test/support/i2cmap_rig.h>

static i2cmap_rig rig;
static uint64_t digest;
static size_t unreported; ///< Bytes fed and not yet seen in an event.
static size_t writes;     ///< Messages whose register byte may be among them.
static bool first_byte;

static void replay(const i2cmap_event *event) {
    REQUIRE(event->page == I2CMAP_UNKNOWN ||
            event->page == i2cmap_device_peek(&rig.device, rig.chip->page_register));
    if (event->reg == I2CMAP_PAST_END || (event->reg == I2CMAP_UNKNOWN && !event->read)) {
        return;
    }
    // A read from an unknown place may reset the chip, which no sniffer can know.
    if (event->read && (event->reg == I2CMAP_UNKNOWN || event->page == I2CMAP_UNKNOWN)) {
        return;
    }
    REQUIRE(i2cmap_device_address(&rig.device, (uint8_t)(event->device * 2)));
    REQUIRE(i2cmap_device_feed(&rig.device, (uint8_t)event->reg));
    REQUIRE(!event->read || i2cmap_device_address(&rig.device, (uint8_t)(event->device * 2 + 1)));
    for (size_t i = 0; i < event->size; i++) {
        if (event->read) {
            i2cmap_device_read(&rig.device);
        } else {
            REQUIRE(i2cmap_device_feed(&rig.device, event->data[i]));
        }
    }
}

static void note(const i2cmap_event *event) {
    const int facts[] = {(int)event->status, event->device,    event->read,
                         event->unanswered,  event->continued, event->effect,
                         event->page,        event->reg,       (int)event->size};
    for (size_t i = 0; i < LUMI_COUNT(facts); i++) {
        traffic_digest(&digest,
                       (const uint8_t[]){(uint8_t)facts[i], (uint8_t)((unsigned)facts[i] >> 8)}, 2);
    }
    traffic_digest(&digest, event->data, event->size);
    REQUIRE(event->size <= unreported);
    unreported -= event->size;
    REQUIRE((event->chip != NULL) == (event->device == rig.chip->first_device));
    if (event->chip != NULL && event->status == LUMI_OK) {
        replay(event);
    }
    i2cmap_checker_put(&rig.checker, event, 0);
    for (lumi_finding finding; i2cmap_checker_take(&rig.checker, &finding);) {
        REQUIRE(event->chip != NULL && finding.device == event->device);
    }
}

static void feed(const uint8_t *bytes, size_t size) {
    writes += first_byte;
    first_byte = false;
    unreported += size;
    for (i2cmap_event event = {0}; event.status != LUMI_PENDING;) {
        const size_t taken = i2cmap_sniffer_feed(&rig.sniffer, bytes, size, &event);
        bytes += taken;
        size -= taken;
        if (event.status != LUMI_PENDING) {
            note(&event);
        }
    }
    REQUIRE(size == 0);
}

static void handle(const lumisniff_symbol *symbol) {
    i2cmap_event event;
    if (symbol->kind == LUMISNIFF_ADDRESS) {
        while (i2cmap_sniffer_address(&rig.sniffer, symbol->value, &event)) {
            note(&event);
        }
        first_byte = symbol->value % 2 == 0;
    } else if (symbol->kind == LUMISNIFF_BYTES) {
        feed(symbol->bytes, symbol->size);
    } else if (symbol->kind == LUMISNIFF_NACK) {
        i2cmap_sniffer_nack(&rig.sniffer);
    } else if (symbol->kind != LUMISNIFF_IDLE) {
        while (i2cmap_sniffer_stop(&rig.sniffer, &event)) {
            note(&event);
        }
        REQUIRE(unreported <= writes);
        unreported = writes = 0;
        first_byte = false;
    }
}

static uint64_t run(fuzz_input input, bool bytewise) {
    rig_init(&rig, rig_model(fuzz_byte(&input) % rig_model_count()), 0);
    REQUIRE(i2cmap_sniffer_init(&rig.sniffer, rig.message, 2U + fuzz_byte(&input)) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_watch(&rig.sniffer, rig.chip->first_device, rig.chip) == LUMI_OK);
    i2cmap_device_poke(&rig.device, rig.chip->page_register, fuzz_byte(&input) % 4);
    digest = 0;
    traffic_play((traffic){rig.chip, handle, bytewise, 0}, input);
    return digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const fuzz_input input = {data, size};
    REQUIRE(run(input, false) == run(input, true));
    return 0;
}
