/// Raw transfers to the device of a rig, spelled with the datasheet's numbers.
#ifndef TEST_I2CMAP_WIRE_H
#define TEST_I2CMAP_WIRE_H

#include <criterion/criterion.h>

#include <i2cmap/is31fl3733.h>
#include <i2cmap/is31fl3736.h>
#include <i2cmap/is31fl3737.h>
#include <i2cmap/is32fl3738.h>
#include <test/support/i2cmap_rig.h>

static i2cmap_rig rig;

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define FINISH(start) OK(rig_finish(&rig, start))
#define BOTH_FAULTS                                                                                \
    (UINT64_C(1) << I2CMAP_FINDING_LED_OPEN | UINT64_C(1) << I2CMAP_FINDING_LED_SHORTED)
#define PEEK(address) i2cmap_device_peek(&rig.device, address)
#define WRITE(...) write_bytes((const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

static inline void write_bytes(const uint8_t *bytes, size_t size) {
    OK(rig_transfer(&rig, &(i2cmap_transfer){rig.chip->first_device, bytes, size, NULL, 0, 0}));
}

static inline uint8_t read_byte(uint8_t reg) {
    uint8_t value = 0;
    OK(rig_transfer(&rig, &(i2cmap_transfer){rig.chip->first_device, &reg, 1, &value, 1, 0}));
    return value;
}

static inline void select_page(uint8_t page) {
    WRITE(0xFE, 0xC5);
    WRITE(0xFD, page);
}

static inline void expect_log(const char *wanted) {
    cr_expect_str_eq(rig.log_chars, wanted, "sent\n%swanted\n%s", rig.log_chars, wanted);
    rig_clear(&rig);
}

#endif
