/// What the judge requires of the chips and of the host's reports. vsb_judge.c says when.
#ifndef TEST_SUPPORT_VSB_RULES_H
#define TEST_SUPPORT_VSB_RULES_H

#include <test/support/vsb_judge.h>

static inline unsigned rows_of(const vsb_judge *self) {
    return self->config.matrix ? 4 : 1;
}

static inline unsigned leds_of(const vsb_judge *self) {
    return 24 * rows_of(self);
}

static inline bool is_confirmed(const lumi_health *health) {
    return health->state == LUMI_HEALTH_SOUND || health->state == LUMI_HEALTH_FAULTY;
}

/// Setters have come so often that a write may have run out of plans.
static inline bool is_outrun(const vsb_judge *self) {
    return self->overtakes > 3;
}

/// No LED is above its ceiling, and no chip holds what is forbidden.
void vsb_rules_watch(vsb_judge *self);

/// While the host is at work, the picture that is asked for may show.
void vsb_rules_raise_ceiling(vsb_judge *self, vsb_judged_chip *chip);

/// Once it rests, only the picture that a chip has counts, and any that AUTO_UPD still holds back.
void vsb_rules_lower_ceiling(vsb_judge *self, size_t index);

/// After a change of the currents that is not the host's doing.
void vsb_rules_accept_currents(vsb_judge *self, size_t index);

bool vsb_rules_shows_picture(const vsb_judge *self, size_t index);
bool vsb_rules_asks_the_forbidden(const vsb_judge *self);

/// An operation that has ended well, and a chip that has just been called sound, show the picture.
void vsb_rules_judge_result(vsb_judge *self, lumi_status result);
void vsb_rules_judge_health(vsb_judge *self);

#endif
