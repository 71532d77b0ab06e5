/// Something that the traffic does wrong, as each protocol's checker reports it.
#ifndef LUMICORE_FINDING_H
#define LUMICORE_FINDING_H

#include <lumicore/info.h>

LUMI_BEGIN_API

typedef enum lumi_level {
    /// The traffic is legal, but probably not what was meant.
    LUMI_LEVEL_WARNING = 0,
    /// The chip would refuse or lose the operation.
    LUMI_LEVEL_ERROR = 1
} lumi_level;

/// Traffic can look wrong only because a capture holds just a part of it.
typedef enum lumi_cut {
    LUMI_CUT_NONE = 0,  ///< The finding holds whatever came before and after.
    LUMI_CUT_START = 1, ///< What it misses may have come before the capture began.
    LUMI_CUT_END = 2    ///< What it misses may have come just after the capture ended.
} lumi_cut;

/// A state that firmware has left as it is for this long is no longer put down to a cut.
#define LUMI_MOVED_ON_US UINT32_C(20000)

/// Stands for the device of a finding or record that belongs to none.
#define LUMI_NO_DEVICE 0xFFFFU

/// Numbers only; the protocol's table of lumi_finding_info has the words.
typedef struct lumi_finding {
    uint8_t kind;     ///< From the protocol's enum of findings, and the index into its table.
    uint8_t level;    ///< A lumi_level.
    uint16_t device;  ///< Or LUMI_NO_DEVICE.
    uint16_t address; ///< The register concerned, if the kind has one.
    uint16_t led;     ///< The LED concerned, if the kind has one.
    uint32_t value;   ///< What was seen, if the kind has it.
    uint32_t wanted;  ///< What was due, if the kind has it.
    uint8_t cut;      ///< A lumi_cut.
} lumi_finding;

typedef struct lumi_finding_info {
    /// Stable, such as "no-update". Kinds that differ only in wording share one.
    const char *code;
    /// What happened and why it matters. It may hold these placeholders:
    ///
    ///     {value}, {wanted}   also with :hex, :hex16 (four digits) and :milli (thousandths)
    ///     {wanted:addresses}  a set: the high half plus n, for each bit n of the low half
    ///     {register}          with :paged, an unknown chip's is spelt as page and register
    ///     {led}, {revision}   the LED's name; the chip's B revision
    ///     {{                  a brace
    const char *message;
    /// What to do about it, with the same placeholders.
    const char *advice;
} lumi_finding_info;

/// The message and the advice, filled in, and a sentence for the finding's `cut`. `chip` is NULL if
/// the device's chip is unknown.
void lumi_text_add_finding(lumi_text *text, const lumi_finding *finding,
                           const lumi_finding_info *info, const lumi_chip_info *chip);

LUMI_END_API

#endif
