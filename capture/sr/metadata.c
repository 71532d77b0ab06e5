#include <capture/sr/metadata.h>

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

uint32_t sr_metadata_number(const char *text) {
    const size_t length = strspn(text, DIGITS);
    return length <= 9 && text[length] == '\0' ? (uint32_t)strtoul(text, NULL, 10) : 0;
}

static void take_value(sr_metadata *self, const char *key, const char *value) {
    if (strcmp(key, "capturefile") == 0) {
        self->capture_file = value;
    } else if (strcmp(key, "unitsize") == 0) {
        self->unit_size = value;
    } else if (strcmp(key, "samplerate") == 0) {
        self->sample_rate = value;
    } else if (strncmp(key, "probe", 5) == 0) {
        const uint32_t number = sr_metadata_number(key + 5);
        if (number >= 1 && number <= LUMI_COUNT(self->channels)) {
            self->channels[number - 1] = value;
        }
    }
}

void sr_metadata_parse(sr_metadata *self, char *text) {
    *self = (sr_metadata){0};
    for (ini_entry entry; ini_next(&text, &entry);) {
        if (entry.value != NULL) {
            take_value(self, entry.key, entry.value);
        } else if (self->capture_file != NULL) {
            return;
        } else {
            *self = (sr_metadata){0};
        }
    }
}
