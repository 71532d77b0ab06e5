/// RV32 under qemu-user, with no C library at all: these four functions are all that it gets.
#include <lumicore/internal/compiler.h>
#include <test/cross/board.h>

enum {
    SYS_WRITE = 64,
    SYS_EXIT = 93
};

static void linux_call(long number, long first, const void *second, long third) {
    register long a0 __asm__("a0") = first;
    register const void *a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

void board_put(char character) {
    linux_call(SYS_WRITE, 1, &character, 1);
}

void *memmove(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const size_t at = (uintptr_t)to < (uintptr_t)from ? i : size - 1 - i;
        ((uint8_t *)to)[at] = ((const uint8_t *)from)[at];
    }
    return to;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
    return memmove(to, from, size);
}

void *memset(void *to, int byte, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = (uint8_t)byte;
    }
    return to;
}

int memcmp(const void *first, const void *second, size_t size) {
    int difference = 0;
    for (size_t i = 0; i < size && difference == 0; i++) {
        difference = ((const uint8_t *)first)[i] - ((const uint8_t *)second)[i];
    }
    return difference;
}

void _start(void);
void _start(void) {
    program();
    linux_call(SYS_EXIT, 0, NULL, 0);
}
