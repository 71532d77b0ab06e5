/// The checker's parts. checker.c judges the paging and calls the rules of LEDs; all report.
#ifndef I2CMAP_INTERNAL_CHECKER_H
#define I2CMAP_INTERNAL_CHECKER_H

#include <i2cmap/checker.h>
#include <i2cmap/internal/leds.h>

typedef struct i2cmap_checker_leds i2cmap_knowledge;
typedef struct i2cmap_checker_report i2cmap_verdict;

/// The data bytes of a write that fills the buffer of Arduino's Wire.
#define WIRE_DATA 31U

/// What a later finding may be about. A decoder places that at the last event that was its cause.
enum {
    CAUSE_NONE,
    CAUSE_WAKE,    ///< A brightness in shutdown, or the shutdown.
    CAUSE_CURRENT, ///< Likewise with a GCC of 0.
    CAUSE_SELECT,
    CAUSE_BURST,
    CAUSE_TIMING,
    CAUSE_RESULT, ///< The first read of one.
    CAUSE_OPEN,   ///< The first that has an open LED.
    CAUSE_SHORT,
    CAUSE_COUNT
};

/// What a state may be waiting for: the index into `waits`.
typedef enum i2cmap_wait {
    WAIT_WAKE,
    WAIT_CURRENT,
    WAIT_SWITCH,
    WAIT_FLIP,
    WAIT_SETTING ///< Any other than a PWM value.
} i2cmap_wait;

/// A wait above this has outlasted three whole pictures.
#define LONGEST_WAIT 4U

static inline const i2cmap_family *i2cmap_checked_family(const i2cmap_checker *self) {
    return self->chip_->matrix_->family;
}

static inline bool i2cmap_is_known_set(int16_t value, unsigned bits) {
    return value != I2CMAP_UNKNOWN && ((unsigned)value & bits) != 0;
}

static inline bool i2cmap_any_set(const uint8_t *bytes, size_t size) {
    unsigned bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits |= bytes[i];
    }
    return bits != 0;
}

static inline void i2cmap_note_cause(i2cmap_checker *self, unsigned cause) {
    self->causes_ |= (uint16_t)(1U << cause);
}

/// Whether no LED has this cell.
static inline bool i2cmap_is_hole(const i2cmap_knowledge *known, unsigned cell) {
    return ((unsigned)known->holes >> cell % LINE_CELLS & 1U) != 0;
}

/// False if it had begun already.
static inline bool i2cmap_begin_wait(i2cmap_knowledge *known, i2cmap_wait wait) {
    const bool begins = known->waits[wait] == 0;
    known->waits[wait] = begins ? 1 : known->waits[wait];
    return begins;
}

// ---- checker_report.c ----

/// Of one kind, only an event's first report counts.
void i2cmap_report(i2cmap_checker *self, i2cmap_finding_kind kind, unsigned address, unsigned value,
                   unsigned wanted);

/// The same with an LED, a cut or a cause.
void i2cmap_report_state(i2cmap_checker *self, i2cmap_finding_kind kind, i2cmap_verdict found);

// ---- checker_detour.c: a change of page that failed ----

void i2cmap_begin_detour(i2cmap_checker *self, const i2cmap_event *event, uint8_t page);

/// `size` registers from `address` on are written meanwhile.
void i2cmap_follow_detour(i2cmap_checker *self, uint16_t address, size_t size);

/// Reports it, if there is one.
void i2cmap_end_detour(i2cmap_checker *self);

// ---- checker_settings.c: the value of each register, for the library's chips ----

/// Takes a write to one run of registers that are no PWM and not global.
void i2cmap_follow_settings(i2cmap_checker *self, const lumi_registers *run, uint16_t address,
                            const uint8_t *values, size_t size);

void i2cmap_check_read_back(i2cmap_checker *self, const lumi_registers *run, uint16_t address,
                            uint8_t value);

/// Whether a setting holds data that was meant for another page. That has its finding already.
bool i2cmap_is_muddled(const i2cmap_checker *self, uint16_t address);

// ---- checker_leds.c: follows the traffic. All but the first two are for the library's chips. ----

/// Starts over, knowing nothing or that the chip was just reset.
void i2cmap_check_leds_begin(i2cmap_checker *self, bool reset);

/// For a byte on a page that the traffic has not told.
void i2cmap_check_unpaged(i2cmap_checker *self, const i2cmap_event *event, size_t index);

