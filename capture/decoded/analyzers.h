/// Which of a table's analyzers are read, and so which bus it is.
#ifndef CAPTURE_DECODED_ANALYZERS_H
#define CAPTURE_DECODED_ANALYZERS_H

#include <capture/decoded/state.h>

/// The index of the analyzer of that name and bus, or `analyzer_count`. CAPTURE_ANY_BUS finds any.
size_t decoded_find_analyzer(const decoded *self, scan_span name, lumisniff_bus bus);

/// Enters one that was not found, and gives its index. Fails past the limit.
size_t decoded_add_analyzer(decoded *self, scan_span name, lumisniff_bus bus);

/// Whether its events matter, as far as the bus is settled.
bool decoded_is_heard(const decoded *self, const decoded_analyzer *analyzer);

/// Settles an open bus by the window, or fails with the candidates. It stays open without any.
void decoded_choose_bus(decoded *self);

/// Fails for the row of a rival.
void decoded_refuse_rival(decoded *self, const decoded_event *event);

/// At the end: fails if what was asked for had no rows.
void decoded_check_analyzers(decoded *self);

#endif
