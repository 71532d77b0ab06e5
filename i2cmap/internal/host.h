/// An operation is a script: a function that sets up one step each time it is called, with a stage
/// that counts from 0. When it sets up none, the operation is over. It may be begun anew.
///
/// A script writes nothing itself. It gives registers a goal, and then a flush takes the chip there
/// in an order that cannot flash.
#ifndef I2CMAP_INTERNAL_HOST_H
#define I2CMAP_INTERNAL_HOST_H

#include <i2cmap/host.h>
#include <i2cmap/internal/leds.h>
#include <lumicore/internal/health.h>

/// No chip has this page.
#define NO_PAGE 0xFFU

/// NULL for a chip of the user's own.
static inline const i2cmap_family *family_of(const i2cmap_host *self) {
    return i2cmap_family_of(self->chip_);
}

/// Whether writing again what it holds does nothing.
static inline bool is_setting(const lumi_registers *run) {
    return (run->access & (LUMI_WRITE | LUMI_VOLATILE | LUMI_ONE_TIME)) == LUMI_WRITE;
}

static inline bool is_due(const i2cmap_host *self, size_t slot) {
    return i2cmap_bit(self->due_, slot);
}

static inline void set_due(i2cmap_host *self, size_t slot, bool due) {
    i2cmap_set_bit(self->due_, slot, due);
}

/// A sign of trouble. The next script to begin finds every setting due.
static inline void doubt_chip(i2cmap_host *self) {
    self->doubted_ = true;
    if (self->supervision_.health != NULL) {
        lumi_health_doubt(self->supervision_.health);
    }
}

// ---- Scripts and their steps: host_poll.c ----

enum {
    STEP_NONE,
    STEP_DONE,
    STEP_FLUSH,
    STEP_READ,
    STEP_WRITE,
    STEP_SELECT,
    STEP_WAIT,
    STEP_WAITING
};

/// The phases of a flush.
enum {
    PHASE_DIM,
    PHASE_DUTY,
    PHASE_REST
};

/// What the host knows of the lock.
enum {
    LOCK_SHUT,   ///< Or unknown.
    LOCK_OPEN,   ///< It has the key, and the page goes next.
    LOCK_OWED,   ///< The page has used the key up, and another goes next.
    LOCK_LEFT,   ///< It has that one, unless the chip has lost power.
    LOCK_MISSED, ///< That is gone, as the lock may never keep one. A key goes next, as a probe.
    // In the rest it is being read.
    LOCK_ASKED,
    LOCK_ASKED_AGAIN, ///< The first answer may have been damaged.
    LOCK_PROBED       ///< Right behind the key.
};

