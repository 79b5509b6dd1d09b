"""A range as a yield curve."""

import re

from xlactuary.core.valuation.interest import YieldCurve
from xlactuary.reading.cache import by_content
from xlactuary.reading.cells import (
    VALUE,
    Cell,
    CellError,
    Grid,
    as_grid,
    error_code,
    is_blank,
    pass_on_error,
    transposed,
)
from xlactuary.reading.numbers import decimal_mark, has_unit, looks_numeric, number
from xlactuary.reading.survey.headers import simplified, without_unit
from xlactuary.reading.survey.layout import trimmed

_TERM_HEADER = re.compile(r"(term|maturity|tenor|years?|t)\b")
_TENOR = re.compile(r"([0-9]+) ?(y|yr|years?|m|months?)")


def read_curve(name: str, value: Grid) -> YieldCurve:
    return _read_curve(name, as_grid(value))


@by_content
def _read_curve(name: str, grid: Grid) -> YieldCurve:
    pass_on_error(name, grid[0][0])
    grid, down = trimmed(name, grid), "row"
    columns = [cells for cells in transposed(grid) if not all(map(is_blank, cells))]
    if len(grid) == 2 and (len(columns) > 2 or _runs_across(grid)):
        columns, down = list(grid), "column"
    if len(columns) > 2:  # notes beside the curve
        columns = [
            cells
            for cells in columns
            if any(_is_entry(c) or _TENOR.fullmatch(simplified(c)) for c in cells)
        ]
    if len(columns) != 2:
        raise CellError(VALUE, f"{name} needs two columns: terms in years, and spot rates")
    if [any(_TERM_HEADER.match(simplified(c)) for c in cells[:3]) for cells in columns] == [
        False,
        True,
    ]:
        columns.reverse()
    rows = list(zip(*columns, strict=True))
    points = [(place, row) for place, row in enumerate(rows) if any(map(_is_entry, row))]
    above = rows[: points[0][0]] if points else []
    unit = without_unit(" ".join(simplified(rate) for _, rate in above))[1]
    mark = decimal_mark(cell for _, row in points for cell in row)
    terms, rates = [], []
    for place, (term, rate) in points:
        try:
            terms.append(_term(name, term, mark))
            rates.append(number(f"a rate of {name}", rate, mark) / (1 if has_unit(rate) else unit))
        except CellError as error:
            raise error.at(f"{down} {place + 1}") from None
    if unit > 1 and 0 < max(map(abs, rates)) * unit < 0.2 and not has_unit(points[0][1][1]):
        raise CellError(
            VALUE,
            f"{name}: the header says percent, but the rates look like plain fractions; "
            "remove the % from the header, and enter each rate as 3% or 0.03",
        )
    return YieldCurve(terms, rates)


def _runs_across(grid: Grid) -> bool:
    """In a square of four cells, terms are the pair that cannot be rates."""
    top, bottom = grid
    if not all(map(_is_entry, (top[0], bottom[0]))):
        return _is_entry(top[-1]) and not _is_entry(bottom[0])
    cells = (top[-1], bottom[0])
    return (
        all(isinstance(cell, int | float) for cell in cells)
        and top[-1] >= 1 > bottom[0]
        and top[0] >= 1
    )


def _is_entry(cell: Cell) -> bool:
    return looks_numeric(cell) or bool(error_code(cell))


def _term(name: str, cell: Cell, mark: str | None) -> float:
    if tenor := _TENOR.fullmatch(simplified(cell)):
        return int(tenor[1]) / (12 if tenor[2].startswith("m") else 1)
    return number(f"a term of {name}", cell, mark)
