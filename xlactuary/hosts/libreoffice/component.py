"""The part of the extension that runs inside LibreOffice, in its own Python.

It knows nothing of xlactuary but the settings beside it, and passes all work to a child process.
"""

import json
import math
import os
import re
import struct
import subprocess
import threading
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import XAddIn
from com.sun.star.table import CellAddress
from com.sun.star.task import XJob
from org.xlactuary import XFunctions
from xlactuary_spills import Spills, array_at

_HERE = Path(unohelper.fileUrlToSystemPath(__file__) if __file__.startswith("file:") else __file__)
SETTINGS = json.loads(_HERE.with_name("settings.json").read_text("utf-8"))
#: An error is a NaN with one of these numbers in its low bits.
_CODES = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERRORS = {number: code for code, number in _CODES.items()}
_NAN, _FORMULA_CELLS = 0x7FF8000000000000, 16


class Child:
    def __init__(self) -> None:
        self._process: Any = None
        self._lock = threading.Lock()

    def ask(self, *request: Any) -> Any:
        """A Python that has died is started again, once for each request."""
        with self._lock:
            for _ in range(2):
                with suppress(OSError, ValueError):
                    self._process = self._process or self._start()
                    self._process.stdin.write(json.dumps(request).encode() + b"\n")
                    self._process.stdin.flush()
                    return json.loads(self._process.stdout.readline())
                if self._process:
                    self._process.kill()
                    self._process.wait()
                self._process = None
        return None

    def _start(self) -> Any:
        # LibreOffice points these at its own Python and libraries.
        its_own = ("PYTHON", "LD_LIBRARY_PATH", "DYLD_")
        settings = {key: value for key, value in os.environ.items() if not key.startswith(its_own)}
        pipe = subprocess.PIPE
        return subprocess.Popen(
            SETTINGS["command"], stdin=pipe, stdout=pipe, env=settings, cwd=_HERE.parent
        )


CHILD = Child()


def _sent(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_sent(each) for each in value]
    if isinstance(value, float) and math.isnan(value):
        return _ERRORS.get(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF, "#VALUE!")
    return value


def _shown(cell: Any) -> Any:
    if not isinstance(cell, str):
        return "" if cell is None else float(cell)
    code = _CODES.get(cell.partition(" ")[0])
    return struct.unpack("<d", struct.pack("<Q", _NAN | code))[0] if code else cell


def _method(name: str) -> Callable[..., Any]:
    def call(_: Any, *places: Any) -> Any:
        rows = CHILD.ask("call", name, _sent(places))
        if rows is None:
            reason = "Error: Python does not start; run xlactuary doctor --libreoffice"
            rows = [[reason if "errors" in places else "#N/A"]]
        return tuple(tuple(map(_shown, row)) for row in rows)

    return call


class Functions(unohelper.Base, XFunctions, XAddIn, XServiceName):  # type: ignore[misc]
    def __init__(self, _: Any) -> None:
        self._locale = Locale("en", "US", "")

    def getServiceName(self) -> Any:
        return SETTINGS["service"]

    def getLocale(self) -> Any:
        return self._locale

    def setLocale(self, locale: Any) -> None:
        self._locale = locale

    def getDisplayFunctionName(self, method: str) -> Any:
        return SETTINGS["methods"].get(method, "")

    def getProgrammaticCategoryName(self, _: str) -> str:
        return "Add-In"

    def getFunctionDescription(self, method: str) -> Any:
        return SETTINGS["help"][method][0]

    def getDisplayArgumentName(self, method: str, place: int) -> Any:
        return SETTINGS["help"][method][1][place][0]

    def getArgumentDescription(self, method: str, place: int) -> Any:
        return SETTINGS["help"][method][1][place][1]

    def getProgrammaticFuntionName(self, _: str) -> str:  # sic
        return ""

    getDisplayCategoryName = getProgrammaticCategoryName


