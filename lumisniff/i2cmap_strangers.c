#include <lumisniff/internal/i2cmap_strangers.h>

#include <i2cmap/checker.h>
#include <i2cmap/internal/family.h>

typedef struct i2cmap_stranger stranger;

/// The chips that were named, one by one from 0, if they cannot have the address; else NULL.
static const lumisniff_chip *misfit(const lumisniff_config *config, size_t index, unsigned device) {
    const lumisniff_chip *chip =
        index < config->placement_count ? config->placements[index].chip : config->chip;
    return chip != NULL && !i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device) ? chip
                                                                                        : NULL;
}

/// Without a key, only the page of the functions is more than chance.
static bool changes_page(const i2cmap_chip *chip, const stranger *before, uint8_t reg,
                         uint8_t value) {
    return reg == chip->page_register &&
           (chip->key != 0
                ? before->last_reg == chip->lock_register && before->last_value == chip->key
                : value == i2cmap_family_of(chip)->config >> 8);
}

void i2cmap_strangers_put(i2cmap_strangers *self, const lumisniff_config *config,
                          const i2cmap_event *event) {
    if (event->device == I2CMAP_NO_DEVICE) {
        return;
    }
    stranger *here = &self->at[event->device];
    here->answered = here->answered || !event->unanswered;
    if (event->unanswered && here->refusals < 2) {
        self->refusing = (uint8_t)(self->refusing + (here->refusals++ == 0));
    }
    if (event->chip != NULL) {
        self->chip_answered = self->chip_answered || !event->unanswered;
        return;
    }
    // A controller that ignores a refusal sends its bytes all the same.
    const bool placed = event->reg != I2CMAP_UNKNOWN;
    const bool single = !event->read && event->size == (placed ? 1U : 2U);
    const uint8_t reg = !single ? 0 : placed ? (uint8_t)event->reg : event->data[0];
    const uint8_t value = single ? event->data[event->size - 1] : 0;
    for (size_t i = 0; single && here->like == NULL && i <= config->placement_count; i++) {
        const lumisniff_chip *chip = misfit(config, i, event->device);
        if (chip != NULL && changes_page(lumisniff_i2cmap_chip(chip), here, reg, value)) {
            here->like = chip;
        }
    }
    here->last_reg = reg;
    here->last_value = value;
}

/// The finding for `chip` at `device`, with the address that was meant if a shift explains it.
static lumi_finding explain(const i2cmap_chip *chip, uint8_t device) {
    lumi_finding finding = {.kind = I2CMAP_FINDING_WRONG_ADDRESS,
                            .device = device,
                            .wanted = (uint32_t)chip->first_device << 16 | chip->devices};
    for (unsigned meant = I2CMAP_DEVICE_COUNT; meant-- > 0;) {
        const bool doubled = meant * 2 % I2CMAP_DEVICE_COUNT == device;
        if (i2cmap_chip_has_device(chip, meant) && (doubled || meant / 2 == device)) {
            finding.kind = doubled ? I2CMAP_FINDING_ADDRESS_DOUBLED : I2CMAP_FINDING_ADDRESS_HALVED;
            finding.value = meant;
        }
    }
    return finding;
}

/// Whether a chip of another family, with the same key, can have the address.
static bool may_be_a_neighbour(const i2cmap_chip *named, unsigned device) {
    const lumisniff_chip *row = NULL;
    for (size_t i = 0; (row = lumisniff_chip_at(i)) != NULL; i++) {
        const i2cmap_chip *chip = row->bus == LUMISNIFF_I2C ? lumisniff_i2cmap_chip(row) : named;
        if (chip->map.tag != named->map.tag && chip->key == named->key &&
            i2cmap_chip_has_device(chip, device)) {
            return true;
        }
    }
    return false;
}

/// Most controllers stop at a refused address, so only that itself can tell. It counts if nothing
/// else is refused, as it would be in a scan, and the chip is not found elsewhere.
static const lumisniff_chip *judge_refusals(const i2cmap_strangers *self,
                                            const lumisniff_config *config, uint8_t device,
                                            lumi_finding *finding) {
    const stranger *here = &self->at[device];
    const bool suspect =
        here->refusals != 0 && !here->answered && self->refusing == 1 && !self->chip_answered;
    for (size_t i = 0; suspect && i <= config->placement_count; i++) {
        const lumisniff_chip *chip = misfit(config, i, device);
        if (chip == NULL || lumisniff_placed_chip(config, device) != NULL) {
            continue;
        }
        const i2cmap_chip *map = lumisniff_i2cmap_chip(chip);
        *finding = explain(map, device);
        finding->cut = here->refusals == 1 ? LUMI_CUT_END : LUMI_CUT_NONE;
        // Or it lies among the chip's own.
        const unsigned offset = (unsigned)device - map->first_device;
        if (finding->kind != I2CMAP_FINDING_WRONG_ADDRESS ||
            (offset < 16 && map->devices >> offset != 0)) {
            return chip;
        }
    }
    return NULL;
}

static const lumisniff_chip *judge(const i2cmap_strangers *self, const lumisniff_config *config,
                                   uint8_t device, lumi_finding *finding) {
    const stranger *here = &self->at[device];
    if (here->like == NULL) {
        return judge_refusals(self, config, device, finding);
    }
    const i2cmap_chip *chip = lumisniff_i2cmap_chip(here->like);
    const bool other_family = here->answered && may_be_a_neighbour(chip, device);
    // Beside the chips that were named, others may share the bus.
    if (here->answered && self->chip_answered && (here->like != config->chip || other_family)) {
        return NULL;
    }
    *finding = explain(chip, device);
    if (other_family) {
        finding->kind = I2CMAP_FINDING_OTHER_FAMILY;
    }
    return here->like;
}

const lumisniff_chip *i2cmap_strangers_take(i2cmap_strangers *self, const lumisniff_config *config,
                                            lumi_finding *finding) {
    const lumisniff_chip *chip = NULL;
    while (chip == NULL && self->next < I2CMAP_DEVICE_COUNT) {
        chip = judge(self, config, self->next++, finding);
    }
    return chip;
}
