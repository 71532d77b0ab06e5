#include <lumicore/mishap.h>

static const char *const names[LUMI_MISHAP_KINDS_] = {
    [LUMI_MISHAP_NONE] = "none",
    [LUMI_MISHAP_NOT_SENT] = "not-sent",
    [LUMI_MISHAP_FALSE_ALARM] = "false-alarm",
    [LUMI_MISHAP_FRAME_LOST] = "frame-lost",
    [LUMI_MISHAP_FRAME_DAMAGED] = "frame-damaged",
    [LUMI_MISHAP_FRAME_CUT] = "frame-cut",
    [LUMI_MISHAP_FRAME_LATE] = "frame-late",
    [LUMI_MISHAP_FRAME_REPEATED] = "frame-repeated",
    [LUMI_MISHAP_ANSWER_LOST] = "answer-lost",
    [LUMI_MISHAP_ANSWER_DAMAGED] = "answer-damaged",
    [LUMI_MISHAP_ANSWER_CUT] = "answer-cut",
    [LUMI_MISHAP_ANSWER_LATE] = "answer-late",
    [LUMI_MISHAP_ANSWER_REPEATED] = "answer-repeated",
    [LUMI_MISHAP_RESTART] = "restart",
    [LUMI_MISHAP_POWER_CYCLE] = "power-cycle",
    [LUMI_MISHAP_UNPLUGGED] = "unplugged",
    [LUMI_MISHAP_STUCK_LOW] = "stuck-low",
    [LUMI_MISHAP_STUCK_HIGH] = "stuck-high",
    [LUMI_MISHAP_WRONG_LENGTH] = "wrong-length",
};

const char *lumi_mishap_name(lumi_mishap_kind kind) {
    return (size_t)kind < LUMI_COUNT(names) ? names[kind] : "unknown";
}
