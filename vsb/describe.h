/// A chain's events as text. Firmware that does not call this links none of it.
#ifndef VSB_DESCRIBE_H
#define VSB_DESCRIBE_H

#include <vsb/event.h>

LUMI_BEGIN_API

/// A stable name: "write", "read", "response", "update", "clear", "reset" or "none".
const char *vsb_type_name(vsb_type type);

/// One line, without its end, about an event of the sniffer. `chip` names registers; may be NULL.
void vsb_describe(lumi_text *text, const vsb_event *event, const lumi_chip_info *chip);

/// The fields that an event carries, each line ended by '\n'. PWM and scaling come six to a line,
/// from column 0. Nothing if `chip` is NULL.
void vsb_describe_values(lumi_text *text, const vsb_event *event, const lumi_chip_info *chip);

LUMI_END_API

#endif
