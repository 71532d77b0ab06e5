#include <capture/survey/channels.h>

#include <string.h>

static size_t slot_of(const survey_channels *self, size_t number) {
    size_t slot = (size_t)(number * UINT64_C(0x9E3779B97F4A7C15) >> 50);
    while (self->slots[slot] != 0 && self->at[self->slots[slot] - 1].number != number) {
        slot = (slot + 1) % LUMI_COUNT(self->slots);
    }
    return slot;
}

size_t survey_find_channel(const survey_channels *self, size_t number) {
    const size_t entry = self->slots[slot_of(self, number)];
    return entry != 0 ? entry - 1 : CAPTURE_NO_CHANNEL;
}

static uint8_t highest(const uint8_t *scores) {
    uint8_t score = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        score = scores[pin] > score ? scores[pin] : score;
    }
    return score;
}

static bool has_room_for(const survey_channels *self, const uint8_t *scores) {
    bool is_best = false;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        is_best |= scores[pin] > self->best[pin] ||
                   (scores[pin] != 0 && scores[pin] == self->best[pin] && self->have_best[pin] < 2);
    }
    return self->count < (is_best                ? SURVEY_MOST_CHANNELS
                          : highest(scores) != 0 ? SURVEY_NAMELESS_CHANNELS + SURVEY_NAMED_CHANNELS
                                                 : SURVEY_NAMELESS_CHANNELS);
}

/// A long name loses its outer scopes, so that --pin still takes it.
static void keep_name(survey_channel *channel, const char *name) {
    const size_t length = strlen(name);
    if (length >= sizeof channel->name) {
        name += length - (sizeof channel->name - 1);
        const char *dot = strchr(name, '.');
        name = dot != NULL && dot[1] != '\0' ? dot + 1 : name;
    }
    memcpy(channel->name, name, strlen(name) + 1);
}

void survey_add_channel(survey_channels *self, const capture_options *options, size_t number,
                        const char *name) {
    uint8_t scores[LUMISNIFF_PIN_COUNT] = {0};
    const unsigned pins = options->bus == CAPTURE_ANY_BUS ? ~0U : capture_pins_of(options->bus);
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((pins & LUMISNIFF_BIT(pin)) != 0) {
            scores[pin] = (uint8_t)capture_name_score(options, pin, name);
        }
    }
    uint16_t *slot = &self->slots[slot_of(self, number)];
    const bool is_new = *slot == 0;
    if (is_new && !has_room_for(self, scores)) {
        self->left_out++;
        return;
    }
    *slot = is_new ? (uint16_t)++self->count : *slot;
    survey_channel *channel = &self->at[*slot - 1];
    channel->number = number;
    if (is_new || highest(scores) > highest(channel->scores)) {
        keep_name(channel, name);
    }
    if (options->bus == CAPTURE_ANY_BUS) {
        const capture_latch_name says = capture_read_latch_name(name);
        channel->latch_name = says > channel->latch_name ? says : channel->latch_name;
    }
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (scores[pin] <= channel->scores[pin]) {
            continue;
        }
        channel->scores[pin] = scores[pin];
        if (scores[pin] >= self->best[pin]) {
            self->have_best[pin] = scores[pin] > self->best[pin] ? 1 : self->have_best[pin] + 1;
            self->best[pin] = scores[pin];
        }
    }
}
