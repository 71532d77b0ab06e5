/// The judge of completeness: if an LED that was last given a brightness ends dark, a finding
/// explains it and `why` marks a factor. It keeps the last PWM itself, from a decoder's records.
#ifndef TEST_SUPPORT_VSB_COMPLETE_H
#define TEST_SUPPORT_VSB_COMPLETE_H

#include <lumisniff/why.h>
#include <test/support/vsb_traffic.h>

/// Begins zeroed, for a chain of a given length of up to VSB_TRAFFIC_LONGEST.
typedef struct vsb_tracker {
    struct vsb_tracked_chip {
        bool shut_down;
        bool given[96];
        bool explained;
    } chips[VSB_TRAFFIC_LONGEST];
    bool all_explained;
} vsb_tracker;

/// A vsb_record_handler for every operation and finding.
void vsb_tracker_note(void *tracker, const lumisniff_record *record);

typedef enum vsb_completeness {
    VSB_NONE_DARK,
    VSB_EXPLAINED,
    VSB_NO_FINDING,
    VSB_NO_FACTOR
} vsb_completeness;

/// After the end of the input. `why` is asked about each chip's first and last such LED.
vsb_completeness vsb_tracker_judge(const vsb_tracker *self, const lumisniff_decoder *decoder,
                                   lumisniff_why *why, uint16_t device);

#endif
