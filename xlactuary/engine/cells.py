"""The values of a workbook's cells while it is being calculated."""

from collections import defaultdict
from typing import Any

from xlactuary.engine.values import MAX_CELLS, Area, Array, Place, UnsupportedError
from xlactuary.reading.cells import Cell

_KEPT_CELLS = 3_000_000
#: A range as long as this is a whole column, and is cut to the rows in use.
_WHOLE_COLUMN = 1_000_000


class Awaited:
    """Stands in the cells of a formula that has no value yet, or that was refused."""

    __slots__ = ("place",)

    def __init__(self, place: Place) -> None:
        self.place = place


class NotReadyError(Exception):
    def __init__(self, places: list[Place]) -> None:
        self.places = places


class Cells:
    def __init__(self) -> None:
        #: By sheet and column, a list whose index is the row.
        self._columns: dict[tuple[str, int], list[Any]] = defaultdict(list)
        self._areas: dict[Area, Array] = {}
        self._kept = self._height = 0
        #: By sheet and column, the last row that has been read.
        self._last_read: dict[tuple[str, int], int] = defaultdict(int)

    def get(self, sheet: str, row: int, column: int) -> Cell:
        cells = self._columns[sheet, column]
        return cells[row] if row < len(cells) else None

    def put(self, sheet: str, row: int, column: int, value: Any) -> None:
        cells = self._columns[sheet, column]
        if row >= len(cells):
            cells += [None] * (row + 1 - len(cells))
            if row > self._height:  # whole columns that were cut shorter would no longer line up
                self._height, self._areas, self._kept = row, {}, 0
        cells[row] = value

    def was_read(self, sheet: str, row: int, column: int) -> bool:
        """Whether it may have been: a spill that newly reaches it then calls for another pass."""
        return row <= self._last_read[sheet, column]

    def read(self, area: Area) -> Any:
        sheet, top, left, bottom, right = area
        if top == bottom and left == right:
            if top > self._last_read[sheet, left]:
                self._last_read[sheet, left] = top
            if type(cell := self.get(sheet, top, left)) is Awaited:
                raise NotReadyError([cell.place])
            return cell
        if area not in self._areas:
            rows = self._rows(area)
            self._kept += len(rows) * len(rows[0])
            if self._kept > _KEPT_CELLS:
                self._areas, self._kept = {}, len(rows) * len(rows[0])
            self._areas[area] = rows
        return self._areas[area]

    def _rows(self, area: Area) -> Array:
        sheet, top, left, bottom, right = area
        height = area.size[0] if area.size[0] < _WHOLE_COLUMN else max(2, self._height + 2 - top)
        if height * area.size[1] > MAX_CELLS:
            raise UnsupportedError(f"a range has over {MAX_CELLS:,} cells; narrow it", "#NUM!")
        columns, awaited = [], dict[Place, int]()
        for column in range(left, right + 1):
            self._last_read[sheet, column] = max(bottom, self._last_read[sheet, column])
            cells = self._columns[sheet, column][top : top + height]
            if Awaited in set(map(type, cells)):
                awaited |= {cell.place: 0 for cell in cells if type(cell) is Awaited}
            columns.append(cells + [None] * (height - len(cells)))
        if awaited:
            raise NotReadyError(list(awaited))
        return Array(zip(*columns, strict=True))
