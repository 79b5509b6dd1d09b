"""Ages as tables print them, and which row or column of a range holds them."""

import re
from itertools import pairwise
from typing import NamedTuple

from xlactuary.core.checks import MAX_AGE
from xlactuary.reading.cells import (
    Cell,
    Grid,
    is_number,
    transposed,
)
from xlactuary.reading.numbers import has_unit, looks_numeric
from xlactuary.reading.survey.headers import is_age_header, simplified

HEADER_ROWS = 4
_AGE = re.compile(
    r"(?:age |\[|>=? ?|≥ ?|<= ?|≤ ?)?([0-9]{1,3})(?:[.,]0*)?\]?"
    r"(?: ?(?:-|—|to|bis) ?([0-9]{1,3}))?([^0-9]{0,20})"
)


def age_span(cell: Cell) -> tuple[int, int, str] | None:
    """The age, the years that it spans and any words after it, as in 60, 60-61 or 110+."""
    if type(cell) is float or is_number(cell):
        return (int(cell), 1, "") if 0 <= cell <= MAX_AGE and cell == int(cell) else None
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    text = simplified(cell)
    if re.fullmatch(r"(<|under|less than) ?1( year)?", text):
        return 0, 1, ""
    match = _AGE.fullmatch(text)
    if match is None or int(match[1]) > MAX_AGE or has_unit(cell):
        return None
    return int(match[1]), int(match[2] or match[1]) - int(match[1]), match[3]


class Candidate(NamedTuple):
    """A column that may hold the ages, and the evidence, strongest first."""

    headed: bool
    steps: int
    ages: int
    numbers: int
    place: int


def age_column(grid: Grid) -> Candidate:
    found = []
    for index, cells in enumerate(transposed([row[:30] for row in grid])):
        spans = list(map(age_span, cells))
        ages = [span[0] for span in spans if span]
        first = next((place for place, span in enumerate(spans) if span), 0)
        headed = bool(ages) and any(map(is_age_header, cells[max(first - HEADER_ROWS, 0) : first]))
        steps = max(sum(b - a == way for a, b in pairwise(ages)) for way in (1, -1))
        numbers = sum(map(looks_numeric, cells))
        found.append(
            Candidate(headed and (steps > 0 or not index), steps, len(ages), numbers, index)
        )
    # The leftmost that is nearly as good, so that one faulty age does not hand over the role.
    top = max(found)
    return next(
        each
        for each in found
        if each.headed == top.headed and 2 * each.steps >= top.steps and 2 * each.ages >= top.ages
    )


def runs_across(down: Candidate, across: Candidate) -> bool:
    if down.headed and down.steps:
        return False
    if across.headed:
        return across.ages > down.ages or across.steps > 0
    return across.steps > down.steps and 2 * across.steps >= across.numbers
