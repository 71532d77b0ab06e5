/// The checker behind the sniffer: findings are well formed, bounded, and name real things.
#include <fuzz/lumibus/script.h>
#include <lumibus/checker.h>
#include <lumibus/describe.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sniffer.h>

static lumibus_sniffer sniffer;
static lumibus_checker checker;
static const lumi_chip_info *infos[LUMIBUS_DEVICE_COUNT + 1];
static lumi_us now;

static void take_findings(const lumibus_event *event, bool after_a_frame) {
    bool blamed = false;
    size_t count = 0;
    for (lumi_finding finding; lumibus_checker_take(&checker, &finding);) {
        REQUIRE(++count <= 8 + 10 * LUMIBUS_DEVICE_COUNT);
        REQUIRE(finding.device < LUMIBUS_DEVICE_COUNT || finding.device == LUMI_NO_DEVICE);
        const lumi_finding_info *info = lumibus_finding_info((lumibus_finding_kind)finding.kind);
        REQUIRE(info != NULL && finding.level <= LUMI_LEVEL_ERROR);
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
    const lumibus_chip *const chips[] = {NULL, &is32lt3138_chip, &is32lt3132_chip,
                                         &is32lt3132_chip};
    const lumi_chip_info *const chip_infos[] = {NULL, &is32lt3138_info, &is32lt3132_info,
                                                &is32lt3132_info};
    lumibus_sniffer_init(&sniffer);
    lumibus_checker_init(&checker, &(lumibus_checker_config){chips[setup % 4], (setup & 4) != 0});
    for (size_t i = 0; i < LUMI_COUNT(infos); i++) {
        infos[i] = chip_infos[setup % 4];
    }
    const uint8_t placed = setup / 8 * 3;
    if (placed != 0 && lumibus_checker_place(&checker, placed, &is32lt3138_chip) == LUMI_OK) {
        infos[placed] = &is32lt3138_info;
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
