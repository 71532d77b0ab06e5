/// The core under every reader of what another program has decoded. A reader turns rows into
/// events. The core holds some back, works out from them what the table leaves unsaid (the bus, the
/// radix, the width of addresses, where transfers end), and queues symbols and doubts.
///
/// A reader's step first calls decoded_drain(). If that had nothing to do, it reads one row:
/// decoded_begin_row(), decoded_set_times(), the events, and decoded_end_row(). It fails in the
/// usual way; the core delays the error until all before it is out, or drops it with its analyzer.
#ifndef CAPTURE_DECODED_DECODED_H
#define CAPTURE_DECODED_DECODED_H

#include <capture/decoded/event.h>
#include <capture/internal/parser.h>

#define DECODED_MOST_IN_ROW 32768

#define DECODED_NO_MOSI "it has MISO but no MOSI, which holds the commands; decode MOSI too"

typedef enum decoded_clock {
    DECODED_NANOSECONDS,
    DECODED_SAMPLES, ///< Of an unknown rate, so the symbols have no times.
    DECODED_NO_CLOCK
} decoded_clock;

/// How a tool writes I2C addresses.
typedef enum decoded_width {
    DECODED_EITHER_WIDTH,
    DECODED_ALWAYS_7,
    DECODED_MOSTLY_7,
    DECODED_MOSTLY_8
} decoded_width;

/// What is known of the program that wrote a table.
typedef struct decoded_tool {
    decoded_clock clock;
    decoded_width width;
    bool has_packets;     ///< There is a column of packet IDs, which may yet say nothing.
    bool has_stops;       ///< Each I2C stop has a row.
    bool is_partial;      ///< Its user chose which kinds of rows to show.
    bool hides_breaks;    ///< A break may show as no more than a zero.
    bool mixes_lines;     ///< Nothing tells the rows of RX from those of TX.
    bool has_one_decoder; ///< For each bus; its analyzers are only that decoder's lines.
    bool is_unsorted;
    const char *advice; ///< The export that shows transfers, to follow "or".
} decoded_tool;

typedef struct decoded decoded;

/// NULL after failing.
decoded *decoded_open(capture_input *input, const decoded_tool *tool);
void decoded_close(decoded *self);

/// Queues some symbols or ends the input. False if it needs another row first.
bool decoded_drain(decoded *self);

/// A row shows that none of a UART's were left out, so neither were its breaks.
void decoded_trust_breaks(decoded *self);

/// Whether the analyzer `name` has had rows of `bus`.
bool decoded_knows(const decoded *self, scan_span name, lumisniff_bus bus);

/// Says whose row follows; CAPTURE_ANY_BUS for a kind of row that no bus has. False if the row is
/// of no interest.
bool decoded_begin_row(decoded *self, scan_span name, lumisniff_bus bus);

/// Of the events that follow.
void decoded_set_times(decoded *self, lumisniff_ns time, lumisniff_ns end);
void decoded_set_line(decoded *self, uint64_t line);

void decoded_put(decoded *self, decoded_kind kind, unsigned flags);
void decoded_put_value(decoded *self, decoded_kind kind, unsigned flags, decoded_value value);

/// The same for a value that was read from `text`. Fails if it is none.
bool decoded_put_text(decoded *self, decoded_kind kind, unsigned flags, decoded_value value,
                      scan_span text);

/// Takes over the input's error, if it has one. False if that is the whole table's, as it is
/// outside of any analyzer's row: no more should then be read.
bool decoded_end_row(decoded *self);

/// No more rows will come.
void decoded_end(decoded *self);

#endif
