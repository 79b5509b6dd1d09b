"""A range of ages, deaths and exposure."""

import re

import numpy as np

from xlactuary.core.experience.graduation import Observed
from xlactuary.reading.cells import VALUE, CellError, Grid, as_grid, pass_on_error
from xlactuary.reading.survey.columns import Column, Survey
from xlactuary.reading.survey.layout import survey
from xlactuary.reading.words import PATTERNS, plain_words


def read_experience(name: str, value: Grid) -> Observed:
    pass_on_error(name, value)
    found = survey(name, as_grid(value))
    deaths, exposure = _headed(found, "deaths"), _headed(found, "exposure")
    if len(found.parts) > 1:
        raise CellError(
            VALUE, f'{name} has several groups; give one group\'s rows, or leave out "by"'
        )
    if len(deaths) != 1 or len(exposure) != 1:
        raise CellError(
            VALUE,
            f"{name} needs one column each headed Age, Deaths and Exposure, as EXPERIENCE gives",
        )
    part = found.parts[0]
    if part.is_grouped or min(part.steps, default=1) > 1:
        raise CellError(VALUE, f'{name} is in bands of ages; give single ages, with no "band"')
    if min(part.steps, default=1) < 1:
        part.check_ages()
    counts = [column.numbers(counts=True) for column in (*deaths, *exposure)]
    for column, values in zip((*deaths, *exposure), counts, strict=True):
        column.refuse(~(values >= 0), "give a number that is 0 or more")
    return Observed(np.array([float(age.years) for age in part.ages]), *counts)


def is_experience(name: str, grid: Grid) -> bool:
    """A table that has rates of its own beside them, other than crude ones, is that table."""
    if not any(
        PATTERNS["exposure"].fullmatch(plain_words(cell)) for row in grid[:30] for cell in row[:30]
    ):
        return False
    found = survey(name, grid)
    rates = (column for column in found.columns if column.header.quantity in ("q", "p", "l"))
    return bool(_headed(found, "deaths")) and all(
        re.search("crude", plain_words(each.title)) for each in rates
    )


def _headed(found: Survey, kind: str) -> list[Column]:
    return [
        column for column in found.columns if PATTERNS[kind].fullmatch(plain_words(column.title))
    ]
