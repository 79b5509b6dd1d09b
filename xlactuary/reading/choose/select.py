"""Select-and-ultimate tables in a range."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlactuary.core.arrays import Floats
from xlactuary.core.mortality.tables import LifeTable, SelectTable
from xlactuary.reading.build.rates import apparent_quantity, life_table, values_of
from xlactuary.reading.cells import VALUE, CellError
from xlactuary.reading.survey.columns import Column
from xlactuary.reading.survey.headers import is_age_header, simplified, without_unit
from xlactuary.reading.survey.layout import AgeTable

BY_ISSUE, BY_ATTAINED = LAYOUTS = ("issue age", "attained age")

_SELECT = re.compile(r"([qpl])\[x(?:-([0-9]+))?\](?:\+([0-9]+))?")
_ULTIMATE = re.compile(r"([qpl])x(?:\+([0-9]+))?")
_DURATION = re.compile(
    r"(?:durations?|dur|policyyear|year|select)?([0-9]{1,2})?(\+|andover|ormore)?"
)


@dataclass
class SelectColumns:
    """Columns by duration, which become a table once the meaning of the rows is known."""

    select: list[Column]
    ultimate: Column
    quantity: str
    #: What the headers say of the rows, and of the ultimate column's ages, if anything.
    layout: str | None = None
    offset: int | None = None
    _tables: dict[str, SelectTable] = field(default_factory=dict)

    def table(self, select_by: str) -> SelectTable:
        layout = self.layout or select_by
        if layout not in self._tables:
            self._tables[layout] = self._build(layout == BY_ISSUE)
        return self._tables[layout]

    def _build(self, by_issue: bool) -> SelectTable:
        period = len(self.select)
        offset = (period if by_issue else 0) if self.offset is None else self.offset
        ultimate: LifeTable = life_table(self.ultimate, self.quantity, offset, gap_above=True)
        columns = [values_of(column, self.quantity) for column in self.select]
        if self.quantity == "l":
            # A year on, a life is one column to the right and, by attained age, one row down.
            down = 0 if by_issue else 1
            after = [_moved_up(column, down) for column in columns[1:]]
            final = values_of(self.ultimate, "l")
            after.append(_moved_up(final, (period if by_issue else 1) - offset))
            with np.errstate(all="ignore"):
                columns = [1 - later / alive for alive, later in zip(columns, after, strict=True)]
            for column, rates in zip(self.select, columns, strict=True):
                column.refuse(rates < 0, "fewer are alive than a year later, so check this row")
        build = SelectTable if by_issue else SelectTable.by_attained_age
        return build(np.column_stack(columns), self.ultimate.table.first_age, ultimate)


def select_columns(table: AgeTable, select_by_given: bool = False) -> SelectColumns | None:
    """The table as a select table; None if its headers do not make it one."""
    columns = [c for c in table.columns if c.index > table.age_index and not is_age_header(c.title)]
    texts = [re.sub(r"[ _(){}.*]", "", without_unit(simplified(c.title))[0]) for c in columns]
    if any(map(_SELECT.fullmatch, texts)):
        return _by_symbols(table, columns, texts)
    if len(columns) < 2:
        return None
    if not any(column.headers for column in columns):
        return _by_position(columns) if select_by_given else None
    matches = [_DURATION.fullmatch(text) for text in texts[:-1]]
    if not all(match and match[0] for match in matches):
        return None
    years = [int(match[1] or 0) for match in matches if match]
    symbol, last = _ULTIMATE.fullmatch(texts[-1]), _DURATION.fullmatch(texts[-1])
    if not (symbol or last or "ult" in texts[-1]):
        return None
    if texts == ["1", "2"] and not select_by_given:  # may as well be codes for the sexes
        return None
    years += [int(last[1])] if last and last[1] else []
    if years not in (list(range(len(years))), list(range(1, len(years) + 1))):
        if years[0] > 1:
            return None
        raise _bad_durations(table)
    found = _by_position(columns)
    found.offset = int(symbol[2] or 0) if symbol else None
    return found


def _by_position(columns: list[Column]) -> SelectColumns:
    return SelectColumns(columns[:-1], columns[-1], apparent_quantity(columns[-1]) or "q")


def _by_symbols(table: AgeTable, columns: list[Column], texts: list[str]) -> SelectColumns:
    pairs = list(zip(columns, texts, strict=True))
    found = [(column, match) for column, text in pairs if (match := _SELECT.fullmatch(text))]
    quantity = min((match[1] for _, match in found), key="qpl".index)
    found = sorted((p for p in found if p[1][1] == quantity), key=lambda p: int(p[1][3] or 0))
    if [int(match[3] or 0) for _, match in found] != list(range(len(found))):
        raise _bad_durations(table)
    backs = [int(match[2] or 0) for _, match in found]
    if any(backs) and backs != list(range(len(found))):
        raise _bad_durations(table)
    layout = BY_ATTAINED if any(backs) else BY_ISSUE if len(found) > 1 else None
    for column, text in pairs:
        symbol = _ULTIMATE.fullmatch(text)
        if (symbol and symbol[1] == quantity) or "ult" in text:
            offset = int(symbol[2] or 0) if symbol else None
            return SelectColumns([column for column, _ in found], column, quantity, layout, offset)
    raise CellError(
        VALUE, f"{table.name} has select rates only; add the ultimate column, such as qx"
    )


def _bad_durations(table: AgeTable) -> CellError:
    return CellError(
        VALUE,
        f"{table.name}: the select columns skip or repeat a duration; give one table, with a "
        "column for each duration, such as q[x], q[x]+1 and qx+2",
    )


def _moved_up(values: Floats, rows: int) -> Floats:
    source = np.arange(len(values)) + rows
    inside = (source >= 0) & (source < len(values))
    return np.where(inside, values.take(source, mode="clip"), np.nan)
