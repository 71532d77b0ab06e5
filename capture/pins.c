#include <capture/internal/pins.h>

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define LONGEST_LISTED_NAME 80U
#define PIN(name) LUMISNIFF_BIT(LUMISNIFF_PIN_##name)

/// What people call each pin. A usual name beats a possible one: a simulation's `clk` is not the
/// bus clock if there is an `sclk` too.
static const struct {
    const char *usual;
    const char *possible;
} known_names[LUMISNIFF_PIN_COUNT] = {
    [LUMISNIFF_PIN_RX] = {"rx rxd", "uart lumibus serial lin"},
    [LUMISNIFF_PIN_TX] = {"tx txd", ""},
    [LUMISNIFF_PIN_SCL] = {"scl", "sclk sck clk clock"},
    [LUMISNIFF_PIN_SDA] = {"sda", "sdat data"},
    [LUMISNIFF_PIN_CLK] = {"sclk sck srclk shcp", "clk clock"},
    [LUMISNIFF_PIN_DI] = {"di mosi copi pico", "din sdi sin si ser data"},
    [LUMISNIFF_PIN_DO] = {"do miso cipo poci", "dout sdo sout so"},
    [LUMISNIFF_PIN_LAT] = {"lat latch cs ncs csn csb ss nss ssn ssel", "le rck rclk stcp enable"},
};

enum {
    AS_WORD = 1, ///< "CH1 MOSI", "uart_rx", "SDA1", "CS#"
    AS_LEAF = 2, ///< "top.uart.rx"
    AS_WHOLE = 3,
    AS_SPELT = 4
};

unsigned capture_pins_of(lumisniff_bus bus) {
    return bus == LUMISNIFF_LUMIBUS ? PIN(RX) | PIN(TX)
           : bus == LUMISNIFF_I2C   ? PIN(SCL) | PIN(SDA)
                                    : PIN(CLK) | PIN(DI) | PIN(DO) | PIN(LAT);
}

static bool is_same_word(char first, char second) {
    return (isalpha((unsigned char)first) && isalpha((unsigned char)second)) ||
           (isdigit((unsigned char)first) && isdigit((unsigned char)second));
}

/// How well `name` answers to the `length` characters of `wanted`; 0 if not at all.
static unsigned likeness(const char *name, const char *wanted, size_t length) {
    const size_t size = strlen(name);
    if (length == 0 || length > size) {
        return 0;
    }
    const char *tail = name + size - length;
    if (strncasecmp(tail, wanted, length) == 0 && (tail == name || tail[-1] == '.')) {
        return tail == name ? AS_WHOLE : AS_LEAF;
    }
    const char *dot = strrchr(name, '.');
    for (const char *at = dot != NULL ? dot + 1 : name; at <= tail; at++) {
        if (strncasecmp(at, wanted, length) == 0 && (at == name || !is_same_word(at[-1], at[0])) &&
            !is_same_word(at[length - 1], at[length])) {
            return AS_WORD;
        }
    }
    return 0;
}

static unsigned best_likeness(const char *name, const char *words) {
    unsigned best = 0;
    while (*words != '\0') {
        const size_t length = strcspn(words, " ");
        const unsigned score = likeness(name, words, length);
        best = score > best ? score : best;
        words += length + (words[length] == ' ');
    }
    return best;
}

static unsigned score_of(const capture_options *options, unsigned pin, const char *name) {
    const char *given = options->pins[pin];
    if (given != NULL) {
        return strcmp(name, given) == 0 ? AS_SPELT : likeness(name, given, strlen(given));
    }
    const unsigned usual = best_likeness(name, known_names[pin].usual);
    return usual != 0 ? AS_SPELT + usual : best_likeness(name, known_names[pin].possible);
}

void capture_pins_init(capture_pins *self, const capture_options *options) {
    *self = (capture_pins){.options = options};
    lumi_text_init(&self->list, self->list_chars, sizeof self->list_chars);
}

static void list(capture_pins *self, const char *name) {
    if (self->list.length + LONGEST_LISTED_NAME + 8 > self->list.capacity) {
        return;
    }
    lumi_text_add(&self->list, self->listed++ > 0 ? ", '" : "'");
    const size_t length = strlen(name);
    if (length > LONGEST_LISTED_NAME) {
        lumi_text_add(&self->list, "...");
        name += length - LONGEST_LISTED_NAME;
    }
    lumi_text_add(&self->list, name);
    lumi_text_add_char(&self->list, '\'');
}

void capture_pins_offer(capture_pins *self, size_t channel, const char *name) {
    if (self->name_count++ == 0) {
        self->first_channel = channel;
    }
    self->has_several = self->has_several || channel != self->first_channel;
    list(self, name);
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((capture_pins_of(self->options->bus) & LUMISNIFF_BIT(pin)) == 0) {
            continue;
        }
        capture_pin_match *match = &self->matches[pin];
        const unsigned score = score_of(self->options, pin, name);
        if (score > match->score) {
            *match = (capture_pin_match){channel, score, false};
        } else if (score == match->score && score != 0 && channel != match->channel) {
            match->is_tied = true;
        }
    }
}