/// Starts an operation of the application.
static inline lumi_status request(i2cmap_host *self, i2cmap_script_ *script) {
    if (self->requested_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->requested_ = script;
    return LUMI_OK;
}

/// The script under way selects its first page anew, and so looks at the lock and leaves the key.
static inline void watch_lock(i2cmap_host *self) {
    self->watches_ = true;
    self->page_ = NO_PAGE;
}

/// A sign that the chip has lost power. The script under way begins anew, or fails the second time.
void i2cmap_begin_anew(i2cmap_host *self);

/// Hands out a write or read of one register. False if a change of page goes first.
bool i2cmap_send_access(i2cmap_host *self, uint16_t address, bool writes, uint8_t value);

static inline void step_skip(i2cmap_host *self) {
    self->step_kind_ = STEP_DONE;
}

/// Into `received_`.
static inline void step_read(i2cmap_host *self, uint16_t address) {
    self->step_kind_ = STEP_READ;
    self->step_.access.address = address;
}

/// Past the goals, which is for a reset alone.
static inline void step_write(i2cmap_host *self, uint16_t address, uint8_t value) {
    self->step_kind_ = STEP_WRITE;
    self->step_.access.address = address;
    self->step_.access.value = value;
}

/// The page that has `address`.
static inline void step_select(i2cmap_host *self, uint16_t address) {
    self->step_kind_ = STEP_SELECT;
    self->step_.access.address = address;
}

static inline void step_wait(i2cmap_host *self, lumi_us span) {
    self->step_kind_ = STEP_WAIT;
    self->step_.span = span;
}

// ---- Goals, and the order in which they are reached: host_goal.c ----

/// The slot of an address that the chip has.
size_t i2cmap_host_slot(const i2cmap_host *self, uint16_t address);

static inline const uint8_t *i2cmap_goal(const i2cmap_host *self, uint16_t address) {
    return &self->goal_[i2cmap_host_slot(self, address)];
}

static inline uint8_t *i2cmap_shadow(const i2cmap_host *self, uint16_t address) {
    return &self->wanted_[i2cmap_host_slot(self, address)];
}

/// Takes the chip to its goals.
void i2cmap_step_flush(i2cmap_host *self);

/// Gives a setting a goal. The shadow stays.
void i2cmap_aim(i2cmap_host *self, uint16_t address, unsigned value);

/// Keeps some bits of a FACTOR_GATES clear until the last phase of the next flush.
void i2cmap_close_gate(i2cmap_host *self, uint16_t address, unsigned bits);

/// Gives every setting the goal in its shadow. True if that calls for a phase of the duties, for
/// which the run at `surveyed` does not count.
bool i2cmap_aim_at_changes(i2cmap_host *self, unsigned surveyed);

/// The chip holds its reset values.
void i2cmap_take_as_reset(i2cmap_host *self);

typedef enum i2cmap_selection {
    SETTINGS,
    LATCHED_SETTINGS,
    ACTIONS ///< All that are no settings.
} i2cmap_selection;

/// Where it makes a latched register due, it makes the commit due too.
void i2cmap_set_all_due(i2cmap_host *self, i2cmap_selection selection, bool due);

/// Only for a chip that has latched registers.
void i2cmap_set_commit_due(i2cmap_host *self, bool due);

static inline bool is_commit_due(const i2cmap_host *self) {
    return is_due(self, i2cmap_host_slot(self, self->chip_->commit_address));
}

/// Never NULL: its kind may be FACTOR_NONE.
const i2cmap_factor *i2cmap_factor_of(const i2cmap_host *self, const lumi_registers *run);

static inline bool has_floor(const i2cmap_factor *factor) {
    return factor->kind >= FACTOR_GAIN;
}

static inline uint8_t *floor_of(i2cmap_host *self, const i2cmap_factor *factor, unsigned address) {
    return &self->floors_[factor->first_floor + (address - factor->address)];
}

/// Whether a register that is due may be written in this phase.
static inline bool may_go(const i2cmap_host *self, const i2cmap_factor *factor, size_t slot) {
    bool dims = has_floor(factor);
    if (factor->kind == FACTOR_CHOICE) {
        dims = self->goal_[slot] == 0;
    }
    return dims ||
           self->step_.flush.phase >= (factor->kind == FACTOR_DUTY ? PHASE_DUTY : PHASE_REST);
}

static inline uint8_t value_to_send(i2cmap_host *self, const lumi_registers *run,
                                    const i2cmap_factor *factor, unsigned address, size_t slot) {
    if (has_floor(factor) && self->step_.flush.phase != PHASE_REST) {
        return *floor_of(self, factor, address);
    }
    return is_setting(run) ? self->goal_[slot] : self->wanted_[slot];
}

/// All of a phase has arrived. False if it was the last.
bool i2cmap_next_phase(i2cmap_host *self);

// ---- From the shadow to the goals: host_aim.c and host_survey.c ----

/// Makes the shadow the goal of every setting. False if nothing that rises need wait for a duty.
bool i2cmap_aim_at_shadow(i2cmap_host *self);

/// Looks at what that will do to each LED. True if one is switched on while its duty falls.
bool i2cmap_survey_leds(i2cmap_host *self);

// ---- The writes of a flush: host_plan.c ----

typedef struct i2cmap_burst {
    uint16_t address;
    size_t slot;
    unsigned size;
} i2cmap_burst;

/// The next write of the flush under way, with its data in the buffer; false if the flush is over.
bool i2cmap_plan_burst(i2cmap_host *self, i2cmap_burst *burst);

// ---- What few chips need: host_steer.c, host_guard.c and host_gate.c ----

/// Called before the shadow becomes the goal. True if that changes a steering bit.
bool i2cmap_steer(i2cmap_host *self);

/// Called as a flush begins, and again at its end if it `withholds`.
void i2cmap_guard(i2cmap_host *self);

/// Likewise, and for as long as the flush has an `errand`.
void i2cmap_keep_gate(i2cmap_host *self);

// ---- LEDs: host_leds.c ----

/// By the shadow; 0 for a chip without frames.
static inline unsigned shown_frame(const i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL || family->frames == NULL) {
        return 0;
    }
    return *i2cmap_shadow(self, family->frames->shown.address) & family->frames->shown.mask;
}

/// Gives each cell of an LED half of `half_steps` in a series, the first two rounded up, and
/// switches them on unless that is 0. In a series of bits any but 0 is 1. Fails as the calls of
/// matrix_host.h do.
lumi_status i2cmap_set_cells(i2cmap_host *self, unsigned frame, i2cmap_series series, unsigned led,
                             unsigned half_steps);

/// As i2cmap_host_draw(), in a frame that the chip has.
lumi_status i2cmap_draw_frame(i2cmap_host *self, unsigned frame, size_t first,
                              const uint16_t *levels, size_t count);

// ---- Faults: host_faults.c ----

/// For a chip with a detection.
static inline unsigned fault_scan_stages(const i2cmap_host *self) {
    return FAULT_KINDS * (family_of(self)->detection->registers + 1U);
}

/// Sets up one stage of reading the last detection's results into `found_faults_`.
void i2cmap_step_fault_scan(i2cmap_host *self, unsigned stage);

#endif
