#include <capture/scope/cell.h>

#include <math.h>
#include <string.h>

#define INFINITY_SIGN "\xE2\x88\x9E"

static bool is_one_of(scan_span span, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (scan_is(span, words[i])) {
            return true;
        }
    }
    return false;
}

static bool is_volts_unit(scan_span unit, int *exponent) {
    static const char *const whole[] = {"v", "volt", "volts", "voltage"};
    static const char *const micro[] = {"uv", "\xC2\xB5v", "\xCE\xBCv"};
    const bool is_milli = scan_is(unit, "mv");
    const bool is_micro = is_one_of(unit, micro, LUMI_COUNT(micro));
    if (!is_milli && !is_micro && !is_one_of(unit, whole, LUMI_COUNT(whole))) {
        return false;
    }
    *exponent = is_milli ? -3 : is_micro ? -6 : 0;
    return true;
}

static bool take_known_unit(scope_heading *self, scan_span unit) {
    static const char *const counts[] = {"sequence", "counter", "sample", "samples", "index"};
    if (scan_time_unit(scan_is(unit, "second") ? (scan_span){"s", 1} : unit, &self->exponent)) {
        self->quantity = SCOPE_TIME;
    } else if (is_volts_unit(unit, &self->exponent)) {
        self->quantity = SCOPE_VOLTS;
    } else if (is_one_of(unit, counts, LUMI_COUNT(counts))) {
        self->quantity = SCOPE_COUNT;
    } else {
        return false;
    }
    self->has_unit = true;
    return true;
}

static bool ends_in_bracket(scan_span cell) {
    return cell.length > 1 && strchr("])", cell.chars[cell.length - 1]) != NULL;
}

bool scope_take_unit(scope_heading *self, scan_span cell) {
    static const char *const others[] = {"value", "ampl", "a", "ma", "ampere", "watt"};
    const bool is_bracketed = ends_in_bracket(cell) && strchr("[(", cell.chars[0]) != NULL;
    const scan_span unit =
        is_bracketed ? scan_trim((scan_span){cell.chars + 1, cell.length - 2}) : cell;
    if (take_known_unit(self, unit)) {
        return true;
    }
    if (!is_bracketed && !is_one_of(unit, others, LUMI_COUNT(others))) {
        return false;
    }
    self->quantity = SCOPE_OTHER;
    self->exponent = 0;
    return true;
}

bool scope_is_time_name(scan_span name) {
    static const char *const names[] = {"time", "times", "timestamp", "t", "x", "x-axis"};
    return is_one_of(name, names, LUMI_COUNT(names));
}

/// Takes a unit off the end of the name.
static void split_unit(scope_heading *self) {
    const scan_span cell = self->name;
    const size_t end = cell.length - ends_in_bracket(cell);
    size_t start = end;
    while (start > 0 && strchr("[(_/ ", cell.chars[start - 1]) == NULL) {
        start--;
    }
    // A channel may be called MS or S.
    if ((start == 0 && cell.length <= 3) ||
        !take_known_unit(self, (scan_span){cell.chars + start, end - start})) {
        return;
    }
    scan_span name = scan_trim((scan_span){cell.chars, start - (start > 0)});
    if (name.length > 3 && scan_is(scan_after(name, name.length - 3), " in")) {
        name.length -= 3;
    }
    self->name = name.length > 0 ? name : cell;
}

scope_heading scope_heading_of(scan_span cell) {
    scope_heading self = {.name = cell};
    split_unit(&self);
    if (!self.has_unit && scope_is_time_name(cell)) {
        self.quantity = SCOPE_TIME;
        self.exponent = 9;
    } else if (cell.length == 4 && scan_starts(cell, "ch") && cell.chars[3] == 'V') {
        self.quantity = SCOPE_VOLTS;
    }
    return self;
}

static bool is_off_scale(scan_span cell) {
    static const char *const words[] = {"inf", "infinity", INFINITY_SIGN};
    const bool is_signed = cell.chars[0] == '-' || cell.chars[0] == '+';
    int64_t nothing = 0;
    // Keysight writes 9.9E+37.
    return is_one_of(scan_after(cell, is_signed), words, LUMI_COUNT(words)) ||
           scan_scaled(cell, -400, &nothing);
}

bool scope_volts(scan_span cell, int exponent, float *volts) {
    scan_span number = cell;
    while (number.length > 0 && scan_is_letter(number.chars[number.length - 1])) {
        number.length--;
    }
    int64_t microvolts = 0;
    if ((number.length == cell.length ||
         is_volts_unit(scan_after(cell, number.length), &exponent)) &&
        scan_scaled(scan_trim(number), exponent + 6, &microvolts)) {
        *volts = (float)((double)microvolts / 1e6);
    } else if (cell.length == 0 || scan_is(cell, "nan")) {
        *volts = NAN;
    } else if (is_off_scale(cell)) {
        *volts = cell.chars[0] == '-' ? -INFINITY : INFINITY;
    } else {
        return false;
    }
    return true;
}

bool scope_is_real(scan_span cell) {
    float volts = 0;
    return (scan_contains(cell, ".") || scan_contains(cell, ",") || scan_contains(cell, "e-") ||
            scan_contains(cell, "e+")) &&
           scope_volts(cell, 0, &volts);
}
