#include <criterion/criterion.h>

#include <string.h>

#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

/// A word as the datasheet's tables draw it, from bit 47 down: NAME:WIDTH, with - for reserved.
static void expect_layout(const lumi_chip_info *chip, const char *name, const char *wanted) {
    const lumi_register_info *reg = lumi_register_named(chip, name);
    char chars[512];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    unsigned above = 48;
    for (size_t i = 0; i <= reg->field_count; i++) {
        const lumi_field field = i < reg->field_count ? reg->fields[i].field : 0;
        const unsigned low = field != 0 ? (reg->address + 5U - lumi_field_address(field)) * 8 +
                                              lumi_field_shift(field)
                                        : 0;
        const unsigned width = field != 0 ? lumi_field_width(field) : 0;
        if (above != low + width) {
            lumi_text_add(&text, " -:");
            lumi_text_add_number(&text, above - low - width);
        }
        if (field != 0) {
            lumi_text_add(&text, " ");
            lumi_text_add(&text, reg->fields[i].name);
            lumi_text_add(&text, ":");
            lumi_text_add_number(&text, width);
        }
        above = low;
    }
    cr_expect_str_eq(chars + 1, wanted, "%s is%s", name, chars);
}

Test(chips, fields_lie_where_the_tables_put_them) {
    expect_layout(&is32fl3268_info, "FC0",
                  "-:15 SSD:1 ES_PWM:2 AUTO_UPD:1 DTMRST:1 -:1 CB:3 GCCB:8 GCCG:8 GCCR:8");
    expect_layout(
        &is32fl3268_info, "FC1",
        "-:21 OPEN_ACTION_EN:1 TDO:2 DOE:1 DIE:1 SHORT_RE:1 OPEN_RE:1 TSD_RE:1 RSET_RE:1 PHASE:1 "
        "OD_EN:1 CLT:2 RNG:2 SSP:1 -:1 OSC:2 MS:1 GCLK_EN:1 SIOM:1 LSD_EN:1 LOD_EN:1 LODVTH:2 -:1");
    expect_layout(&is32fl3268_info, "OPEN", "-:24 OP:24");
    expect_layout(&is32fl3268_info, "SHORT", "-:24 ST:24");
    expect_layout(&is32fl3268_info, "FLAGS", "-:44 SF:1 OF:1 TSDF:1 RSF:1");
    expect_layout(
        &is31fl3749_info, "FC0",
        "-:9 RDMEN:1 TDO:2 DOE:1 DIE:1 PNR:1 GCCB:8 GCCG:8 GCCR:8 PSWS:3 OSC:3 PWMM:2 SSD:1");
    expect_layout(&is31fl3749_info, "FC1",
                  "SIOM:1 -:8 OSDE:2 OSDS:2 -:2 SDRNT:2 ODRNT:2 PSM:1 CSGBPU:4 CSRPU:4 DTS:2 "
                  "PSWTS:1 PSWPD:3 GPWM:2 TS:2 TROF:2 TSD:1 SSP:1 -:2 SCLT:2 MS:2");
    expect_layout(&is31fl3749_info, "OPEN_SHORT", "-:24 OS:24");
    expect_layout(&is31fl3749_info, "FLAGS",
                  "-:40 P3OC:1 P2OC:1 P1OC:1 P0OC:1 SF:1 OF:1 TSF:1 RSF:1");
}

static void expect_reset(const vsb_chip *chip, uint16_t address, const char *wanted) {
    uint8_t bytes[6];
    lumi_regmap_reset(vsb_chip_map(chip), bytes, address, 6);
    cr_expect_arr_eq(bytes, wanted, 6, "%04X", address);
}

Test(chips, default_words) {
    expect_reset(&is32fl3268_chip, VSB_FC0, "\x00\x00\x0B\xFF\xFF\xFF");
    expect_reset(&is32fl3268_chip, VSB_FC1, "\x00\x00\x03\xB1\x00\xBA");
    expect_reset(&is31fl3749_chip, VSB_FC0, "\x00\x3B\xFF\xFF\xFE\x02");
    expect_reset(&is31fl3749_chip, VSB_FC1, "\x80\x00\x00\x00\x00\x80");
}

Test(chips, leds) {
    cr_expect_eq(vsb_chip_led_count(&is32fl3268_chip), 24);
    cr_expect_eq(vsb_chip_led_count(&is31fl3749_chip), 96);
    cr_expect_eq(vsb_led(2, 5), 53);
    cr_expect_geq(vsb_led(0, 24), 96);
    cr_expect_geq(vsb_led(4, 0), 96);
}
