/// What a picture of a capture needs to know, gathered in one pass and in constant memory.
///
/// The length of the capture is not known beforehand. So time is cut into a fixed number of
/// columns, and whenever those are full, each two become one.
#ifndef CLI_PICTURE_HISTORY_H
#define CLI_PICTURE_HISTORY_H

#include <cli/command.h>

enum {
    SVG_COLUMNS = 1024,
    SVG_MOST_LEDS = 3072, ///< 16 matrices of 12 by 16.
    SVG_MOST_NOTES = 20,
    SVG_NO_LED = 0xFFFF
};

typedef struct svg_track {
    lumi_na current;
    uint64_t since;
    double charge; ///< Current times time in the open column, up to `since`.
    float means[SVG_COLUMNS];
} svg_track;

/// A finding that is spelled out.
typedef struct svg_note {
    uint64_t at;
    const char *code;
    lumi_level level;
    uint16_t device;
    uint16_t led; ///< Or SVG_NO_LED.
    char text[600];
} svg_note;

typedef struct svg_device {
    const lumi_chip_info *chip; ///< NULL until the device appears.
    svg_track *tracks;          ///< NULL if there was no room for its LEDs.
} svg_device;

/// It begins zeroed. Places count from `origin` in nanoseconds, or else in operations.
typedef struct svg_history {
    lumisniff_decoder *models;
    lumisniff_ns origin;
    bool is_timed;
    uint64_t now;
    uint64_t width; ///< Of a column.
    size_t column;  ///< The open one; after the end, how many there are.

    svg_device devices[LUMISNIFF_LAST_DEVICE + 1];
    size_t track_count;
    svg_track tracks[SVG_MOST_LEDS];

    uint64_t finding_counts[2]; ///< By lumi_level.
    uint8_t marks[SVG_COLUMNS]; ///< A bit for each lumi_level that was found in the column.
    size_t note_count;
    svg_note notes[SVG_MOST_NOTES];
} svg_history;

/// It runs device models of its own, to which it can bring the time between two symbols.
void svg_history_init(svg_history *self, const cli_options *options);

/// Takes every symbol, up to LUMISNIFF_END.
void svg_history_put(svg_history *self, const lumisniff_symbol *symbol);

/// Takes a finding that `decoder` has just given.
void svg_history_note(svg_history *self, const lumisniff_decoder *decoder,
                      const lumisniff_record *record);

#endif
