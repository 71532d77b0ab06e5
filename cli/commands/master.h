/// The host role on a serial port, made blocking, for `send`. Each call exits if it fails:
/// with CLI_TRAFFIC_ERRORS for the bus, and with CLI_FAILED for the port.
#ifndef CLI_COMMANDS_MASTER_H
#define CLI_COMMANDS_MASTER_H

#include <capture/system/port.h>
#include <cli/command.h>
#include <lumibus/host.h>

typedef struct cli_master {
    const cli_options *options;
    capture_port *port;
    lumibus_host host;
    lumibus_node node;
    lumisniff_decoder *decoder;
} cli_master;

/// Opens --port. With a `chip`, the host has a node for --device.
void cli_master_open(cli_master *self, const cli_options *options, const lumibus_chip *chip);

/// Runs the host's operation that returned `started` to its end.
void cli_master_finish(cli_master *self, lumi_status started);

/// Runs one command. A read's registers are then at lumibus_link_data(&self->host.link).
void cli_master_run(cli_master *self, const lumibus_frame *command);

/// Prints the command that was run last, and its answer.
void cli_master_print(cli_master *self, const lumibus_frame *command);

#endif
