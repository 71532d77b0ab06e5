#include <vsb/internal/sniffer.h>

#include <lumicore/internal/bound.h>
#include <lumicore/internal/compiler.h>
#include <vsb/internal/chip.h>

static size_t index_of(const vsb_sniffer *self, uint16_t device) {
    return lumi_at_most(device - 1U, self->config_.longest - 1U);
}

static const vsb_chip *chip_at(const vsb_sniffer *self, uint16_t device) {
    const vsb_sniffer_config *config = &self->config_;
    return config->chips != NULL ? config->chips[index_of(self, device)] : config->chip;
}

/// Where the next chip's bytes begin, if no chip has more than `size`.
static size_t next_offset(const vsb_sniffer *self, size_t size) {
    return lumi_at_most(self->offset_, (self->config_.longest - 1U) * size);
}

vsb_walk vsb_walk_frames(const vsb_sniffer *self, unsigned slot) {
    const vsb_held *held = &self->held_[slot];
    const uint8_t *bytes = vsb_sent_bytes(self, slot);
    vsb_walk walk = {0};
    size_t first_size = 0;
    while (walk.size < held->size && walk.size < vsb_sent_capacity(self)) {
        const size_t size = vsb_frame_size(bytes[walk.size]);
        if (size == 0) {
            break;
        }
        first_size = walk.frames == 0 ? size : first_size;
        walk.mixed |= (bytes[walk.size] ^ bytes[0]) > 1;
        walk.uneven |= size != first_size;
        walk.size += size;
        walk.frames++;
    }
    walk.complete =
        walk.size == held->size && held->odd_clocks == 0 && walk.frames <= self->config_.longest;
    return walk;
}

/// Whether the host only made clocks, with DI at rest.
static bool is_filler(const vsb_sniffer *self, size_t size) {
    const uint8_t *bytes = vsb_sent_bytes(self, self->first_);
    const size_t rest = lumi_at_most(size - 1, vsb_sent_capacity(self) - 1);
    return (bytes[0] == 0x00 || bytes[0] == 0xFF) && memcmp(bytes, &bytes[1], rest) == 0;
}

/// Whether the first held transfer is the answer to a read, for a chain of `length`.
static bool is_answer(const vsb_sniffer *self, uint32_t length) {
    const vsb_held *held = &self->held_[self->first_];
    if (held->odd_clocks != 0 || held->size != length * VSB_WORD_SIZE) {
        return false;
    }
    if (self->expect_ == VSB_EXPECT_ANYTHING) {
        return self->on_di_ || is_filler(self, (size_t)held->size);
    }
    return self->expect_ != VSB_EXPECT_COMMANDS;
}

/// Says what is wrong with a transfer of whole bytes that should have been commands.
static void blame_commands(const vsb_sniffer *self, const vsb_walk *walk, vsb_event *event) {
    const size_t length = self->config_.length;
    const size_t frame_size = vsb_frame_size(event->command);
    // Clocks for an answer that follow its read without a latch are no unknown command.
    const bool runs_on =
        event->type == VSB_READ && event->size == walk->frames * (1 + VSB_WORD_SIZE);
    const bool stuck = walk->size < event->size && !walk->uneven && !runs_on;
    if (length == 0 && (walk->complete || is_answer(self, (uint32_t)event->size / VSB_WORD_SIZE))) {
        event->status = LUMI_ERROR_AMBIGUOUS;
    } else if (frame_size == 0 || (stuck && (length != 0 ? event->size == length * frame_size
                                                         : event->size % frame_size == 0))) {
        event->status = LUMI_ERROR_HEADER;
        event->type = VSB_NONE;
        event->command = event->data[lumi_at_most(walk->size, vsb_sent_capacity(self) - 1)];
        event->device = length != 0 ? (uint16_t)(length - walk->frames) : LUMI_NO_DEVICE;
    }
}

