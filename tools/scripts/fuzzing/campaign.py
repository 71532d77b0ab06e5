"""Fuzzes target after target, keeps a ledger of the runs, and folds the finds into the corpus."""

import argparse
import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from . import engines
from .table import print_table
from .target import Target, copy_input


@dataclass
class Run:
    target: str
    engine: str
    seconds: float
    executions: int
    edges: int
    findings: int


def ledger(build: Path) -> Path:
    return build / "fuzz" / "ledger.jsonl"


def print_runs(runs: list[Run]) -> None:
    """A row for each target, with the edges as its latest run counted them."""
    used = [engine for engine in engines.ENGINES if any(run.engine == engine for run in runs)]

    def row(name: str, some: list[Run]) -> list[str]:
        cells = [name]
        for engine in used:
            cells += [f"{sum(run.seconds for run in some if run.engine == engine):,.0f}",
                      f"{sum(run.executions for run in some if run.engine == engine):,}"]
        edges = {run.target: run.edges for run in some}
        return cells + [f"{sum(edges.values()):,}", str(sum(run.findings for run in some))]

    heading = [cell for engine in used for cell in (f"{engine}: CPU s", "Executions")]
    print_table([["Target", *heading, "Edges", "Findings"],
                 *(row(name, [run for run in runs if run.target == name])
                   for name in sorted({run.target for run in runs})),
                 row("All", runs)])


def report_finding(target: Target) -> str:
    """Of a run's suspects, which mostly share one fault, the smallest stands for all."""
    reproducer = target.minimise(target.suspects()[0])
    said = target.failure_of(reproducer)
    if said is None:
        said = f"It passes when run alone, so state may leak between inputs; see {target.run}/"
    print("\n".join(said.splitlines()[:25]), file=sys.stderr)
    return (f"{target.name} fails on {reproducer.stat().st_size} bytes. To replay them:\n"
            f"    {target.program()} {reproducer}")


def run_once(target: Target, engine: str, seconds: int, jobs: int, is_first: bool) -> Run:
    print(f"  FUZZ   {target.name} with {engine}", flush=True)
    target.begin_run()
    if engine == "afl" and is_first:
        target.prune_pool()  # AFL++ would pass over a seed that fails, or refuse to start.
    effort = engines.Effort(0, 0) if target.suspects() else \
        engines.fuzz(engines.ENGINES[engine](target), seconds, jobs)
    edges = target.prune_pool()
    run = Run(target.name, engine, effort.seconds, effort.executions, edges,
              findings=int(bool(target.suspects())))
    with ledger(target.build).open("a") as file:
        print(json.dumps(asdict(run)), file=file)
    return run


def fuzz(options: argparse.Namespace) -> bool:
    runs, reports = [], []
    for name in options.targets:
        target = Target(name, options.build)
        for engine in options.engines:
            runs.append(run_once(target, engine, options.seconds, options.jobs,
                                 is_first=engine == options.engines[0]))
            if runs[-1].findings:
                reports.append(report_finding(target))
                break
    print_runs(runs)
    for report in reports:
        print(report, file=sys.stderr)
    return not reports


def total(options: argparse.Namespace) -> bool:
    if not ledger(options.build).exists():
        sys.exit("Nothing has been fuzzed yet: run `make fuzz`.")
    print_runs([Run(**json.loads(line)) for line in ledger(options.build).read_text().splitlines()])
    return True


def fold_into_corpus(options: argparse.Namespace) -> bool:
    for name in options.targets:
        target = Target(name, options.build)
        target.begin_run()
        kept = target.run / "kept"
        # Edges alone, without hit counts, keep the committed corpus small.
        target.merge(kept, "-set_cover_merge=1", "-use_counters=0")
        if target.suspects():
            sys.exit(report_finding(target))
        target.corpus.mkdir(parents=True, exist_ok=True)
        for old in target.corpus.glob("[0-9a-f]" * 40):  # A file with a name is there on purpose.
            old.unlink()
        named = {path.read_bytes() for path in target.corpus.iterdir()}
        for path in kept.iterdir():
            if path.read_bytes() not in named:
                copy_input(path, target.corpus)
        print(f"  CORPUS {name}: {len(list(target.corpus.iterdir()))} inputs")
    return True


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is less than 1")
    return int(text)


def add_fuzz_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--targets", nargs="+", required=True)
    parser.add_argument("--engines", nargs="+", choices=engines.ENGINES, required=True)
    parser.add_argument("--seconds", type=positive, required=True, help="of CPU time, each job")
    parser.add_argument("--jobs", type=positive, required=True)
    parser.set_defaults(run=fuzz)


def add_corpus_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--targets", nargs="+", required=True)
    parser.set_defaults(run=fold_into_corpus)
