/// What a decoder consists of.
#ifndef LUMISNIFF_INTERNAL_DECODER_H
#define LUMISNIFF_INTERNAL_DECODER_H

#include <lumisniff/internal/adapter.h>
#include <lumisniff/internal/census.h>

struct lumisniff_decoder {
    const lumisniff_adapter *adapter;
    lumisniff_config config; ///< Its `wants` are what the adapter has to do.
    unsigned wants;          ///< The caller's.
    lumisniff_symbol symbol;
    bool has_begun;
    bool has_symbol;
    lumisniff_record record;
    lumisniff_census census;
    uint16_t next_silent; ///< For lumisniff_census_take().
    max_align_t state[];
};

#endif
