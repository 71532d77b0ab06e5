/// The words of a log, and those among them that mean something.
#ifndef CAPTURE_LOG_WORD_H
#define CAPTURE_LOG_WORD_H

#include <capture/text/scan.h>

typedef enum log_direction {
    LOG_UNDIRECTED,
    LOG_SENT,
    LOG_RECEIVED
} log_direction;

bool log_is_in_word(char character);

/// Empty at punctuation. A colon ends a word, but for those of 10:15:42 and 82:55:26.
scan_span log_word_at(const char *at);

/// Those of ASCII.
scan_span log_letters_at(const char *at);

/// Whether the line ends here, with a terminal's mark or without, or a comment begins.
bool log_is_over(const char *at);

/// Of a word of letters. It is terse if it is TX, RX or the like, and no word of prose.
log_direction log_direction_of(scan_span word, bool *is_terse);

/// The length of the arrow, or the dashes and angles, at `at`. Those of <inf> and <55> have no
/// direction.
size_t log_arrow_at(const char *at, log_direction *direction);

/// Whether a word is a decimal number before "bytes", "ms", degrees or the like.
bool log_has_unit(scan_span word);

/// "length" and the like.
bool log_is_counter(scan_span word);

/// "data", "frame" and the like, which may stand between a direction and its bytes.
bool log_is_filler(scan_span word);

#endif