/// Makes the one event of a transfer that cannot be split.
static void blame(vsb_sniffer *self, const vsb_walk *walk, vsb_event *event) {
    const vsb_held *held = &self->held_[self->first_];
    const bool kept_whole = held->size <= vsb_sent_capacity(self);
    event->status = held->latched ? LUMI_ERROR_LENGTH : LUMI_ERROR_CUT_SHORT;
    event->data = vsb_sent_bytes(self, self->first_);
    event->size = kept_whole ? (size_t)held->size : vsb_sent_capacity(self);
    size_t frame_size = VSB_WORD_SIZE;
    if (self->paired_ || (self->expect_ == VSB_EXPECT_UNPAIRED && walk->frames == 0)) {
        event->type = VSB_RESPONSE;
    } else {
        event->command = held->size != 0 ? event->data[0] : 0;
        event->type = (uint8_t)vsb_command_type(NULL, event->command);
        frame_size = vsb_frame_size(event->command);
        if (held->latched && kept_whole && held->odd_clocks == 0) {
            blame_commands(self, walk, event);
        }
    }
    if (event->status == LUMI_ERROR_LENGTH) {
        event->clocks_wanted = (uint32_t)self->config_.length * (uint32_t)frame_size * 8;
    }
    const bool was_read = walk->frames != 0 && vsb_command_type(NULL, event->data[0]) == VSB_READ;
    self->expect_ = was_read ? VSB_EXPECT_UNPAIRED : VSB_EXPECT_COMMANDS;
}

/// Decides what the first held transfer is. True if that is an error, and `event` is all of it.
static bool judge(vsb_sniffer *self, vsb_event *event) {
    const vsb_held *held = &self->held_[self->first_];
    const uint16_t length = self->config_.length;
    const vsb_walk walk = vsb_walk_frames(self, self->first_);
    self->offset_ = 0;
    self->paired_ = self->expect_ == VSB_EXPECT_ANSWER;
    self->answering_ = held->latched && is_answer(self, length);
    if (self->answering_ || (held->latched && walk.complete && walk.frames == length)) {
        event->mixed = !self->answering_ && walk.mixed;
        event->abandons_read = !self->answering_ && self->paired_;
        self->expect_ = VSB_EXPECT_COMMANDS;
        self->left_ = length;
        return false;
    }
    const size_t most = length != 0 ? VSB_TRANSFER_SIZE(length) : vsb_sent_capacity(self);
    if (held->maybe_cut && held->size <= most) {
        self->errors.skipped++;
        self->expect_ = held->size <= length ? VSB_EXPECT_UNPAIRED : VSB_EXPECT_ANYTHING;
        return false;
    }
    blame(self, &walk, event);
    return true;
}

/// Keeps track of the line on which chip 1 answers. A chip that is shut down ignores a reset.
static void follow_first_chip(vsb_sniffer *self, const vsb_event *event, const uint8_t *data) {
    const vsb_chip *chip = event->chip;
    if (event->type == VSB_RESET && !self->shut_down_) {
        self->on_di_ = false;
    } else if (event->type == VSB_WRITE && vsb_command_address(event->command) == VSB_FC0) {
        self->shut_down_ = lumi_field_get(chip->shutdown, data, VSB_FC0) != 0;
    } else if (event->type == VSB_WRITE && vsb_command_address(event->command) == VSB_FC1) {
        self->on_di_ =
            !self->config_.wiring.spi && lumi_field_get(chip->answer_on_do, data, VSB_FC1) == 0;
    }
}

static void split_command(vsb_sniffer *self, vsb_event *event) {
    const uint8_t *frame = &vsb_sent_bytes(self, self->first_)[next_offset(self, VSB_MAX_FRAME)];
    const size_t size = vsb_frame_size(frame[0]);
    self->offset_ += (uint16_t)size;
    event->device = self->left_--;
    event->chip = chip_at(self, event->device);
    event->command = frame[0];
    event->type = (uint8_t)vsb_command_type(event->chip, frame[0]);
    if (event->type == VSB_NONE) {
        event->status = LUMI_ERROR_HEADER;
        event->data = frame;
        event->size = size;
    } else if (event->type == VSB_WRITE) {
        event->data = &frame[1];
        event->size = size - 1;
    }
    self->config_.memory[index_of(self, event->device)] = event->type == VSB_READ ? frame[0] : 0;
    if (size == 1 && vsb_command_type(NULL, frame[0]) == VSB_READ) {
        self->expect_ = VSB_EXPECT_ANSWER;
    }
    if (event->device == 1 && event->chip != NULL) {
        follow_first_chip(self, event, &frame[1]);
    }
}

