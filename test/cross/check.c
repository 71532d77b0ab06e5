#include <test/cross/check.h>

#include <test/cross/board.h>
#include <test/support/random.h>

static uint32_t passed, failed;
static uint32_t hash, hashed;
static test_random generator = {1};

void print(const char *string) {
    for (; *string != '\0'; string++) {
        board_put(*string);
    }
}

static void print_in_base(uint32_t value, unsigned base) {
    char digits[10];
    size_t count = 0;
    do {
        digits[count++] = "0123456789abcdef"[value % base];
        value /= base;
    } while (value != 0);
    while (count != 0) {
        board_put(digits[--count]);
    }
}

void print_number(uint32_t value) {
    print_in_base(value, 10);
}

void print_hex(uint32_t value) {
    print("0x");
    print_in_base(value, 16);
}

void check_near(unsigned line, uint32_t actual, uint32_t wanted, uint32_t tolerance) {
    if ((actual > wanted ? actual - wanted : wanted - actual) <= tolerance) {
        passed++;
        return;
    }
    failed++;
    print("line ");
    print_number(line);
    print(": ");
    print_number(actual);
    print(" in place of ");
    print_number(wanted);
    print("\n");
}

void check_bytes(unsigned line, const void *actual, const void *wanted, size_t size) {
    size_t same = 0;
    while (same < size && ((const uint8_t *)actual)[same] == ((const uint8_t *)wanted)[same]) {
        same++;
    }
    check_near(line, (uint32_t)same, (uint32_t)size, 0);
}

void check_summary(void) {
    print_number(passed);
    print(" passed, ");
    print_number(failed);
    print(" failed\n");
}

uint32_t draw(uint32_t limit) {
    return limit == 0 ? random_next(&generator) : random_below(&generator, limit);
}

void draw_bytes(uint8_t *bytes, size_t size) {
    random_fill(&generator, bytes, size);
}

/// Each step is a bijection of the hash, so one wrong value cannot go unseen.
void digest(uint32_t value) {
    hash = (hash ^ value) * UINT32_C(0x01000193) + 1;
    hash ^= hash >> 15;
    hashed++;
}

void digest_bytes(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        digest(((const uint8_t *)bytes)[i]);
    }
}

void digest_finding(const lumi_finding *finding) {
    digest(finding->kind);
    digest(finding->level);
    digest(finding->device);
    digest(finding->address);
    digest(finding->led);
    digest(finding->value);
    digest(finding->wanted);
}

void digest_print(const char *name) {
    print(name);
    print(": ");
    print_hex(hash);
    print(" of ");
    print_number(hashed);
    print(" values\n");
    hash = hashed = 0;
}
