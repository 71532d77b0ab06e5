/// The channels of a logic analyzer on a board, with buses and other signals on them.
#ifndef TEST_SUPPORT_BOARD_H
#define TEST_SUPPORT_BOARD_H

#include <test/support/wave.h>

typedef struct board_change {
    lumisniff_ns time;
    size_t channel;
    bool is_high;
} board_change;

/// Begins zeroed. A channel is low until something is put on it.
typedef struct board {
    board_change *changes;
    size_t count, capacity;
    lumisniff_ns end;
} board;

void board_free(board *self);

/// Puts a pin of `source` on `channel`. It has its first level from 0, and moves from `delay` on.
void board_probe(board *self, size_t channel, const wave *source, lumisniff_pin pin,
                 lumisniff_ns delay);

/// Puts a signal on `channel` that is `high` of each `period`, from 0 to the end so far.
void board_pulse(board *self, size_t channel, lumisniff_ns period, lumisniff_ns high);

/// Puts the changes in order of time.
void board_sort(board *self);

// The board as a file, with channels that have `names`, separated by commas. The caller frees it.

char *board_vcd(board *self, const char *names);
char *board_csv(board *self, const char *names);
/// At 10 MHz, with up to 16 channels.
uint8_t *board_session(board *self, const char *names, size_t *size);

#endif
