"""A range as one or more life tables."""

import re
from collections.abc import Callable
from functools import cache

import numpy as np

from xlactuary.core.mortality.base import Mortality
from xlactuary.reading.build.rates import apparent_quantity, life_table
from xlactuary.reading.cache import by_content
from xlactuary.reading.cells import VALUE, CellError, Grid
from xlactuary.reading.choose.choices import Choice
from xlactuary.reading.choose.select import BY_ISSUE, select_columns
from xlactuary.reading.survey.columns import Column, is_empty
from xlactuary.reading.survey.headers import without_unit
from xlactuary.reading.survey.layout import AgeTable

#: The tables that a value of `mortality` offers, given `select_by` (None if it is not set).
Source = Callable[[str | None], list[Choice[Mortality]]]

_ADD_HEADER = "head each rate column qx, 1000qx, px or lx"
_REMARKS = re.compile("note|comment|remark|source", re.IGNORECASE)


@by_content
def read_life_tables(name: str, grid: Grid) -> Source:
    table = AgeTable(name, grid)

    @cache
    def source(select_by: str | None) -> list[Choice[Mortality]]:
        select = select_columns(table, select_by is not None)
        if select is None:
            columns = _rate_columns(table)
            _check_none_is_blank(table, [column for column, _ in columns])
            return [Choice.of(column, life_table(column, what)) for column, what in columns]
        sex = select.ultimate.header.sex
        return [Choice(select.table(select_by or BY_ISSUE), sex or "select table", sex)]

    return source


def _rate_columns(table: AgeTable) -> list[tuple[Column, str]]:
    columns = table.without_ages(table.columns)
    named = [(column, _named_quantity(column)) for column in columns]
    # A column left of the ages is a year or an index, unless it says otherwise.
    unnamed = [c for c, what in named if not what and (c.index > table.age_index or c.header.sex)]
    for quantity in "qpl":
        chosen = [column for column, what in named if what == quantity]
        if chosen:
            if quantity == "l" and any("l" in column.title for column in chosen):
                chosen = [
                    c for c in chosen if "l" in c.title or not c.header.is_symbol
                ]  # Lx is not lx
            labelled = {column.header.sex for column in chosen}
            if None not in labelled:  # as in "qx male", "female"
                extra = [column for column in unnamed if column.header.sex not in {*labelled, None}]
                chosen += [column for column in extra if apparent_quantity(column) == quantity]
            if quantity == "q" and not any(what == "l" for _, what in named):
                _check_titles(table, chosen)
            return [
                (column, quantity) for column in sorted(chosen, key=lambda column: column.index)
            ]
    if not unnamed:
        found = ", ".join(column.title[:30] for column in columns[:8]) or "no column"
        raise CellError(VALUE, f"{table.name} has {found}, but no death rates; {_ADD_HEADER}")
    return _unnamed_columns(table, unnamed)


def _check_none_is_blank(table: AgeTable, chosen: list[Column]) -> None:
    """Otherwise the column that is left would serve both lives of a couple."""
    sexes = {column.header.sex for column in chosen}
    quantities = {column.header.quantity for column in chosen}
    for column in table.headed_columns:
        if not all(map(is_empty, column.cells)) or _REMARKS.search(column.title):
            continue
        is_other_sex = None not in sexes and column.header.sex not in {*sexes, None}
        is_alike = column.index > table.age_index and column.header.quantity in quantities
        if is_other_sex or is_alike:
            raise CellError(
                VALUE,
                f"{table.name}: {column.title} has no rates; fill it in, or delete its header",
            )


def _named_quantity(column: Column) -> str | None:
    quantity = column.header.quantity
    if quantity in ("p", "l") and not column.header.is_symbol:
        # "Survival" may be from one age to the next, or from birth.
        apparent = apparent_quantity(column)
        return apparent if apparent in ("p", "l") else quantity
    return quantity


def _unnamed_columns(table: AgeTable, columns: list[Column]) -> list[tuple[Column, str]]:
    found = [(column, apparent_quantity(column)) for column in columns]
    rates = [column for column, what in found if what == "q"]
    kinds = {what for _, what in found}
    if kinds != {"q"} and _is_full_table(rates, [c for c, what in found if what == "l"]):
        return [(column, "q") for column in rates]
    if len(kinds) > 1 or None in kinds:
        odd = next((column for column, what in found if what is None), None)
        if odd is not None:
            values = odd.numbers(counts=True)
            odd.refuse(values > 1, f"that is no probability and no lx, so {_ADD_HEADER}")
        raise CellError(VALUE, f"{table.name}: the numbers may be qx, px or lx; {_ADD_HEADER}")
    if rates:
        _check_titles(table, rates)
    return [(column, what) for column, what in found if what]


def _is_full_table(rates: list[Column], survivors: list[Column]) -> bool:
    """Whether each q column is borne out by an lx column, as in a printed table."""

    def agree(q: Column, alive: Column) -> bool:
        lives = alive.numbers(counts=True)
        miss = lives[:-1] * (1 - q.numbers()[:-1]) - lives[1:]
        return bool(np.nanmax(abs(miss), initial=0) <= max(1.5, 1e-4 * lives[0]))

    return bool(rates) and all(any(agree(q, alive) for alive in survivors) for q in rates)


def _check_titles(table: AgeTable, columns: list[Column]) -> None:
    """Small per-mille rates pass for probabilities, so a title's unit cannot be ignored."""
    if without_unit(table.titles)[1] != 1000:
        return
    for column in columns:
        if column.header.unit == 1:
            if np.nanmax(column.numbers()) <= 1:
                raise CellError(
                    VALUE,
                    f"{table.name}: a title speaks of per 1000, but the header does not; head the "
                    'column "1000qx", or leave the title out of the range',
                )
            column.header = column.header._replace(unit=1000)
