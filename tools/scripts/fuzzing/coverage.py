"""Runs the tests, then the corpus, and holds each bare-metal folder to its goals."""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from . import gcov
from .table import print_table

GOALS = {("tests", "lines"): 100, ("tests", "branches"): 95, ("corpus", "lines"): 95}


@dataclass
class Share:
    reached: int
    total: int

    def meets(self, percent: int) -> bool:
        return self.total > 0 and 100 * self.reached >= percent * self.total

    def __str__(self) -> str:
        # Rounded down, so that 100.0% means all.
        return f"{1000 * self.reached // max(self.total, 1) / 10:.1f}% of {self.total}"


def share(counts: gcov.Counts, unit: str) -> Share:
    hits = [count for file in counts.values() for count in getattr(file, unit).values()]
    return Share(sum(count > 0 for count in hits), len(hits))


def measure(build: Path, commands: Iterable[list[str]]) -> gcov.Counts:
    objects = build / "coverage"
    environment = {**os.environ, "LUMIWIRE_BUILD": str(build.resolve()),
                   "PATH": f"{objects.resolve()}/bin:{os.environ['PATH']}"}
    # The goals must hold without the captures, which are not part of the project.
    environment.pop("LUMIWIRE_CAPTURES", None)
    gcov.clear(objects)
    for command in commands:
        if subprocess.run(command, env=environment, stdout=subprocess.DEVNULL).returncode != 0:
            sys.exit(f"{' '.join(command)} failed, so its coverage means nothing")
    return gcov.read(objects)


def list_missed(by: str, counts: gcov.Counts) -> None:
    for name, file in counts.items():
        text = Path(name).read_text().splitlines()
        for line, count in sorted(file.lines.items()):
            taken = [hits > 0 for (at, _), hits in file.branches.items() if at == line]
            if count == 0:
                print(f"{name}:{line}: {by}: line: {text[line - 1].strip()}")
            elif (by, "branches") in GOALS and not all(taken):
                marks = "".join("+" if is_taken else "-" for is_taken in taken)
                print(f"{name}:{line}: {by}: branch {marks}: {text[line - 1].strip()}")


def write_html(by: str, counts: gcov.Counts, build: Path) -> None:
    report = build / "coverage" / "html" / by
    shutil.rmtree(report, ignore_errors=True)
    report.mkdir(parents=True)
    gcov.write_tracefile(counts, report / "lcov.info")
    subprocess.run(["genhtml", "--quiet", "--branch-coverage", "--no-function-coverage",
                    "--title", f"lumiwire {by}", "--prefix", os.getcwd(),
                    "--output-directory", report, report / "lcov.info"], check=True)
    print(f"  HTML   {report}/index.html")


def run(options: argparse.Namespace) -> bool:
    suites, replays = options.build / "coverage/suites", options.build / "coverage/replay"
    measured = {
        "tests": measure(options.build, ([str(path)] for path in options.programs
                                         if path.is_relative_to(suites))),
        "corpus": measure(options.build, ([str(path), f"fuzz/corpus/{path.relative_to(replays)}"]
                                          for path in options.programs
                                          if path.is_relative_to(replays))),
    }
    columns = [(by, unit) for by in measured for unit in ("lines", "branches")]
    rows = [["Folder", *(f"{by.capitalize()}: {unit}" for by, unit in columns)]]
    failures = []
    for folder in options.folders:
        shares = {(by, unit): share(gcov.within(measured[by], folder), unit)
                  for by, unit in columns}
        rows.append([folder, *map(str, shares.values())])
        short = [goal for goal, percent in GOALS.items()
                 if folder in options.gated and not shares[goal].meets(percent)]
        failures += [f"{folder}: the goal for the {by} is {GOALS[by, unit]}% of {unit}, "
                     f"not {shares[by, unit]}" for by, unit in short]
        for by in measured:
            if options.missed or any(by == goal[0] for goal in short):
                list_missed(by, gcov.within(measured[by], folder))
    if options.html:
        for by, counts in measured.items():
            write_html(by, gcov.within(counts, *options.folders), options.build)
    print_table(rows)
    for failure in failures:
        print(failure, file=sys.stderr)
    return not failures


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--programs", nargs="+", type=Path, required=True)
    parser.add_argument("--folders", nargs="+", required=True, help="to report on")
    parser.add_argument("--gated", nargs="+", required=True, help="folders that have goals")
    parser.add_argument("--missed", action="store_true", help="list it even above the goals")
    parser.add_argument("--html", action="store_true")
    parser.set_defaults(run=run)
