"""Recalculates a workbook on the embedded engine.

The engine works on a scratch copy, with old results cleared and formulas rewritten. Its values
then go into the original's own XML, so everything that the engine does not know of survives.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import formualizer as fz
from openpyxl.utils import range_boundaries

from xlactuary.engine.bridge import ENGINE_LIMITS, Bridge, Place, from_engine, to_engine
from xlactuary.engine.formulas import CALL, Rewriter, UnsupportedError, unquoted
from xlactuary.engine.workbook import Workbook
from xlactuary.files.disk import CommandError
from xlactuary.files.worksheet import Formula, address, area
from xlactuary.reading.cells import Cell, as_grid, error_code

MAX_SPILL = 10_000
_RESULT = "XLACT_RESULT"
_UNLIMITED = 10**9


def reference(place: Place) -> str:
    sheet = (
        place[0]
        if re.fullmatch(r"[^\W\d]\w*", place[0])
        else "'" + place[0].replace("'", "''") + "'"
    )
    return f"{sheet}!{address(*place[1:])}"


class Calculation:
    """After `run`, `results` has each calculated cell; an error is its code and its reason."""

    def __init__(self, data: bytes, name: str = "the workbook") -> None:
        self.book = Workbook(data, name)
        self._formulas = {
            (title, formula.row, formula.column): formula
            for title, sheet in self.book.sheets.items()
            for formula in sheet.formulas()
        }
        self.results: dict[Place, Cell] = {}
        #: Formulas that the engine cannot do, or that use one which it cannot: the error for each.
        self._refused: dict[Place, str] = {}
        self._sizes: dict[Place, tuple[int, int]] = {}
        #: Formulas whose references the engine cannot list beforehand.
        self._roaming: set[Place] = set()
        try:
            self._engine = fz.Workbook.from_bytes(self._scratch_copy(Workbook(data, name)))
        except (OSError, RuntimeError, ValueError, fz.ExcelEvaluationError) as error:
            raise CommandError(
                f"the engine cannot load {name} ({error}); calculate it in Excel"
            ) from None
        self.bridge = Bridge(self._engine)
        self._engine.register_function(_RESULT, self._result)

    def run(self) -> "Calculation":
        try:
            self._engine.evaluate_all()
        except (RuntimeError, ValueError, fz.ExcelEvaluationError) as error:
            raise CommandError(
                f"the engine failed ({error}); calculate the workbook in Excel"
            ) from None
        self._find_limits()
        self._refuse_dependents()
        for place in self._formulas:
            self._collect(place)
        return self

    def value(self, sheet: str, row: int, column: int) -> Cell:
        place = sheet, row, column
        return (
            self.results[place]
            if place in self.results
            else from_engine(self._engine.get_value(*place))
        )

    def errors(self) -> Iterator[tuple[Place, str]]:
        return ((place, value) for place, value in self.results.items() if error_code(value))

    def to_bytes(self) -> bytes:
        """The workbook with its fresh values."""
        for place, formula in self._formulas.items():
            for cell in formula.covered():
                self.book.sheets[place[0]].clear(*cell)
            size = self._sizes.get(place, (1, 1))
            if place not in self._refused and (formula.is_array or size != (1, 1)):
                formula.element.attrib.update({"t": "array", "ref": area(*place[1:], size)})
        for (sheet, row, column), value in self.results.items():
            self.book.sheets[sheet].store(row, column, value)
        self.book.refresh_charts(self.value)
        if self._refused:
            self.book.recalculate_on_opening()
        return self.book.to_bytes()

    def _scratch_copy(self, scratch: Workbook) -> bytes:
        for title, sheet in scratch.sheets.items():
            rewriter = Rewriter(title, partial(scratch.definition, title))
            shared: dict[str | None, tuple[str | None, Place]] = {}
            for formula in sheet.formulas():
                for cell in formula.covered():
                    sheet.clear(*cell)
                sheet.cells[formula.row, formula.column].attrib.pop("cm", "")
                place, element = (title, formula.row, formula.column), formula.element
                refusal = self._rewrite(place, formula, rewriter) if element.text else None
                if element.get("t") == "shared":  # the first of a group speaks for all
                    refusal, first = shared.setdefault(element.get("si"), (refusal, place))
                    if first in self._roaming:
                        self._roaming.add(place)
                else:
                    if element.get("t") == "dataTable":
                        refusal = "#N/A the engine has no data tables; calculate this in Excel"
                    element.attrib.clear()
                if refusal:
                    self._refused[place] = refusal
                    element.attrib.clear()
                    element.text = "NA()"
        return scratch.to_bytes()

    def _rewrite(self, place: Place, formula: Formula, rewriter: Rewriter) -> str | None:
        try:
            text = rewriter.rewrite((formula.element.text or "").removeprefix("="))
        except UnsupportedError as error:
            return f"{error.code} {error}"
        if re.search(r"(?i)\b(OFFSET|INDIRECT)\(", text):
            self._roaming.add(place)
        # A plain formula of ours may spill, as it would if typed into Excel today.
        if formula.is_array or (CALL in text and formula.element.get("t") != "shared"):
            text = f"{_RESULT}({rewriter.place},{text})"
        formula.element.text = text
        return None

    def _result(self, sheet: str, row: float, column: float, value: Any) -> Any:
        """Sees an array formula's result on its way to the sheet."""
        place, grid = (sheet, int(row), int(column)), as_grid(value)
        formula = self._formulas[place]
        if formula.is_fixed:
            grid = _fitted(grid, formula.size)
        self._sizes[place] = len(grid), len(grid[0])
        return grid if self._sizes[place] != (1, 1) else grid[0][0]

    def _find_limits(self) -> None:
        for place in self._formulas.keys() - self._refused.keys():
            kind, (rows, columns) = self._error_kind(place), self._sizes.get(place, (1, 1))
            if rows * columns > MAX_SPILL:
                self._refused[place] = (
                    f"#SPILL! the result has {rows:,} x {columns:,} cells, and the engine "
                    "spills at "
                    f"most {MAX_SPILL:,}; split the range, use xlactuary eval, or calculate "
                    "it in Excel"
                )
            elif kind in ENGINE_LIMITS:
                self._refused[place] = f"#VALUE! {ENGINE_LIMITS[kind]}"
            elif place not in self._sizes and self._spills(place):
                self._refused[place] = (
                    "#VALUE! the formula gives several values where Excel would pick one "
                    "by implicit "
                    "intersection, which the engine cannot; refer to single cells"
                )

    def _spills(self, place: Place) -> bool:
        if self._error_kind(place) == "Spill":  # its own, unless an array may have passed it on
            return not any(self._error_kind(array) == "Spill" for array in self._sizes)
        return self._engine.inspect_cell(reference(place)).cell.spill is not None

    def _error_kind(self, place: Place) -> str | None:
        value = self._engine.get_value(*place)
        return value.get("kind") if isinstance(value, dict) else None

    def _refuse_dependents(self) -> None:
        """IFERROR, or a sum over cells never filled, would turn a refusal into a number."""
        pending = list(self._refused)

        def refuse(place: Place, source: Place) -> None:
            if place in self._formulas and place not in self._refused:
                self._refused[place] = (
                    f"#N/A it may use {reference(source)}, which was not calculated"
                )
                pending.append(place)

        for place in self._roaming if pending else ():
            refuse(place, pending[0])
        used = {place: self._precedents(place) for place in self._formulas} if pending else {}
        while pending:
            source = pending.pop()
            rows, columns = self._sizes.get(source) or self._formulas[source].size
            if (rows, columns) == (1, 1):
                found = self._engine.dependents(
                    reference(source), max_results=_UNLIMITED, max_work=_UNLIMITED
                )
                for dependent in found.dependents:
                    refuse(_box(dependent.cell)[:3], source)
                continue
            box = (*source, source[1] + rows - 1, source[2] + columns - 1)
            for place, boxes in used.items():
                if any(_overlap(box, other) for other in boxes):
                    refuse(place, source)

    def _precedents(self, place: Place) -> list[tuple[str, int, int, int, int]]:
        report = self._engine.precedents(
            reference(place), max_links=_UNLIMITED, max_work=_UNLIMITED
        )
        texts = (each.reference.address or each.reference.declared for each in report.precedents)
        return [_box(text) for text in texts if text and "!" in text]

    def _collect(self, place: Place) -> None:
        sheet, formula = place[0], self._formulas[place]
        if place in self._refused:
            self.results[place] = self._refused[place]
            return
        value = from_engine(self._engine.get_value(*place))
        if error_code(value) == "#SPILL!" and self._sizes.pop(place, (1, 1)) != (1, 1):
            self.results[place] = "#SPILL! other cells are in the way of the result; clear them"
            return
        for row, column in formula.covered(self._sizes.get(place, (1, 1))):
            value = from_engine(self._engine.get_value(sheet, row, column))
            if code := error_code(value):
                reason = self.bridge.reason((sheet, row, column), code) or self.bridge.reason(
                    place, code
                )
                value = f"{code} {reason or 'from its formula, or from a cell that it uses'}"
            self.results[sheet, row, column] = 0.0 if value is None else value


def _fitted(grid: Any, size: tuple[int, int]) -> list[list[Any]]:
    """As Excel fills a fixed array: one row or column repeats, and what is missing is #N/A."""

    def cell(row: int, column: int) -> Any:
        row, column = row if len(grid) > 1 else 0, column if len(grid[0]) > 1 else 0
        return grid[row][column] if row < len(grid) and column < len(grid[0]) else to_engine("#N/A")

    return [[cell(row, column) for column in range(size[1])] for row in range(size[0])]


def _box(text: str) -> tuple[str, int, int, int, int]:
    sheet, _, cells = text.rpartition("!")
    left, top, right, bottom = range_boundaries(cells.removesuffix("#"))
    return unquoted(sheet), top or 1, left or 1, bottom or _UNLIMITED, right or _UNLIMITED


def _overlap(a: tuple[str, int, int, int, int], b: tuple[str, int, int, int, int]) -> bool:
    return a[0] == b[0] and a[1] <= b[3] and b[1] <= a[3] and a[2] <= b[4] and b[2] <= a[4]
