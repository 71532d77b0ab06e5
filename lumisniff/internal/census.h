/// Takes a decoder's census, and makes findings of what it lacks.
#ifndef LUMISNIFF_INTERNAL_CENSUS_H
#define LUMISNIFF_INTERNAL_CENSUS_H

#include <lumisniff/decoder.h>

/// `self` is zeroed.
void lumisniff_census_init(lumisniff_census *self);

void lumisniff_census_time(lumisniff_census *self, const lumisniff_symbol *symbol);

void lumisniff_census_count(lumisniff_census *self, const lumisniff_record *operation);

/// The next finding at the end of a capture; false after the last. `*next` begins as 0.
bool lumisniff_census_take(const lumisniff_census *self, const lumisniff_config *config,
                           uint16_t *next, lumisniff_record *record);

/// The words for a kind of its findings; NULL if there is no such kind.
const lumi_finding_info *lumisniff_census_finding_info(unsigned kind);

#endif
