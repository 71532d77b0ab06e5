/// A Linux trace. event.c takes a line apart, i2c.c, smbus.c and spi.c each follow their events,
/// and parser.c chooses among them.
#ifndef CAPTURE_FTRACE_FTRACE_H
#define CAPTURE_FTRACE_FTRACE_H

#include <capture/hex/shape.h>
#include <capture/internal/parser.h>

/// The kernel's own limits: messages in a transfer from user space, and bytes that it prints.
#define FTRACE_MOST_MESSAGES 42
#define FTRACE_MOST_BYTES 64

typedef enum ftrace_kind {
    FTRACE_I2C_WRITE,
    FTRACE_I2C_READ,
    FTRACE_I2C_REPLY,
    FTRACE_I2C_RESULT,
    FTRACE_SMBUS_WRITE,
    FTRACE_SMBUS_READ,
    FTRACE_SMBUS_REPLY,
    FTRACE_SMBUS_RESULT,
    FTRACE_SPI_SETUP,
    FTRACE_SPI_SET_CS,
    FTRACE_SPI_MESSAGE_START,
    FTRACE_SPI_MESSAGE_DONE,
    FTRACE_SPI_TRANSFER_START,
    FTRACE_SPI_TRANSFER_STOP,
    FTRACE_KIND_COUNT
} ftrace_kind;

typedef struct ftrace_event {
    ftrace_kind kind;
    const char *name; ///< Where it stands in the line.
    const char *rest; ///< The fields that are still to be read.
    lumisniff_ns time;
} ftrace_event;

/// False if the line has none of these events. It leaves `time` alone.
bool ftrace_find_event(const char *line, ftrace_event *event);

/// The first number with six or more decimals, before a colon or a bracket; or else empty.
scan_span ftrace_find_time(scan_span text);

/// Takes the next word, which must be `prefix` and a number.
bool ftrace_field(ftrace_event *self, capture_input *input, const char *prefix, unsigned radix,
                  uint64_t *value);

/// The same for a decimal number that may be negative.
bool ftrace_result(ftrace_event *self, capture_input *input, const char *prefix, bool *failed,
                   uint64_t *magnitude);

typedef struct ftrace_bytes {
    size_t size;
    uint8_t at[FTRACE_MOST_BYTES];
} ftrace_bytes;

/// Takes `prefix` and a list such as [fe-c5], with as many of `length` bytes as the kernel prints.
/// After a prefix the list may be empty instead.
bool ftrace_list(ftrace_event *self, capture_input *input, const char *prefix, uint64_t length,
                 ftrace_bytes *bytes);

/// Messages of which the kernel left bytes out.
typedef struct ftrace_shortened {
    uint64_t count;
    uint64_t first_line;
} ftrace_shortened;

/// Counts a message of `length` bytes if it is such a one.
bool ftrace_shortens(ftrace_shortened *self, const capture_input *input, uint64_t length);

/// Fails if there are any.
void ftrace_report_shortened(const ftrace_shortened *self, capture_input *input);

typedef struct ftrace_message {
    lumisniff_ns time;
    uint8_t address; ///< With the direction.
    bool continues;  ///< It has no start and address of its own.
    bool known;      ///< Its bytes are.
    ftrace_bytes bytes;
} ftrace_message;

/// A transfer's requests come first, then the replies, and only its result says what happened.
typedef struct ftrace_i2c {
    bool any_request, any_result;
    lumisniff_ns time; ///< Of the last event.
    ftrace_shortened shortened;
    size_t count;
    ftrace_message messages[FTRACE_MOST_MESSAGES];
} ftrace_i2c;

/// Takes the fields a= and f=, and fails unless the address has 7 bits.
bool ftrace_address(ftrace_event *event, capture_input *input, uint64_t *address, uint64_t *flags);

/// Queues the first `done` of `count` messages, the next one, if any, as refused, and a stop.
void ftrace_give_messages(capture_input *input, const ftrace_message *messages, size_t count,
                          size_t done, lumisniff_ns end);

void ftrace_i2c_event(ftrace_i2c *self, capture_input *input, ftrace_event *event);

/// Queues a transfer whose result has not come.
void ftrace_i2c_flush(ftrace_i2c *self, capture_input *input);

/// An SMBus call. An adapter either does it itself, or has it emulated with I2C events.
typedef struct ftrace_smbus {
    bool any_request, any_result;
    bool open;
    bool emulated;  ///< I2C events have shown the open call.
    bool explained; ///< There were I2C events since the last result.
    bool checked;   ///< It ends with a packet error code.
    unsigned protocol;
    lumisniff_ns time; ///< Of the last event.
    size_t count;
    ftrace_message messages[2];
} ftrace_smbus;

void ftrace_smbus_event(ftrace_smbus *self, capture_input *input, ftrace_event *event);

/// At the first message of an I2C transfer, which either is the open call or comes after it.
void ftrace_smbus_meet(ftrace_smbus *self, capture_input *input, const ftrace_message *first);

/// Queues a call whose result has not come.
void ftrace_smbus_flush(ftrace_smbus *self, capture_input *input);

/// A device's bus number and chip select.
typedef struct ftrace_device {
    uint64_t bus, select;
} ftrace_device;

typedef struct ftrace_spi {
    bool any_transfer, any_latch;
    bool any_frame;       ///< The trace has events of messages or of the chip select.
    bool in_message;      ///< Its start was seen,
    bool selected;        ///< and so was the chip select's.
    ftrace_device device; ///< That these speak of.
    bool has_words;       ///< `worded` is set up for other than bytes, highest bit first.
    ftrace_device worded;
    ftrace_shortened shortened;

    struct {
        bool started; ///< And its stop has not come.
        bool is_short;
        lumisniff_ns time;
        uint64_t length;
        ftrace_bytes sent;
    } transfer;

    /// What has been queued since the last latch.
    struct {
        hex_shape shape;
        uint64_t returned;
        bool could_split; ///< A transfer began where the bytes before it could have been latched.
        bool is_short;
    } frame;
} ftrace_spi;

/// Reads spi0.1, or 0.1.
bool ftrace_device_named(scan_span name, ftrace_device *device);

static inline bool ftrace_is_device(ftrace_device one, ftrace_device other) {
    return one.bus == other.bus && one.select == other.select;
}

void ftrace_spi_event(ftrace_spi *self, capture_input *input, ftrace_event *event,
                      ftrace_device device);

void ftrace_spi_end(ftrace_spi *self, capture_input *input);

#endif
