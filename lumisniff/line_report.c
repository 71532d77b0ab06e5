/// The findings that the line decoders add to their symbols.
#include <lumisniff/internal/line.h>

void lumisniff_report(lumisniff_line *line, lumisniff_line_finding kind, lumisniff_ns time,
                      lumisniff_ns end, int64_t value, uint32_t wanted) {
    const bool is_doubt = kind >= LUMISNIFF_DOUBT_GUESSED_BAUD && kind <= LUMISNIFF_DOUBT_SWAPPED;
    const bool is_lasting =
        is_doubt || kind == LUMISNIFF_BAUD_RANGE || kind == LUMISNIFF_CLOCK_FAST;
    if (line->reported[kind] == (is_lasting ? 1 : LUMISNIFF_LINE_REPEATS)) {
        return;
    }
    line->reported[kind]++;
    lumi_finding *finding = &line->findings[line->queued % LUMISNIFF_QUEUE_SIZE];
    *finding = (lumi_finding){.kind = (uint8_t)kind,
                              .level = is_doubt ? LUMI_LEVEL_WARNING : LUMI_LEVEL_ERROR,
                              .device = LUMI_NO_DEVICE,
                              .value = value > UINT32_MAX ? UINT32_MAX : (uint32_t)value,
                              .wanted = wanted};
    lumisniff_symbol *symbol = lumisniff_emit(line, LUMISNIFF_LINE_FINDING, time, end);
    symbol->finding = finding;
    symbol->finding_info = &lumisniff_line_findings[kind];
    symbol->is_doubt = is_doubt;
}

void lumisniff_doubt(lumisniff_line *line, lumisniff_line_finding kind, lumisniff_ns time,
                     uint32_t value) {
    lumisniff_report(line, kind, time, time, value, 0);
}

void lumisniff_report_clock(lumisniff_line *line, lumisniff_ns time, lumisniff_ns span) {
    line->shortest_byte = 0;
    lumisniff_report(line, LUMISNIFF_CLOCK_FAST, time, time + (span > 0 ? span : 0),
                     INT64_C(7000000) / (span > 0 ? span : 1), line->config.max_clock_hz / 1000);
}
