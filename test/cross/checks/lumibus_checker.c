/// The checker on careless traffic. It is a program of its own, because it fills most of an AVR.
#include <lumibus/checker.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/cross/board.h>
#include <test/cross/check.h>

static lumibus_checker checker;
static lumi_us now;
static lumi_finding last;

static void take_findings(void) {
    for (lumi_finding finding; lumibus_checker_take(&checker, &finding); last = finding) {
        digest_finding(&finding);
        digest(finding.cut);
    }
}

static void put(lumibus_frame frame) {
    const lumibus_event event = {.status = LUMI_OK,
                                 .paired =
                                     frame.type == LUMIBUS_RESPONSE || frame.type == LUMIBUS_ACK,
                                 .frame = frame};
    lumibus_checker_put(&checker, &event, now);
    take_findings();
}

static void end(void) {
    lumibus_checker_end(&checker, now);
    take_findings();
}

static void check_the_highest_led(void) {
    static const uint8_t data[] = {0x00, 0x80};
    lumibus_checker_init(&checker, &(lumibus_checker_config){.chip = &is32lt3138_chip});
    put((lumibus_frame){.type = LUMIBUS_WRITE, .reg = 0x25, .length = 1, .data = &data[0]});
    put((lumibus_frame){.type = LUMIBUS_WRITE, .reg = 0x3F, .length = 1, .data = &data[1]});
    put((lumibus_frame){.type = LUMIBUS_UPDATE});
    now += 100000;
    end();
    CHECK_EQ(last.kind, LUMIBUS_FINDING_SCALING_ZERO);
    CHECK_EQ(last.led, 17);
    CHECK_EQ(last.cut, LUMI_CUT_NONE);
}

static void put_random_exchange(void) {
    static const uint8_t types[] = {LUMIBUS_WRITE,  LUMIBUS_WRITE,  LUMIBUS_WRITE, LUMIBUS_READ,
                                    LUMIBUS_UPDATE, LUMIBUS_UPDATE, LUMIBUS_RESET};
    uint8_t data[8];
    lumibus_frame frame = {.type = types[draw(sizeof types)], .data = data};
    frame.device = (uint8_t)draw(2);
    frame.reg = (uint8_t)draw(draw(8) != 0 ? LUMIBUS_REGISTER_COUNT : 256);
    frame.length = (uint8_t)(1 + draw(sizeof data));
    draw_bytes(data, sizeof data);
    now += draw(UINT32_C(1) << draw(19));
    put(frame);
    if (draw(4) != 0) {
        frame.type = frame.type == LUMIBUS_READ ? LUMIBUS_RESPONSE : LUMIBUS_ACK;
        put(frame);
    }
}

static void digest_random_traffic(void) {
    now = UINT32_MAX - 100000;
    for (unsigned round = 0; round < 30; round++) {
        lumibus_checker_init(&checker, &(lumibus_checker_config){.watchdogs = round % 2 != 0});
        CHECK_OK(lumibus_checker_place(&checker, 0, &is32lt3138_chip));
        CHECK_OK(lumibus_checker_place(&checker, 1, &is32lt3132_chip));
        for (unsigned i = 0; i < 30; i++) {
            put_random_exchange();
        }
        end();
    }
    digest_print("random traffic");
}

void program(void) {
    check_the_highest_led();
    digest_random_traffic();
    check_summary();
}
