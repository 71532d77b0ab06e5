/// The LumiBus codec: frames to bytes and back. Stateless; every call is bounded by one frame.
///
///     write      header  ID  register  data...  CRC CRC
///     read       header  ID  register           CRC CRC
///     response   header  ID            data...  CRC CRC    each CRC byte bit-reversed
///     update     header  ID                     CRC CRC    likewise Registers Reset
///     ACK        7F, or 7E while FAULTB is low
///     bus reset  a break, then 55
#ifndef LUMIBUS_FRAME_H
#define LUMIBUS_FRAME_H

#include <lumicore/status.h>

LUMI_BEGIN_API

#define LUMIBUS_DEVICE_COUNT 64U
/// The device of every broadcast. It is an ordinary device too: only the header tells which.
#define LUMIBUS_BROADCAST_DEVICE 63U
#define LUMIBUS_NO_DEVICE 0xFFU
#define LUMIBUS_MAX_LENGTH 32U
#define LUMIBUS_MAX_FRAME 37U
#define LUMIBUS_SYNC 0x55U

typedef enum lumibus_type {
    LUMIBUS_NONE = 0,
    LUMIBUS_BUS_RESET = 1,
    LUMIBUS_WRITE = 2,
    LUMIBUS_READ = 3,
    LUMIBUS_RESPONSE = 4,
    LUMIBUS_ACK = 5,
    LUMIBUS_UPDATE = 6,
    LUMIBUS_RESET = 7 ///< Registers Reset.
} lumibus_type;

/// Members that a type does not have are ignored by the encoder and zeroed by the decoder.
typedef struct lumibus_frame {
    uint8_t type;        ///< A lumibus_type.
    uint8_t length;      ///< Registers written, asked for or returned: 1 to 16, or 32.
    bool broadcast;      ///< For a write, update or reset.
    bool fault;          ///< For an ACK: FAULTB is low. Only the IS32LT3132 says so.
    uint8_t device;      ///< 0 to 63. Decoded as LUMIBUS_NO_DEVICE for an ACK or a bus reset.
    uint8_t reg;         ///< The first register of a write or read.
    const uint8_t *data; ///< `length` bytes of a write or response. Not owned.
} lumibus_frame;

/// Writes `frame` to `bytes` and its size to `*size`; LUMIBUS_MAX_FRAME bytes always suffice.
/// `frame->data` may already be at its place in `bytes`, but nowhere else in them. A bus reset
/// gives 00 55, where 00 stands for the break. On an error nothing is written:
///
///     LUMI_ERROR_LENGTH          not 1 to 16, or 32
///     LUMI_ERROR_DEVICE          above 63
///     LUMI_ERROR_BROADCAST_READ  a broadcast read or response
///     LUMI_ERROR_BROADCAST_ID    a broadcast whose device is not LUMIBUS_BROADCAST_DEVICE
///     LUMI_ERROR_BUFFER          `capacity` is too small
///     LUMI_ERROR_ARGUMENT        no such type, or no data where it is due
LUMI_MUST_USE lumi_status lumibus_encode(const lumibus_frame *frame, uint8_t *bytes,
                                         size_t capacity, size_t *size);

/// Reads the frame at the start of `bytes` into `*frame`, whose data then points into `bytes`.
/// It takes lumibus_frame_size(bytes[0]) of them, except that 00 55 with nothing behind it is a
/// bus reset. On an error nothing is written. The first that applies is returned:
///
///     LUMI_ERROR_HEADER, LUMI_ERROR_LENGTH, LUMI_ERROR_BROADCAST_READ    from the header
///     LUMI_ERROR_CUT_SHORT
///     LUMI_ERROR_CRC, LUMI_ERROR_CRC_UNREVERSED, LUMI_ERROR_CRC_REVERSED
///     LUMI_ERROR_PARITY, LUMI_ERROR_BROADCAST_ID                         from the ID
LUMI_MUST_USE lumi_status lumibus_decode(const uint8_t *bytes, size_t size, lumibus_frame *frame);

/// The size on the wire of the frame that begins with `header`; 0 if none does.
size_t lumibus_frame_size(uint8_t header);

/// Whether a frame can carry `length` registers.
static inline bool lumibus_is_length(size_t length) {
    return (length >= 1 && length <= 16) || length == LUMIBUS_MAX_LENGTH;
}

/// The ID byte of a device: its low six bits under two parity bits.
uint8_t lumibus_id(uint8_t device);

/// The device that the resistors from ADDR0, ADDR1 and ADDR2 to ground select. Each must be within
/// 5% of 10, 30, 51 or 75 kΩ; otherwise the result is LUMIBUS_NO_DEVICE.
uint8_t lumibus_strapped_device(uint32_t addr0_ohms, uint32_t addr1_ohms, uint32_t addr2_ohms);

/// CRC-16/ARC, as a command carries it: low byte first.
uint16_t lumibus_crc(const uint8_t *bytes, size_t size);

/// The same CRC as a response carries it: the bits of each byte reversed, the bytes in place.
uint16_t lumibus_crc_reversed(uint16_t crc);

LUMI_END_API

#endif
