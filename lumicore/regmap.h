/// Registers and fields as numbers: what the roles need of a chip. The names are in info.h.
///
/// A chip's registers are bytes in one 16-bit address space. A bus with pages or commands puts
/// them in the high byte. A register wider than a byte takes consecutive addresses, its most
/// significant byte first.
#ifndef LUMICORE_REGMAP_H
#define LUMICORE_REGMAP_H

#include <lumicore/api.h>

LUMI_BEGIN_API

/// What a register allows, and what a write to it does.
enum {
    LUMI_READ = 0x01,
    LUMI_WRITE = 0x02,
    LUMI_READ_WRITE = LUMI_READ | LUMI_WRITE,
    /// A write reaches the outputs only with the chip's update command.
    LUMI_LATCHED = 0x04,
    /// The chip changes it, or an access acts by itself. A host never writes it just to fill a gap.
    LUMI_VOLATILE = 0x08,
    /// Part of one-time memory or of the way to it.
    LUMI_ONE_TIME = 0x10
};

/// Consecutive register bytes that are alike.
typedef struct lumi_registers {
    uint16_t address; ///< Of the first.
    uint8_t count;
    uint8_t access;  ///< LUMI_READ and the rest.
    uint8_t reset;   ///< The value at power-on.
    uint8_t defined; ///< The bits that belong to fields. The rest are reserved: keep their `reset`.
} lumi_registers;

/// All registers of a chip.
typedef struct lumi_regmap {
    const lumi_registers *runs; ///< By rising address, without overlap.
    uint8_t run_count;
    /// Its fields carry the same tag, so that another chip's field is refused. Not 0.
    /// 1 to 127 belong to this library; take any other for a chip of your own.
    uint8_t tag;
} lumi_regmap;

/// Where some bits of a register are. A constant, so it costs no table. 0 is no field.
typedef uint32_t lumi_field;

/// `width` bits (1 to 32) from bit `shift` (0 to 7) of the byte at `address`.
/// Bits beyond that byte continue at the address before it.
#define LUMI_FIELD(tag, address, shift, width)                                                     \
    ((lumi_field)(tag) << 24 | ((lumi_field)(width)-1) << 19 | (lumi_field)(shift) << 16 |         \
     (lumi_field)(address))

/// Bits `high` down to `low` of the `size`-byte register that begins at `address`.
#define LUMI_WIDE_FIELD(tag, address, size, high, low)                                             \
    LUMI_FIELD(tag, (address) + (size)-1 - (low) / 8, (low) % 8, (high) - (low) + 1)

static inline uint8_t lumi_field_tag(lumi_field field) {
    return (uint8_t)(field >> 24);
}

/// The address of the byte that holds the field's lowest bit.
static inline uint16_t lumi_field_address(lumi_field field) {
    return (uint16_t)field;
}

static inline unsigned lumi_field_shift(lumi_field field) {
    return (unsigned)(field >> 16) & 7U;
}

static inline unsigned lumi_field_width(lumi_field field) {
    return ((unsigned)(field >> 19) & 31U) + 1U;
}

/// The largest value that the field holds.
static inline uint32_t lumi_field_max(lumi_field field) {
    return UINT32_MAX >> (32U - lumi_field_width(field));
}

/// The field's bits within the byte at lumi_field_address().
static inline uint8_t lumi_field_mask(lumi_field field) {
    return (uint8_t)(lumi_field_max(field) << lumi_field_shift(field));
}

/// The field's value. `bytes[0]` is the register byte at `first`; `bytes` must cover the field.
uint32_t lumi_field_get(lumi_field field, const uint8_t *bytes, uint16_t first);

/// Stores as much of `value` as fits, and keeps all other bits. `bytes` is as for lumi_field_get().
void lumi_field_set(lumi_field field, uint8_t *bytes, uint16_t first, uint32_t value);

/// The run that holds `address`. Never NULL: an address that the chip does not list gives a run
/// with no access, no defined bits and a reset value of 0. Linear in the number of runs.
const lumi_registers *lumi_regmap_at(const lumi_regmap *map, uint16_t address);

/// Fills `bytes` with the power-on values of the `size` addresses from `first`.
void lumi_regmap_reset(const lumi_regmap *map, uint8_t *bytes, uint16_t first, size_t size);

LUMI_END_API

#endif
