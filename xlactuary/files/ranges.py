"""Files as ranges: CSV, a sheet of a workbook, or XTbML."""

import re
from pathlib import Path

from xlactuary.files.delimited import decoded, delimited_cells
from xlactuary.files.disk import CommandError, read_bytes
from xlactuary.files.package import MAX_FILE_BYTES
from xlactuary.files.spreadsheets import sheet_cells
from xlactuary.reading.cells import Cell, CellError, is_blank, plain, used_rows
from xlactuary.reading.dates import year_first
from xlactuary.reading.survey.published import from_xtbml

_AREA = re.compile(r"\$?[A-Za-z]{1,3}(\$?[0-9]+)?:\$?[A-Za-z]{1,3}(\$?[0-9]+)?")


def read_range(
    source: str, encoding: str | None = None, dates: str | None = None
) -> list[list[Cell]]:
    """FILE, then after each ! a sheet, an area (B2:C9), headers (age,sex) or an XTbML part."""
    file, selectors = source, list[str]()
    while "!" in file and not Path(file).is_file():
        file, _, last = file.rpartition("!")
        selectors.insert(0, last)
    data = read_bytes(Path(file), MAX_FILE_BYTES)
    try:
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            grid = sheet_cells(file, data, selectors)
        elif re.match(rb"[\xef\xbb\xbf\xff\xfe\s]*<[?!A-Za-z]", data[:200].replace(b"\0", b"")):
            part = int(selectors.pop(0)) if selectors and selectors[0].isdecimal() else None
            grid = from_xtbml(file, data).cells(part)
        else:
            grid = delimited_cells(file, decoded(file, data, encoding))
    except CellError as error:
        raise CommandError(error.reason) from None
    # Columns of one file must keep one length, so blank rows go before any are picked.
    grid = grid[: used_rows(grid)]
    for selector in selectors:
        grid = (
            _area(grid, selector) if _AREA.fullmatch(selector) else _columns(file, grid, selector)
        )
    if not grid or not grid[0]:
        raise CommandError(f"{source} is empty; check the file and what follows the !")
    return [[year_first(cell, dates) for cell in row] for row in grid] if dates else grid


def _area(grid: list[list[Cell]], area: str) -> list[list[Cell]]:
    from openpyxl.utils import range_boundaries

    try:
        left, top, right, bottom = range_boundaries(area.upper())
    except ValueError:
        raise CommandError(f"{area} is not an area; write one such as B2:C100 or B:C") from None
    return [row[(left or 1) - 1 : right] for row in grid[(top or 1) - 1 : bottom]]


def _columns(file: str, grid: list[list[Cell]], names: str) -> list[list[Cell]]:
    """The cells under these headers."""
    wanted = [plain(name) for name in names.split(",")]
    for number, row in enumerate(grid[:50]):
        headers = [plain(cell) if isinstance(cell, str) else None for cell in row]
        if all(headers.count(name) == 1 for name in wanted):
            places = [headers.index(name) for name in wanted]
            return [[row[place] for place in places] for row in grid[number + 1 :]]
    found = ", ".join(str(cell) for row in grid[:1] for cell in row[:12] if not is_blank(cell))
    raise CommandError(
        f'{file} has no sheet, and no single column, called "{names}"; it starts with {found}'
    )
