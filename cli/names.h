/// Registers and fields as they are named on the command line. Each call fails on a bad word, and
/// suggests the nearest name.
#ifndef CLI_NAMES_H
#define CLI_NAMES_H

#include <lumicore/info.h>

/// Consecutive register bytes.
typedef struct cli_range {
    uint16_t address;
    uint16_t size;
} cli_range;

/// A register by name, the registers that hold a field, or one byte by an address such as 0x26.
/// `chip` may be NULL: then only an address will do.
cli_range cli_registers(const lumi_chip_info *chip, const char *word);

/// A chip's registers after some assignments. Large: make it static.
typedef struct cli_image {
    uint8_t bytes[UINT16_MAX + 1]; ///< Bits that were not assigned have their reset value.
    bool assigned[UINT16_MAX + 1]; ///< All bytes of each register that was.
} cli_image;

/// Applies words like SYSCFG=0x18, ACKEN=1, PWM1=0x1FF or 0x4A=0x18, in order, to a chip fresh from
/// reset. Each register must allow `access` (LUMI_WRITE, or LUMI_READ).
void cli_assign(cli_image *image, const lumi_chip_info *chip, unsigned access, char **words,
                size_t count);

/// The same, on top of what `image` holds.
void cli_assign_more(cli_image *image, const lumi_chip_info *chip, unsigned access, char **words,
                     size_t count);

/// The first run of assigned bytes at or after `from`, of at most `longest`. Its size is 0 if none.
cli_range cli_next_assigned(const cli_image *image, size_t from, size_t longest);

#endif
