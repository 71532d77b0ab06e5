"""Tries each fault in a scratch copy, against the tests and, apart from them, the fuzzers."""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import engines, faults
from .faults import Fault
from .table import print_table
from .target import UNSYMBOLISED, Target

FUZZ_SECONDS = 2  # Of CPU time for each target, once the corpus has not caught a fault.
RUNAWAY_SECONDS = 20  # Of CPU time, after which a test or a replay is taken to hang.
BUILD = Path("build")  # Within the copy.
MISSED = "missed"
ROLES = {"model": "device", "chain": "device", "breath": "device", "wire": "frame",
         "frame": "codec", "node": "host", "plan": "host"}


@dataclass
class Verdict:
    fault: Fault
    tests: str
    fuzzers: str

    @property
    def has_survived(self) -> bool:
        return self.tests == self.fuzzers == MISSED


def enter_copy(build: Path) -> None:
    """File times are kept, and objects taken along, so that little has to be compiled again."""
    copy = build / "mutants"
    copy.mkdir(parents=True, exist_ok=True)
    for path in Path().iterdir():
        if path.name.startswith(".") or build.resolve().is_relative_to(path.resolve()) \
                or path == BUILD:
            continue
        shutil.rmtree(copy / path, ignore_errors=True)
        subprocess.run(["cp", "-a", path, copy], check=True)
    shutil.rmtree(copy / BUILD, ignore_errors=True)
    (copy / BUILD).mkdir()
    for flavour in (build / "asan", build / "libfuzzer"):
        if flavour.exists():
            subprocess.run(["cp", "-a", flavour, copy / BUILD], check=True)
    os.chdir(copy)


def make(*goals: str | Path) -> bool:
    """The caller's CC and flags arrive in the environment; its BUILD and WERROR must not."""
    environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
    if shutil.which("ld.lld"):  # Linking is much of the cost.
        environment.setdefault("LDLIBS", "-fuse-ld=lld")
    with open(BUILD / "make.log", "w") as log:
        return subprocess.run(["make", f"BUILD={BUILD}", "WERROR=", *goals], env=environment,
                              stdout=log, stderr=log).returncode == 0


def must_make(*goals: str | Path) -> None:
    if not make(*goals):
        sys.exit((BUILD / "make.log").read_text())


def run_bounded(*command: str | Path) -> subprocess.CompletedProcess[bytes]:
    environment = {**os.environ, **UNSYMBOLISED, "LUMIWIRE_BUILD": str(BUILD.resolve()),
                   "PATH": f"{BUILD.resolve()}/asan/bin:{os.environ['PATH']}"}
    environment["ASAN_OPTIONS"] += ":detect_leaks=0"  # The protocols do not allocate.
    environment.pop("LUMIWIRE_CAPTURES", None)
    limit = (RUNAWAY_SECONDS, RUNAWAY_SECONDS)
    return subprocess.run(command, env=environment, capture_output=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, limit))


def likeliest_first(names: Iterable[str], source: str) -> list[str]:
    """Those that share most words with a source's name. The order only saves time."""
    words = {word for part in source.split("_") for word in (part, ROLES.get(part))}
    return sorted(names, key=lambda name: (-len(words & set(name.split("_"))), name))


def failed_test(program: Path, selection: str) -> str | None:
    result = run_bounded(program, "--fail-fast", "--jobs=1", "--color=never", "--filter", selection)
    if result.returncode == 0:
        return None
    test = re.search(rb"\[FAIL\] (\w+)::(\w+)", result.stderr)
    return f"{test[1].decode()}/{test[2].decode()}" if test else selection


def try_tests(protocol: str, source: str) -> str:
    """The first test that fails: of the protocol's own, or else of the command's for it."""
    own, command = BUILD / "asan/suites" / protocol, BUILD / "asan/suites/cli"
    must_make(own, BUILD / "asan/bin/lumiwire",
              *(BUILD / "asan/bin" / path.stem for path in Path("examples").glob(f"{protocol}*.c")))
    suites = re.findall(r"^(\w+): \d+ test", run_bounded(own, "--list").stdout.decode(), re.M)
    if not suites:
        sys.exit(f"{own} lists no tests")
    for suite in likeliest_first(suites, source):
        if failure := failed_test(own, f"{suite}/*"):
            return failure
    must_make(command)
    return failed_test(command, f"{protocol}/*") or MISSED


