#include <cli/i2c_device.h>

#include <cli/message.h>
#include <i2cmap/chip.h>
#include <lumisniff/internal/catalog.h>

/// "0x50 to 0x5F" or "0x50, 0x55, 0x5A and 0x5F".
static const char *list_devices(const i2cmap_chip *chip) {
    static char chars[16 * sizeof " and 0x50"];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    const bool gapless = (chip->devices & (chip->devices + 1U)) == 0;
    for (unsigned left = chip->devices, device = chip->first_device; left != 0;
         left >>= 1, device++) {
        if (text.length == 0 || left == 1 || (!gapless && left % 2 != 0)) {
            const char *last = gapless ? " to " : " and ";
            lumi_text_add(&text, text.length == 0 ? "" : left == 1 ? last : ", ");
            lumi_text_add_hex(&text, device, 2);
        }
    }
    return chars;
}

void cli_require_i2c_device(const char *option, const lumisniff_chip *named, unsigned device) {
    const i2cmap_chip *chip =
        lumisniff_i2cmap_chip(named != NULL ? named : lumisniff_i2cmap_guess());
    if (!i2cmap_chip_has_device(chip, device)) {
        cli_fail("%s: %s cannot be at 0x%02X; give the 7-bit address, one of %s%s", option,
                 named != NULL ? named->info->name : "these chips", device, list_devices(chip),
                 named != NULL ? "" : ", or --chip NAME");
    }
}
