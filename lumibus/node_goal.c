/// The host's side of a node: what the chip is to hold next, and what of it is due.
#include <lumibus/internal/node.h>

#include <lumicore/internal/compiler.h>

/// The address behind a run of settings, and 0 for any other run.
static unsigned end_of_settings(const lumibus_chip *chip, const lumi_registers *run) {
    const bool are_settings = (run->access & (LUMI_WRITE | LUMI_ONE_TIME)) == LUMI_WRITE &&
                              (run->address < chip->flags || run->address > chip->crc_errors);
    return are_settings ? (unsigned)run->address + run->count : 0;
}

static void make_due(lumibus_node *node, unsigned address) {
    node->due_[address / 8] |= (uint8_t)(1U << address % 8);
}

bool lumibus_node_has_due(const lumibus_node *node) {
    unsigned any = 0;
    for (size_t i = 0; i < sizeof node->due_; i++) {
        any |= node->due_[i];
    }
    return any != 0;
}

// ---- Dimmers ----

void lumibus_node_limit_dimmers(lumibus_node *node, const uint8_t *registers) {
    for (size_t i = 0; i < LUMIBUS_DIMMERS_; i++) {
        const chip_dimmer *dimmer = &node->chip->dimmers[i];
        if (chip_keep_safer(dimmer, registers, node->goal_)) {
            make_due(node, lumi_field_address(dimmer->field));
        }
    }
}

void lumibus_node_release_dimmers(lumibus_node *node) {
    for (size_t i = 0; i < LUMIBUS_DIMMERS_; i++) {
        const lumi_field field = node->chip->dimmers[i].field;
        if (chip_field(node->goal_, field) != node->dimmers_[i]) {
            chip_set_field(node->goal_, field, node->dimmers_[i]);
            make_due(node, lumi_field_address(field));
        }
    }
}

// ---- Pictures ----

bool lumibus_node_take_picture(lumibus_node *node, uint8_t *scratch) {
    const lumibus_chip *chip = node->chip;
    if (chip_has_empty_window(chip, node->wanted_) || chip_spreads_wrongly(chip, node->wanted_)) {
        return false;
    }
    memcpy(scratch, node->wanted_, sizeof node->wanted_);
    for (size_t i = 0; i < LUMIBUS_DIMMERS_; i++) {
        node->dimmers_[i] = (uint8_t)chip_field(scratch, chip->dimmers[i].field);
        (void)chip_keep_safer(&chip->dimmers[i], node->goal_, scratch);
    }
    if (chip->window != 0 && scratch[chip->window] != node->goal_[chip->window]) {
        node_owe_window(node);
    }
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        const unsigned end = end_of_settings(chip, run);
        for (unsigned at = run->address; at < end; at++) {
            if (node->goal_[at] != scratch[at]) {
                node->goal_[at] = scratch[at];
                make_due(node, at);
                node->owed_ |= (run->access & LUMI_LATCHED) != 0 ? OWED_UPDATE : 0;
            }
        }
    }
    return true;
}

void lumibus_node_distrust(lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        for (unsigned at = end_of_settings(chip, run); at-- > run->address;) {
            make_due(node, at);
        }
    }
    // SYSCFG goes first, when the chip may have a frequency that forbids it.
    node->goal_[chip->syscfg] &= (uint8_t)~CHIP_SSCEN;
    node->owed_ |= OWED_UPDATE;
}

void lumibus_node_start_over(lumibus_node *node) {
    lumibus_node_distrust(node);
    node->goal_[CHIP_GC_CTRL] = 0;
    node->owed_ |= OWED_CLEARING;
}
