/// A run of words in a log that could be bytes.
#ifndef CAPTURE_LOG_RUN_H
#define CAPTURE_LOG_RUN_H

#include <capture/log/word.h>

/// The most bytes in a run.
#define LOG_LONGEST_RUN 4096

/// What stands before a run.
typedef struct log_label {
    uint32_t source; ///< A hash of its words, without their numbers. 0 if it has none.
    log_direction direction;
    bool announces;  ///< It ends in the direction, but for words such as "data".
    bool is_terse;   ///< That is TX, RX, an arrow or the like, and no word of prose.
    bool introduces; ///< It is empty, terse, or ends in a mark such as a colon.
    bool counts;     ///< It ends in a word such as "length".
    bool has_offset;
    uint64_t offset;
} log_label;

typedef enum log_ending {
    LOG_CLOSED, ///< By the end of the line, a count, the bytes' characters or the next label.
    LOG_REMARK, ///< A word of prose follows.
    LOG_DAMAGED ///< What follows may be meant as a byte.
} log_ending;

typedef struct log_run {
    log_label label;
    scan_span text;
    log_ending ending;
    bool is_message; ///< It is I2C in the words of i2ctransfer, from `text` to the line's end.
    bool breaks;     ///< It begins with BREAK.
    bool has_characters;
    bool is_under_heading; ///< It has no label of its own, and was given that of the line above.

    // How its words are spelt.
    size_t pairs;     ///< Bytes of two digits, or marked as hex.
    size_t lone;      ///< Bytes of one digit.
    size_t groups;    ///< Words of several bytes.
    bool padded;      ///< A byte has a leading zero.
    bool has_digits;  ///< 0 to 9.
    bool has_letters; ///< A to F.
    bool is_marked;   ///< By 0x or the like.
    bool has_word;    ///< One of several bytes has letters only, as "face" has.
    bool is_loose;    ///< Digits run together in upper case, as Serial.print(x, HEX) has them.

    size_t size;  ///< It may exceed LOG_LONGEST_RUN, and then `bytes` has only the start.
    size_t split; ///< The bytes before a '/', or 0.
    uint8_t bytes[LOG_LONGEST_RUN];
} log_run;

/// Reads the run that begins with `word`, and gives its end; or NULL if none does.
const char *log_begin_run(log_run *run, const log_label *label, scan_span word);

#endif
