"""What `xlactuary calc` shows: the results sheet by sheet, and its progress."""

import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import groupby

from xlactuary.engine.calculation import Calculation
from xlactuary.files.output import printable, table_lines
from xlactuary.reading.cells import Cell, is_blank

_BRIEF_ROWS = 8
_TEXT_WIDTH = 60


def result_lines(calculation: Calculation, everything: bool) -> Iterator[str]:
    """Each run of rows that holds results, with the labels beside it and the headers above."""
    columns: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for sheet, row, column in calculation.results:
        columns[sheet][row].add(column)
    for sheet, rows in columns.items():
        if sheet in calculation.book.hidden and not everything:
            continue
        yield f"[{printable(sheet)}]"
        for _, run in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0]):
            numbers = [number for _, number in run]
            kept = (
                numbers if everything or len(numbers) <= 3 * _BRIEF_ROWS else numbers[:_BRIEF_ROWS]
            )
            last = max(max(rows[number]) for number in kept)
            yield from _table(calculation, sheet, kept, last)
            if len(kept) < len(numbers):
                yield f"  ... to row {numbers[-1]}; --all shows every row"
            yield ""


def _table(calculation: Calculation, sheet: str, numbers: list[int], last: int) -> list[str]:
    def cells(row: int) -> list[Cell]:
        values = (calculation.value(sheet, row, column) for column in range(1, last + 1))
        return [value[:_TEXT_WIDTH] if isinstance(value, str) else value for value in values]

    if numbers[0] > 1 and sum(not is_blank(cell) for cell in cells(numbers[0] - 1)) > 1:
        numbers = [numbers[0] - 1, *numbers]
    grid = [[float(number), *cells(number)] for number in numbers]
    filled = [place for place in range(last + 1) if not all(is_blank(row[place]) for row in grid)]
    return [f"  {line}" for line in table_lines([[row[p] for p in filled] for row in grid], 8)]


@contextmanager
def progress(describe: Callable[[], str]) -> Iterator[None]:
    """On a terminal, a line that is kept up to date once the work has taken a second."""
    done, started = threading.Event(), time.monotonic()

    def show() -> None:
        pause = 1.0
        while not done.wait(pause):
            pause = 0.2
            line = f"{describe()}, {time.monotonic() - started:.0f} s"
            print(f"\r{line:<70}", end="", file=sys.stderr, flush=True)
        if pause < 1:
            print(f"\r{'':<70}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show if sys.stderr.isatty() else done.wait, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
