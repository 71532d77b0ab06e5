#ifndef LUMIBUS_INTERNAL_LINK_H
#define LUMIBUS_INTERNAL_LINK_H

#include <lumibus/link.h>

/// The bits of `how` that say what to expect.
#define LINK_EXPECT 3U

/// lumibus_link_start() without its checks: the link is idle and the command legal.
void lumibus_link_begin(lumibus_link *self, const lumibus_frame *command, unsigned how);

/// The data of the write that was started last, as it went out.
static inline const uint8_t *link_sent_data(const lumibus_link *self) {
    return &self->command_[3];
}

#endif
