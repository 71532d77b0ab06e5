/// An ATmega1284P under simavr, which prints what the UART sends.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdlib.h>

#include <test/cross/board.h>
#include <test/cross/check.h>

void board_put(char character) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

/// simavr ends at a sleep that nothing can wake.
static _Noreturn void stop(void) {
    cli();
    sleep_enable();
    for (;;) {
        sleep_cpu();
    }
}

/// The sanitizer's traps lead here. avr-addr2line takes the address.
void abort(void) {
    print("undefined behaviour before ");
    print_hex((uint32_t)(uintptr_t)__builtin_return_address(0) * 2);
    print("\n");
    stop();
}

int main(void) {
    UCSR0B = _BV(TXEN0);
    program();
    stop();
}
