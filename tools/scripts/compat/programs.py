"""A release's examples and the C blocks of its manual, built against another library."""

import random
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .release import Library, Release, Word, attempt, in_parallel, output

# What test/docs/manual.c asks of a block.
MANUAL_WARNINGS = ["-Wall", "-Wextra"]
FUZZ_INPUTS = 500


@dataclass(frozen=True)
class Program:
    name: str
    sources: list[Path]
    warnings: list[str]
    objects: tuple[Path, ...] = ()
    arguments: tuple[Word, ...] = ()


@dataclass(frozen=True)
class Sample:
    program: Program
    prints: Optional[str]  # With the release's own library. None if it has no main().


def manual_blocks(release: Release) -> list[Program]:
    blocks = []
    for page in [*sorted(release.tree.glob("*.md")), *sorted(release.tree.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        for block in re.finditer(r"^```c\n(.*?)^```$", text, re.M | re.S):
            line = text.count("\n", 0, block.start()) + 1
            source = page.with_name(f"{page.stem}-{line}.c")
            source.write_text(block[1], encoding="utf-8")
            name = f"{page.relative_to(release.tree)}:{line}"
            blocks.append(Program(name, [source], MANUAL_WARNINGS))
    return blocks


def examples(release: Release, warnings: list[str]) -> list[Program]:
    """A folder among them is a fuzz target. The release's replay.c runs it on seeded inputs."""
    replay = release.scratch / "replay.o"
    output(*release.cc, "-I", release.tree, "-c", release.tree / "fuzz/replay.c", "-o", replay)
    inputs = release.scratch / "inputs"
    inputs.mkdir()
    for seed in range(FUZZ_INPUTS):
        (inputs / str(seed)).write_bytes(random.Random(seed).randbytes(64))
    found = []
    for path in sorted((release.tree / "examples").iterdir()):
        name = f"examples/{path.name}"
        if path.is_dir():
            found.append(Program(name, sorted(path.glob("*.c")), warnings, (replay,), (inputs,)))
        elif path.suffix == ".c":
            found.append(Program(name, [path], warnings))
    return found


class Broken(Exception):
    pass


def step(failure: str, *command: Word) -> str:
    result = attempt(*command)
    if result.returncode != 0:
        raise Broken(f"{failure} (status {result.returncode}):\n{result.stderr}")
    return result.stdout + result.stderr


def build_and_run(release: Release, program: Program, library: Library) -> Optional[str]:
    objects = [source.with_suffix(".o") for source in program.sources]
    for source, target in zip(program.sources, objects):
        step("does not compile", *release.cc, "-O2", *program.warnings, "-Werror",
             "-I", library.include, "-c", source, "-o", target)
    objects += program.objects
    if "main" not in output("nm", "--defined-only", "--format=just-symbols", *objects).split():
        return None
    executable = objects[0].with_suffix(".run")
    step("does not link", *release.cc, *objects, *library.link, "-o", executable)
    return step("fails", executable, *program.arguments)


def record(release: Release, warnings: list[str]) -> list[Sample]:
    def record_one(program: Program) -> Sample:
        try:
            return Sample(program, build_and_run(release, program, release.library))
        except Broken as cause:
            raise SystemExit(f"compat: with its own library, {program.name} {cause}") from None

    return in_parallel(record_one, examples(release, warnings) + manual_blocks(release))


def breaks(release: Release, samples: list[Sample], library: Library) -> list[str]:
    def judge(sample: Sample) -> Optional[str]:
        try:
            prints = build_and_run(release, sample.program, library)
        except Broken as cause:
            return f"{sample.program.name} {cause}"
        if prints == sample.prints:
            return None
        lines = [(text or "").splitlines(keepends=True) + [""] for text in (prints, sample.prints)]
        now, then = next(pair for pair in zip(*lines) if pair[0] != pair[1])
        return f"{sample.program.name} prints {now!r} where it printed {then!r}"

    return [found for found in in_parallel(judge, samples) if found is not None]
