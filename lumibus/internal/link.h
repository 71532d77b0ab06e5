#ifndef LUMIBUS_INTERNAL_LINK_H
#define LUMIBUS_INTERNAL_LINK_H

#include <lumibus/link.h>

/// The bits of `how` that say what to expect.
#define LINK_EXPECT 3U

/// lumibus_link_start() without its checks: the link is idle and the command legal.
void lumibus_link_begin(lumibus_link *self, const lumibus_frame *command, unsigned how);

/// Whether the last command cannot succeed without an answer.
bool lumibus_link_awaited_answer(const lumibus_link *self);

/// The first register of the write that was started last.
static inline uint8_t link_sent_register(const lumibus_link *self) {
    return self->command_[2];
}

#endif
