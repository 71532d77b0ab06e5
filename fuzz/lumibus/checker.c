/// The checker behind the sniffer: findings are well formed, bounded, and name real things.
#include <fuzz/lumibus/script.h>
#include <lumibus/checker.h>
#include <lumibus/describe.h>
#include <lumibus/sniffer.h>
#include <test/support/chips.h>

static lumibus_sniffer sniffer;
static lumibus_checker checker;
static const lumi_chip_info *infos[LUMIBUS_DEVICE_COUNT + 1];
static lumi_us now;

static void take_findings(const lumibus_event *event, bool after_a_frame) {
    bool blamed = false;
    size_t count = 0;
    for (lumi_finding finding; lumibus_checker_take(&checker, &finding);) {
        REQUIRE(++count <= 8 + 19 * LUMIBUS_DEVICE_COUNT);
        REQUIRE(finding.device < LUMIBUS_DEVICE_COUNT || finding.device == LUMI_NO_DEVICE);
        const lumi_finding_info *info = lumibus_finding_info((lumibus_finding_kind)finding.kind);
        REQUIRE(info != NULL && finding.level <= LUMI_LEVEL_ERROR && finding.cut <= LUMI_CUT_END);
        blamed |= finding.kind >= LUMIBUS_FINDING_HEADER &&
                  finding.kind <= LUMIBUS_FINDING_DOUBLE_ACK &&
                  finding.kind != LUMIBUS_FINDING_OUT_OF_STEP;
        char chars[512];
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumi_text_add_finding(
            &text, &finding, info,
            infos[finding.device == LUMI_NO_DEVICE ? LUMIBUS_DEVICE_COUNT : finding.device]);
        REQUIRE(!text.truncated && strchr(chars, '{') == NULL);
    }
    // Damage, and nothing else, is blamed for damage.
    if (event != NULL && after_a_frame) {
        REQUIRE(blamed == (event->status != LUMI_OK && event->status != LUMI_ERROR_CUT_SHORT));
    }
}

static void put(const lumibus_event *event, bool *seen_a_frame) {
    lumibus_checker_put(&checker, event, now);
    take_findings(event, *seen_a_frame);
    *seen_a_frame |= event->status == LUMI_OK;
}

static void set_up(uint8_t setup) {
    const lumisniff_chip *common =
        setup % 4 != 0 ? chip_on(LUMISNIFF_LUMIBUS, setup % 4 - 1U) : NULL;
    const lumibus_checker_config config = {common != NULL ? lumisniff_lumibus_chip(common) : NULL,
                                           (setup & 4) != 0};
    lumibus_sniffer_init(&sniffer);
    lumibus_checker_init(&checker, &config);
    for (size_t i = 0; i < LUMI_COUNT(infos); i++) {
        infos[i] = common != NULL ? common->info : NULL;
    }
    const uint8_t placed = setup / 8 * 3;
    const lumisniff_chip *other = chip_on(LUMISNIFF_LUMIBUS, setup / 16);
    if (placed != 0 &&
        lumibus_checker_place(&checker, placed, lumisniff_lumibus_chip(other)) == LUMI_OK) {
        infos[placed] = other->info;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    lumibus_event event;
    bool seen_a_frame = false;
    set_up(fuzz_byte(&input));
    now = UINT32_MAX - 100000;
    while (input.size != 0) {
        const uint8_t action = fuzz_byte(&input);
        uint8_t bytes[LUMIBUS_MAX_FRAME] = {LUMIBUS_SYNC};
        size_t count = action % 8 == 1;
        now += action % 8 == 2 ? 1000U << action / 8 % 12 : 0;
        while (action % 8 < 2 && lumibus_sniffer_break(&sniffer, &event)) {
            put(&event, &seen_a_frame);
        }
        if (action % 8 > 2) {
            count = script_bytes(&input, bytes);
        }
        for (size_t done = 0;; put(&event, &seen_a_frame)) {
            done += lumibus_sniffer_feed(&sniffer, bytes + done, count - done, &event);
            if (event.status == LUMI_PENDING) {
                break;
            }
        }
        REQUIRE(!lumibus_checker_awaits_update(&checker, action) || infos[action] != NULL);
    }
    while (lumibus_sniffer_end(&sniffer, &event)) {
        put(&event, &seen_a_frame);
    }
    lumibus_checker_end(&checker, now);
    take_findings(NULL, false);
    return 0;
}
