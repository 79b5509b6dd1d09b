"""Reads the cells of one parameter into an array, keeping each cell's error apart."""

from array import array
from contextlib import suppress
from itertools import chain
from math import nan
from typing import Any, NamedTuple

import numpy as np

from xlactuary.core.arrays import shared
from xlactuary.core.errors import ActuarialError
from xlactuary.reading.cells import COM_ERROR_BASE, Cell, CellError, Grid, is_blank
from xlactuary.reading.numbers import decimal_mark, number
from xlactuary.sheet.parameters import Kind, Parameter

_BLOCK_CELLS = 4096
_FIRST: Any = np.intp(0)


class Field(NamedTuple):
    #: 0-d or 2-d. Numbers, with NaN for a blank or an error; or positions in `labels`.
    values: np.ndarray
    labels: list[Any] | None = None
    #: Like `values`: each cell's position in `errors`, or -1.
    faults: np.ndarray | None = None
    errors: tuple[CellError, ...] = ()

    def column(self, index: int) -> "Field":
        if not self.values.ndim or self.values.shape[1] == 1:
            return self
        place = (slice(None), slice(index, index + 1)) if len(self.values) > 1 else (0, index, ...)
        faults = None if self.faults is None else self.faults[place]
        return Field(self.values[place], self.labels, faults, self.errors)


def read_one(parameter: Parameter, value: Any) -> Any:
    try:
        return parameter.read(parameter.name, value)
    except ActuarialError as error:
        fault = CellError.of(error)
        raise CellError(fault.code, f"{parameter.name}: {fault.reason}") from None


def single_field(parameter: Parameter, value: Any) -> Field:
    """One cell, or one table. An error here is an error of the whole result."""
    blank = is_blank(value)
    if parameter.kind is Kind.NUMBER:
        return Field(shared(nan if blank else read_one(parameter, value)))
    return Field(_FIRST, [parameter.default if blank else read_one(parameter, value)])


def range_field(parameter: Parameter, grid: Grid) -> Field:
    shape = len(grid), len(grid[0])
    is_plain = parameter.kind is Kind.NUMBER and not parameter.checks_numbers
    if is_plain and (values := _plain_grid(grid)) is not None:
        return Field(values.reshape(shape))
    cells = list(chain.from_iterable(grid))
    if parameter.kind is not Kind.NUMBER:
        labels, codes, faults, errors = _each_distinct(parameter, cells)
        return Field(codes.reshape(shape), labels, *_faults(faults[codes].reshape(shape), errors))

    if not is_plain:
        labels, codes, faults, errors = _each_distinct(parameter, cells)
        values = np.array([nan if label is None else label for label in labels], float)[codes]
        return Field(values.reshape(shape), None, *_faults(faults[codes].reshape(shape), errors))
    is_float = np.fromiter([type(cell) is float for cell in cells], bool, len(cells))
    values = np.fromiter([cell if type(cell) is float else 0 for cell in cells], float, len(cells))
    odd = np.flatnonzero(~(is_float & np.isfinite(values)))
    labels, codes, faults, errors = _each_distinct(parameter, [cells[i] for i in odd.tolist()])
    values[odd] = np.array([nan if label is None else label for label in labels])[codes]
    every = np.full(len(cells), -1)
    every[odd] = faults[codes]
    return Field(values.reshape(shape), None, *_faults(every.reshape(shape), errors))


def _plain_grid(grid: Grid) -> np.ndarray | None:
    """Each cell is visited several times, so take as many at once as stay in the CPU's cache."""
    step, blocks = 1 + _BLOCK_CELLS // len(grid[0]), []
    for start in range(0, len(grid), step):
        values = _plain_numbers(list(chain.from_iterable(grid[start : start + step])))
        if values is None:
            return None
        blocks.append(values)
    return np.concatenate(blocks) if len(blocks) > 1 else blocks[0]


def _plain_numbers(cells: list[Cell]) -> np.ndarray | None:
    """The usual case, at C speed; None if any cell needs a closer look."""
    with suppress(TypeError, OverflowError):
        values = np.frombuffer(array("d", cells))
        ordinary = (values > COM_ERROR_BASE // 2) & (values < np.inf)
        if np.count_nonzero(ordinary) == len(cells):
            # TRUE and FALSE convert to 1 and 0 without a murmur.
            suspects = np.count_nonzero((values == 0) | (values == 1))
            if not suspects or bool not in set(map(type, cells)):
                return values
    return None


def _each_distinct(
    parameter: Parameter, cells: list[Cell]
) -> tuple[list[Any], np.ndarray, np.ndarray, list[CellError]]:
    """Read each different cell once: the values, each cell's place, and the values' errors."""
    keys = cells
    if bool in set(map(type, cells)):  # TRUE is not 1
        keys = [(cell,) if type(cell) is bool else cell for cell in cells]
    places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    mark = decimal_mark(places) if parameter.read is number else None
    blank = None if parameter.kind is Kind.NUMBER else parameter.default
    labels, faults = [blank] * len(places), np.full(len(places), -1)
    errors: list[CellError] = []
    for key, place in places.items():
        cell = key[0] if type(key) is tuple else key
        try:
            if not is_blank(cell):
                labels[place] = (
                    number(parameter.name, cell, mark) if mark else read_one(parameter, cell)
                )
        except CellError as error:
            faults[place] = len(errors)
            errors.append(error)
    return labels, np.fromiter(map(places.__getitem__, keys), np.intp, len(keys)), faults, errors


def _faults(
    faults: np.ndarray, errors: list[CellError]
) -> tuple[np.ndarray | None, tuple[CellError, ...]]:
    return faults if errors else None, tuple(errors)
