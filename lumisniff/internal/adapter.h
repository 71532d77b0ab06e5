/// What the decoder needs of each protocol. An adapter holds no protocol logic: it hands symbols to
/// that protocol's sniffer, checker and device models, and turns their events into records.
#ifndef LUMISNIFF_INTERNAL_ADAPTER_H
#define LUMISNIFF_INTERNAL_ADAPTER_H

#include <lumisniff/internal/catalog.h>
#include <lumisniff/internal/probe.h>
#include <lumisniff/internal/trace.h>

typedef struct lumisniff_adapter {
    size_t state_size;
    /// The bytes that it needs behind those, for the catalog's chips. May be NULL.
    size_t (*more_state)(void);

    /// `state` is zeroed. `config` outlives it, and its chips are known to speak the bus.
    lumi_status (*init)(void *state, const lumisniff_config *config);

    /// Works on `symbol` until it has a record, and is called again with the same symbol until it
    /// returns false. It may change the symbol to keep its place. A line finding arrives as IDLE.
    /// The record is stale: begin with lumisniff_operation() or lumisniff_finding().
    bool (*take)(void *state, lumisniff_symbol *symbol, lumisniff_record *record);

    /// For operations only.
    void (*describe)(const void *state, const lumisniff_record *record, lumisniff_part part,
                     lumi_text *text);

    /// `device` is any number.
    const lumisniff_chip *(*device_chip)(const void *state, uint16_t device);

    /// For a device that has a chip, and one of its LEDs.
    lumi_na (*led_current)(const void *state, uint16_t device, unsigned led);

    // For why.h.

    const lumisniff_probe *probe;
    /// How many models it can come to have. They count from 0.
    size_t (*model_count)(const void *state);
    /// The model of a device that has a chip, and its number.
    const void *(*model)(const void *state, uint16_t device, size_t *number);
    /// From now on, what the models take is noted in `trace`.
    void (*trace)(void *state, lumisniff_trace *trace);
} lumisniff_adapter;

extern const lumisniff_adapter lumisniff_lumibus_adapter;
extern const lumisniff_adapter lumisniff_vsb_adapter;
extern const lumisniff_adapter lumisniff_i2cmap_adapter;

/// Starts the record of an operation that has no device and none of the optional members.
void lumisniff_operation(lumisniff_record *record, const char *type, lumisniff_ns time,
                         lumisniff_ns end);

/// Makes the whole record of a finding. `chip` may be NULL.
void lumisniff_finding(lumisniff_record *record, const lumi_finding *finding,
                       const lumi_finding_info *info, const lumisniff_chip *chip, lumisniff_ns time,
                       lumisniff_ns end);

/// The clock that models and checkers run on: 0 at the first time in the capture.
/// It takes a longer gap as LUMI_LONGEST_WAIT, so a huge one costs nothing.
typedef struct lumisniff_clock {
    lumi_us now;
    bool started; ///< Whether any symbol had a time.
    lumisniff_ns reached;
} lumisniff_clock;

/// Brings a clock that began zeroed up to `time`, if that is a later time. Returns `now`.
lumi_us lumisniff_clock_advance(lumisniff_clock *self, lumisniff_ns time);

#endif
