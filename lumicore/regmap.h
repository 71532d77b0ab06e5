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

/// `value` with the run's reserved bits as they are after a reset.
static inline uint8_t lumi_keep_reserved(const lumi_registers *run, uint8_t value) {
    return (uint8_t)((value & run->defined) | (run->reset & ~(unsigned)run->defined));
}

/// All registers of a chip.
typedef struct lumi_regmap {
    const lumi_registers *runs; ///< By rising address, without overlap.
    uint8_t run_count;
    /// Its fields carry the same tag, so that another chip's field is refused. Not 0.
    /// 1 to 127 belong to this library; take any other for a chip of your own.
    uint8_t tag;
} lumi_regmap;

/// Where some bits of a register are. A constant, so it costs no table.
///
/// 0 is no field. A macro like IS32LT3138_SCA(out) gives it for an index out of range, of whatever
/// integer type, and every host refuses it with LUMI_ERROR_FIELD.
typedef uint32_t lumi_field;

/// `width` bits (1 to 32) from bit `shift` (0 to 7) of the byte at `address`.
/// Bits beyond that byte continue at the address before it.
#define LUMI_FIELD(tag, address, shift, width)                                                     \
    ((lumi_field)(tag) << 24 | ((lumi_field)(width)-1) << 19 | (lumi_field)(shift) << 16 |         \
     (lumi_field)(address))

/// Bits `high` down to `low` of the `size`-byte register that begins at `address`.
#define LUMI_WIDE_FIELD(tag, address, size, high, low)                                             \
    LUMI_FIELD(tag, (address) + (size)-1 - (low) / 8, (low) % 8, (high) - (low) + 1)

/// Whether `index` is one of the `count` numbers from `first`. A negative one wraps far past them.
#define LUMI_IS_AMONG_(index, first, count) ((uintmax_t)(index) - (first) < (count))

/// The `step` of a series within one byte. Any other step counts addresses.
#define LUMI_NEXT_BIT_ INT32_C(0x10000)

/// The fields of a series lie `step` apart. No field if `head` is none or `index` is out of range.
#define LUMI_NTH_FIELD_(head, step, index, first, count)                                           \
    ((head) != 0 && LUMI_IS_AMONG_(index, first, count)                                            \
         ? (head) + (lumi_field)(step) * ((lumi_field)(index) - (first))                           \
         : 0U)

#ifdef __cplusplus
#define LUMI_CONSTEXPR_ constexpr
#else
#define LUMI_CONSTEXPR_
#endif

static inline LUMI_CONSTEXPR_ lumi_field lumi_nth_field_(lumi_field head, int32_t step,
                                                         uintmax_t index, unsigned first,
                                                         unsigned count) {
    return LUMI_NTH_FIELD_(head, step, index, first, count);
}

/// Gives `constant` if the unsigned `test`, which is not evaluated, is a constant expression.
#if defined(__cplusplus)
#define LUMI_IF_CONSTANT_(test, constant, otherwise) (otherwise)
#elif defined(__GNUC__)
// Times 0, it also takes a const variable, which GCC allows in a static initialiser.
#define LUMI_IF_CONSTANT_(test, constant, otherwise)                                               \
    (__builtin_constant_p(0 * (test)) ? (constant) : (otherwise))
#else
// Only a constant 0 makes a null pointer constant, which takes the other operand's type.
#define LUMI_IF_CONSTANT_(test, constant, otherwise)                                               \
    _Generic(1 ? (void *)(uintptr_t)(0 * (test)) : (int *)0, int *: (constant), default: (otherwise))
#endif

/// LUMI_NTH_FIELD_() that evaluates its arguments once, and is still constant if they are.
#define LUMI_SERIES_(head, step, index, first, count)                                              \
    LUMI_IF_CONSTANT_((head) + (uintmax_t)(index),                                                 \
                      LUMI_NTH_FIELD_(head, step, index, first, count),                            \
                      lumi_nth_field_(head, step, (uintmax_t)(index), first, count))

/// For fields that do not lie evenly: FIELD(n) has the one at place `n` from 0. This evaluates
/// `index` more than once. `n` has 32 bits, because avr-gcc 5 can lose a shift worked out in 16.
#define LUMI_UNEVEN_SERIES_(FIELD, index, first, count)                                            \
    (LUMI_IS_AMONG_(index, first, count) ? FIELD(((lumi_field)(index) - (first))) : 0U)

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

/// The field's bits within the byte at lumi_field_address(); none for field 0.
static inline uint8_t lumi_field_mask(lumi_field field) {
    return (uint8_t)(field != 0 ? lumi_field_max(field) << lumi_field_shift(field) : 0);
}

/// The field's value. `bytes[0]` is the register byte at `first`; `bytes` must cover the field.
/// For field 0 it reads nothing and gives 0.
uint32_t lumi_field_get(lumi_field field, const uint8_t *bytes, uint16_t first);

/// Stores as much of `value` as fits, and keeps all other bits. `bytes` is as for lumi_field_get().
/// For field 0 it does nothing.
void lumi_field_set(lumi_field field, uint8_t *bytes, uint16_t first, uint32_t value);

/// The run that holds `address`. Never NULL: an address that the chip does not list gives a run
/// with no access, no defined bits and a reset value of 0. Linear in the number of runs.
const lumi_registers *lumi_regmap_at(const lumi_regmap *map, uint16_t address);

/// Fills `bytes` with the power-on values of the `size` addresses from `first`.
void lumi_regmap_reset(const lumi_regmap *map, uint8_t *bytes, uint16_t first, size_t size);

LUMI_END_API

#endif
