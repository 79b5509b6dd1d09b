"""Lends the worksheet functions to the embedded engine, and keeps their errors' reasons."""

from collections.abc import Mapping
from typing import Any

import formualizer as fz

from xlactuary import udfs
from xlactuary.engine.formulas import CALL, WHY
from xlactuary.files.spreadsheets import serial
from xlactuary.reading.cells import Cell, Grid, as_grid, error_code
from xlactuary.reading.numbers import Spelling
from xlactuary.sheet.assumptions import noting

#: A sheet's name, a row and a column, from 1.
Place = tuple[str, int, int]

_KINDS = {
    "#NULL!": "Null",
    "#DIV/0!": "Div",
    "#VALUE!": "Value",
    "#REF!": "Ref",
    "#NAME?": "Name",
    "#NUM!": "Num",
    "#N/A": "Na",
    "#SPILL!": "Spill",
    "#CALC!": "Calc",
}
_CODES = {kind: code for code, kind in _KINDS.items()}
#: The engine's own errors, which Excel would not give.
ENGINE_LIMITS = {
    "Circ": "the formula is part of a circular reference; break the circle",
    "NImpl": "the engine cannot do this calculation; calculate it in Excel",
}


class Bridge:
    def __init__(self, book: fz.Workbook, ranges: Mapping[str, Grid] | None = None) -> None:
        """An argument that is a key of `ranges` stands for that range."""
        self.calls, self._ranges = 0, ranges or {}
        #: The assumptions made, each once.
        self.notes: dict[str, None] = {}
        #: Errors with their reasons: by the cell they spill to, and by their formula's cell.
        self._by_cell: dict[Place, str] = {}
        self._by_formula: dict[tuple[Place, str], str] = {}
        book.register_function(CALL, self._call)
        book.register_function(WHY, self._why)

    def reason(self, place: Place, code: str) -> str | None:
        found = self._by_cell.get(place, "")
        found = found if error_code(found) == code else self._by_formula.get((place, code), "")
        return found.partition(" ")[2] or None

    def first_error(self) -> str | None:
        return next(iter(self._by_formula.values()), None)

    def _call(self, sheet: str, row: float, column: float, name: str, *places: Any) -> Any:
        self.calls += 1
        given = [
            self._ranges.get(place, place) if type(place) is str else from_engine(place)
            for place in places
        ]
        with noting(self.notes):
            result = getattr(udfs, name)(*given)
        for down, cells in enumerate(as_grid(result)):
            for across, cell in enumerate(cells):
                if type(cell) is str and (code := error_code(cell)):
                    self._by_cell[sheet, int(row) + down, int(column) + across] = cell
                    self._by_formula.setdefault(((sheet, int(row), int(column)), code), cell)
        return to_engine(result)

    def _why(self, sheet: str, row: float, column: float, value: Any) -> str:
        code = error_code(from_engine(value))
        if code is None:
            return ""
        return (
            self.reason((sheet, int(row), int(column)), code) or "the error is not from xlactuary"
        )


def from_engine(value: Any) -> Any:
    """Errors become their code and any reason; dates become Excel's numbers."""
    if isinstance(value, list):
        return [
            [cell if type(cell) is float else from_engine(cell) for cell in row] for row in value
        ]
    if isinstance(value, dict):
        kind = value.get("kind", "")
        reason = value.get("message") or ENGINE_LIMITS.get(kind, "")
        return f"{_CODES.get(kind, '#VALUE!')} {reason}".strip()
    return serial(value)


def to_engine(value: Cell) -> Any:
    if isinstance(value, list):
        return [[cell if type(cell) is float else to_engine(cell) for cell in row] for row in value]
    if type(value) is Spelling:
        return float(value)
    if code := error_code(value):
        error = {"type": "Error", "kind": _KINDS.get(code, "Value")}
        return error | ({"message": reason} if (reason := value.partition(" ")[2]) else {})
    return value
