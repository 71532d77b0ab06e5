/// What the roles must know of a library chip beyond its register map, as data. They name no chip.
///
/// A family is the chips that have the same registers. A cell is a PWM byte, and whatever else the
/// family has for each: its entry in every series. An LED has one cell, or a square of four.
#ifndef I2CMAP_INTERNAL_FAMILY_H
#define I2CMAP_INTERNAL_FAMILY_H

#include <i2cmap/internal/chip.h>

/// Some bits of a register. With a mask of 0 the family has no such thing.
typedef struct i2cmap_bits {
    uint16_t address;
    uint8_t mask;
} i2cmap_bits;

/// Registers with a value for each cell.
typedef enum i2cmap_series {
    // A bit a cell.
    SERIES_SWITCH,
    SERIES_BLINK,
    // A byte a cell.
    SERIES_DUTY,
    SERIES_SCALING,
    SERIES_MODE,
    SERIES_COUNT
} i2cmap_series;

/// How a register bears on the current of LEDs, which decides when a flush writes it.
typedef enum i2cmap_factor_kind {
    FACTOR_NONE,
    /// A cell's PWM, which is what a picture mostly changes; or a register of `steering` bits.
    FACTOR_DUTY,
    FACTOR_CHOICE, ///< Any value but 0 may be brighter than 0, and all those count alike.
    // A host keeps a floor for each register of these kinds. In each, 0 is the dimmest value.
    FACTOR_GAIN,  ///< The higher the brighter.
    FACTOR_GATES, ///< Clearing a bit never brightens.
    /// The gate of a chip that powers on with anything in its cells. Its register has only `wake`,
    /// and is not on page 0. It needs a `mark`, and i2cmap_keep_gate() as the `guard`.
    FACTOR_LAST_GATE
} i2cmap_factor_kind;

/// A run of the map that is a factor of the current.
typedef struct i2cmap_factor {
    uint16_t address;     ///< Where the run begins.
    uint16_t first_floor; ///< Its place among the host's floors, if it has any.
    uint8_t kind;         ///< An i2cmap_factor_kind.
} i2cmap_factor;

/// A field of up to four bits, for some codes of which the datasheet has no use.
typedef struct i2cmap_limit {
    uint16_t address;
    uint8_t shift;
    uint8_t mask;   ///< Of the code, once that is shifted down.
    uint16_t codes; ///< Bit n: code n is available.
} i2cmap_limit;

#define CODES_UP_TO(highest) ((2U << (highest)) - 1U)

/// The kinds of fault. 1 << kind is the LUMI_FAULT_ bit, the interrupt's enable bit and its flag.
enum {
    FAULT_OPEN,
    FAULT_SHORT,
    FAULT_KINDS
};

/// The global current at which a detection is right.
#define DETECTION_GCC 1U

/// How the chip looks for open and shorted LEDs.
typedef struct i2cmap_detection {
    uint8_t trigger;            ///< The bits of `config` that start one on any change but to 0.
    uint8_t codes[FAULT_KINDS]; ///< What they take for each kind; the same if one finds both.
    uint8_t registers;          ///< Of results, for a kind: a bit a cell, row by row.
    uint8_t row_registers;      ///< 0; or so many for each row, with a bit a column instead.
    uint8_t auto_clear;         ///< The bit of `interrupt_mask` that releases INTB in time.
    uint8_t pace;               ///< The bits of `config` that pick one of `stated_us`.
    bool current_first; ///< DETECTION_GCC is needed from the start, and not just at the end.
    uint16_t results[FAULT_KINDS]; ///< The same unless one detection finds both.
    uint16_t interrupt_mask;
    uint16_t wait_us;          ///< How long a host does, whatever the settings.
    const uint16_t *stated_us; ///< How long the datasheet says to wait for results; or NULL.
} i2cmap_detection;

/// The settings that decide what a chip shows of its frames. All are 0 at power-on.
enum {
    SHOW_MODE,       ///< 0 shows a picture, 1 plays a movie, and the others follow a sound.
    SHOW_FIRST,      ///< The frame with which the movie begins.
    SHOW_LENGTH,     ///< Its frames; 0 for all.
    SHOW_LOOPS,      ///< Unless it is 0, the movie stops on the frame behind its last.
    SHOW_FIRST_DUTY, ///< Every frame takes the PWM of the first.
    SHOW_AUDIO,      ///< A sound sets the brightness.
    SHOW_PICTURE     ///< The family's `shown`.
};

#define MOST_FRAMES 8U

/// The pictures that a chip stores, a page each.
typedef struct i2cmap_frames {
    i2cmap_bits shown; ///< The lowest bits of their register: the number of the one on show.
    struct {
        uint8_t reg, mask;
    } settings[SHOW_PICTURE]; ///< The others, on the same page.
    bool read_in_shutdown;    ///< They can be read only then.
} i2cmap_frames;

/// A combination that the datasheet forbids: `config` has `value` in the bits of `mask`, which
/// include `animation`, and one of the latched fields in `needs` is 0.
typedef struct i2cmap_ban {
    uint8_t mask;
    uint8_t value;
    i2cmap_bits needs[3];
} i2cmap_ban;

/// Registers outside the map, or read-only, that working drivers write all the same.
typedef struct i2cmap_spare {
    uint16_t address;
    uint8_t count;
} i2cmap_spare;