/// False for a chip that was not asked.
static bool split_answer(vsb_sniffer *self, vsb_event *event) {
    const uint16_t length = self->config_.length;
    const bool nearest_first = self->on_di_ && !self->config_.wiring.di_farthest_first;
    event->type = VSB_RESPONSE;
    event->device = nearest_first ? (uint16_t)(length + 1U - self->left_) : self->left_;
    event->chip = chip_at(self, event->device);
    event->command = self->paired_ ? self->config_.memory[index_of(self, event->device)] : 0;
    event->on_di = self->on_di_;
    const uint16_t address = vsb_command_address(event->command);
    event->in_high_half =
        self->config_.results_in_high_half && (address == VSB_OPEN || address == VSB_SHORT);
    if (self->on_di_ || self->held_[self->first_].returned >= length * VSB_WORD_SIZE) {
        const uint8_t *words = self->on_di_ ? vsb_sent_bytes(self, self->first_)
                                            : vsb_returned_bytes(self, self->first_);
        event->data = &words[next_offset(self, VSB_WORD_SIZE)];
        event->size = VSB_WORD_SIZE;
    }
    self->offset_ += VSB_WORD_SIZE;
    self->left_--;
    return !self->paired_ || event->command != 0;
}

static void drop_first(vsb_sniffer *self) {
    self->held_[self->first_] = (vsb_held){0};
    self->first_ = self->first_ + 1U < self->slots_ ? (uint8_t)(self->first_ + 1U) : 0;
    self->transfer_++;
    self->released_ = --self->count_ != 0 && !self->only_oldest_;
    self->guessed_ &= self->count_ != 0;
}

/// True if the length has been revised, and `event` says so. The strays have changed nothing.
static bool revise(vsb_sniffer *self, vsb_event *event) {
    const uint16_t former = self->split_length_;
    self->split_length_ = self->config_.length;
    if (former == 0 || former == self->config_.length) {
        return false;
    }
    self->expect_ = VSB_EXPECT_ANYTHING;
    self->on_di_ = self->config_.answers_on_di && !self->config_.wiring.spi;
    self->shut_down_ = false;
    event->status = LUMI_ERROR_LENGTH;
    event->data = vsb_sent_bytes(self, self->first_);
    event->clocks = 0;
    event->former_length = former;
    self->errors.length++;
    return true;
}

static void count_error(struct vsb_sniffer_errors *errors, lumi_status status) {
    errors->length += status == LUMI_ERROR_LENGTH;
    errors->command += status == LUMI_ERROR_HEADER;
    errors->ambiguous += status == LUMI_ERROR_AMBIGUOUS;
    errors->cut_short += status == LUMI_ERROR_CUT_SHORT;
}

bool vsb_sniffer_take(vsb_sniffer *self, vsb_event *event) {
    bool made = false;
    while (self->released_ && !made) {
        const vsb_held *held = &self->held_[self->first_];
        *event = (vsb_event){.device = LUMI_NO_DEVICE,
                             .length = self->config_.length,
                             .transfer = self->transfer_,
                             .clocks = held->size * 8 + held->odd_clocks,
                             .guessed = self->guessed_};
        if (revise(self, event)) {
            return true;
        }
        made = self->left_ == 0 && judge(self, event);
        if (self->left_ != 0 && self->answering_) {
            made = split_answer(self, event);
        } else if (self->left_ != 0) {
            split_command(self, event);
            made = true;
        }
        if (self->left_ == 0) {
            drop_first(self);
        }
        if (event->status != LUMI_OK) {
            count_error(&self->errors, event->status);
        }
    }
    return made;
}
