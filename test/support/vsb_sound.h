/// The judge of soundness: right traffic has no finding, and a slice of it only those that say that
/// it may be cut. Each function gives the code of the first finding that breaks this, or NULL.
#ifndef TEST_SUPPORT_VSB_SOUND_H
#define TEST_SUPPORT_VSB_SOUND_H

#include <test/support/random.h>
#include <test/support/vsb_traffic.h>

/// How the capture is taken and decoded.
typedef struct vsb_listening {
    bool timed;
    bool gives_length;
    bool patient;
} vsb_listening;

/// All of it, and a second of silence.
const char *vsb_unsound_whole(const vsb_traffic *traffic, vsb_listening how);

/// The slices from transfer `first`: to the last, and to one in `stride` of the others. Each ends
/// as late as it can, when the next transfer is due. The code is followed by the slice, and is
/// valid until the next call.
const char *vsb_unsound_slices(const vsb_traffic *traffic, vsb_listening how, size_t first,
                               unsigned stride, test_random *random);

#endif
