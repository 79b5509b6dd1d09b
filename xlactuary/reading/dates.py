"""Dates: serial numbers, or text that can be read in only one way."""

import datetime
import re
from contextlib import suppress

from xlactuary.reading.cells import VALUE, Cell, CellError, described, pass_on_error
from xlactuary.reading.numbers import looks_numeric, number

_EPOCH = datetime.date(1899, 12, 30)
_MONTHS = re.findall(
    r"\w+", "january february march april may june july august september october november december"
)
_YEAR_LAST = re.compile(
    r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})(?: [0-9:]+(?: ?[APap][Mm])?)?"
)
_TIME = re.compile(r"[ t][0-9]{1,2}:[0-9:.]+ ?([ap]m|z)?$")


def date(name: str, cell: Cell) -> float:
    if isinstance(cell, datetime.date):
        return float(cell.toordinal() - _EPOCH.toordinal())
    pass_on_error(name, cell)
    if not isinstance(cell, str) or (looks_numeric(cell) and cell.count(".") < 2):
        return number(name, cell)
    found = sorted(_readings(_TIME.sub("", cell.strip().lower())))
    if len(found) == 1:
        return date(name, found[0])
    problem = (
        f"which may be {found[0]} or {found[1]}"
        if found
        else "which is no date with a four-digit year"
    )
    raise CellError(
        VALUE,
        f"{name} is {described(cell)}, {problem}; enter it as a date, or write it as 1955-03-21"
        + " (eval takes --dates day-first or month-first)" * bool(found),
    )


def year_first(cell: Cell, order: str) -> Cell:
    """Text such as 01/02/1955, which is day-first or month-first, in its one plain form."""
    match = _YEAR_LAST.fullmatch(cell.strip()) if isinstance(cell, str) else None
    if match is None:
        return cell
    month, day = (match[3], match[1]) if order == "day-first" else (match[1], match[3])
    return f"{match[4]}-{month:0>2}-{day:0>2}"


def _readings(text: str) -> set[datetime.date]:
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text[:60]))
    named = [
        n for n, month in enumerate(_MONTHS, 1) for p in parts if len(p) > 2 and month.startswith(p)
    ]
    years = [int(part) for part in parts if part.isdecimal() and len(part) == 4]
    small = [int(part) for part in parts if part.isdecimal() and len(part) < 3]
    if len(parts) != 3 or len(years) != 1 or len(named + small) != 2 or len(named) > 1:
        return set()
    if len(parts[1]) == 4 and parts[1].isdecimal():
        return set()
    month_first = named + small
    dates = set()
    for month, day in (
        [month_first] if named or len(parts[0]) == 4 else [month_first, month_first[::-1]]
    ):
        with suppress(ValueError):
            dates.add(datetime.date(years[0], month, day))
    return dates
