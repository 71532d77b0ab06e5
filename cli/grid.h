/// The currents of an LED matrix as its LEDs lie.
#ifndef CLI_GRID_H
#define CLI_GRID_H

#include <lumisniff/decoder.h>

/// For a chip with rows. Columns that do not fit into `width` characters go into further blocks.
void cli_print_grid(const lumisniff_decoder *decoder, uint16_t device, const lumi_chip_info *chip,
                    size_t width);

#endif
