#include <test/support/vsb_traffic.h>

static void put(lumisniff_decoder *decoder, lumisniff_symbol symbol, vsb_record_handler *handle,
                void *context) {
    symbol.end = symbol.time;
    lumisniff_decoder_put(decoder, &symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        handle(context, record);
    }
}

void vsb_traffic_play(lumisniff_decoder *decoder, const vsb_captured *transfer, bool timed,
                      vsb_record_handler *handle, void *context) {
    const lumisniff_ns time = timed ? transfer->time : LUMISNIFF_NO_TIME;
    put(decoder,
        (lumisniff_symbol){LUMISNIFF_BYTES, time, .bytes = transfer->di, .size = transfer->size},
        handle, context);
    if (transfer->read != VSB_LINE_NONE) {
        put(decoder,
            (lumisniff_symbol){LUMISNIFF_RETURNED, time, .bytes = transfer->dout,
                               .size = transfer->size},
            handle, context);
    }
    put(decoder, (lumisniff_symbol){.kind = LUMISNIFF_LATCH, .time = time}, handle, context);
}

void vsb_traffic_end(lumisniff_decoder *decoder, lumisniff_ns time, vsb_record_handler *handle,
                     void *context) {
    put(decoder, (lumisniff_symbol){.kind = LUMISNIFF_END, .time = time}, handle, context);
}
