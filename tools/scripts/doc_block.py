"""Measured text in a page of the manual, between <!-- NAME --> and <!-- /NAME -->."""

import re
import sys
from itertools import zip_longest
from math import isclose
from pathlib import Path
from typing import Sequence


def table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A Markdown table that also reads well as text. A head that ends in : is aligned right."""
    right = [head.endswith(":") for head in heads]
    lines = [[head.rstrip(":") for head in heads], *rows]
    widths = [max(len(line[column]) for line in lines) for column in range(len(heads))]
    if sum(widths) > 100:
        widths = [3] * len(heads)
    cells = [[cell.rjust(width) if flush else cell.ljust(width)
              for cell, width, flush in zip(line, widths, right)] for line in lines]
    cells.insert(1, ["-" * (width - 1) + (":" if flush else "-")
                     for width, flush in zip(widths, right)])
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def _replaced(page: Path, blocks: dict[str, str]) -> str:
    text = page.read_text(encoding="utf-8")
    for name, content in blocks.items():
        before, opening, rest = text.partition(f"<!-- {name} -->\n")
        _, closing, after = rest.partition(f"<!-- /{name} -->\n")
        if not closing:
            sys.exit(f"{page}: the marks <!-- {name} --> and <!-- /{name} --> are missing")
        text = f"{before}{opening}\n{content}\n{closing}{after}"
    return text


def update(page: Path, blocks: dict[str, str]) -> None:
    page.write_text(_replaced(page, blocks), encoding="utf-8")


def _agree(old: str, new: str, tolerance: float) -> bool:
    def same(first: str, second: str) -> bool:
        if all(re.fullmatch(r"\d+(\.\d+)?", word) for word in (first, second)):
            return isclose(float(first), float(second), rel_tol=tolerance)
        return first == second

    return len(old.split()) == len(new.split()) and all(map(same, old.split(), new.split()))


def check(page: Path, blocks: dict[str, str], remedy: str, tolerance: float = 0) -> None:
    """Exits unless the page has the blocks, with each figure right to within `tolerance`."""
    old, new = page.read_text(encoding="utf-8"), _replaced(page, blocks)
    stale = [(first, second)
             for first, second in zip_longest(old.splitlines(), new.splitlines(), fillvalue="")
             if not _agree(first, second, tolerance)]
    for first, second in stale[:20]:
        print(f"documented: {first}\n  measured: {second}", file=sys.stderr)
    if stale:
        sys.exit(f"{page} is stale. If the change is meant, run `{remedy}`.")
