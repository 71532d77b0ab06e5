"""Reads gcov's counts. `lcov --capture` does the same, but takes as long as the tests do."""

import json
import os
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class FileCounts:
    lines: Counter[int] = field(default_factory=Counter)
    branches: Counter[tuple[int, int]] = field(default_factory=Counter)  # By line and number.


Counts = dict[str, FileCounts]


def clear(objects: Path) -> None:
    for data in objects.rglob("*.gcda"):
        data.unlink()


def read(objects: Path) -> Counts:
    """Sums over all objects, so a header's function counts once, and unlinked code as missed."""
    notes = [str(path) for path in objects.rglob("*.gcno")
             if path.relative_to(objects).with_suffix(".c").exists()]
    command = [*os.environ.get("GCOV", "gcov").split(), "--json-format", "--stdout", "-b", *notes]
    output = subprocess.run(command, capture_output=True, check=True).stdout
    counts: Counts = defaultdict(FileCounts)
    for document in output.splitlines():
        for source in json.loads(document)["files"]:
            file = counts[os.path.relpath(source["file"])]
            for line in source["lines"]:
                file.lines[line["line_number"]] += line["count"]
                for number, branch in enumerate(line["branches"]):
                    file.branches[line["line_number"], number] += branch["count"]
    return counts


def within(counts: Counts, *folders: str) -> Counts:
    return {name: counts[name] for name in sorted(counts) if Path(name).parts[0] in folders}


def write_tracefile(counts: Counts, path: Path) -> None:
    """In the format of lcov's geninfo(1)."""
    with path.open("w") as out:
        for name, file in counts.items():
            print(f"SF:{Path(name).resolve()}", file=out)
            for (line, number), count in sorted(file.branches.items()):
                print(f"BRDA:{line},0,{number},{count if file.lines[line] else '-'}", file=out)
            for line, count in sorted(file.lines.items()):
                print(f"DA:{line},{count}", file=out)
            print("end_of_record", file=out)
