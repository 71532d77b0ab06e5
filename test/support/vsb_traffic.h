/// A chain's transfers as a logic analyser would keep them, to be played to a decoder.
#ifndef TEST_SUPPORT_VSB_TRAFFIC_H
#define TEST_SUPPORT_VSB_TRAFFIC_H

#include <lumisniff/decoder.h>
#include <vsb/frame.h>

#define VSB_TRAFFIC_LONGEST 5U
#define VSB_TRAFFIC_TRANSFERS 1024U

typedef struct vsb_captured {
    uint8_t di[VSB_TRANSFER_SIZE(VSB_TRAFFIC_LONGEST)];
    uint8_t dout[VSB_TRANSFER_SIZE(VSB_TRAFFIC_LONGEST)]; ///< Of an answer. Low if that is on DI.
    size_t size;
    vsb_line read;
    lumisniff_ns time; ///< Of its latch.
} vsb_captured;

typedef struct vsb_traffic {
    const lumisniff_chip *chip;
    uint16_t length;
    vsb_wiring wiring;
    size_t count;
    bool overflowed; ///< It went on after the last that is kept.
    vsb_captured transfers[VSB_TRAFFIC_TRANSFERS];
} vsb_traffic;

typedef void vsb_record_handler(void *context, const lumisniff_record *record);

/// Puts one transfer, and hands over the records that it brings.
void vsb_traffic_play(lumisniff_decoder *decoder, const vsb_captured *transfer, bool timed,
                      vsb_record_handler *handle, void *context);

/// The same for the end of the input. `time` may be LUMISNIFF_NO_TIME.
void vsb_traffic_end(lumisniff_decoder *decoder, lumisniff_ns time, vsb_record_handler *handle,
                     void *context);

#endif