def try_fuzzers(protocol: str, source: str, fuzzed: int | None) -> str:
    """The first target that fails: on its corpus, or else in a short run from that corpus.
    Only the `fuzzed` likeliest targets get that run, or all for None."""
    names = likeliest_first((path.stem for path in Path("fuzz", protocol).glob("*.c")), source)
    targets = [Target(f"{protocol}/{name}", BUILD) for name in names]
    for target in targets:
        must_make(target.program())
        shutil.rmtree(target.work, ignore_errors=True)
        target.begin_run()
        if run_bounded(*target.libfuzzer("-runs=0", target.pool)).returncode != 0:
            return f"{Path(target.name).name}, corpus"
    for target in targets[:fuzzed]:
        engines.fuzz(engines.LibFuzzer(target), FUZZ_SECONDS, 1)
        if target.suspects():
            return f"{Path(target.name).name}, fuzzing"
    return MISSED


def try_fault(protocol: str, fault: Fault) -> Verdict | None:
    """None if it does not compile."""
    original = fault.path.read_text()
    fault.path.write_text(fault.applied())
    try:
        if not make(BUILD / "asan/libhost.a", BUILD / "asan/libsupport.a"):
            return None
        tests = try_tests(protocol, fault.path.stem)
        return Verdict(fault, tests,
                       try_fuzzers(protocol, fault.path.stem, None if tests == MISSED else 1))
    finally:
        fault.path.write_text(original)


def try_protocol(protocol: str, options: argparse.Namespace) -> Iterator[Verdict]:
    listed = list(faults.chosen(protocol))
    queue = [fault for fault in [*listed, *faults.drawn(protocol, options.seed)]
             if not options.only or {fault.name, protocol} & set(options.only)]
    if not queue:
        return
    for failure in {try_tests(protocol, ""), try_fuzzers(protocol, "", 0)} - {MISSED}:
        sys.exit(f"{protocol}: {failure} fails without any fault")
    left = len(listed) + options.count
    for fault in queue:
        if left > 0 and (verdict := try_fault(protocol, fault)):
            left -= 1
            print(f"{fault.path}:{fault.line}: {fault.name}, {fault.kind}\n"
                  f"  - {fault.before.strip()}\n  + {fault.after.strip()}\n"
                  f"  tests: {verdict.tests}; fuzzers: {verdict.fuzzers}", flush=True)
            yield verdict


def print_summary(verdicts: list[Verdict]) -> None:
    def row(name: str, some: list[Verdict]) -> list[str]:
        survivors = [verdict.fault for verdict in some if verdict.has_survived]
        equivalent = sum(faults.why_equivalent(fault) is not None for fault in survivors)
        counts = (len(some), sum(verdict.tests != MISSED for verdict in some),
                  sum(verdict.fuzzers != MISSED for verdict in some), len(some) - len(survivors),
                  equivalent, len(survivors) - equivalent)
        return [name, *map(str, counts)]

    print_table([["Protocol", "Faults", "Tests catch", "Fuzzers catch", "Either", "Equivalent",
                  "Survive"],
                 *(row(name, [each for each in verdicts if each.fault.path.is_relative_to(name)])
                   for name in faults.PROTOCOLS),
                 row("All", verdicts)])


def run(options: argparse.Namespace) -> bool:
    enter_copy(options.build)
    verdicts = [verdict for name in faults.PROTOCOLS for verdict in try_protocol(name, options)]
    if not verdicts:
        sys.exit("No fault has such a name.")
    print_summary(verdicts)
    is_sound = True
    for verdict in verdicts:
        fault, reason = verdict.fault, faults.why_equivalent(verdict.fault)
        place = f"{fault.path}:{fault.line}: {fault.name}"
        if verdict.has_survived and reason:
            print(f"{place} is equivalent: {' '.join(reason.split())}")
        elif verdict.has_survived:
            print(f"{place} survives. To try it again: make mutants ONLY={fault.name}")
            is_sound = False
        elif reason:
            print(f"{place} was caught, so {faults.LIST} is wrong to call it equivalent")
            is_sound = False
    return is_sound


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, required=True, help="drawn faults for each protocol")
    parser.add_argument("--only", nargs="+", help="names of faults or protocols")
    parser.set_defaults(run=run)
