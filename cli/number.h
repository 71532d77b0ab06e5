/// Numbers as people type them. What is called `what` in a message is the option or the name.
#ifndef CLI_NUMBER_H
#define CLI_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

/// 21, 0x15, 15h or 0b10101. False if `word` is none of these.
bool cli_try_integer(const char *word, uint64_t *value);

/// The same, within bounds, or it fails.
uint64_t cli_integer(const char *what, const char *word, uint64_t least, uint64_t most);

/// 12.5 or 12,5, and then exactly `unit`. False if `word` is not that, or is out of bounds.
bool cli_try_decimal(const char *word, const char *unit, double least, double most, double *value);

/// A byte of data, which is hex with or without 0x, or it fails.
uint8_t cli_byte(const char *word);

/// 5600, 5.6k, 5,6k, 5k6 or 1M, within bounds, or it fails.
uint32_t cli_quantity(const char *what, const char *word, uint32_t least, uint32_t most);

#endif
