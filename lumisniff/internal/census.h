/// Takes a decoder's census, and makes findings of what it lacks.
#ifndef LUMISNIFF_INTERNAL_CENSUS_H
#define LUMISNIFF_INTERNAL_CENSUS_H

#include <lumisniff/decoder.h>

/// What it takes to make the findings. Begins zeroed.
typedef struct lumisniff_census_verdict {
    bool is_explained; ///< Other findings say already why nothing could be read.
    uint16_t next;     ///< The first device that may still be found silent.
} lumisniff_census_verdict;

/// `self` is zeroed.
void lumisniff_census_init(lumisniff_census *self);

void lumisniff_census_time(lumisniff_census *self, const lumisniff_symbol *symbol);

void lumisniff_census_count(lumisniff_census *self, const lumisniff_record *operation);

/// Is told each finding of the protocol.
void lumisniff_census_hear(const lumisniff_census *self, lumisniff_census_verdict *verdict,
                           const lumi_finding *finding);

/// The next finding at the end of a capture; false after the last.
bool lumisniff_census_take(const lumisniff_census *self, const lumisniff_config *config,
                           lumisniff_census_verdict *verdict, lumisniff_record *record);

/// The words for a kind of its findings; NULL if there is no such kind.
const lumi_finding_info *lumisniff_census_finding_info(unsigned kind);

#endif
