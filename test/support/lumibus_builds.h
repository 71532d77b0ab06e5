/// The fast and the small build of the sniffer side by side, and a way to run either on a script.
#ifndef TEST_SUPPORT_LUMIBUS_BUILDS_H
#define TEST_SUPPORT_LUMIBUS_BUILDS_H

#include <lumibus/sniffer.h>

typedef struct lumibus_build {
    size_t (*frame_size)(uint8_t header);
    uint8_t (*id)(uint8_t device);
    uint16_t (*crc)(const uint8_t *bytes, size_t size);
    size_t (*feed)(lumibus_sniffer *self, const uint8_t *bytes, size_t size, lumibus_event *event);
    bool (*on_break)(lumibus_sniffer *self, lumibus_event *event);
    bool (*quiet)(lumibus_sniffer *self, lumibus_event *event);
    bool (*end)(lumibus_sniffer *self, lumibus_event *event);
} lumibus_build;

extern const lumibus_build fast_build;
extern const lumibus_build small_build;

/// What happens on the line just before a byte.
enum {
    MARK_BREAK = 1,
    MARK_QUIET = 2
};

typedef struct sniffed {
    lumibus_event *events; ///< Their pointers lead into the stream. To be freed.
    size_t count;
    lumibus_sniffer sniffer;
} sniffed;

/// Sniffs a stream to its end, in pieces of `piece` bytes. `marks` is NULL, or has one entry more
/// than the stream. Aborts unless the events tile the stream and carry its bytes.
sniffed sniff(const lumibus_build *build, const uint8_t *stream, const uint8_t *marks, size_t size,
              size_t piece);

bool same_events(const sniffed *first, const sniffed *second);

#endif
