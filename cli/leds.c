#include <cli/leds.h>

#include <cli/json.h>
#include <cli/output.h>

const char *cli_led_name(const lumi_chip_info *chip, unsigned led) {
    static char chars[32];
    lumi_text name;
    lumi_text_init(&name, chars, sizeof chars);
    lumi_text_add_led(&name, chip, led);
    return chars;
}

void cli_open_led_json(lumi_text *out, uint16_t device, const char *led, lumi_na current) {
    json_open(out, NULL, '{');
    json_number(out, "device", device);
    json_string(out, "led", led);
    json_fixed(out, "ma", current, 6);
}

static int64_t microamperes_of(lumi_na current) {
    return ((int64_t)current + 500) / 1000;
}

void cli_add_current(lumi_text *text, lumi_na current) {
    const bool faint = current != 0 && microamperes_of(current) == 0;
    lumi_text_add_fixed(text, faint ? current : microamperes_of(current), faint ? 6 : 3);
    lumi_text_add(text, " mA");
}

static void print_text(lumi_text *out, const char *led, lumi_na current) {
    const int64_t microamperes = microamperes_of(current);
    const size_t start = out->length;
    lumi_text_add(out, "  ");
    lumi_text_add(out, led);
    cli_pad(out, start + 14 - (microamperes >= 10000) - (microamperes >= 100000));
    cli_add_current(out, current);
    lumi_text_add_char(out, '\n');
}

void cli_print_device(lumisniff_bus bus, uint16_t device, const lumi_chip_info *chip) {
    lumi_text *out = cli_output();
    lumi_text_add(out, chip->name);
    lumi_text_add(out, ", ");
    cli_add_device(out, bus, device);
    lumi_text_add_char(out, '\n');
}

void cli_print_led(uint16_t device, const lumi_chip_info *chip, unsigned led, lumi_na current,
                   bool json) {
    lumi_text *out = cli_output();
    if (json) {
        cli_open_led_json(out, device, cli_led_name(chip, led), current);
        json_end_line(out);
    } else {
        print_text(out, cli_led_name(chip, led), current);
    }
}

const char *cli_fault_name(unsigned bit) {
    static const char *const names[] = {
        "open",       "short",     "single-short", "external", "thermal-shutdown", "roll-off",
        "iset-short", "iset-open", "crc",          "watchdog", "window-watchdog"};
    return names[bit % LUMI_COUNT(names)];
}
