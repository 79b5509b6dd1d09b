"""One sheet's stored values, from an .xlsx, .xlsm, .xls, .xlsb or .ods file."""

import datetime
import io
import warnings
from collections.abc import Callable
from typing import Any

from xlactuary.files.disk import CommandError
from xlactuary.files.package import Package
from xlactuary.reading.cells import Cell, check_size

_EPOCH = datetime.datetime(1899, 12, 30)


def sheet_cells(file: str, data: bytes, selectors: list[str]) -> list[list[Cell]]:
    """Takes the sheet's name off the front of `selectors`."""
    # Package checks a zip's size and entities. openpyxl keeps errors, and can see stale formulas.
    is_xlsx = data.startswith(b"PK") and "xl/workbook.xml" in Package(data, file)
    grid = (_from_xlsx if is_xlsx else _from_other)(file, data, selectors)
    width = max(map(len, grid), default=0)
    return [row + [None] * (width - len(row)) for row in grid]


def serial(value: Any) -> Any:
    """A date, a time or a whole number as the float that Excel holds."""
    if isinstance(value, datetime.date):
        value = datetime.datetime.fromisoformat(value.isoformat()) - _EPOCH
    elif isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EPOCH, value) - _EPOCH
    if isinstance(value, datetime.timedelta):
        return value / datetime.timedelta(days=1)
    return float(value) if type(value) is int else value


def _title(
    file: str, titles: list[str], is_filled: Callable[[str], bool], selectors: list[str]
) -> str:
    known = {title.strip().casefold(): title for title in titles}
    if selectors and selectors[0].strip("' ").casefold() in known:
        return known[selectors.pop(0).strip("' ").casefold()]
    filled = list(filter(is_filled, titles))
    if len(filled) != 1:
        raise CommandError(
            f"{file} has the sheets {', '.join(titles)}; pick one, as in {file}!SHEET"
        )
    return filled[0]


def _from_xlsx(file: str, data: bytes, selectors: list[str]) -> list[list[Cell]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of features that reading values does not need
        values, formulas = (
            openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=only, keep_links=False
            )
            for only in (True, False)
        )
        titles = [sheet.title for sheet in values.worksheets]
        title = _title(
            file, titles, lambda name: next(values[name].values, None) is not None, selectors
        )
        grid: list[list[Cell]] = []
        width = 0
        for sheet in (values[title], formulas[title]):
            sheet.reset_dimensions()  # some writers state them wrongly
        for row, written in zip(values[title].rows, formulas[title].rows, strict=True):
            for cell, source in zip(row, written, strict=True):
                if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                    raise CommandError(
                        f"{file}!{title}: the formula in {source.coordinate} has no stored value; "
                        "save it from Excel, or run xlactuary calc -o"
                    )
            grid.append([serial(cell.value) for cell in row])
            width = max(width, len(row))
            check_size(file, len(grid), width)
    return grid


def _from_other(file: str, data: bytes, selectors: list[str]) -> list[list[Cell]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        title = _title(
            file, book.sheet_names, lambda name: book.get_sheet_by_name(name).height > 0, selectors
        )
        sheet = book.get_sheet_by_name(title)
        check_size(file, sheet.total_height, sheet.total_width)
        rows = sheet.to_python(skip_empty_area=False)
    except CalamineError:
        raise CommandError(
            f"{file} is not a workbook, or is damaged or has a password; "
            "save it from Excel as an .xlsx without one"
        ) from None
    return [[None if cell == "" else serial(cell) for cell in row] for row in rows]
