"""One column of a table by age: its header, and its cells as numbers."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlactuary.core.arrays import Floats
from xlactuary.reading.cells import (
    NUM,
    Cell,
    CellError,
    described,
    is_blank,
    is_number,
)
from xlactuary.reading.numbers import decimal_mark, has_unit, number
from xlactuary.reading.survey.headers import Header, read_header, simplified, without_unit

if TYPE_CHECKING:
    from xlactuary.reading.survey.layout import AgeTable

_DASHES = {"-", "–", "—", ".", "..", "...", "…"}


@dataclass(eq=False)
class Column:
    table: "AgeTable"
    index: int
    #: The cells above its numbers, nearest first.
    headers: list[Cell]
    cells: list[Cell]
    #: A sex named by a title or by a header that spans several columns.
    spanning_sex: str | None

    @cached_property
    def title(self) -> str:
        if not self.headers:
            return f"{self.table.across} {self.index + 1}"
        named = (cell for cell in self.headers if not _is_unit_note(cell))
        first = next(named, self.headers[0])
        return f"{float(first):g}" if is_number(first) else str(first).strip()

    @cached_property
    def header(self) -> Header:
        """The nearest header's word on each matter."""
        each = [read_header(cell) for cell in self.headers]
        naming = next((header for header in each if header.quantity), Header(None, 1, None, ""))
        return naming._replace(
            unit=next((header.unit for header in each if header.unit > 1), 1),
            sex=next((header.sex for header in each if header.sex), self.spanning_sex),
            rest=" ".join(header.rest for header in reversed(each) if header.rest),
        )

    def numbers(self, counts: bool = False) -> Floats:
        """NaN for a blank. In `counts` of lives, 99,396 can only be thousands."""
        values = np.full(len(self.cells), np.nan)
        for row, cell in enumerate(self.cells):
            if type(cell) is float and abs(cell) < np.inf:
                values[row] = cell
            elif not is_empty(cell):
                mark = decimal_mark([cell]) or self.mark
                if mark is None and counts and isinstance(cell, str):
                    mark = "," if "." in cell else "."
                try:
                    values[row] = number(self.name_at(row), cell, mark)
                except CellError as error:
                    raise error.at(self.table.places[row]) from None
        return values

    @cached_property
    def mark(self) -> str | None:
        others = (cell for column in self.table.columns for cell in column.cells[:5])
        return decimal_mark(self.cells) or decimal_mark(others)

    def rates(self) -> Floats:
        """Its numbers in the header's unit, unless a cell carries its own."""
        units = [1 if has_unit(cell) else self.header.unit for cell in self.cells]
        return np.asarray(self.numbers() / units)

    def name_at(self, row: int) -> str:
        return f"{self.table.name}: {self.title[:60]} at age {self.table.first_age + row}"

    def refuse(self, wrong: np.ndarray, mend: str, code: str = NUM) -> None:
        """Raise for the first row where `wrong` holds."""
        for row in np.flatnonzero(wrong)[:1].tolist():
            reason = f"{self.name_at(row)} is {described(self.cells[row])}; {mend}"
            raise CellError(code, reason).at(self.table.places[row])


def _is_unit_note(cell: Cell) -> bool:
    """As in a row of units under the headers: (%), [years], per 1000."""
    text = without_unit(simplified(cell))[0].strip()
    return not is_number(cell) and bool(re.fullmatch(r"|[(\[][^()\[\]]*[)\]]", text))


def is_empty(cell: Cell) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and cell.strip() in _DASHES)
