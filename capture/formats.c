#include <capture/internal/format.h>

/// The first that claims a file has it.
static const capture_format *const formats[] = {
    &capture_dsview_format,      //
    &capture_sr_format,          //
    &capture_logic2_format,      //
    &capture_raw_format,         //
    &capture_vcd_format,         //
    &capture_ftrace_format,      //
    &capture_scope_format,       //
    &capture_annotations_format, //
    &capture_csv_format,         //
    &capture_log_format,         //
    &capture_hex_format,         //
};

const capture_format *capture_format_at(size_t index) {
    return index < LUMI_COUNT(formats) ? formats[index] : NULL;
}

const char *capture_format_name(const capture_format *format) {
    return format->name;
}

const char *capture_format_summary(const capture_format *format) {
    return format->summary;
}
