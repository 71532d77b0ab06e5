/// Listens to a LumiBus: a short log of its commands, and what the checker finds.
#ifndef TEST_SUPPORT_LUMIBUS_TRANSCRIPT_H
#define TEST_SUPPORT_LUMIBUS_TRANSCRIPT_H

#include <lumibus/checker.h>
#include <lumibus/link.h>
#include <lumibus/node.h>
#include <lumibus/sniffer.h>

typedef struct bus_transcript {
    char log[4096]; ///< The first commands, like "w3:26+3 r3:4A+1 u3 U R3 W:26+3 reset".
    size_t findings[LUMIBUS_FINDING_KINDS_];
    lumibus_sniffer sniffer;
    lumibus_checker checker;
} bus_transcript;

void transcript_init(bus_transcript *self, const lumibus_node *nodes, size_t count, bool watchdogs);

/// Empties the log and the findings.
void transcript_forget(bus_transcript *self);

void transcript_command(bus_transcript *self, lumi_us now, const lumibus_transfer *transfer);
void transcript_answer(bus_transcript *self, lumi_us now, const uint8_t *bytes, size_t size);

/// Ends the checker's stream, and returns the number of all findings.
size_t transcript_end(bus_transcript *self, lumi_us now);

#endif
