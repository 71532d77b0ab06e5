/// Reads a capture in any supported format as a stream of symbols, in constant memory.
#ifndef CAPTURE_READER_H
#define CAPTURE_READER_H

#include <lumisniff/symbol.h>

typedef enum capture_format {
    CAPTURE_DETECT = 0, ///< Recognise it from its content.
    CAPTURE_HEX,
    CAPTURE_RAW,
    CAPTURE_SR,
    CAPTURE_VCD,
    CAPTURE_CSV, ///< Transitions, samples, or an analyzer's table.
    CAPTURE_FTRACE
} capture_format;

/// Zero is the default of every member. Strings must outlive the reader.
typedef struct capture_options {
    lumisniff_bus bus;
    capture_format format;
    const char *pins[LUMISNIFF_PIN_COUNT]; ///< Channel names; NULL finds the obvious one.
    uint32_t baud;                         ///< 0 measures it.
    uint32_t sample_rate_hz;               ///< For samples whose file gives neither rate nor times.
    uint32_t max_clock_hz;                 ///< A faster clock is a finding; 0 allows any.
    bool falling_edge;                     ///< A chain samples DI on the falling clock edge.
    /// Called before each read that may block, so that output can be flushed and progress shown.
    /// `total` is 0 when the input's size is unknown.
    void (*before_read)(void *context, uint64_t done, uint64_t total);
    void *context;
} capture_options;

typedef struct capture_reader capture_reader;

/// Starts on a file or pipe, which stays the caller's to close. NULL only when out of memory.
capture_reader *capture_open(int fd, const capture_options *options);

/// Gives the next symbol, valid until the next call. The last is LUMISNIFF_END, also when the
/// input is damaged or cut off: what was read up to there has been given by then.
void capture_read(capture_reader *self, lumisniff_symbol *symbol);

/// After LUMISNIFF_END: NULL if the whole input was read, or else the place and the cause, such as
/// "line 3, column 7: 'zz' is not a byte". It may quote the input: escape it before showing it.
const char *capture_error(const capture_reader *self);

void capture_close(capture_reader *self);

#endif
