/// One decoder for all buses: symbols in; records, findings and LED currents out.
///
///     lumisniff_decoder *decoder;
///     status = lumisniff_decoder_init(&decoder, memory, lumisniff_decoder_size(bus), &config);
///     for each symbol, the last being LUMISNIFF_END:
///         lumisniff_decoder_put(decoder, &symbol);
///         while ((record = lumisniff_decoder_take(decoder)) != NULL)
///             lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
///
/// It links every chip and all their names. Firmware that listens to one bus uses that protocol's
/// sniffer instead.
#ifndef LUMISNIFF_DECODER_H
#define LUMISNIFF_DECODER_H

#include <lumicore/status.h>
#include <lumicore/units.h>
#include <lumisniff/catalog.h>

LUMI_BEGIN_API

/// The work that a decoder can do. What is not asked for costs no time.
enum {
    LUMISNIFF_WANT_OPERATIONS = 1, ///< A record for each operation on the bus.
    LUMISNIFF_WANT_FINDINGS = 2,   ///< A record for each finding.
    LUMISNIFF_WANT_STATE = 4       ///< Device models, run from power-on, for the LED currents.
};

/// Says which chip sits at a device address, or at a place in a chain.
typedef struct lumisniff_placement {
    uint16_t device;
    const lumisniff_chip *chip;
} lumisniff_placement;

/// Zero is the default of every member but `wants`.
typedef struct lumisniff_config {
    lumisniff_bus bus;
    unsigned wants;                        ///< LUMISNIFF_WANT_OPERATIONS and the rest.
    const lumisniff_chip *chip;            ///< Of every device that is not placed; NULL if unknown.
    const lumisniff_placement *placements; ///< Must outlive the decoder.
    size_t placement_count;
    uint16_t chain_length;       ///< VSB and SPI. 0 works it out from the traffic.
    bool di_farthest_first;      ///< VSB: a read on DI brings the farthest chip first.
    uint32_t riset_ohms;         ///< 0 takes each chip's own.
    uint8_t fail_safe_mode;      ///< LumiBus: the FSMD strap, 0 (off) to 3.
    lumi_us response_timeout_us; ///< LumiBus: how long a command awaits its answer. 0 is 50 ms.
    bool answers_on_di;          ///< VSB: the capture begins after SIOM=0.
    bool results_in_high_half;   ///< VSB and SPI: where OPEN and SHORT have their 24 bits.
    /// VSB and SPI, without `chain_length`: holds records back for up to 8 transfers while the
    /// length is in doubt, so that stray transfers are errors. For input that ends, or has IDLE in
    /// its pauses.
    bool patient;
} lumisniff_config;

/// The members of a record that not every record has.
enum {
    LUMISNIFF_HAS_OFFSET = 0x01, ///< And `size`.
    LUMISNIFF_HAS_BROADCAST = 0x02,
    LUMISNIFF_HAS_PAGE = 0x04,
    LUMISNIFF_HAS_REG = 0x08,
    LUMISNIFF_HAS_LENGTH = 0x10,
    LUMISNIFF_HAS_DATA = 0x20,
    LUMISNIFF_HAS_COMMAND = 0x40,
    LUMISNIFF_HAS_ADDRESS = 0x80,
    LUMISNIFF_HAS_FAULT = 0x100,
    LUMISNIFF_HAS_CRC = 0x200 ///< And `crc_wanted`.
};

/// A `page`, `reg` or `command` that the record should have, but the traffic does not tell.
#define LUMISNIFF_UNKNOWN (-1)

/// An operation, or a finding if `finding_info` is not NULL.
typedef struct lumisniff_record {
    const char *type;           ///< "write", "read", "error" and so on; "finding" for a finding.
    lumi_status error;          ///< LUMI_OK unless the type is "error".
    lumisniff_ns time;          ///< When it began, or LUMISNIFF_NO_TIME.
    lumisniff_ns end;           ///< When it ended, as far as the symbols say.
    uint16_t device;            ///< Or LUMI_NO_DEVICE.
    const lumisniff_chip *chip; ///< NULL if unknown.

    unsigned has;    ///< Which of the following hold: LUMISNIFF_HAS_OFFSET and the rest.
    uint64_t offset; ///< The bus bytes before it.
    uint32_t size;   ///< Its own bus bytes.
    bool broadcast;
    int16_t page;
    int16_t reg;         ///< The first register, as the wire numbers it.
    uint32_t length;     ///< How many registers are written, asked for or returned.
    const uint8_t *data; ///< Register bytes; of an error, the bus bytes concerned.
    size_t data_size;
    int16_t command;  ///< A chain's command byte.
    uint16_t address; ///< Where the first register is in `chip->info`.
    bool fault;       ///< The acknowledge says that FAULTB is low.
    uint16_t crc;
    uint16_t crc_wanted;

    lumi_finding finding;
    const lumi_finding_info *finding_info;
} lumisniff_record;

