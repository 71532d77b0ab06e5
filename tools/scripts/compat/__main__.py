"""Checks that programs written against each release still work with the working tree."""

import argparse
import shlex
import shutil
import sys
from pathlib import Path
from typing import Iterator

from . import hazards, names, planted, programs
from .release import Library, Release, check_out, git_answers, is_in_history


def say(label: str, message: str) -> None:
    print(f"  {label:6} {message}", flush=True)


def check_release(release: Release, build: Path, warnings: list[str],
                  plant: bool) -> Iterator[str]:
    shared = build / "liblumiwire.so"
    samples = programs.record(release, warnings)
    today = Library(Path.cwd(), (shared, f"-Wl,-rpath,{build}"))
    yield from programs.breaks(release, samples, today)
    run = sum(sample.prints is not None for sample in samples)
    say("COMPAT", f"{release.name}: {len(samples)} examples and blocks, {run} of them run")

    surface = names.record(release)
    yield from names.breaks(release, surface, today.include, names.exports(shared))
    whole = surface.whole
    say("COMPAT", f"{release.name}: {len(whole.types)} declarations and members, "
        f"{len(whole.constants)} constants, {len(whole.macros)} macros, "
        f"{len(whole.linked)} exports")

    if plant:
        yield from planted.overlooked(release, surface, samples)
        say("COMPAT", f"{release.name}: planted breaks")


def check_hazards(release: Release) -> Iterator[str]:
    for test in sorted(Path("test").glob("*/hazards.c")):
        for name, verdict in sorted(hazards.verdicts(release, test).items()):
            if verdict == hazards.ASSERTS:
                say("HAZARD", f"{name} fails on {release.name}, as it must")
            else:
                yield f"{name} must fail by an assertion, but {verdict}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="compat", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="holds liblumiwire.so")
    parser.add_argument("--folders", nargs="+", required=True, help="of the library")
    parser.add_argument("--cc", type=shlex.split, required=True)
    parser.add_argument("--warnings", type=shlex.split, required=True, help="for the examples")
    parser.add_argument("--releases", nargs="+", required=True, help="commits, the oldest first")
    parser.add_argument("--hazards-release", required=True)
    arguments = parser.parse_args()

    first = arguments.releases[0]
    # In a whole history, a later release that is missing is a mistake in the list.
    shallow = git_answers("rev-parse", "--is-shallow-repository") == "true"
    partial = shallow or not is_in_history(first)
    build = arguments.build.resolve()
    shutil.rmtree(build / "compat", ignore_errors=True)
    cc = [*arguments.cc, "-std=c11", "-D_GNU_SOURCE"]
    found: list[str] = []
    for commit in arguments.releases:
        if partial and not is_in_history(commit):
            say("SKIP", f"compat with {commit[:7]}: there is no git history that has it")
            continue
        release = check_out(commit, arguments.folders, cc, build / "compat" / commit[:7])
        breaks = list(check_release(release, build, arguments.warnings, commit == first))
        if commit == arguments.hazards_release:
            breaks += check_hazards(release)
        found += (f"compat: {release.name}: {each}" for each in breaks)
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
