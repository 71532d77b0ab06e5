/// The microcontroller build of the wire rules and the sniffer, under other names.
#undef LUMI_FAST
#define LUMI_FAST 0
#define lumibus_wire_header small_wire_header
#define lumibus_frame_size small_frame_size
#define lumibus_id small_id
#define lumibus_crc small_crc
#define lumibus_crc_reversed small_crc_reversed
#define lumibus_sniffer_init small_sniffer_init
#define lumibus_sniffer_feed small_sniffer_feed
#define lumibus_sniffer_break small_sniffer_break
#define lumibus_sniffer_quiet small_sniffer_quiet
#define lumibus_sniffer_end small_sniffer_end

#include <lumibus/sniffer.c> // NOLINT(bugprone-suspicious-include)
#include <lumibus/wire.c>    // NOLINT(bugprone-suspicious-include)

#include <test/support/lumibus_builds.h>

const lumibus_build small_build = {
    small_frame_size,    small_id,         small_crc, small_sniffer_feed, small_sniffer_break,
    small_sniffer_quiet, small_sniffer_end};
