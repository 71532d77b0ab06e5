#include <lumisniff/internal/adapter.h>

const lumisniff_adapter *lumisniff_adapter_of(lumisniff_bus bus) {
    static const lumisniff_adapter *const adapters[LUMISNIFF_BUS_COUNT] = {
        [LUMISNIFF_LUMIBUS] = &lumisniff_lumibus_adapter,
        [LUMISNIFF_VSB] = &lumisniff_vsb_adapter,
        [LUMISNIFF_SPI] = &lumisniff_vsb_adapter,
        [LUMISNIFF_I2C] = &lumisniff_i2cmap_adapter,
    };
    return (size_t)bus < LUMI_COUNT(adapters) ? adapters[bus] : NULL;
}

const lumisniff_chip *lumisniff_chip_at(size_t index) {
    static const lumisniff_bus protocols[] = {LUMISNIFF_LUMIBUS, LUMISNIFF_VSB, LUMISNIFF_I2C};
    for (size_t i = 0; i < LUMI_COUNT(protocols); i++) {
        const lumisniff_adapter *adapter = lumisniff_adapter_of(protocols[i]);
        if (index < adapter->chip_count) {
            return &adapter->chips[index];
        }
        index -= adapter->chip_count;
    }
    return NULL;
}

const lumisniff_chip *lumisniff_chip_named(const char *name) {
    for (size_t i = 0;; i++) {
        const lumisniff_chip *chip = lumisniff_chip_at(i);
        if (chip == NULL || lumi_same_name(chip->info->name, name) ||
            (chip->alias != NULL && lumi_same_name(chip->alias, name))) {
            return chip;
        }
    }
}

bool lumisniff_chip_speaks(const lumisniff_chip *chip, lumisniff_bus bus) {
    return lumisniff_adapter_of(chip->bus) == lumisniff_adapter_of(bus);
}
