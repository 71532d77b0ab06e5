#include <i2cmap/describe.h>

#include <i2cmap/internal/leds_text.h>
#include <lumicore/values.h>

/// How many of the event's bytes, from `index` on, go to consecutive known addresses.
static size_t stretch(const i2cmap_event *event, size_t index, uint16_t *first) {
    if (index >= event->size || !i2cmap_event_address(event, index, first)) {
        return 0;
    }
    const i2cmap_chip *chip = event->chip;
    const unsigned reg = *first & 0xFFU;
    unsigned end = reg < chip->first_global ? chip->first_global : I2CMAP_PAST_END;
    if (i2cmap_is_global(chip, (uint8_t)reg)) {
        end = (unsigned)chip->first_global + chip->global_count;
        end = end < I2CMAP_PAST_END ? end : I2CMAP_PAST_END;
    }
    const size_t room = chip->fixed_pointer ? 1 : end - reg;
    return event->size - index < room ? event->size - index : room;
}

static void add_register(lumi_text *text, const i2cmap_event *event, const lumi_chip_info *info,
                         size_t index) {
    uint16_t address = 0;
    if (i2cmap_event_address(event, index, &address) && lumi_register_at(info, address) != NULL) {
        lumi_text_add_register(text, info, address);
    } else {
        lumi_text_add_hex(text, (uint32_t)((size_t)event->reg + index), 2);
    }
}

static void add_place(lumi_text *text, const i2cmap_event *event, const lumi_chip_info *info) {
    if (event->reg == I2CMAP_PAST_END) {
        lumi_text_add(text, "  past the last register");
        return;
    }
    if (event->reg == I2CMAP_UNKNOWN) {
        const bool missed = event->status == LUMI_OK && event->size != 0 && !event->continued;
        lumi_text_add(text, missed ? "  register unknown" : "");
        return;
    }
    if (event->chip != NULL && !i2cmap_is_global(event->chip, (uint8_t)event->reg)) {
        lumi_text_add(text, "  page ");
        if (event->page == I2CMAP_UNKNOWN) {
            lumi_text_add(text, "unknown");
        } else {
            lumi_text_add_number(text, event->page);
        }
    }
    lumi_text_add(text, "  ");
    add_register(text, event, info, 0);
    uint16_t last = 0;
    const bool advances = event->chip != NULL && !event->chip->fixed_pointer;
    if (info != NULL && advances && event->status == LUMI_OK && event->size > 1 &&
        i2cmap_event_address(event, event->size - 1, &last)) {
        lumi_text_add(text, "..");
        add_register(text, event, info, event->size - 1);
    }
}

static const char *remark(const i2cmap_event *event, const lumi_chip_info *info) {
    if (event->status == LUMI_ERROR_HEADER) {
        return "bytes without an address";
    }
    if (event->unanswered) {
        return event->read ? "  no answer to a read" : "  no answer";
    }
    if (event->status != LUMI_OK) {
        return "  byte refused";
    }
    if (event->size == 0) {
        return event->read || event->reg == I2CMAP_UNKNOWN ? "  no bytes" : "  sets the pointer";
    }
    // Without a name or a page, nothing says that this device has a lock at all.
    if (event->effect == I2CMAP_EFFECT_LOCKED && (info != NULL || event->page != I2CMAP_UNKNOWN)) {
        return "  ignored, the page is locked";
    }
    if (event->effect == I2CMAP_EFFECT_RESET) {
        return "  resets the chip";
    }
    return event->continued ? "  continued" : "";
}

void i2cmap_describe(lumi_text *text, const i2cmap_event *event, const lumi_chip_info *info) {
    const char *label = event->read ? "read      " : "write     ";
    lumi_text_add(text, event->status == LUMI_OK ? label : "error     ");
    if (event->device != I2CMAP_NO_DEVICE) {
        lumi_text_add(text, "device ");
        lumi_text_add_hex(text, event->device, 2);
    }
    add_place(text, event, info);
    lumi_text_add(text, remark(event, info));
    if (event->size != 0) {
        lumi_text_add(text, ": ");
        lumi_text_add_bytes(text, event->data, event->size, ' ');
    }
}

void i2cmap_describe_values(lumi_text *text, const i2cmap_event *event,
                            const lumi_chip_info *info) {
    if (event->status != LUMI_OK) {
        return;
    }
    uint16_t first = 0;
    size_t size = 0;
    for (size_t at = 0; (size = stretch(event, at, &first)) != 0; at += size) {
        const uint8_t *bytes = &event->data[at];
        lumi_text_add_values(text, info, first, bytes, size);
        if (event->chip->matrix_ != NULL) {
            i2cmap_add_leds(text, event->chip, info, first, bytes, size);
        }
    }
}