/// For registers that allow the access, but for writes of PWM.
void i2cmap_check_leds_write(i2cmap_checker *self, uint16_t address, uint8_t value);
void i2cmap_check_leds_read(i2cmap_checker *self, uint16_t address, uint8_t value);

/// A cell has been given a new brightness; `unshown` if it is not known to be on.
void i2cmap_await_light(i2cmap_checker *self, bool unshown);

// ---- checker_settled.c: whether a state may be due to a cut ----

/// Whether the traffic makes all but one of the settings that light an LED.
bool i2cmap_shows_start_up(const i2cmap_checker *self);

/// LUMI_CUT_NONE if the firmware has moved on while it kept that waiting; else LUMI_CUT_END.
uint8_t i2cmap_ending(const i2cmap_checker *self, i2cmap_wait wait);

// ---- checker_pwm.c ----

/// Takes a write to one run of registers. False if they are no PWM.
bool i2cmap_check_pwm(i2cmap_checker *self, uint16_t address, const uint8_t *values, size_t size);

/// At the end: PWM that went to no LED.
void i2cmap_check_strays(i2cmap_checker *self);

// ---- checker_bursts.c: pictures that a driver's buffer cuts short ----

/// `size` PWM values go to `cell`, which is so far into its page. `is_new` if any brightness is.
void i2cmap_follow_bursts(i2cmap_checker *self, unsigned cell, unsigned offset,
                          const uint8_t *values, size_t size, bool is_new);

/// For a write to one run of other registers.
void i2cmap_follow_other_bursts(i2cmap_checker *self, uint16_t address, size_t size);

/// At the end.
void i2cmap_check_bursts(i2cmap_checker *self);

// ---- checker_breaths.c: for a family with breath timing ----

static inline void i2cmap_run_breaths(i2cmap_checker *self, lumi_us span) {
    if (self->leds_.breaths.pace != 0) {
        self->leds_.breaths.ran += (uint64_t)span * self->leds_.breaths.pace;
    }
}

/// Before the write is known to the rest.
void i2cmap_check_breaths_write(i2cmap_checker *self, uint16_t address, uint8_t value);

/// Bit n: breath mode n has ended dark.
unsigned i2cmap_ended_modes(const i2cmap_checker *self);

/// Bit n: it is restarted again and again, before it gets bright.
unsigned i2cmap_stifled_modes(const i2cmap_checker *self);

// ---- checker_detection.c ----

/// `span` has passed. For any chip.
void i2cmap_check_detection_time(i2cmap_checker *self, lumi_us span);

/// The chip has been reset.
void i2cmap_check_detection_reset(i2cmap_checker *self);

/// For a family with a detection, before the write is known to the rest.
void i2cmap_check_detection_write(i2cmap_checker *self, uint16_t address, uint8_t value);
void i2cmap_check_detection_read(i2cmap_checker *self, uint16_t address, uint8_t value);

// ---- checker_results.c: what the chip reports ----

/// `reg` counts the registers of that kind of fault.
void i2cmap_follow_result(i2cmap_checker *self, unsigned kind, unsigned reg, uint8_t value);

/// At the end.
void i2cmap_check_results(i2cmap_checker *self);

// ---- checker_frames.c: for a family with frames ----

void i2cmap_check_frames_write(i2cmap_checker *self, uint16_t address, uint8_t value);

/// The cells that would show an LED's PWM, each in its frame. Returns how many.
unsigned i2cmap_played_cells(const i2cmap_checker *self, unsigned led, unsigned cells[MOST_FRAMES]);

/// Whether a setting that decides what is played is muddled.
bool i2cmap_are_frames_muddled(const i2cmap_checker *self);

/// At the end: PWM that no played frame has.
void i2cmap_check_frames(i2cmap_checker *self);

// ---- checker_state.c: judges what the traffic has left ----

void i2cmap_check_state(i2cmap_checker *self);

// ---- checker_sync.c: for the checkers of a bus, once all have ended ----

typedef struct i2cmap_sync_census {
    bool is_whole;        ///< No chip that could be the master is missing, or unknown.
    bool unsettled;       ///< One is still being set up.
    uint8_t first_master; ///< Its address, or 0.
} i2cmap_sync_census;

void i2cmap_count_sync(i2cmap_sync_census *census, const i2cmap_checker *checker);
void i2cmap_check_sync(i2cmap_checker *self, const i2cmap_sync_census *census);

#endif
