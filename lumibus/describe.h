/// LumiBus events as text. Firmware that does not call this links none of it.
#ifndef LUMIBUS_DESCRIBE_H
#define LUMIBUS_DESCRIBE_H

#include <lumibus/event.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

/// A stable name: "bus_reset", "write", "read", "response", "ack", "update", "reset" or "none".
const char *lumibus_type_name(lumibus_type type);

/// One line, without its end, about an event of the sniffer. `chip` names registers; may be NULL.
void lumibus_describe(lumi_text *text, const lumibus_event *event, const lumi_chip_info *chip);

LUMI_END_API

#endif
