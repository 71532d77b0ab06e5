/// Any machine with a C library.
#include <stdio.h>

#include <test/cross/board.h>

void board_put(char character) {
    putchar(character);
}

uint32_t board_count(void (*work)(void)) {
    work();
    return 0;
}

int main(void) {
    program();
    return 0;
}
