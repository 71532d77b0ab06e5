/// The field macros that take an index. Their places are those of the datasheets' register tables.
#include <criterion/criterion.h>

#include <limits.h>

#include <i2cmap/host.h>
#include <i2cmap/is32fl3738.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/node.h>
#include <test/support/shell.h>
#include <vsb/host.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

#define PWM_OF_ROW_2(cs) IS31FL3749_PWM(2, cs)
#define PWM_OF_COLUMN_5(psw) IS31FL3749_PWM(psw, 5)
#define SL_OF_ROW_2(cs) IS31FL3749_SL(2, cs)
#define SL_OF_COLUMN_5(psw) IS31FL3749_SL(psw, 5)

// clang-format off
/// X(macro, first index, last index, tag, address, shift, width), the place being that of index `i`.
#define EVALUATED_ONCE(X) \
    X(IS32LT3138_SCA,   1, 18, 1, 0x13 + i, 0, 7) \
    X(IS32LT3132_SCA,   0, 11, 2, 0x04 + i, 0, 8) \
    X(IS32LT3132_PWM_H, 0, 11, 2, 0x10 + i, 0, 8) \
    X(IS32LT3132_PWM_L, 0, 11, 2, 0x1C + i, 0, 4) \
    X(IS32FL3268_PWM,   0, 23, 3, 0x602F - 2 * i, 0, 16) \
    X(IS32FL3268_SL,    0, 23, 3, 0x4017 - i, 2, 6) \
    X(PWM_OF_ROW_2,     0, 23, 4, 0x642F - 2 * i, 0, 16) \
    X(PWM_OF_COLUMN_5,  0,  3, 4, 0x6025 + 0x200 * i, 0, 16) \
    X(SL_OF_ROW_2,      0, 23, 4, 0x4417 - i, 0, 8) \
    X(SL_OF_COLUMN_5,   0,  3, 4, 0x4012 + 0x200 * i, 0, 8) \
    X(I2CMAP_ABM,       1,  3, 5, 0x0F1, 1 + i, 1) \
    X(I2CMAP_T1,        1,  3, 5, 0x2FE + 4 * i, 5, 3) \
    X(I2CMAP_T2,        1,  3, 5, 0x2FE + 4 * i, 1, 4) \
    X(I2CMAP_T3,        1,  3, 5, 0x2FF + 4 * i, 5, 3) \
    X(I2CMAP_T4,        1,  3, 5, 0x2FF + 4 * i, 1, 4) \
    X(I2CMAP_LE,        1,  3, 5, 0x300 + 4 * i, 6, 2) \
    X(I2CMAP_LB,        1,  3, 5, 0x300 + 4 * i, 4, 2) \
    X(I2CMAP_LOOPS,     1,  3, 5, 0x301 + 4 * i, 0, 12)
#define EVERY_MACRO(X) \
    EVALUATED_ONCE(X) \
    X(IS32LT3138_PWM_H,   1, 18, 1, 0x25 + i + (i - 1) / 2, 0, 8) \
    X(IS32LT3138_PWM_L,   1, 18, 1, 0x25 + (i + 1) / 2 * 3, (i + 1) % 2 * 4, 4) \
    X(IS32LT3138_SLSTH,   1, 18, 1, 0x40 + (i + 1) / 2, (i + 1) % 2 * 4, 4) \
    X(IS32LT3138_DEFLED,  1, 18, 1, 0x07 + (i + 5) / 6, (i + 5) % 6, 1) \
    X(IS32LT3138_DEF_PWM, 1, 18, 1, 0x0A + (i + 1) / 2, (i + 1) % 2 * 4, 4) \
    X(IS32LT3132_SLSTH,   0, 11, 2, 0x28 + i / 2, i % 2 * 4, 4) \
    X(IS32LT3132_DEFLED,  0, 11, 2, 0xB3 + i / 6, i % 6, 1) \
    X(IS32LT3132_DEF_PWM, 0, 11, 2, 0xB5 + i / 2, i % 2 * 4, 4) \
    X(IS32LT3132_ADC_H,   0, 16, 2, adc_high[i], 0, 8) \
    X(IS32LT3132_ADC_L,   0, 16, 2, adc_low[i], i < 12 ? i % 4 * 2 : 0, 2)

