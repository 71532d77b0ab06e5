#ifndef TEST_PROVE_REGMAP_H
#define TEST_PROVE_REGMAP_H

#include <test/prove/prove.h>

#include <lumicore/regmap.h>

/// Any runs at all. It stands for every chip's map, and so for chips of different kinds together.
static inline lumi_regmap any_map(void) {
    return (lumi_regmap){any_block(UINT8_MAX * sizeof(lumi_registers)), ANY(uint8_t), ANY(uint8_t)};
}

#endif
