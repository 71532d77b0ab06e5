/// A host on the simulated chain, stepped a byte at a time. It aborts where a promise of
/// vsb/host.h is broken, and excuses a chip just where that header says the wire cannot keep one.
#ifndef TEST_SUPPORT_VSB_JUDGE_H
#define TEST_SUPPORT_VSB_JUDGE_H

#include <test/support/vsb_ear.h>
#include <test/support/vsb_picture.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sim.h>

#define VSB_JUDGE_LONGEST VSB_TRAFFIC_LONGEST

typedef enum vsb_operation {
    VSB_DO_FLUSH,
    VSB_DO_START,
    VSB_DO_CHECK,
    VSB_DO_RESET,
    VSB_DO_VERIFY,
    VSB_DO_COUNT,
    VSB_DO_DETECT_FAULTS,
    VSB_DO_READ_FAULTS,
    VSB_DO_CLEAR_FAULTS,
    VSB_OPERATIONS
} vsb_operation;

typedef struct vsb_judge_config {
    bool matrix; ///< IS31FL3749, or else IS32FL3268.
    uint16_t length;
    vsb_wiring wiring;
    bool samples; ///< For speed, watches the currents of only 4 columns, of all three colours.
    vsb_ear *ear; ///< May be NULL.
} vsb_judge_config;

typedef struct vsb_judged_chip {
    vsb_picture asked;
    bool excused;
    bool asked_anew;
    lumi_health last_health;
    double asked_current[96];
    double ceiling[96];
    lumi_na current[96];
    vsb_device last_seen;
} vsb_judged_chip;

/// A copy may be put back in the place of the original, and goes on from there.
typedef struct vsb_judge {
    vsb_judge_config config;
    vsb_host host;
    vsb_sim sim;
    vsb_device devices[VSB_JUDGE_LONGEST];
    vsb_judged_chip chips[VSB_JUDGE_LONGEST];
    uint8_t shadow[VSB_HOST_SHADOW(VSB_JUDGE_LONGEST, 4)];
    uint8_t buffer[VSB_TRANSFER_SIZE(VSB_JUDGE_LONGEST)];

    // Results.
    vsb_faults faults[VSB_JUDGE_LONGEST];
    vsb_mismatch mismatch;
    uint16_t counted;
    lumi_health health[VSB_JUDGE_LONGEST];
    unsigned dips[VSB_JUDGE_LONGEST]; ///< How often the current of an LED has fallen.

    lumi_us period; ///< 0 without supervision.
    vsb_operation operation;
    bool operating;
    bool disturbed;  ///< A mishap has struck during the operation.
    bool asked_late; ///< A setter was called while the host was at work.
    bool at_work;
    bool overtaking;    ///< That was since the last poll.
    unsigned overtakes; ///< Before how many polls, since the host last rested.
    bool troubled;      ///< There has been a mishap since the last healing.
    bool has_used_falling_edge;
    lumi_mishap waiting;
    uint64_t lasting_us; ///< Until every lasting mishap has ended.
} vsb_judge;

void vsb_judge_init(vsb_judge *self, vsb_judge_config config);

// As the host's calls of these names.
lumi_status vsb_judge_set(vsb_judge *self, unsigned device, lumi_field field, uint32_t value);
lumi_status vsb_judge_set_pwm(vsb_judge *self, unsigned device, unsigned led, uint16_t pwm);
lumi_status vsb_judge_set_scaling(vsb_judge *self, unsigned device, unsigned led, uint8_t scaling);
lumi_status vsb_judge_draw(vsb_judge *self, size_t first, const uint16_t *levels, size_t count);
lumi_status vsb_judge_begin(vsb_judge *self, vsb_operation operation);
void vsb_judge_supervise(vsb_judge *self, lumi_us period);

/// After a restart the firmware asks for the same picture, with a flush, start or check.
lumi_status vsb_judge_inject(vsb_judge *self, lumi_mishap mishap);

/// Faults of the board around the chip at `index`. Its temperature stays.
void vsb_judge_break(vsb_judge *self, size_t index, vsb_conditions conditions);

/// Polls once and makes the transfer, or sits out the pause. Returns what the poll did.
lumi_status vsb_judge_step(vsb_judge *self);

/// Steps until the poll gives a result. The second begins an operation first.
lumi_status vsb_judge_finish(vsb_judge *self);
lumi_status vsb_judge_run(vsb_judge *self, vsb_operation operation);

/// Lets time pass, and polls when the host asks.
void vsb_judge_idle(vsb_judge *self, lumi_us time);

/// Ends all mishaps and the operation. Polling alone must then bring the picture back in the stated
/// time, with every chip's health confirmed. Begins supervision if there is none.
void vsb_judge_heal(vsb_judge *self);

/// Whether every chip holds what is asked for, and shows it unless AUTO_UPD still delays that.
bool vsb_judge_shows_picture(const vsb_judge *self);

#endif
