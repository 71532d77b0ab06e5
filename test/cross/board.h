/// What a program of test/cross/ needs of the machine that it runs on. boards/ has one file for
/// each.
#ifndef TEST_CROSS_BOARD_H
#define TEST_CROSS_BOARD_H

#include <stdint.h>

/// The program. The board calls it, and stops the machine when it returns.
void program(void);

void board_put(char character);

/// Calls `work`, and returns the instructions that this took, with a constant few of its own.
/// Only the Cortex-M counts them. The native board returns 0, and leaves it to callgrind.
uint32_t board_count(void (*work)(void));

#endif
