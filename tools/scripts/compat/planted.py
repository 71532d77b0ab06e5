"""Shows that the checks can fail, on breaks planted in a copy of the first release's headers."""

import shutil
from typing import Iterator

from . import hazards, names, programs
from .release import Library, Release

# The header, its text before and after, and how a report of that begins. None: it is allowed.
PLANTS = [
    ("lumibus/chip.h", "unsigned lumibus_chip_led_count", "long lumibus_chip_led_count",
     "lumibus_chip_led_count is gone, or is no longer"),
    ("lumibus/event.h", "uint32_t offset;", "uint16_t offset;",
     "struct lumibus_event.offset is gone, or is no longer"),
    ("lumicore/finding.h", "typedef struct lumi_finding {", "typedef struct lumi_finding { int a;",
     "struct lumi_finding no longer begins with"),
    ("lumicore/status.h", "LUMI_ERROR_SYNC = 19", "LUMI_ERROR_SYNC = 99", "LUMI_ERROR_SYNC was"),
    ("lumibus/frame.h", "LUMIBUS_SYNC 0x55U", "LUMIBUS_SYNC 0x55", "LUMIBUS_SYNC was"),
    ("lumibus/is32lt3132.h", "SCA0 + (out), 0, 8", "SCA0 + (out), 0, 7", "IS32LT3132_SCA(1) was"),
    ("lumibus/is32lt3132.h", "define IS32LT3132_TF ", "define GONE ", "IS32LT3132_TF is gone"),
    ("vsb/sniffer.h", "define VSB_SNIFFER_MEMORY(longest, held)",
     "define VSB_SNIFFER_MEMORY(longest, held) -1 +", "VSB_SNIFFER_MEMORY(1, 1) was"),
    ("i2cmap/host.h", "+ (max_transfer))", "+ (max_transfer) + 1)", None),
    ("lumibus/is32lt3138.h", "PWM1_H = 0x26", "PWM1_H = 0x29", "examples/turn_signal.c prints"),
    ("lumibus/device.h", "void lumibus_device_break(", "void gone(",
     "examples/fuzz_driver does not compile"),
]
UNEXPORTED = "lumibus_crc"
ALLOWED = "I2CMAP_HOST_MEMORY"

HAZARDS = """
#include <criterion/criterion.h>
#include <stdlib.h>
#include <unistd.h>
Test(hazards, asserts) { cr_assert_fail(); }
Test(hazards, passes) {}
Test(hazards, crashes) { cr_expect_fail(); abort(); }
Test(hazards, hangs, .timeout = 0.1) { cr_expect_fail(); pause(); }
Test(hazards, is_skipped) { cr_skip_test(); }
"""


def overlooked(release: Release, surface: names.Surface,
               samples: list[programs.Sample]) -> Iterator[str]:
    include = release.scratch / "planted"
    for header in release.headers:
        (include / header).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(release.tree / header, include / header)
    for header, before, after, _ in PLANTS:
        text = (include / header).read_text(encoding="utf-8")
        (include / header).write_text(text.replace(before, after), encoding="utf-8")

    # Only what the plants are aimed at, to save time.
    touched = {header: surface.by_header[header] for header, *_ in PLANTS}
    aimed_at = [sample for sample in samples
                if any(sample.program.name in (report or "") for *_, report in PLANTS)]
    found = names.breaks(release, names.Surface(surface.whole, touched, surface.values), include,
                         set(surface.whole.linked) - {UNEXPORTED})
    found += programs.breaks(release, aimed_at, Library(include, release.library.link))
    for report in [report for *_, report in PLANTS] + [f"{UNEXPORTED} is not exported"]:
        if report is not None and not any(each.startswith(report) for each in found):
            yield f"a planted break is overlooked: {report}"
    yield from (f"growth is refused: {each}" for each in found if each.startswith(ALLOWED))

    test = release.scratch / "planted/hazards.c"
    test.write_text(HAZARDS)
    verdicts = hazards.verdicts(release, test)
    accepted = [name for name, verdict in verdicts.items() if verdict == hazards.ASSERTS]
    if accepted != ["planted/hazards/asserts"] or len(verdicts) != HAZARDS.count("Test("):
        yield f"planted hazards are misjudged: {verdicts}"
