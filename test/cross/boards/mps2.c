/// QEMU's mps2-an385, with semihosting. Its Cortex-M3 runs the code made for a Cortex-M0+.
#include <test/cross/board.h>
#include <test/cross/check.h>

#define CCR (*(volatile uint32_t *)0xE000ED14)
#define CCR_TRAP_UNALIGNED 8U
#define TIMER_CONTROL (*(volatile uint32_t *)0x40000000)
#define TIMER_VALUE (*(volatile uint32_t *)0x40000004)
#define TIMER_RELOAD (*(volatile uint32_t *)0x40000008)

enum {
    SYS_WRITEC = 0x03,
    SYS_EXIT = 0x18,
    EXIT_NORMAL = 0x20026,
    EXIT_ERROR = 0x20023
};

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_put(char character) {
    semihost(SYS_WRITEC, (uintptr_t)&character);
}

/// With -icount shift=10 an instruction takes 1024 ns, and the timer steps down every 40.
uint32_t board_count(void (*work)(void)) {
    TIMER_VALUE = UINT32_MAX;
    work();
    return (uint32_t)(((uint64_t)~TIMER_VALUE * 40 + 512) / 1024);
}

/// QEMU has loaded the data and cleared the rest of the memory.
static void reset(void) {
    CCR |= CCR_TRAP_UNALIGNED; // As a Cortex-M0+ always does.
    TIMER_RELOAD = UINT32_MAX;
    TIMER_CONTROL = 1;
    program();
    semihost(SYS_EXIT, EXIT_NORMAL);
}

static void fault(void) {
    print("hard fault\n");
    semihost(SYS_EXIT, EXIT_ERROR);
}

__attribute__((used, section(".vectors"))) static void (*const vectors[])(void) = {reset, fault,
                                                                                   fault};
