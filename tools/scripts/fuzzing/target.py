"""A fuzz target's files, and what its libFuzzer build does with inputs from either engine."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

MOST_BYTES = 2048
HANG_SECONDS = 30
UNSYMBOLISED = {"ASAN_OPTIONS": "symbolize=0", "UBSAN_OPTIONS": "symbolize=0"}


def empty_folder(path: Path) -> Path:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def copy_input(source: Path, folder: Path, prefix: str = "") -> None:
    """Under the name that libFuzzer would give it."""
    content = source.read_bytes()
    (folder / (prefix + hashlib.sha1(content).hexdigest())).write_bytes(content)


@dataclass(frozen=True)
class Target:
    name: str
    build: Path

    @property
    def corpus(self) -> Path:
        return Path("fuzz/corpus") / self.name

    @property
    def dictionary(self) -> Path:
        own = Path("fuzz") / f"{self.name}.dict"
        return own if own.exists() else own.with_stem("default")

    @property
    def work(self) -> Path:
        return self.build / "fuzz" / self.name

    @property
    def pool(self) -> Path:
        """All inputs worth keeping, from every run of both engines."""
        return self.work / "pool"

    @property
    def run(self) -> Path:
        """The logs and the suspects of the latest run."""
        return self.work / "run"

    def program(self, engine: str = "libfuzzer") -> Path:
        return self.build / engine / "targets" / self.name

    def libfuzzer(self, *arguments: str | Path) -> list[str]:
        return [str(self.program()), f"-timeout={HANG_SECONDS}", f"-artifact_prefix={self.run}/",
                *map(str, arguments)]

    def begin_run(self) -> None:
        empty_folder(self.run)
        self.pool.mkdir(exist_ok=True)
        for seed in self.corpus.glob("*"):
            copy_input(seed, self.pool)
        if not any(self.pool.iterdir()):
            (self.pool / "zero").write_bytes(b"\0")  # AFL++ cannot start from nothing.

    def suspects(self) -> list[Path]:
        """The inputs that failed in this run, smallest first."""
        found = [path for kind in ("crash", "leak", "oom", "timeout")
                 for path in self.run.glob(f"{kind}-*")]
        return sorted(found, key=lambda path: path.stat().st_size)

    def merge(self, into: Path, *options: str) -> int:
        """Copies the least of the pool that covers as much; failing inputs become suspects.
        Returns the number of edges, which only -merge=1 counts in full."""
        result = subprocess.run(self.libfuzzer(*options, empty_folder(into), self.pool),
                                env=os.environ | UNSYMBOLISED, capture_output=True)
        edges = re.search(rb"(\d+) new coverage edges", result.stderr)
        if result.returncode != 0 or edges is None:
            sys.exit(f"{result.stderr.decode(errors='replace')[-2000:]}\n{self.name}: cannot merge")
        return int(edges[1])

    def prune_pool(self) -> int:
        edges = self.merge(self.work / "pruned", "-merge=1")
        shutil.rmtree(self.pool)
        (self.work / "pruned").rename(self.pool)
        return edges

    def failure_of(self, path: Path) -> str | None:
        """What the target says as it fails on this input."""
        result = subprocess.run(self.libfuzzer(path), capture_output=True)
        said = result.stderr.decode(errors="replace").partition(f"Running: {path}\n")[2]
        return said if result.returncode != 0 else None

    def minimise(self, suspect: Path) -> Path:
        """Keeps the smallest input that still fails, where the next run does not remove it."""
        smallest = self.run / "smallest"
        shutil.copyfile(suspect, smallest)
        if not suspect.name.startswith("timeout"):  # Each try would take HANG_SECONDS.
            subprocess.run(self.libfuzzer("-minimize_crash=1", "-runs=20000", "-max_total_time=10",
                                          f"-exact_artifact_path={smallest}", suspect),
                           env=os.environ | UNSYMBOLISED, capture_output=True)
        kept = self.work / "findings" / suspect.name[:suspect.name.index("-") + 9]
        kept.parent.mkdir(exist_ok=True)
        shutil.copyfile(suspect, kept.with_suffix(".original"))
        return smallest.replace(kept)
