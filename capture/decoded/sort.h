/// Puts events in order of time, in constant memory: what does not fit goes to a temporary file.
#ifndef CAPTURE_DECODED_SORT_H
#define CAPTURE_DECODED_SORT_H

#include <capture/decoded/event.h>

typedef struct decoded_sorter decoded_sorter;

/// NULL when out of memory.
decoded_sorter *decoded_sorter_open(void);
void decoded_sorter_close(decoded_sorter *self);

/// Not after the first take.
void decoded_sorter_put(decoded_sorter *self, const decoded_event *event);

/// The earliest that is left. False at the end.
bool decoded_sorter_take(decoded_sorter *self, decoded_event *event);

/// Why events were lost, after which none is given; NULL if none was.
const char *decoded_sorter_problem(const decoded_sorter *self);

#endif