static const uint8_t adc_high[] = {0x3F, 0x40, 0x41, 0x42, 0x44, 0x45, 0x46, 0x47,
                                   0x49, 0x4A, 0x4B, 0x4C, 0x4E, 0x50, 0x52, 0x54, 0x56};
static const uint8_t adc_low[] = {0x43, 0x43, 0x43, 0x43, 0x48, 0x48, 0x48, 0x48,
                                  0x4D, 0x4D, 0x4D, 0x4D, 0x4F, 0x51, 0x53, 0x55, 0x57};
// clang-format on

#define ARE_CONSTANT(macro, first, last, ...)                                                      \
    _Static_assert(macro(first) != 0 && macro(last) != 0 && macro((first)-1) == 0 &&               \
                       macro((last) + 1U) == 0 && macro(INT_MIN) == 0 && macro(INT_MAX) == 0 &&    \
                       macro(ULLONG_MAX) == 0 && macro(0x100000001) == 0,                          \
                   #macro);
EVERY_MACRO(ARE_CONSTANT)

static void expect_field(const char *macro, long long index, lumi_field found, lumi_field wanted) {
    if (found != wanted) {
        cr_assert_fail("%s(%lld) is 0x%X, not 0x%X", macro, index, found, wanted);
    }
}

/// The macro on an index of each type that holds it.
#define EXPECT_AS(type, macro)                                                                     \
    expect_field(#macro, i, (long long)(type)i == i ? macro((type)i) : wanted, wanted)
#define EXPECT_PLACE(macro, first, last, tag, address, shift, width)                               \
    static void expect_##macro(long long i) {                                                      \
        const lumi_field wanted =                                                                  \
            i >= (first) && i <= (last) ? LUMI_FIELD(tag, address, shift, width) : 0;              \
        EXPECT_AS(int8_t, macro);                                                                  \
        EXPECT_AS(uint8_t, macro);                                                                 \
        EXPECT_AS(int, macro);                                                                     \
        EXPECT_AS(unsigned, macro);                                                                \
        EXPECT_AS(int64_t, macro);                                                                 \
        EXPECT_AS(uint64_t, macro);                                                                \
    }
EVERY_MACRO(EXPECT_PLACE)

Test(field_index, gives_the_datasheets_place_or_no_field) {
    // Near 0, and near each power of two at which some arithmetic would wrap back to there.
    for (unsigned bit = 0; bit < 64; bit++) {
        for (int near = -30; near <= 30; near++) {
            const uint64_t around[] = {UINT64_C(1) << bit, 0 - (UINT64_C(1) << bit)};
            for (size_t sign = 0; sign < 2; sign++) {
#define CALL(macro, ...) expect_##macro((long long)(around[sign] + (uint64_t)near));
                EVERY_MACRO(CALL)
            }
        }
    }
}

Test(field_index, is_evaluated_once_where_the_fields_lie_evenly) {
    int index = 0;
    lumi_field found = 0;
#define EXPECT_ONCE(macro, first, ...)                                                             \
    index = (first);                                                                               \
    found = macro(index++);                                                                        \
    cr_expect(found == macro(first) && index == (first) + 1, #macro);
    EVALUATED_ONCE(EXPECT_ONCE)

    int row = 3;
    index = 23;
    found = IS31FL3749_PWM(row++, index++);
    cr_expect(found == IS31FL3749_PWM(3, 23) && row == 4 && index == 24);
    found = IS31FL3749_SL(row++, index++);
    cr_expect(found == 0 && row == 5 && index == 25);
}

Test(field_index, no_field_touches_no_byte) {
    uint8_t byte = 0xFF;
    for (uint16_t first = 0; first < 2; first++) {
        cr_expect_eq(lumi_field_get(IS32LT3138_SCA(0), &byte, first), 0);
        lumi_field_set(IS32LT3138_SCA(0), &byte, first, 0);
        cr_expect_eq(byte, 0xFF);
    }
    cr_expect_eq(lumi_field_mask(I2CMAP_ABM(0)), 0);
}

Test(field_index, lumibus_nodes_refuse_it) {
    lumibus_node node;
    uint32_t value = 0;
    cr_assert_eq(lumibus_node_init(&node, &is32lt3138_chip, 1), LUMI_OK);
    cr_expect_eq(lumibus_node_set(&node, IS32LT3138_SCA(0), 1), LUMI_ERROR_FIELD);
    cr_expect_eq(lumibus_node_get(&node, IS32LT3138_SCA(19), &value), LUMI_ERROR_FIELD);
    cr_expect(lumibus_node_get(&node, IS32LT3138_DEF_PWM(17), &value) == LUMI_OK && value == 0);
    cr_assert_eq(lumibus_node_init(&node, &is32lt3132_chip, 1), LUMI_OK);
    cr_expect_eq(lumibus_node_set(&node, IS32LT3132_SCA(12), 255), LUMI_ERROR_FIELD);
    cr_expect_eq(lumibus_node_get(&node, IS32LT3132_PWM_H(-1), &value), LUMI_ERROR_FIELD);
}

Test(field_index, the_vsb_host_refuses_it) {
    static uint8_t shadow[VSB_HOST_SHADOW(1, IS31FL3749_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(1)];
    const vsb_host_config config = {.length = 1,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    vsb_host host;
    uint32_t value = 0;
    cr_assert_eq(vsb_host_init(&host, &is31fl3749_chip, &config), LUMI_OK);
    cr_expect_eq(vsb_host_set(&host, 1, IS31FL3749_SL(16, 0), 255), LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_get(&host, 1, IS31FL3749_PWM(1, 256), &value), LUMI_ERROR_FIELD);
    cr_assert_eq(vsb_host_init(&host, &is32fl3268_chip, &config), LUMI_OK);
    cr_expect_eq(vsb_host_set(&host, 1, IS32FL3268_SL(0x2012), 63), LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_get(&host, 1, IS32FL3268_PWM(24), &value), LUMI_ERROR_FIELD);
}

Test(field_index, the_i2c_host_refuses_it) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    const i2cmap_host_config config = {.memory = memory, .memory_size = sizeof memory};
    i2cmap_host host;
    uint32_t value = 0;
    cr_assert_eq(i2cmap_host_init(&host, &is32fl3738_chip, &config), LUMI_OK);
    cr_expect_eq(i2cmap_host_set(&host, I2CMAP_LOOPS(0), 255), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_get(&host, I2CMAP_T1(4), &value), LUMI_ERROR_FIELD);
}

Test(field_index, is_constant_and_evaluated_once_in_every_dialect) {
    static const char program[] =
        "#include <i2cmap/matrix.h>\n"
        "#include <lumibus/is32lt3132.h>\n"
        "#include <vsb/is31fl3749.h>\n"
        "int main(int one, char **words) {\n"
        "    static const lumi_field fields[] = {IS31FL3749_SL(1, 2), I2CMAP_T1(-1)};\n"
        "    size_t column = 2;\n"
        "    (void)words;\n"
        "    switch (IS31FL3749_SL(one++, column++)) {\n"
        "    case IS31FL3749_SL(1, 2):\n"
        "        return one != 2 || column != 3 || fields[0] != 0x04384215 || fields[1] != 0 ||\n"
        "               IS32LT3132_ADC_L(-one) != 0 || I2CMAP_ABM(column + 1) != 0;\n"
        "    case IS32LT3132_ADC_L(16):\n"
        "    default:\n"
        "        return 1;\n"
        "    }\n"
        "}\n";
    static const char *const compilers[] = {"cc -xc -std=c99", "cc -xc -std=c11 -O2",
                                            "c++ -xc++ -std=c++11",
                                            "cc -xc -std=c11 -U__GNUC__ -ffreestanding"};
    for (size_t i = 0; i < LUMI_COUNT(compilers); i++) {
        const shell_result result =
            shell("printf %%s '%s' | %s - -I. -Wall -Wextra -Wpedantic -Wconversion "
                  "-Wsign-conversion -Werror -o \"$SCRATCH/program\" && \"$SCRATCH/program\"",
                  program, compilers[i]);
        cr_expect_eq(result.status, 0, "%s: %s", compilers[i], result.err);
    }
}
