"""Excel's functions that cut, join, filter and sort arrays."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from xlactuary.engine.values import Error, FormulaError, array, checked, grid, number, rank, truth
from xlactuary.reading.cells import Cell, error_code


def _cut(keeps: bool, value: Any, *counts: Any) -> Any:
    """TAKE or DROP. A count below 0 is from the end."""
    spans = [slice(None)] * 2
    for axis, given in enumerate(counts):
        if given is not None and ((count := _wholes(given)[0]) or keeps):
            spans[axis] = slice(count) if keeps == (count >= 0) else slice(count, None)
    rows = [row[spans[1]] for row in grid(checked(value))[spans[0]]]
    return array(rows) if rows and rows[0] else Error("#CALC!")


def _key(cell: Cell) -> tuple[int, Any]:
    """Errors come after values, and blanks last."""
    return (4, 0) if cell is None else (3, error_code(cell)) if type(cell) is Error else rank(cell)


def _wholes(*values: Any) -> list[int]:
    return [int(number(cell)) for value in values for row in grid(value) for cell in row]


def _option(value: Any) -> bool:
    return truth(grid(value)[0][0])


def _turned(rows: Any, is_turned: bool = True) -> Any:
    return list(zip(*rows, strict=True)) if is_turned else rows


def _filter(value: Any, keep: Any, *otherwise: Any) -> Any:
    rows, marks = grid(checked(value)), grid(keep)
    across = not (len(marks[0]) == 1 and len(marks) == len(rows))
    if across and (len(marks), len(marks[0])) != (1, len(rows[0])):
        raise FormulaError("#VALUE!")
    pairs = zip(_turned(rows, across), chain.from_iterable(marks), strict=True)
    if kept := [line for line, mark in pairs if truth(mark)]:
        return array(_turned(kept, across))
    return array(grid(otherwise[0])) if otherwise else Error("#CALC!")


def _unique(value: Any, by_column: Any = False, only_once: Any = False) -> Any:
    lines = _turned(grid(checked(value)), _option(by_column))
    keys = [tuple(map(_key, line)) for line in lines]
    first = dict(zip(keys[::-1], lines[::-1], strict=True))
    most = 1 if _option(only_once) else len(keys)
    kept = [first[key] for key, count in Counter(keys).items() if count <= most]
    return array(_turned(kept, _option(by_column))) if kept else Error("#CALC!")


def _stack(across: bool, *values: Any) -> Any:
    lines = [line for value in values for line in _turned(grid(value), across)]
    width = max(map(len, lines))
    padded = [[*line, *[Error("#N/A")] * (width - len(line))] for line in lines]
    return array(_turned(padded, across))


def _choose(across: bool, value: Any, *places: Any) -> Any:
    lines, wanted = _turned(grid(checked(value)), across), _wholes(*places)
    if not all(0 < abs(place) <= len(lines) for place in wanted):
        raise FormulaError("#VALUE!")
    return array(_turned([lines[place - (place > 0)] for place in wanted], across))


def _sorted(lines: Any, keys: list[tuple[Any, int]]) -> Any:
    order = list(range(len(lines)))
    for cells, direction in reversed(keys):
        if direction not in (1, -1) or len(cells) != len(lines):
            raise FormulaError("#VALUE!")
        order.sort(key=[_key(cell) for cell in cells].__getitem__, reverse=direction < 0)
        order.sort(key=[cell is None for cell in cells].__getitem__)
    return [lines[place] for place in order]


def _sort(value: Any, by: Any = None, direction: Any = None, by_column: Any = None) -> Any:
    lines = _turned(grid(checked(value)), _option(by_column))
    places, directions = (_wholes(1.0 if each is None else each) for each in (by, direction))
    if len(directions) not in (1, len(places)) or not all(0 < n <= len(lines[0]) for n in places):
        raise FormulaError("#VALUE!")
    keys = zip(
        ([line[n - 1] for line in lines] for n in places), directions * len(places), strict=False
    )
    return array(_turned(_sorted(lines, list(keys)), _option(by_column)))


def _sort_by(value: Any, *pairs: Any) -> Any:
    across = len(grid(pairs[0])[0]) > 1
    keys = [
        (list(chain.from_iterable(grid(by))), 1 if direction is None else _wholes(direction)[0])
        for by, direction in zip(pairs[::2], (*pairs[1::2], None), strict=False)
    ]
    return array(_turned(_sorted(_turned(grid(checked(value)), across), keys), across))


#: With the fewest and the most arguments.
RESHAPING: dict[str, tuple[Callable[..., Any], int, int]] = {
    "CHOOSECOLS": (partial(_choose, True), 2, 255),
    "CHOOSEROWS": (partial(_choose, False), 2, 255),
    "DROP": (partial(_cut, False), 2, 3),
    "FILTER": (_filter, 2, 3),
    "HSTACK": (partial(_stack, True), 1, 255),
    "SORT": (_sort, 1, 4),
    "SORTBY": (_sort_by, 2, 255),
    "TAKE": (partial(_cut, True), 2, 3),
    "TRANSPOSE": (lambda value: array(_turned(grid(value))), 1, 1),
    "UNIQUE": (_unique, 1, 3),
    "VSTACK": (partial(_stack, False), 1, 255),
}
