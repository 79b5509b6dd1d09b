"""Finds the terms in a range, and the columns of rates beside them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlactuary.reading.cells import (
    VALUE,
    Cell,
    CellError,
    Grid,
    pass_on_error,
    transposed,
)
from xlactuary.reading.numbers import decimal_mark, has_unit, looks_numeric, number, readings
from xlactuary.reading.survey.columns import Column, Part, Survey
from xlactuary.reading.survey.headings import headings
from xlactuary.reading.survey.layout import is_value, trimmed
from xlactuary.reading.words import CURVE_PATTERNS, simplified

_TENOR = re.compile(
    r"([0-9]+(?:\.[0-9]+)?)[ -]?(y|yrs?|years?|m|mos?|mths?|months?|w|wks?|weeks?|d|days?)"
)
_A_YEAR = {"y": 1.0, "m": 12.0, "w": 365 / 7, "d": 365.0}


class Terms(NamedTuple):
    years: list[float]
    survey: Survey


def survey_terms(name: str, grid: Grid) -> Terms:
    pass_on_error(name, grid[0][0])
    grid, directions = trimmed(name, grid), ("row", "column")
    across = max(((_evidence(row), -at) for at, row in enumerate(grid[:30])), default=None)
    down = max(
        (_evidence(cells), -at)
        for at, cells in enumerate(transposed([row[:30] for row in grid[:2000]]))
    )
    if across and across[0] > down[0]:
        grid, down, directions = transposed(grid), across, directions[::-1]
    at = -down[1]
    rows = [n for n, row in enumerate(grid) if _is_term(row[at])]
    used = [
        index
        for index in range(len(grid[0]))
        if index != at and any(is_value(grid[n][index]) for n in rows)
    ]
    if not used:
        raise CellError(VALUE, f"{name} needs two columns: terms in years, and spot rates")
    heads = headings(grid[: rows[0]][::-1], [at], len(grid[0]))
    # A rate whose term cannot be read must not be passed over.
    stray = (
        n
        for n in range(max(rows[0] - 1, 0), len(grid))
        if _is_rate(grid[n][used[0]]) and (n > rows[0] or len(used) == 1)
    )
    rows = sorted({*rows, *stray})
    part = Part(name, [], rows, at, " ".join(map(str, heads[at].headers)), [], [], *directions)
    for index in used:
        part.columns.append(Column(part, index, [grid[n][index] for n in rows], *heads[index]))
    unit = re.search(r"\b(month|week|day)s?\b", simplified(part.age_header))
    mark = decimal_mark(cell for n in rows for cell in grid[n][:30])
    years = []
    for place, n in enumerate(rows):
        try:
            tenor = _TENOR.fullmatch(simplified(grid[n][at]))
            length = float(tenor[1]) if tenor else number(f"a term of {name}", grid[n][at], mark)
            years.append(length / _A_YEAR[tenor[2][0] if tenor else unit[1][0] if unit else "y"])
        except CellError as error:
            raise error.at(part.place(place)) from None
    return Terms(years, Survey(name, [part]))


def _is_term(cell: Cell) -> bool:
    return (is_value(cell) and not has_unit(cell)) or bool(_TENOR.fullmatch(simplified(cell)))


def _is_rate(cell: Cell) -> bool:
    return looks_numeric(cell) and (has_unit(cell) or bool(_size(cell) % 1))


def _size(cell: Cell) -> float:
    return min(readings(cell).values()) if isinstance(cell, str) else float(cell)


def _evidence(cells: Sequence[Cell]) -> tuple[int, bool, int]:
    """That a line of cells holds the terms, strongest first: tenors, a header, round numbers."""
    texts = [simplified(cell) for cell in cells if isinstance(cell, str)]
    sizes = {_size(cell) for cell in cells if looks_numeric(cell) and not has_unit(cell)}
    round_terms = sum(
        0 < size < 75_000 and abs(size * 12 - round(size * 12)) < 0.005 for size in sizes
    )
    is_headed = any(CURVE_PATTERNS["term"].match(text) for text in texts[:4]) and round_terms > 0
    is_pure = 2 * round_terms >= len(sizes)
    return (
        sum(bool(_TENOR.fullmatch(text)) for text in texts),
        is_headed and is_pure,
        round_terms * is_pure,
    )
