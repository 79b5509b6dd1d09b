"""Excel's functions of whole ranges: the commonest, for speed, and those formualizer gets wrong."""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from xlactuary.engine.reshaping import RESHAPING
from xlactuary.engine.values import (
    Array,
    Error,
    FormulaError,
    array,
    checked,
    grid,
    guarded,
    number,
    truth,
)
from xlactuary.reading.cells import Cell

_TYPES: dict[type, float] = {str: 2.0, bool: 4.0, Error: 16.0, Array: 64.0}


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


def _count_all(*arguments: Any) -> float:
    ranges = tuple(value for value in arguments if type(value) is Array)
    return float(len(arguments) - len(ranges) + sum(cell is not None for cell in _cells(ranges)))


def _matrix(value: Any) -> Any:
    return np.array(
        [[cell if isinstance(checked(cell), float) else 0.0 for cell in row] for row in grid(value)]
    )


def _sum_product(*arguments: Any) -> float:
    factors = [_matrix(value) for value in arguments]
    if len({each.shape for each in factors}) != 1:
        raise FormulaError("#VALUE!")
    return math.fsum(np.prod(factors, axis=0).ravel())


def _matrices(*arguments: Any) -> Any:
    """Two that can be multiplied, or one that is square."""
    factors = [_matrix(value) for value in arguments]
    if factors[0].shape[1] != len(factors[-1]) or not all(
        isinstance(cell, float) for cell in _cells(arguments)
    ):
        raise FormulaError("#VALUE!")
    return factors


def _frequency(values: Any, bins: Any) -> Any:
    limits = np.array([*_numbers((bins,)), np.inf])
    order = np.argsort(limits, kind="stable")
    places = order[np.searchsorted(limits[order], _numbers((values,)))]
    return array(np.bincount(places, minlength=len(limits))[:, None].astype(float).tolist())


def _of_pairs(term: Callable[[float, float], float]) -> Callable[..., float]:
    """A pair counts only if both are numbers."""

    def total(first: Any, second: Any) -> float:
        xs, ys = ([checked(cell) for cell in _cells((each,))] for each in (first, second))
        if len(xs) != len(ys):
            raise FormulaError("#N/A")
        pairs = zip(xs, ys, strict=True)
        return math.fsum(term(x, y) for x, y in pairs if type(x) is type(y) is float)

    return total


#: With the fewest and the most arguments. A reference comes as an Array, even to one cell.
_WHOLE: dict[str, tuple[Any, int, int]] = {
    "AND": (lambda *values: all(_truths(values)), 1, 255),
    "AVERAGE": (lambda *values: math.fsum(found := _numbers(values)) / len(found), 1, 255),
    "COUNT": (_count, 1, 255),
    "COUNTA": (_count_all, 1, 255),
    "FREQUENCY": (_frequency, 2, 2),
    "MAX": (lambda *values: max(_numbers(values), default=0.0), 1, 255),
    "MDETERM": (lambda value: float(np.linalg.det(*_matrices(value))), 1, 1),
    "MIN": (lambda *values: min(_numbers(values), default=0.0), 1, 255),
    "MINVERSE": (lambda value: array(np.linalg.inv(*_matrices(value)).tolist()), 1, 1),
    "MMULT": (lambda *values: array(np.matmul(*_matrices(*values)).tolist()), 2, 2),
    "OR": (lambda *values: any(_truths(values)), 1, 255),
    "PRODUCT": (lambda *values: math.prod(_numbers(values) or [0.0]), 1, 255),
    "SUM": (lambda *values: math.fsum(_numbers(values)), 1, 255),
    "SUMPRODUCT": (_sum_product, 1, 255),
    "SUMX2MY2": (_of_pairs(lambda x, y: x * x - y * y), 2, 2),
    "SUMX2PY2": (_of_pairs(lambda x, y: x * x + y * y), 2, 2),
    "SUMXMY2": (_of_pairs(lambda x, y: (x - y) ** 2), 2, 2),
    "TYPE": (lambda value: _TYPES.get(type(array(grid(value))), 1.0), 1, 1),
    **RESHAPING,
}
WHOLE = {
    name: (guarded(function), fewest, most) for name, (function, fewest, most) in _WHOLE.items()
}
