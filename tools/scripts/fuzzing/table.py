"""Tables that read well on a terminal and can be pasted into the docs."""

from collections.abc import Sequence


def print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """The first row is the heading. Columns after the first `text_columns` hold numbers."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = [[cell.ljust(width) if index < text_columns else cell.rjust(width)
              for index, (cell, width) in enumerate(zip(row, widths))] for row in rows]
    lines.insert(1, ["-" * width if index < text_columns else "-" * (width - 1) + ":"
                     for index, width in enumerate(widths)])
    print("\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines) + "\n", flush=True)
