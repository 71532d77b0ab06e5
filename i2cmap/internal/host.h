/// An operation is a script: a function that sets up one step each time it is called, with a stage
/// that counts from 0. When it sets up none, the operation is over.
#ifndef I2CMAP_INTERNAL_HOST_H
#define I2CMAP_INTERNAL_HOST_H

#include <i2cmap/host.h>
#include <i2cmap/internal/chip.h>

enum {
    STEP_NONE,
    STEP_DONE,
    STEP_FLUSH,
    STEP_WRITE,
    STEP_READ,
    STEP_WAIT,
    STEP_WAITING
};

/// No chip has this page.
#define NO_PAGE 0xFFU

typedef void i2cmap_script(i2cmap_host *self, unsigned stage);

lumi_status i2cmap_host_run(i2cmap_host *self, i2cmap_script *script);

static inline void step_skip(i2cmap_host *self) {
    self->step_.kind = STEP_DONE;
}

/// Leaves out the two addresses, each of which may be I2CMAP_NO_ADDRESS.
void i2cmap_step_flush(i2cmap_host *self, uint16_t except, uint16_t other);

/// Unless the chip holds that value. The shadow stays, so a later flush puts its value back.
static inline void step_write(i2cmap_host *self, uint16_t address, unsigned value) {
    self->step_.kind = STEP_WRITE;
    self->step_.address = address;
    self->step_.value = (uint8_t)value;
}

/// Into `received_`.
static inline void step_read(i2cmap_host *self, uint16_t address) {
    self->step_.kind = STEP_READ;
    self->step_.address = address;
}

static inline void step_wait(i2cmap_host *self, lumi_us span) {
    self->step_.kind = STEP_WAIT;
    self->step_.time = span;
}

/// The slot of an address that the chip has.
size_t i2cmap_host_slot(const i2cmap_host *self, uint16_t address);

/// Makes the commit register due.
void i2cmap_force_commit(i2cmap_host *self);

static inline bool is_due(const i2cmap_host *self, size_t slot) {
    return self->wanted_[slot] != self->sent_[slot] || i2cmap_bit(self->forced_, slot);
}

/// Whether writing again what it holds does nothing.
static inline bool is_setting(const lumi_registers *run) {
    return (run->access & (LUMI_WRITE | LUMI_VOLATILE | LUMI_ONE_TIME)) == LUMI_WRITE;
}

typedef struct i2cmap_burst {
    uint16_t address;
    size_t slot;
    unsigned size;
} i2cmap_burst;

/// The next write of the flush under way; false if it is over.
bool i2cmap_plan_burst(i2cmap_host *self, i2cmap_burst *burst);

#endif