static void add_pins(lumi_text *text, unsigned pins, const char *before, const char *after,
                     const char *between) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((pins & LUMISNIFF_BIT(pin)) != 0) {
            lumi_text_add(text, before);
            lumi_text_add(text, lumisniff_pin_name((lumisniff_pin)pin));
            lumi_text_add(text, after);
            lumi_text_add(text, pins >> pin > 1 ? between : "");
        }
    }
}

/// Says what is wrong with `pins`, lists the channels, and shows the options to give.
static const char *refuse(capture_pins *self, const char *cause, const char *name, unsigned pins) {
    lumi_text text;
    lumi_text_init(&text, self->error, sizeof self->error);
    lumi_text_add(&text, cause);
    if (name != NULL) {
        lumi_text_add(&text, " '");
        for (size_t i = 0; i < LONGEST_LISTED_NAME && name[i] != '\0'; i++) {
            lumi_text_add_char(&text, name[i]);
        }
        lumi_text_add(&text, "' for");
    }
    add_pins(&text, pins, " ", "", " and");
    lumi_text_add(&text, "; the channels are ");
    lumi_text_add(&text, self->list_chars);
    if (self->name_count > self->listed) {
        lumi_text_add(&text, " and ");
        lumi_text_add_number(&text, (int64_t)(self->name_count - self->listed));
        lumi_text_add(&text, " more");
    }
    lumi_text_add(&text, "; give");
    add_pins(&text, pins, " --pin ", "=CHANNEL", "");
    return self->error;
}

static unsigned given_pins(const capture_options *options) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        pins |= options->pins[pin] != NULL ? LUMISNIFF_BIT(pin) : 0;
    }
    return pins & capture_pins_of(options->bus);
}

static const char *pick_given(capture_pins *self, unsigned given, size_t *channels) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const capture_pin_match *match = &self->matches[pin];
        if ((given & LUMISNIFF_BIT(pin)) == 0) {
            continue;
        }
        if (match->score == 0 || match->is_tied) {
            return refuse(self,
                          match->is_tied ? "several channels are called" : "there is no channel",
                          self->options->pins[pin], LUMISNIFF_BIT(pin));
        }
        channels[pin] = match->channel;
    }
    return NULL;
}

/// Only RX and TX, or DI and DO, can be one wire.
static unsigned pins_in_conflict(const size_t *channels) {
    for (unsigned first = 0; first < LUMISNIFF_PIN_COUNT; first++) {
        for (unsigned second = 0; second < first; second++) {
            const unsigned pair = LUMISNIFF_BIT(first) | LUMISNIFF_BIT(second);
            if (channels[first] != CAPTURE_NO_CHANNEL && channels[first] == channels[second] &&
                pair != (PIN(RX) | PIN(TX)) && pair != (PIN(DI) | PIN(DO))) {
                return pair;
            }
        }
    }
    return 0;
}

/// Picks those of `wanted` that are obvious, and returns the ones that are in doubt.
static unsigned pick_obvious(const capture_pins *self, unsigned wanted, size_t *channels) {
    const unsigned optional = PIN(RX) | PIN(TX) | PIN(DO);
    unsigned doubtful = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const capture_pin_match *match = &self->matches[pin];
        const unsigned bit = wanted & LUMISNIFF_BIT(pin);
        if (match->is_tied || (match->score == 0 && (bit & optional) == 0)) {
            doubtful |= bit;
        } else if (bit != 0 && match->score != 0) {
            channels[pin] = match->channel;
        }
    }
    return doubtful;
}

const char *capture_pins_pick(capture_pins *self, size_t channels[LUMISNIFF_PIN_COUNT]) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        channels[pin] = CAPTURE_NO_CHANNEL;
    }
    if (self->name_count == 0) {
        return "it has no digital channels";
    }
    const unsigned given = given_pins(self->options);
    const char *error = pick_given(self, given, channels);
    if (error != NULL) {
        return error;
    }
    // Whoever names all the pins that are needed gets no others.
    const bool is_uart = self->options->bus == LUMISNIFF_LUMIBUS;
    const unsigned left = capture_pins_of(self->options->bus) & ~given;
    const bool is_complete = is_uart ? given != 0 : left == PIN(DO);
    unsigned doubtful = pick_obvious(self, is_complete ? 0 : left, channels);
    if (is_uart && doubtful == 0 && channels[LUMISNIFF_PIN_RX] == CAPTURE_NO_CHANNEL &&
        channels[LUMISNIFF_PIN_TX] == CAPTURE_NO_CHANNEL) {
        channels[LUMISNIFF_PIN_RX] = self->first_channel;
        doubtful = self->has_several ? PIN(RX) : 0;
    }
    if (doubtful != 0) {
        return refuse(self, "the channels' names do not tell which is", NULL, doubtful);
    }
    const unsigned conflict = pins_in_conflict(channels);
    return conflict != 0 ? refuse(self, "one channel cannot be both", NULL, conflict) : NULL;
}
