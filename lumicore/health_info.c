#include <lumicore/health.h>

const char *lumi_health_name(lumi_health_state state) {
    static const char *const names[] = {
        [LUMI_HEALTH_UNKNOWN] = "unknown", [LUMI_HEALTH_SOUND] = "sound",
        [LUMI_HEALTH_FAULTY] = "faulty",   [LUMI_HEALTH_RECOVERING] = "recovering",
        [LUMI_HEALTH_SILENT] = "silent",
    };
    return names[(size_t)state < LUMI_COUNT(names) ? state : LUMI_HEALTH_UNKNOWN];
}
