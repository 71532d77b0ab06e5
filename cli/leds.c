#include <cli/leds.h>

#include <cli/json.h>
#include <cli/output.h>

static void print_json(lumi_text *out, uint16_t device, const char *led, lumi_na current) {
    json_open(out, NULL, '{');
    json_number(out, "device", device);
    json_string(out, "led", led);
    json_fixed(out, "ma", current, 6);
    json_end_line(out);
}

static void pad(lumi_text *out, size_t length) {
    while (out->length < length) {
        lumi_text_add_char(out, ' ');
    }
}

static void print_text(lumi_text *out, const char *led, lumi_na current) {
    // A lit LED never reads as 0.
    const bool faint = current != 0 && current < 500;
    const int64_t microamperes = ((int64_t)current + 500) / 1000;
    const size_t start = out->length;
    lumi_text_add(out, "  ");
    lumi_text_add(out, led);
    pad(out, start + 14 - (microamperes >= 10000) - (microamperes >= 100000));
    lumi_text_add_fixed(out, faint ? current : microamperes, faint ? 6 : 3);
    lumi_text_add(out, " mA\n");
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
    char chars[32];
    lumi_text name;
    lumi_text_init(&name, chars, sizeof chars);
    lumi_text_add_led(&name, chip, led);
    if (json) {
        print_json(cli_output(), device, chars, current);
    } else {
        print_text(cli_output(), chars, current);
    }
}

const char *cli_fault_name(unsigned bit) {
    static const char *const names[] = {
        "open",       "short",     "single-short", "external", "thermal-shutdown", "roll-off",
        "iset-short", "iset-open", "crc",          "watchdog", "window-watchdog"};
    return names[bit % LUMI_COUNT(names)];
}
