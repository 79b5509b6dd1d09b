"""Numbers, including those stored as text in any locale."""

import datetime
import math
import re
from collections.abc import Iterable
from functools import lru_cache

from xlactuary.reading.cells import (
    NUM,
    VALUE,
    Cell,
    CellError,
    described,
    is_number,
    pass_on_error,
)

_UNITS = {"%": -2, "‰": -3}
_SHAPE = re.compile(r"([+-]?)([0-9][0-9.,' ]*|[.,][0-9]+)(?:[eE]([+-]?[0-9]{1,3}))? ?([%‰]?)")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_SPELLINGS = str.maketrans(
    "\u00a0\u202f\u2009\u2212\u2019０１２３４５６７８９．％", "   -'0123456789.%"
)
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)"
        rf"(?:[{mark}](?:[0-9]*|(?:[0-9]{{3}} )+[0-9]{{1,3}}))?"
    )
    for mark, other in (".,", ",.")
}


class Spelling(str):
    """A number that stays text for our functions, which may take it as a label."""


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, float]:
    """What the text means with a decimal point, and with a decimal comma, where it is valid."""
    match = _SHAPE.fullmatch(text.translate(_SPELLINGS).strip()) if len(text) < 64 else None
    if match is None:
        return {}
    sign, digits, exponent, unit = match.groups()
    power = int(exponent or 0) + _UNITS.get(unit, 0)
    values = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(digits.strip()):
            bare = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
            values[mark] = float(f"{sign}{bare}e{power}")
    return values


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these cells show they use; None if they show none, or both."""
    found = (readings(cell) for cell in cells if isinstance(cell, str))
    marks = {mark for values in found if len(values) == 1 for mark in values}
    return marks.pop() if len(marks) == 1 else None


def looks_numeric(cell: Cell) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else is_number(cell)


def has_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip()[-1:].translate(_SPELLINGS) in _UNITS


def number(name: str, cell: Cell, mark: str | None = None) -> float:
    """The number in a cell. `mark` settles text such as 1,234, which has two readings."""
    if type(cell) in (float, Spelling) or is_number(cell):
        value = float(cell)
    else:
        pass_on_error(name, cell)
        values = readings(cell) if isinstance(cell, str) else {}
        if isinstance(cell, datetime.date) or (not values and _DATE.fullmatch(str(cell).strip())):
            mend = "give a number (AGE_AT turns a date of birth into an age)"
            raise CellError(VALUE, f"{name} is {described(cell)}; {mend}")
        if not values:
            raise CellError(VALUE, f"{name} is {described(cell)}; give a number")
        if mark is None and "," in cell and len(set(values.values())) > 1:
            raise CellError(
                VALUE,
                f"{name} is the text {described(cell)}, which may mean {values[',']:g} or "
                f"{values['.']:g}; enter it as a number",
            )
        value = values.get(mark or ".", next(iter(values.values())))
    if not math.isfinite(value):
        raise CellError(NUM, f"{name} is {value}; give a finite number")
    return value
