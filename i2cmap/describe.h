/// The sniffer's events as text. Firmware that does not call this links none of it.
#ifndef I2CMAP_DESCRIBE_H
#define I2CMAP_DESCRIBE_H

#include <i2cmap/event.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

/// One line, without its end. `info` names the registers of the event's chip; it may be NULL.
void i2cmap_describe(lumi_text *text, const i2cmap_event *event, const lumi_chip_info *info);

/// The event's fields and LEDs, each line ended by '\n'. Nothing if its registers are unknown.
/// An LED whose four cells differ shows them all, with '-' for one that the event leaves out:
///
///     SW1.CS1=51 SW1.CS2=128/128/128/0 SW1.CS3=255/255/-/-
void i2cmap_describe_values(lumi_text *text, const i2cmap_event *event, const lumi_chip_info *info);

LUMI_END_API

#endif
