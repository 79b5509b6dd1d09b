"""One sheet's XML: its formulas, and its stored values, changed in place."""

import bisect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from xlactuary.files.package import Element
from xlactuary.files.spreadsheets import serial
from xlactuary.reading.cells import Cell, error_code


@dataclass
class Formula:
    row: int
    column: int
    element: Element
    #: The rows and columns that its stored result covers.
    size: tuple[int, int]
    is_array: bool
    #: An array formula of the old kind, which keeps its size.
    is_fixed: bool

    def covered(self, size: tuple[int, int] | None = None) -> Iterator[tuple[int, int]]:
        rows, columns = size or self.size
        return ((self.row + r, self.column + c) for r in range(rows) for c in range(columns))

    def text(self) -> str:
        """A shared formula is stored once, in its first cell."""
        if self.element.text or self.element.get("t") != "shared":
            return self.element.text or ""
        first = next(
            cell
            for cell in self.element.getroottree().iter("{*}c")
            for each in cell.iterfind("{*}f[@ref]")
            if each.get("si") == self.element.get("si")
        )
        shared = Translator("=" + first.findtext("{*}f", ""), first.get("r", ""))
        return str(shared.translate_formula(address(self.row, self.column)))[1:]


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def area(row: int, column: int, size: tuple[int, int]) -> str:
    end = address(row + size[0] - 1, column + size[1] - 1)
    return end if size == (1, 1) else f"{address(row, column)}:{end}"


def text_of(item: Element) -> str:
    """A string in one piece or in runs, without its phonetic guide."""
    pieces = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
    return str(unescape("".join(piece.text or "" for piece in pieces)))


@cache
def _column_number(letters: str) -> int:
    return column_index_from_string(letters)


class Worksheet:
    def __init__(self, root: Element) -> None:
        self.root = root
        self._namespace = f"{{{etree.QName(root).namespace}}}"
        self._data = next(root.iter(self._tag("sheetData")))
        self._value_tag = self._tag("v")
        self._rows: dict[int, Element] = {}
        self.cells: dict[tuple[int, int], Element] = {}
        number = 0
        for row in self._data.iter(self._tag("row")):
            number, column = int(row.get("r", number + 1)), 0
            self._rows[number] = row
            row.set("r", str(number))
            for cell in row.iter(self._tag("c")):
                if stated := cell.get("r"):
                    column = _column_number(stated.rstrip("0123456789"))
                else:
                    cell.set("r", address(number, column := column + 1))
                self.cells[number, column] = cell
        self._row_numbers = sorted(self._rows)
        self._column_styles = [
            (int(col.get("min", 0)), int(col.get("max", 0)), col.get("style"))
            for col in root.iter(self._tag("col"))
        ]

    def formulas(self) -> list[Formula]:
        found = []
        for element in self._data.iter(self._tag("f")):
            if (cell := element.getparent()) is not None:
                row, column = coordinate_to_tuple(cell.get("r", ""))
                is_array, size = element.get("t") == "array", (1, 1)
                if element.get("t") in ("array", "dataTable") and element.get("ref"):
                    _, _, right, bottom = range_boundaries(element.get("ref", ""))
                    size = (bottom or row) - row + 1, (right or column) - column + 1
                is_fixed = is_array and cell.get("cm") is None
                found.append(Formula(row, column, element, size, is_array, is_fixed))
        return found

    def values(self, texts: list[str]) -> Iterator[tuple[tuple[int, int], Cell, bool]]:
        """Each stored value, and whether it is an error. `texts` are the shared strings."""
        for place, cell in self.cells.items():
            for child in cell:
                kind, text = cell.get("t", "n"), child.text
                if child.tag == self._value_tag and (text or kind == "str"):
                    if kind == "n":
                        yield place, float(text or 0), False
                    elif kind == "s":
                        yield place, texts[int(text or 0)], False
                    elif kind == "d":
                        yield place, serial(from_ISO8601(text or "")), False
                    else:
                        yield (
                            place,
                            text in ("1", "true") if kind == "b" else text or "",
                            kind == "e",
                        )
                elif child.tag == self._tag("is"):
                    yield place, text_of(child), False

    def hidden_rows(self) -> set[int]:
        return {number for number, row in self._rows.items() if row.get("hidden") in ("1", "true")}

    def clear(self, row: int, column: int) -> None:
        """Remove a cell's value, and keep its format and any formula."""
        cell = self.cells.get((row, column))
        if cell is not None:
            for child in list(cell):
                if child.tag in (self._value_tag, self._tag("is")):
                    cell.remove(child)
            for name in ("t", "vm"):
                cell.attrib.pop(name, "")

    def store(self, row: int, column: int, value: Cell, is_error: bool = False) -> None:
        """Store a calculated value. Text is stored as a result, never as a formula."""
        self.clear(row, column)
        cell = self.cells[row, column] if (row, column) in self.cells else self._add(row, column)
        if isinstance(value, bool):
            kind, text = "b", str(int(value))
        elif is_error and (code := error_code(value)):
            # The newer errors need metadata of their own; Excel stores #VALUE! in their place.
            kind, text = "e", "#VALUE!" if code in ("#SPILL!", "#CALC!") else code
        elif isinstance(value, str):
            kind, text = "str", re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value)
        else:
            kind, text = "", f"{value or 0:.17g}"
        if kind:
            cell.set("t", kind)
        stored = etree.SubElement(cell, self._value_tag)
        stored.text = text
        if len(cell) > 1 and cell[-2].tag != self._tag("f"):  # an extension list comes last
            cell[-2].addprevious(stored)

    def finish(self) -> None:
        """Bring the stated extent up to date."""
        for dimension in self.root.iter(self._tag("dimension")):
            if self.cells:
                rows, columns = zip(*self.cells, strict=True)
                first, last = address(min(rows), min(columns)), address(max(rows), max(columns))
                dimension.set("ref", f"{first}:{last}")

    def _add(self, number: int, column: int) -> Element:
        if number not in self._rows:
            place = bisect.bisect(self._row_numbers, number)
            row = self._rows[number] = etree.Element(self._tag("row"), r=str(number))
            if place:
                self._rows[self._row_numbers[place - 1]].addnext(row)
            else:
                self._data.insert(0, row)
            self._row_numbers.insert(place, number)
        row = self._rows[number]
        row.attrib.pop("spans", "")
        cell = self.cells[number, column] = etree.SubElement(
            row, self._tag("c"), r=address(number, column)
        )
        # Excel gives a new cell the format of its row, or else of its column.
        styles = (style for first, last, style in self._column_styles if first <= column <= last)
        if (
            style := row.get("s")
            if row.get("customFormat") in ("1", "true")
            else next(styles, None)
        ):
            cell.set("s", style)
        while (other := cell.getprevious()) is not None and _column_number(
            other.get("r", "A").rstrip("0123456789")
        ) > column:
            other.addprevious(cell)
        return cell

    def _tag(self, name: str) -> str:
        return self._namespace + name
