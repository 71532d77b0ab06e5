/// Says why an LED has its current: each factor, who set it, and which keep the LED dark.
///
///     status = lumisniff_why_init(&why, memory, lumisniff_why_size(decoder), decoder);
///     put symbols into the decoder and take its records; then, at any time:
///         const lumisniff_explanation *explained = lumisniff_why_led(why, device, led);
///
/// It has no rules of its own. Values are read from the decoder's device models, and causes are
/// found by trying changes on a copy of the model until the LED lights. So it assumes what they
/// do: a healthy board, powered on when the capture began.
#ifndef LUMISNIFF_WHY_H
#define LUMISNIFF_WHY_H

#include <lumisniff/decoder.h>

LUMI_BEGIN_API

/// The `offset` of an origin on a bus whose records have none.
#define LUMISNIFF_NO_OFFSET UINT64_MAX

typedef enum lumisniff_origin_kind {
    LUMISNIFF_TAKEN = 0,  ///< A write, or an Update.
    LUMISNIFF_RESET = 1,  ///< A reset of the chip.
    LUMISNIFF_IGNORED = 2 ///< An Update that came in shutdown.
} lumisniff_origin_kind;

/// The record that last set something.
typedef struct lumisniff_origin {
    /// Its number among the decoder's operations, from 1. With 0 there is none, the other members
    /// mean nothing, and the value is that of power-on.
    uint64_t record;
    lumisniff_ns time; ///< Or LUMISNIFF_NO_TIME.
    uint64_t offset;
    lumisniff_origin_kind kind;
} lumisniff_origin;

typedef enum lumisniff_factor_kind {
    /// A field of a register.
    LUMISNIFF_SETTING = 0,
    /// 1 while one of the LED's settings is written but not yet shown. Its origin is the last
    /// Update. A chip without that command has this factor only while it is 1.
    LUMISNIFF_PENDING_UPDATE = 1,
    /// The mode in which a watchdog holds the chip, or 0. In one, the other factors do not count.
    LUMISNIFF_FAIL_SAFE = 2,
    /// The percentage of its peak to which a breath, blink, fade or movie has brought the LED. It
    /// is there only while the LED is below that peak.
    LUMISNIFF_ANIMATION = 3
} lumisniff_factor_kind;

#define LUMISNIFF_FAIL_SAFE_FLAGS 2U

typedef struct lumisniff_factor {
    lumisniff_factor_kind kind;
    lumi_factor setting; ///< All 0 for the other kinds.
    uint32_t value;      ///< Of a setting, as it was last written.
    uint32_t shown;      ///< What the outputs go by: another value only while Update is pending.
    const lumi_meaning *meaning; ///< Of its values, or NULL.
    lumisniff_origin origin;

    /// A setting, other than a mode, whose value makes no difference in the present modes, even
    /// with all cures: another frame's PWM, or any gain in fail-safe.
    bool is_idle;

    /// It keeps the LED dark. Curing all such factors lights the LED, and with a setting, an Update
    /// or a fail-safe left out it would stay dark or dimmer.
    bool dark;
    /// For a dark setting, a value that will do. For a PWM that is too small, the least power of
    /// two.
    uint32_t cure;
    bool needs_update; ///< For a setting or a pending Update: the chip waits for that command.
    /// For a fail-safe: the flags to write as 0 in order to end it. The rest are 0.
    lumi_field flags[LUMISNIFF_FAIL_SAFE_FLAGS];
} lumisniff_factor;

typedef struct lumisniff_explanation {
    const lumisniff_chip *chip;
    lumi_na current;     ///< As lumisniff_led_current() gives it. At 0, some factor is dark.
    bool has_brightness; ///< One of its factors that ask for light is not 0.
    const lumisniff_factor *factors;
    size_t factor_count; ///< At most LUMISNIFF_MOST_FACTORS.
} lumisniff_explanation;

#define LUMISNIFF_MOST_FACTORS 32U

typedef struct lumisniff_why lumisniff_why;

/// The memory that it needs for this decoder's bus and chips, in bytes.
size_t lumisniff_why_size(const lumisniff_decoder *decoder);

/// Starts in `memory`, which is aligned as by malloc(), and must last as long as the decoder is
/// used. A copy of the decoder undoes what happened since only together with a copy of this.
/// Fails with LUMI_ERROR_BUFFER if it is too small, and with LUMI_ERROR_ARGUMENT unless the decoder
/// has LUMISNIFF_WANT_STATE and has had no symbol.
LUMI_MUST_USE lumi_status lumisniff_why_init(lumisniff_why **why, void *memory, size_t size,
                                             lumisniff_decoder *decoder);

/// After all that was taken from the decoder. Valid until the next call; NULL if
/// lumisniff_device_chip() gives no chip, or it has no such LED.
const lumisniff_explanation *lumisniff_why_led(lumisniff_why *self, uint16_t device, unsigned led);

typedef enum lumisniff_factor_part {
    /// The datasheet's name for a setting, such as "SCA1"; or "Update", "fail-safe", "animation".
    LUMISNIFF_FACTOR_NAME = 0,
    LUMISNIFF_FACTOR_VALUE = 1,  ///< "0x20 (50.0%)"
    LUMISNIFF_FACTOR_ORIGIN = 2, ///< "written by record 7 at 0.001250 s". Empty if it has none.
    LUMISNIFF_FACTOR_CURE = 3    ///< "write SCA1=0x40, then send Update". Empty unless it is dark.
} lumisniff_factor_part;

/// Adds a part of a factor to `text`: one line without its end, of at most 200 bytes of UTF-8.
void lumisniff_describe_factor(const lumisniff_chip *chip, const lumisniff_factor *factor,
                               lumisniff_factor_part part, lumi_text *text);

LUMI_END_API

#endif