/// Registers outside the map that can do harm. The datasheet advises one sequence, which ends test
/// mode: `key` to `gate`, 0 to the registers behind that, and 0 to `gate`.
typedef struct i2cmap_test_mode {
    uint16_t gate;
    uint16_t other; ///< One that the sequence leaves alone.
    uint8_t key;
    uint8_t count; ///< Of `gate` and those behind it.
} i2cmap_test_mode;

struct i2cmap_host;

typedef struct i2cmap_family {
    // Narrow members come first, where small cores reach them in one instruction.
    uint8_t factor_count;
    uint8_t limit_count;
    uint8_t steering_count;
    uint8_t spare_count;
    uint8_t wake;       ///< The bit of `config` that ends shutdown.
    uint8_t animation;  ///< While this bit of it is set, a commit restarts what the chip plays.
    uint8_t page_cells; ///< So many cells of a series lie on a page, and the rest on the next.
    uint8_t timing_count;
    uint8_t unscanned; ///< The bits of `config` that count the last rows left out of the scan.
    uint8_t sync;      ///< Those that hold I2CMAP_SYNC_MASTER and the like.

    /// Where each begins, or I2CMAP_NO_ADDRESS. SERIES_DUTY is required.
    uint16_t series[SERIES_COUNT];
    uint16_t cell_count; ///< Of all frames together.
    uint16_t config;
    uint16_t current;     ///< The global current, or I2CMAP_NO_ADDRESS.
    uint16_t status;      ///< Says why INTB is low, and a read clears that.
    uint16_t timing;      ///< The first of `timing_count` latched registers.
    uint16_t more_floors; ///< Those that I2CMAP_HOST_MEMORY has no room for.

    const i2cmap_factor *factors;
    const i2cmap_limit *limits;
    const i2cmap_spare *spares;
    const i2cmap_test_mode *test_mode; ///< Or NULL.
    const i2cmap_detection *detection; ///< Or NULL.
    const i2cmap_frames *frames;       ///< NULL if it has one picture.

    // Few chips have these. Each names the host's function for it, so that no other links that.

    /// Bits that are neither brighter nor dimmer for a higher value, such as which frame shows.
    const i2cmap_bits *steering;
    bool (*steer)(struct i2cmap_host *self); ///< i2cmap_steer(), or NULL.
    const i2cmap_ban *ban;
    void (*guard)(struct i2cmap_host *self); ///< i2cmap_guard(), i2cmap_keep_gate() or NULL.
    /// The last setting on the page of a FACTOR_LAST_GATE, and a value for it that changes no
    /// current and that a power loss clears.
    i2cmap_bits mark;
} i2cmap_family;

/// In a square of four cells, the lower two are so many behind the upper.
#define LINE_CELLS 16U

/// One chip's LEDs.
typedef struct i2cmap_matrix {
    const i2cmap_family *family;
    /// An LED's first cell, in the first frame. It rises with the column.
    unsigned (*cell_at)(unsigned row, unsigned column);
    uint8_t rows;
    uint8_t columns;
    uint8_t side;         ///< An LED is a square of cells with this side: 1 or 2.
    uint8_t revised_bits; ///< Of `config`: reserved here, and in use on the chip's B revision.
} i2cmap_matrix;

/// NULL for a chip of the user's own.
static inline const i2cmap_family *i2cmap_family_of(const i2cmap_chip *chip) {
    return chip->matrix_ != NULL ? chip->matrix_->family : NULL;
}

static inline bool i2cmap_has_series(const i2cmap_family *family, i2cmap_series series) {
    return family->series[series] != I2CMAP_NO_ADDRESS;
}

/// The bits of `mask` in `value`, shifted down.
static inline unsigned i2cmap_code_in(unsigned value, unsigned mask) {
    for (value &= mask; mask != 0 && mask % 2 == 0; mask /= 2) {
        value /= 2;
    }
    return value;
}

/// With this in `config`. A count that would leave no row leaves all.
static inline unsigned i2cmap_scanned_rows(const i2cmap_matrix *matrix, unsigned config) {
    const unsigned left_out = i2cmap_code_in(config, matrix->family->unscanned);
    return left_out < matrix->rows ? matrix->rows - left_out : matrix->rows;
}

/// For a detection that this value of `config` starts. 0 if the datasheet gives no time.
static inline uint16_t i2cmap_stated_us(const i2cmap_detection *detection, unsigned config) {
    return detection->stated_us != NULL
               ? detection->stated_us[i2cmap_code_in(config, detection->pace)]
               : 0;
}

/// Whether one detection's results replace those of the other kind.
static inline bool i2cmap_shares_results(const i2cmap_detection *detection) {
    return detection->results[FAULT_OPEN] == detection->results[FAULT_SHORT];
}

static inline unsigned i2cmap_limited_code(const i2cmap_limit *limit, uint8_t value) {
    return (unsigned)value >> limit->shift & limit->mask;
}

/// The limit that `value` would pass in this register, or NULL.
static inline const i2cmap_limit *i2cmap_passed_limit(const i2cmap_family *family, uint16_t address,
                                                      uint8_t value) {
    for (size_t i = 0; i < family->limit_count; i++) {
        const i2cmap_limit *limit = &family->limits[i];
        if (limit->address == address &&
            ((unsigned)limit->codes >> i2cmap_limited_code(limit, value) & 1U) == 0) {
            return limit;
        }
    }
    return NULL;
}

#endif
