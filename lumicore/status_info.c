#include <lumicore/status.h>

typedef struct status_info {
    const char *name;
    const char *message;
} status_info;

static const status_info statuses[] = {
    [LUMI_OK] = {"ok", "done"},
    [LUMI_PENDING] = {"pending", "not finished yet"},
    [LUMI_ERROR_ARGUMENT] = {"argument", "a value is out of range"},
    [LUMI_ERROR_BUFFER] = {"buffer", "the buffer is too small"},
    [LUMI_ERROR_LENGTH] = {"bad-length", "the protocol has no such length"},
    [LUMI_ERROR_DEVICE] = {"device", "no device can have this address"},
    [LUMI_ERROR_FIELD] = {"field", "this chip has no such setting"},
    [LUMI_ERROR_UNSUPPORTED] = {"unsupported", "this chip or bus lacks the feature"},
    [LUMI_ERROR_BUSY] = {"busy", "an earlier operation has not ended"},
    [LUMI_ERROR_PROTECTED] = {"protected", "it would reach one-time memory"},
    [LUMI_ERROR_BROADCAST_READ] = {"broadcast-read", "a broadcast cannot be read or answered"},
    [LUMI_ERROR_BROADCAST_ID] = {"broadcast-id", "a broadcast must carry the ID 0xBF"},
    [LUMI_ERROR_HEADER] = {"header", "no frame or command begins with this byte"},
    [LUMI_ERROR_PARITY] = {"parity", "the ID's parity bits are wrong"},
    [LUMI_ERROR_CRC] = {"crc", "the CRC is wrong"},
    [LUMI_ERROR_CRC_UNREVERSED] = {"crc-unreversed",
                                   "the response's CRC would be right without the bit reversal"},
    [LUMI_ERROR_CRC_REVERSED] = {"crc-reversed",
                                 "the command's CRC is bit-reversed, as only a response's is"},
    [LUMI_ERROR_CUT_SHORT] = {"cut-short", "it is cut short"},
    [LUMI_ERROR_STRAY_ACK] = {"stray-ack", "no command awaits an acknowledge"},
    [LUMI_ERROR_SYNC] = {"sync", "the break is not followed by the sync byte 0x55"},
    [LUMI_ERROR_AMBIGUOUS] = {"ambiguous", "the traffic has more than one reading"},
    [LUMI_ERROR_TIMEOUT] = {"timeout", "no answer came in time"},
    [LUMI_ERROR_COLLISION] = {"collision", "the line did not carry what was sent"},
    [LUMI_ERROR_NACK] = {"nack", "an address or byte was refused"},
    [LUMI_ERROR_BUS] = {"bus", "the transfer could not be made"},
    [LUMI_ERROR_VERIFY] = {"verify", "what was read back is not what was written"},
    [LUMI_ERROR_FORBIDDEN] = {"forbidden", "the datasheet forbids these settings"},
};

static const status_info *info_of(lumi_status status) {
    static const status_info unknown = {"unknown", "unknown status"};
    return (size_t)status < LUMI_COUNT(statuses) ? &statuses[status] : &unknown;
}

const char *lumi_status_name(lumi_status status) {
    return info_of(status)->name;
}

const char *lumi_status_message(lumi_status status) {
    return info_of(status)->message;
}
