#include <lumisniff/symbol.h>

const char *lumisniff_bus_name(lumisniff_bus bus) {
    static const char *const names[LUMISNIFF_BUS_COUNT] = {"lumibus", "vsb", "spi", "i2c"};
    return (size_t)bus < LUMI_COUNT(names) ? names[bus] : NULL;
}

const char *lumisniff_pin_name(lumisniff_pin pin) {
    static const char *const names[LUMISNIFF_PIN_COUNT] = {"rx",  "tx", "scl", "sda",
                                                           "clk", "di", "do",  "lat"};
    return (size_t)pin < LUMI_COUNT(names) ? names[pin] : NULL;
}