typedef struct lumisniff_decoder lumisniff_decoder;

/// The memory that a decoder for `bus` needs, in bytes; 0 if there is no such bus.
size_t lumisniff_decoder_size(lumisniff_bus bus);

/// Makes a decoder in `memory`, which is aligned as by malloc() and stays the caller's to free.
/// All its state is there: a copy, put back in the same place, undoes what happened since.
/// Fails with LUMI_ERROR_BUFFER if it is too small, LUMI_ERROR_DEVICE if a placement's device
/// cannot exist or cannot be that chip, LUMI_ERROR_UNSUPPORTED if a chip does not speak the bus or
/// the bus cannot be decoded without one, and LUMI_ERROR_ARGUMENT for any other bad setting.
LUMI_MUST_USE lumi_status lumisniff_decoder_init(lumisniff_decoder **decoder, void *memory,
                                                 size_t size, const lumisniff_config *config);

/// Hands over the next symbol. What it points to must stay valid, and no other may be put, until
/// lumisniff_decoder_take() has returned NULL. Kinds that the bus does not have only bring time.
void lumisniff_decoder_put(lumisniff_decoder *self, const lumisniff_symbol *symbol);

/// The next record, valid until the next put or take; NULL when another symbol is needed.
/// How the bytes are divided among symbols of equal time does not change the records.
LUMI_MUST_USE const lumisniff_record *lumisniff_decoder_take(lumisniff_decoder *self);

typedef enum lumisniff_part {
    /// One line without its end: what happened, or a finding's message and advice.
    LUMISNIFF_SUMMARY = 0,
    /// Its registers and fields, each line ended by '\n'. Empty if the chip is unknown.
    LUMISNIFF_DETAILS = 1
} lumisniff_part;

/// A text of this capacity holds any part of any record.
#define LUMISNIFF_TEXT_CAPACITY 16384U

/// Adds a part of the record that was taken last to `text`. It is UTF-8.
void lumisniff_describe(const lumisniff_decoder *self, const lumisniff_record *record,
                        lumisniff_part part, lumi_text *text);

/// No bus has a device number above this.
#define LUMISNIFF_LAST_DEVICE 256U

/// How much of a device's traffic can be judged.
typedef enum lumisniff_depth {
    LUMISNIFF_UNSEEN = 0,      ///< It has had none.
    LUMISNIFF_LEFT_ALONE = 1,  ///< Nothing: it is none of the chips that were looked for.
    LUMISNIFF_FRAMES_ONLY = 2, ///< Its chip is not named, so neither are its registers.
    LUMISNIFF_IN_FULL = 3
} lumisniff_depth;

/// What a decoder has seen, so that an absence of findings can be weighed.
typedef struct lumisniff_census {
    lumisniff_ns first, last; ///< The times of the symbols; LUMISNIFF_NO_TIME if they have none.
    uint64_t operations;      ///< All records but findings.
    uint64_t broadcasts;
    uint64_t broadcast_writes;
    uint64_t unpaged; ///< Those with data for a known chip whose page the traffic had not yet told.
    struct lumisniff_census_device {
        uint64_t operations;
        uint64_t probes; ///< Those that are an I2C address and no more.
        uint64_t errors; ///< Those of the type "error": on I2C, what was refused.
        lumisniff_depth depth;
    } devices[LUMISNIFF_LAST_DEVICE + 1];
} lumisniff_census;

/// With LUMISNIFF_WANT_OPERATIONS or LUMISNIFF_WANT_FINDINGS: all that was taken so far.
const lumisniff_census *lumisniff_decoder_census(const lumisniff_decoder *self);

/// The words of every kind of finding that a decoder or line decoder has, one by one from 0; NULL
/// after the last. Several share a code.
const lumi_finding_info *lumisniff_finding_at(size_t index);

/// With LUMISNIFF_WANT_STATE: the chip of `device` if it is known and the device was placed or has
/// been addressed; otherwise NULL.
const lumisniff_chip *lumisniff_device_chip(const lumisniff_decoder *self, uint16_t device);

/// With LUMISNIFF_WANT_STATE: the average current of an LED (see lumi_chip_info) after all that
/// was taken. 0 if there is no such device or LED.
lumi_na lumisniff_led_current(const lumisniff_decoder *self, uint16_t device, unsigned led);

LUMI_END_API

#endif
