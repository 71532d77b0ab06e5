#include <criterion/criterion.h>

#include <lumicore/health.h>
#include <lumicore/mishap.h>

Test(names, each_mishap_has_its_own) {
    for (lumi_mishap_kind kind = LUMI_MISHAP_NONE; kind < LUMI_MISHAP_KINDS_; kind++) {
        for (lumi_mishap_kind other = kind + 1; other <= LUMI_MISHAP_KINDS_; other++) {
            cr_expect_str_neq(lumi_mishap_name(kind), lumi_mishap_name(other));
        }
    }
    cr_expect_str_eq(lumi_mishap_name(LUMI_MISHAP_ANSWER_LOST), "answer-lost");
}

Test(names, a_state_of_health_that_does_not_exist_is_unknown) {
    cr_expect_str_eq(lumi_health_name(LUMI_HEALTH_RECOVERING), "recovering");
    cr_expect_str_eq(lumi_health_name(LUMI_HEALTH_SILENT + 1), "unknown");
}