class Opener(unohelper.Base, XJob):  # type: ignore[misc]
    """When a workbook opens, enters its calls to Excel's add-in again as calls to this one."""

    def __init__(self, _: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        given = {each.Name: each.Value for each in arguments}
        book: Any = {each.Name: each.Value for each in given.get("Environment", ())}.get("Model")
        if not hasattr(book, "Sheets") or book.URL.lower().endswith(".csv"):
            return
        corners = self._adopt(book)
        if corners:
            Spills(book, corners)

    def _adopt(self, book: Any) -> list[Any]:
        """Gives the first cell of each of our arrays."""
        scopes = [*book.Sheets, book]
        ranges = [
            each.Name for scope in scopes for each in scope.NamedRanges if ":" in each.Content
        ]
        dropped = _dropped_names(book.URL)
        marks = [f"{name}(" for name in (*SETTINGS["methods"], *SETTINGS["methods"].values())]
        marks += [name for name, *_ in dropped]
        # Read first: a new name makes LibreOffice compile the unbound calls again, and spoil them.
        formulas = list(_formulas(book, re.compile("|".join(map(re.escape, marks)), re.IGNORECASE)))
        found, corners = [], [corner for _, _, corner in formulas if corner]
        if book.URL.lower().endswith(".ods"):
            return corners
        for name, sheet, text in dropped:
            names = scopes[sheet].NamedRanges
            if not names.hasByName(name):
                names.addNewByName(name, "NA()", CellAddress(), 0)
            found.append((text, names.getByName(name).setContent))
        found += [formula[:2] for formula in formulas]
        if not found or not (texts := CHILD.ask("adopt", [text for text, _ in found], ranges)):
            return corners
        was_automatic, undo = book.isAutomaticCalculationEnabled(), book.UndoManager
        book.enableAutomaticCalculation(False)
        undo.lock()
        try:
            for (_, enter), text in zip(found, texts, strict=True):
                enter(text)
        finally:
            undo.unlock()
            book.enableAutomaticCalculation(was_automatic)
        book.calculateAll()
        book.setModified(False)
        return corners


def _dropped_names(url: str) -> Any:
    with suppress(Exception):  # not a local file, or not a zip
        path = unohelper.fileUrlToSystemPath(url)
        with zipfile.ZipFile(path) as archive:
            if any("externalLink" in part for part in archive.namelist()):
                return CHILD.ask("names", path) or []
    return []


def _formulas(book: Any, ours: re.Pattern[str]) -> Iterator[tuple[str, Callable[[str], None], Any]]:
    """Each formula that may be ours, how to enter it and, if it fills several cells, the first."""
    for sheet in book.Sheets:
        for block in sheet.queryContentCells(_FORMULA_CELLS):
            left, top = block.RangeAddress.StartColumn, block.RangeAddress.StartRow
            seen: list[Any] = []
            for row, texts in enumerate(block.getFormulaArray(), top):
                for column, text in enumerate(texts, left):
                    if not ours.search(text):
                        continue
                    if not text.startswith("{"):
                        yield text, sheet.getCellByPosition(column, row).setFormula, None
                    elif not any(
                        each.StartColumn <= column <= each.EndColumn and row <= each.EndRow
                        for each in seen
                    ):
                        cursor = array_at(corner := sheet.getCellByPosition(column, row))
                        area = cursor.RangeAddress
                        seen = [each for each in (*seen, area) if each.EndRow >= row]
                        if (area.StartColumn, area.StartRow) == (column, row):
                            is_one = (area.EndColumn, area.EndRow) == (column, row)
                            yield text[1:-1], cursor.setArrayFormula, None if is_one else corner


for _name, _function in SETTINGS["methods"].items():
    setattr(Functions, _name, _method(_function))
g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Functions, SETTINGS["service"], (SETTINGS["service"], "com.sun.star.sheet.AddIn")
)
g_ImplementationHelper.addImplementation(Opener, SETTINGS["opener"], (SETTINGS["opener"],))
