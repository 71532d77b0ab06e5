/// Finds a LumiBus reset that was sent as the bytes 00 55, which no chip takes for one.
///
/// That takes two layers. Only a line decoder knows that the 00 was no break, and only the sniffer
/// knows that the two bytes are neither data nor a response. As they have no CRC, they count only
/// once a good frame or a quiet end has followed them.
#ifndef LUMISNIFF_INTERNAL_NULL_BREAK_H
#define LUMISNIFF_INTERNAL_NULL_BREAK_H

#include <lumibus/event.h>
#include <lumisniff/decoder.h>

/// Begins zeroed.
typedef struct lumisniff_null_break {
    bool shows_breaks; ///< The caller copies it from the symbols.

    bool after_noise;      ///< The last event may be the front of a damaged frame.
    bool after_its_read;   ///< It asked for a response that begins with 00 55.
    lumisniff_ns last_end; ///< Of that event.

    struct {
        bool is_open; ///< It is the last event.
        bool is_due;
        bool follows_noise;
        uint32_t low_ns;
        uint64_t offset;
        lumisniff_ns time, end;
    } suspect;
    uint8_t reported;
} lumisniff_null_break;

/// Takes each event of the sniffer, with its offset and times and the end of its first byte.
void lumisniff_null_break_put(lumisniff_null_break *self, const lumibus_event *event,
                              uint64_t offset, lumisniff_ns time, lumisniff_ns first_end,
                              lumisniff_ns end);

void lumisniff_null_break_end(lumisniff_null_break *self, lumisniff_ns now);

void lumisniff_null_break_report(lumisniff_null_break *self, lumisniff_record *record);

/// Makes the finding's record, if one is due. Call it after each put and after the end.
static inline bool lumisniff_null_break_take(lumisniff_null_break *self, lumisniff_record *record) {
    const bool is_due = self->suspect.is_due;
    if (is_due) {
        lumisniff_null_break_report(self, record);
    }
    return is_due;
}

#endif
