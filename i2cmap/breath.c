#include <i2cmap/internal/breath.h>

#include <i2cmap/internal/matrix.h>
#include <lumicore/internal/bound.h>

#define UNIT_US (UINT32_C(1000) * BREATH_UNIT_MS)
#define TOP_STEP 127U

/// Microseconds from the start of T1 to the end of each phase.
typedef struct phases {
    uint32_t risen, held, fallen, period;
    uint32_t fall; ///< The length of T3.
} phases;

static uint32_t setting(const breath *self, lumi_field field) {
    return lumi_field_get(field, self->timing, I2CMAP_ABM1_CTRL1);
}

static uint32_t pause_us(uint32_t code, uint32_t longest) {
    return (UNIT_US / 2) * (code == 0 ? 0 : UINT32_C(1) << (code < longest ? code : longest));
}

static phases phases_of(const breath *self) {
    phases ends;
    ends.risen = UNIT_US << setting(self, I2CMAP_T1(1));
    ends.held = ends.risen + pause_us(setting(self, I2CMAP_T2(1)), LONGEST_HOLD);
    ends.fall = UNIT_US << setting(self, I2CMAP_T3(1));
    ends.fallen = ends.held + ends.fall;
    ends.period = ends.fallen + pause_us(setting(self, I2CMAP_T4(1)), LONGEST_REST);
    return ends;
}

static bool ends_lit(const breath *self) {
    return setting(self, I2CMAP_LE(1)) == 1;
}

void i2cmap_breath_start(breath *self) {
    const phases ends = phases_of(self);
    const uint32_t starts[4] = {0, ends.risen, ends.held, ends.fallen};
    const uint32_t loops = setting(self, I2CMAP_LOOPS(1));
    self->position = starts[setting(self, I2CMAP_LB(1)) & 3U] % ends.period;
    self->finished = false;
    self->left = 0;
    if (loops != 0) {
        // A loop counts at the end of T3, which a start in T4 has just missed.
        const uint32_t first = ends.fallen + (self->position == ends.fallen ? ends.period : 0);
        const uint32_t extra = ends_lit(self) ? ends.period - ends.fallen + ends.risen : 0;
        self->left = (uint64_t)(loops - 1) * ends.period + (first - self->position + extra);
    }
}

bool i2cmap_breath_elapse(breath *self, uint64_t span) {
    const uint32_t period = phases_of(self).period;
    self->position = (self->position + (uint32_t)(span % period)) % period;
    if (self->left == 0) {
        return false;
    }
    self->left -= span < self->left ? span : self->left;
    self->finished = self->left == 0;
    return self->finished;
}

/// The chip's own 128 steps are not published, so these are spread over the 64 that are.
static uint8_t gamma_step(uint32_t step) {
    const uint32_t place = step * 63U;
    const uint32_t below = i2cmap_gamma64[place / TOP_STEP];
    const uint32_t above = i2cmap_gamma64[(place + TOP_STEP - 1) / TOP_STEP];
    return (uint8_t)(below + (above - below) * (place % TOP_STEP) / TOP_STEP);
}

/// The step that a fade of `length` has reached.
static uint32_t fade_step(uint32_t elapsed, uint32_t length) {
    return (uint32_t)lumi_at_most((size_t)(elapsed * (TOP_STEP + 1) / length), TOP_STEP);
}

uint8_t i2cmap_breath_level(const breath *self) {
    if (self->finished) {
        return ends_lit(self) ? UINT8_MAX : 0;
    }
    const phases ends = phases_of(self);
    if (self->position < ends.risen) {
        return gamma_step(fade_step(self->position, ends.risen));
    }
    if (self->position < ends.held) {
        return UINT8_MAX;
    }
    if (self->position < ends.fallen) {
        return gamma_step(TOP_STEP - fade_step(self->position - ends.held, ends.fall));
    }
    return 0;
}
