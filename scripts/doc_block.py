"""Measured text in a page of the manual, between <!-- NAME --> and <!-- /NAME -->."""

import difflib
import sys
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


def check(page: Path, blocks: dict[str, str], remedy: str) -> None:
    old, new = page.read_text(encoding="utf-8"), _replaced(page, blocks)
    if old != new:
        sys.stderr.writelines(difflib.unified_diff(
            old.splitlines(True), new.splitlines(True), str(page), "measured", n=0))
        sys.exit(f"{page} is stale: run `{remedy}`")
