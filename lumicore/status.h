/// The outcome of a call, or the cause of an error on the wire.
#ifndef LUMICORE_STATUS_H
#define LUMICORE_STATUS_H

#include <lumicore/api.h>

LUMI_BEGIN_API

/// A call that returns an error has changed nothing, unless its contract says otherwise.
typedef enum lumi_status {
    LUMI_OK = 0,
    /// Not an error: more input, or more time, is needed.
    LUMI_PENDING = 1,

    // The request is wrong.
    LUMI_ERROR_ARGUMENT = 2,        ///< A value that the parameter does not take.
    LUMI_ERROR_BUFFER = 3,          ///< The caller's memory is too small.
    LUMI_ERROR_LENGTH = 4,          ///< A length that the protocol does not have.
    LUMI_ERROR_DEVICE = 5,          ///< A device address that cannot exist.
    LUMI_ERROR_FIELD = 6,           ///< Not a register or field that this chip lets be set so.
    LUMI_ERROR_UNSUPPORTED = 7,     ///< This chip or bus lacks the feature.
    LUMI_ERROR_BUSY = 8,            ///< An earlier operation has not ended.
    LUMI_ERROR_PROTECTED = 9,       ///< It would reach one-time memory.
    LUMI_ERROR_BROADCAST_READ = 10, ///< A broadcast cannot be read or answered.
    LUMI_ERROR_BROADCAST_ID = 11,   ///< A broadcast to another ID than the broadcast ID.

    // The traffic is wrong.
    LUMI_ERROR_HEADER = 12,         ///< No frame or command begins with this byte.
    LUMI_ERROR_PARITY = 13,         ///< The ID's parity bits are wrong.
    LUMI_ERROR_CRC = 14,            ///< The CRC is wrong.
    LUMI_ERROR_CRC_UNREVERSED = 15, ///< A response's CRC lacks the bit reversal.
    LUMI_ERROR_CRC_REVERSED = 16,   ///< A command's CRC has a response's bit reversal.
    LUMI_ERROR_CUT_SHORT = 17,      ///< The frame or transfer ends early.
    LUMI_ERROR_STRAY_ACK = 18,      ///< An acknowledge that follows no command.
    LUMI_ERROR_SYNC = 19,           ///< A break without its sync byte.
    LUMI_ERROR_AMBIGUOUS = 20,      ///< The traffic has more than one reading.

    // The operation failed.
    LUMI_ERROR_TIMEOUT = 21,   ///< No answer came in time.
    LUMI_ERROR_COLLISION = 22, ///< The line did not carry what was sent.
    LUMI_ERROR_NACK = 23,      ///< An address or byte was refused.
    LUMI_ERROR_BUS = 24,       ///< The caller's driver could not make the transfer.
    LUMI_ERROR_VERIFY = 25,    ///< What was read back is not what was written.

    // The settings are wrong together.
    LUMI_ERROR_FORBIDDEN = 26 ///< The datasheet does not allow them.
} lumi_status;

/// A stable name such as "crc" or "cut-short". Never NULL.
const char *lumi_status_name(lumi_status status);

/// A phrase for people, such as "no answer came in time". Never NULL.
const char *lumi_status_message(lumi_status status);

LUMI_END_API

#endif
