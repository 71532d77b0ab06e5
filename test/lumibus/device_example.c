#include <criterion/criterion.h>

#include <test/support/shell.h>

Test(device_example, passes_its_own_test) {
    const shell_result result = shell("lumibus_device");
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    cr_assert_str_eq(result.out, "ok: half brightness is 24 mA\n"
                                 "ok: a sound string is not reported\n"
                                 "ok: an open string is reported\n"
                                 "ok: 128 ms of silence switch the lamp off\n");
}
