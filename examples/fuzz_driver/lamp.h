// Stands for your own driver: blocking, for one IS32LT3138, and with nothing of lumiwire in it.
#ifndef LAMP_H
#define LAMP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LAMP_DEVICE 0x15

/// Both try three times, and return whether they succeeded.
bool lamp_dim(uint8_t level);
bool lamp_read_open_strings(uint8_t *strings);

/// What the board provides. A read returns what came before its timeout, and drops the rest.
void uart_break(void);
void uart_write(const uint8_t *bytes, size_t size);
size_t uart_read(uint8_t *bytes, size_t capacity);

#endif
