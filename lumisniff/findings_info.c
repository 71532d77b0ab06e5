// The kinds of findings of all layers, as one list.
#include <lumisniff/decoder.h>

#include <i2cmap/checker.h>
#include <lumibus/checker.h>
#include <lumisniff/internal/census.h>
#include <lumisniff/internal/line.h>
#include <vsb/checker.h>

static const lumi_finding_info *of_lumibus(unsigned kind) {
    return lumibus_finding_info((lumibus_finding_kind)kind);
}

static const lumi_finding_info *of_i2cmap(unsigned kind) {
    return i2cmap_finding_info((i2cmap_finding_kind)kind);
}

static const lumi_finding_info *of_a_line(unsigned kind) {
    return kind < LUMISNIFF_LINE_FINDING_COUNT ? &lumisniff_line_findings[kind] : NULL;
}

const lumi_finding_info *lumisniff_finding_at(size_t index) {
    static const lumi_finding_info *(*const tables[])(unsigned kind) = {
        of_lumibus, vsb_finding_info, of_i2cmap, of_a_line, lumisniff_census_finding_info};
    for (size_t i = 0; i < LUMI_COUNT(tables); i++) {
        for (unsigned kind = 0; tables[i](kind) != NULL; kind++) {
            if (index-- == 0) {
                return tables[i](kind);
            }
        }
    }
    return NULL;
}
