"""Runs tests of hazards on a release's hosts, where each must fail by an assertion of its own."""

import re
import shutil
from pathlib import Path

from .release import Release, attempt

# What a test of test/BUS/ may use beyond the release.
LAID_OVER = ["lumicore/mishap*", "lumicore/internal/spell.h", "{bus}/sim*.[ch]",
             "test/support/random.h", "test/support/require.h"]
ASSERTS = "fails by an assertion"


def verdict(ok: bool, remark: str, details: str) -> str:
    """From a test's part of Criterion's TAP report."""
    if ok:
        return "is skipped" if "# SKIP" in remark else "passes"
    if "timed out" in remark:
        return "times out"
    if not re.fullmatch(r" *\([\d.]+s\)", remark):
        return "crashes"
    return ASSERTS if "Assertion failed" in details else "fails without an assertion"


def verdicts(release: Release, test: Path) -> dict[str, str]:
    """How each test in the file ends; or, under the file's name, why none does."""
    bus = test.parent.name
    overlay = release.scratch / "hazards" / bus
    overlay.mkdir(parents=True)
    for pattern in LAID_OVER:
        for file in Path().glob(pattern.format(bus=bus)):
            (overlay / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, overlay / file)
    sources = sorted(overlay.rglob("*.c"))
    program, report = overlay / "run", overlay / "report.tap"
    built = attempt(*release.cc, "-Werror=implicit-function-declaration", "-I", overlay,
                    "-I", release.tree, shutil.copy(test, overlay), *sources,
                    *release.library.link, "-lcriterion", "-lm", "-o", program)
    if built.returncode != 0:
        return {str(test): f"does not build:\n{built.stderr}"}
    ran = attempt(program, f"--tap={report}")
    text = report.read_text(errors="replace") if report.exists() else ""
    found = {f"{bus}/{suite}/{name}": verdict(result == "ok", remark, details)
             for result, suite, name, remark, details
             in re.findall(r"^(ok|not ok) - (\w+)::(\w+)(.*)\n((?: .*\n|\n)*)", text, re.M)}
    return found or {str(test): f"reports no test:\n{ran.stderr}"}
