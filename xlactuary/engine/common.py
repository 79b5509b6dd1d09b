"""Excel's commonest functions of values, which must be quick on long columns."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from xlactuary.engine.values import (
    Array,
    Error,
    FormulaError,
    array,
    checked,
    grid,
    guarded,
    number,
    power,
    rank,
    text,
    truth,
)
from xlactuary.reading.cells import Cell, error_code

_WIDE = Context(prec=700)


def _rounded(way: str, value: Cell, digits: Cell = 0.0) -> float:
    step = Decimal(1).scaleb(-max(-308, min(int(number(digits)), 308)))
    return float(Decimal(f"{number(value):.15g}").quantize(step, way, _WIDE)) + 0.0


def _of_numbers(function: Callable[..., Any]) -> Callable[..., float]:
    return lambda *cells: float(function(*map(number, cells)))


def _is_na(cell: Cell) -> bool:
    return type(cell) is Error and error_code(cell) == "#N/A"


#: Functions of single values, with the fewest and the most arguments.
SCALAR: dict[str, tuple[Callable[..., Any], int, int]] = {
    "ABS": (_of_numbers(abs), 1, 1),
    "CONCATENATE": (lambda *cells: "".join(map(text, cells)), 1, 255),
    "EXP": (_of_numbers(math.exp), 1, 1),
    "INT": (partial(_rounded, ROUND_FLOOR), 1, 1),
    "ISBLANK": (lambda cell: cell is None, 1, 1),
    "ISERR": (lambda cell: type(cell) is Error and not _is_na(cell), 1, 1),
    "ISERROR": (lambda cell: type(cell) is Error, 1, 1),
    "ISLOGICAL": (lambda cell: type(cell) is bool, 1, 1),
    "ISNA": (_is_na, 1, 1),
    "ISNONTEXT": (lambda cell: type(cell) is not str, 1, 1),
    "ISNUMBER": (lambda cell: isinstance(cell, float), 1, 1),
    "ISTEXT": (lambda cell: type(cell) is str, 1, 1),
    "LN": (_of_numbers(math.log), 1, 1),
    "MOD": (_of_numbers(lambda a, b: a % b), 2, 2),
    "N": (lambda cell: 0.0 if type(cell) is str else number(cell), 1, 1),
    "NOT": (lambda cell: not truth(cell), 1, 1),
    "POWER": (_of_numbers(power), 2, 2),
    "ROUND": (partial(_rounded, ROUND_HALF_UP), 2, 2),
    "ROUNDDOWN": (partial(_rounded, ROUND_DOWN), 2, 2),
    "ROUNDUP": (partial(_rounded, ROUND_UP), 2, 2),
    "SQRT": (_of_numbers(math.sqrt), 1, 1),
    "TRUNC": (partial(_rounded, ROUND_DOWN), 1, 2),
}
SCALAR = {name: (guarded(function), *counts) for name, (function, *counts) in SCALAR.items()}  # type: ignore[misc]


def _cells(arguments: tuple[Any, ...]) -> Iterator[Cell]:
    return chain.from_iterable(chain.from_iterable(map(grid, arguments)))


def _numbers(arguments: tuple[Any, ...]) -> list[float]:
    """Text and TRUE count where they are typed in, and not in a range."""
    found: list[float] = []
    for value in arguments:
        if type(value) is Array:
            found += [
                cell
                for row in value
                for cell in row
                if type(cell) is float or (cell is not None and isinstance(checked(cell), float))
            ]
        else:
            found.append(number(value))
    return found


def _truths(arguments: tuple[Any, ...]) -> list[bool]:
    typed = [truth(value) for value in arguments if type(value) is not Array]
    ranges = _cells(tuple(value for value in arguments if type(value) is Array))
    found = typed + [truth(cell) for cell in ranges if cell is not None and type(cell) is not str]
    if not found:
        raise FormulaError("#VALUE!")
    return found


def _count(*arguments: Any) -> float:
    typed = sum(
        type(guarded(number)(value)) is float for value in arguments if type(value) is not Array
    )
    ranges = _cells(tuple(value for value in arguments if type(value) is Array))
    return float(typed + sum(isinstance(cell, float) for cell in ranges))


def _matrix(value: Any) -> Any:
    return np.array(
        [[cell if isinstance(checked(cell), float) else 0.0 for cell in row] for row in grid(value)]
    )


def _sum_product(*arguments: Any) -> float:
    factors = [_matrix(value) for value in arguments]
    if len({each.shape for each in factors}) != 1:
        raise FormulaError("#VALUE!")
    return math.fsum(np.prod(factors, axis=0).ravel())


def _matrix_product(*arguments: Any) -> Any:
    factors = [_matrix(value) for value in arguments]
    if (
        len(factors) != 2
        or factors[0].shape[1] != len(factors[1])
        or not all(isinstance(cell, float) for cell in _cells(arguments))
    ):
        raise FormulaError("#VALUE!")
    return array((factors[0] @ factors[1]).tolist())


def _cut(keeps: bool, value: Any, *counts: Any) -> Any:
    """TAKE or DROP. A count below 0 is from the end."""
    spans = [slice(None)] * 2
    for axis, given in enumerate(counts[:2]):
        if given is not None and ((count := int(number(grid(given)[0][0]))) or keeps):
            spans[axis] = slice(count) if keeps == (count >= 0) else slice(count, None)
    rows = [row[spans[1]] for row in grid(checked(value))[spans[0]]]
    return array(rows) if rows and rows[0] else Error("#CALC!")


#: Functions of whole ranges. A reference comes as an Array, even to one cell.
WHOLE: dict[str, Callable[..., Any]] = {
    "AND": lambda *values: all(_truths(values)),
    "AVERAGE": lambda *values: math.fsum(found := _numbers(values)) / len(found),
    "COUNT": _count,
    "COUNTA": lambda *values: float(sum(cell is not None for cell in _cells(values))),
    "DROP": partial(_cut, False),
    "TAKE": partial(_cut, True),
    "MAX": lambda *values: max(_numbers(values), default=0.0),
    "MIN": lambda *values: min(_numbers(values), default=0.0),
    "MMULT": _matrix_product,
    "OR": lambda *values: any(_truths(values)),
    "PRODUCT": lambda *values: math.prod(_numbers(values) or [0.0]),
    "SUM": lambda *values: math.fsum(_numbers(values)),
    "SUMPRODUCT": _sum_product,
    "TRANSPOSE": lambda *values: array(list(zip(*grid(values[0]), strict=True))),
}
WHOLE = {name: guarded(function) for name, function in WHOLE.items()}


def position(key: Cell, rows: Array, across: bool, order: float) -> int:
    """A key's place in the first column or row: exactly, or in a rising or falling order."""
    if checked(key) is None:
        raise FormulaError("#N/A")
    if rows.indexes is None:
        rows.indexes = {}
    kind, wanted = rank(key)
    if (across, kind) not in rows.indexes:
        line = enumerate(rows[0] if across else (row[0] for row in rows))
        ranked = [
            (rank(cell), place)
            for place, cell in line
            if cell is not None and type(cell) is not Error
        ]
        pairs = [(value, place) for (its_kind, value), place in ranked if its_kind == kind]
        rows.indexes[across, kind] = pairs, dict(pairs[::-1])
    pairs, first = rows.indexes[across, kind]
    if order > 0:
        count = bisect_right(pairs, wanted, key=lambda pair: pair[0])
        found = pairs[count - 1][1] if count else None
    elif order < 0:
        found = next((place for value, place in pairs[::-1] if value >= wanted), None)
    elif kind == 1 and re.search("[*?~]", wanted):
        parts = (
            {"*": ".*", "?": "."}.get(part, re.escape(part[-1]))
            for part in re.findall(r"~[*?~]|.", re.sub(r"(?<!~)\*+", "*", wanted))
        )
        wild = re.compile("".join(parts), re.DOTALL)
        found = next((place for value, place in pairs if wild.fullmatch(value)), None)
    else:
        found = first.get(wanted)
    if found is None:
        raise FormulaError("#N/A")
    return int(found)


def look_up(across: bool, rows: Array, key: Cell, line: Cell, is_sorted: Cell = True) -> Cell:
    place = int(number(line)) - 1
    if not 0 <= place < (len(rows) if across else len(rows[0])):
        raise FormulaError("#VALUE!" if place < 0 else "#REF!")
    found = position(key, rows, across, truth(is_sorted))
    return rows[place][found] if across else rows[found][place]


def match(rows: Array, key: Cell, order: Cell = 1.0) -> float:
    if min(len(rows), len(rows[0])) > 1:
        raise FormulaError("#N/A")
    return position(key, rows, len(rows) == 1, number(order)) + 1.0
