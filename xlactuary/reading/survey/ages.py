"""Ages as tables print them, and which row or column of a range holds them."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlactuary.core.checks import MAX_AGE
from xlactuary.reading.cells import Cell, Grid, is_blank, is_number, transposed
from xlactuary.reading.numbers import has_unit, looks_numeric
from xlactuary.reading.words import PATTERNS, is_headed, simplified

HEADER_ROWS = 4
#: After an open last age, these words say that its rate goes on for ever.
CONSTANT_FORCE = "constant force"
_AGE = re.compile(
    r"(?:age[ _]?|de |y(?:_ge)?|\[|>=? ?|≥ ?|<= ?|≤ ?)?([0-9]{1,3})(?:[.,]0*)?\]?"
    r"(?: ?(?:-|—|to|bis|a|,(?= ?[0-9]+[)[])) ?([0-9]{1,3}))?([^0-9]{0,20})"
)


class Age(NamedTuple):
    years: int
    #: 4 for 60-64, and 1 for 60-61.
    span: int = 0
    #: Whatever follows the number.
    words: str = ""
    is_open: bool = False


_WHOLE = {float(years): Age(years) for years in range(MAX_AGE + 1)}


def age_in(cell: Cell) -> Age | None:
    """From 60, 60-61, 110+, Under 1 and their like."""
    if type(cell) is float or is_number(cell):
        return _WHOLE.get(cell)
    return _age_in_text(cell) if isinstance(cell, str) and len(cell) <= 40 else None


@lru_cache(maxsize=1024)
def _age_in_text(cell: str) -> Age | None:
    text = simplified(cell)
    if PATTERNS["infant"].fullmatch(text):
        return Age(0)
    match = _AGE.fullmatch(text)
    if match is None or int(match[1]) > MAX_AGE or has_unit(cell):
        return None
    years = int(match[1])
    return Age(
        years, int(match[2] or years) - years, match[3], bool(PATTERNS["open_age"].search(text))
    )


class Candidate(NamedTuple):
    """A column that may hold the ages, and the evidence, strongest first."""

    headed: bool
    steps: int
    ages: int
    numbers: int
    place: int


def age_column(grid: Grid) -> Candidate:
    found, counters = [], set()
    for index, cells in enumerate(transposed([row[:30] for row in grid])):
        spans = list(map(age_in, cells))
        ages = [span.years for span in spans if span]
        first = next((place for place, span in enumerate(spans) if span), 0)
        headed = bool(ages) and any(
            is_headed("age", cell) for cell in cells[max(first - HEADER_ROWS, 0) : first]
        )
        if first and (is_blank(cells[first - 1]) or is_headed("counter", cells[first - 1])):
            counters.add(index)
        steps = max(sum(b - a == way for a, b in pairwise(ages)) for way in (1, -1))
        numbers = sum(map(looks_numeric, cells))
        found.append(
            Candidate(headed and (steps > 0 or not index), steps, len(ages), numbers, index)
        )
    # The leftmost that is nearly as good, so that one faulty age does not hand over the role.
    top = max(found)
    good = [
        each
        for each in found
        if each.headed == top.headed and 2 * each.steps >= top.steps and 2 * each.ages >= top.ages
    ]
    # But the rows' own numbers give way to another column that counts up.
    others = (
        each for each in good if each.place not in counters and each.steps >= max(top.steps, 3)
    )
    return next(others, good[0]) if good[0].place in counters else good[0]


def runs_across(down: Candidate, across: Candidate) -> bool:
    if down.headed and down.steps:
        return False
    if across.headed:
        return across.ages > down.ages or across.steps > 0
    return across.steps > down.steps and 2 * across.steps >= across.numbers
