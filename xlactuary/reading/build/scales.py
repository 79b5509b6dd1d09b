"""A range as one or more improvement scales."""

import re

import numpy as np

from xlactuary.core.arrays import Floats
from xlactuary.core.mortality.improvement import ImprovementScale
from xlactuary.reading.cache import by_content
from xlactuary.reading.cells import VALUE, CellError, Grid
from xlactuary.reading.choose.choices import Choice
from xlactuary.reading.survey.columns import Column
from xlactuary.reading.survey.layout import AgeTable

#: No published scale comes near this; what exceeds it is mortality, a factor or a percentage.
_LARGEST_RATE = 0.3


@by_content
def read_scales(name: str, grid: Grid) -> list[Choice[ImprovementScale]]:
    table = AgeTable(name, grid)
    columns = table.without_ages([c for c in table.columns if c.index > table.age_index])
    if not columns or any(
        column.header.quantity in ("q", "p", "l") and column.header.is_symbol for column in columns
    ):
        raise CellError(
            VALUE, f"{name} is not an improvement scale; give ages and yearly rates of fall"
        )
    years = [re.fullmatch(r"([12][0-9]{3}) ?\+?", column.title) for column in columns]
    if not any(years):
        return [Choice.of(c, ImprovementScale(_rates(c), table.first_age)) for c in columns]
    first = int(years[0][1]) if years[0] else 0
    for place, (column, year) in enumerate(zip(columns, years, strict=True)):
        if year is None or int(year[1]) != first + place:
            raise CellError(
                VALUE,
                f'{name}: the header "{column.title}" breaks the run of years; '
                "give a column for every calendar year, in order",
            )
    rates = np.column_stack([_rates(column) for column in columns])
    sex = columns[0].header.sex
    return [Choice(ImprovementScale(rates, table.first_age, first), sex or "scale", sex)]


def _rates(column: Column) -> Floats:
    rates = column.rates()
    column.refuse(np.isnan(rates), "give a rate, or 0 for no improvement", VALUE)
    column.refuse(
        abs(rates) > _LARGEST_RATE, "give a yearly rate of fall from -30% to 30%, such as 1.5%"
    )
    return rates
