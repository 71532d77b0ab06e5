#include <capture/sr/metadata.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

static char *trim(char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        text[--length] = '\0';
    }
    return text;
}

uint32_t sr_metadata_number(const char *text) {
    const size_t length = strspn(text, DIGITS);
    return length <= 9 && text[length] == '\0' ? (uint32_t)strtoul(text, NULL, 10) : 0;
}

uint64_t sr_metadata_rate(const char *text) {
    uint64_t digits = 0;
    int exponent = 0;
    bool has_point = false;
    for (; isdigit((unsigned char)*text) || (!has_point && (*text == '.' || *text == ','));
         text++) {
        if (!isdigit((unsigned char)*text)) {
            has_point = true;
        } else if (digits < UINT64_C(1000000000000)) {
            digits = 10 * digits + (uint64_t)(*text - '0');
            exponent -= has_point;
        } else if (!has_point) {
            return 0;
        }
    }
    text += strspn(text, " ");
    const int prefix = tolower((unsigned char)*text);
    const int power = prefix == 'k' ? 3 : prefix == 'm' ? 6 : prefix == 'g' ? 9 : 0;
    text += power != 0;
    if (*text != '\0' && strcasecmp(text, "Hz") != 0) {
        return 0;
    }
    for (exponent += power; exponent < 0; exponent++) {
        digits /= 10;
    }
    for (; exponent > 0; exponent--) {
        digits = digits < UINT64_MAX / 10 ? 10 * digits : 0;
    }
    return digits;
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
    char *rest = NULL;
    for (char *line = strtok_r(text, "\r\n", &rest); line != NULL;
         line = strtok_r(NULL, "\r\n", &rest)) {
        line = trim(line);
        char *equals = strchr(line, '=');
        if (line[0] == '[') {
            if (self->capture_file != NULL) {
                return;
            }
            *self = (sr_metadata){0};
        } else if (equals != NULL) {
            *equals = '\0';
            take_value(self, trim(line), trim(equals + 1));
        }
    }
}
