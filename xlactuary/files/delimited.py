"""Text files as people save them, read into cells."""

import codecs
import csv
import io
import re
from collections import Counter

from xlactuary.core.checks import MAX_ROWS
from xlactuary.files.disk import CommandError
from xlactuary.reading.cells import MAX_CELLS, Cell
from xlactuary.reading.numbers import Spelling, decimal_mark, has_unit, looks_numeric, readings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_LINES = 300
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_TRUTHS = {"TRUE": True, "FALSE": False}


def decoded(name: str, data: bytes, encoding: str | None = None) -> str:
    """Numbers read the same in every Windows code page, so a wrong guess can only garble labels."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    start = data[:400]
    if marked is None and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise CommandError(f"there is no encoding {encoding}; give one such as cp1250") from None
    except UnicodeDecodeError:
        if marked or encoding:
            raise CommandError(
                f"{name} is not valid {marked or encoding}; save it as UTF-8"
            ) from None
        text = data.decode("cp1252", "backslashreplace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise CommandError(f"{name} is not a text file; save it as CSV or as .xlsx")
    return re.sub("\r+\n?", "\n", text)


def delimited_cells(name: str, text: str) -> list[list[Cell]]:
    if text.count("\n") > MAX_ROWS:
        raise CommandError(f"{name} has over {MAX_ROWS:,} rows, which is a sheet's limit; split it")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(name, text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    too_large = CommandError(f"{name} has over {MAX_CELLS:,} cells, which is the limit; split it")
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_large
    rows = _split(name, text, separator)
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise too_large
    if separator == ",":
        _check_widths(name, rows)
    texts = {field for row in rows for field in row}
    mark = decimal_mark(texts) or (
        "." if separator == "," and not any("," in t for t in texts) else None
    )
    cells = {field: _cell(field, mark) for field in texts}
    for field, cell in cells.items():
        # Where semicolons separate, a point may well mark thousands.
        if separator == ";" and isinstance(cell, str) and "." in field and _is_ambiguous(field):
            line = next(number for number, row in enumerate(rows, 1) if field in row)
            raise CommandError(
                f"{name}, line {line}: the point in {field} may mark decimals or thousands; "
                "save the file without thousands separators, or as .xlsx"
            )
    grid = [[cells[field] for field in row] + [None] * (width - len(row)) for row in rows]
    _keep_spellings(grid, rows, cells)
    return grid


def _keep_spellings(grid: list[list[Cell]], rows: list[list[str]], cells: dict[str, Cell]) -> None:
    """In a column of labels, 1.1 and 1.10 are two, and so are 1 and 01."""
    odd = {
        field
        for field, cell in cells.items()
        if type(cell) is float
        and _PLAIN_NUMBER.fullmatch(field.strip())
        and field.strip() != f"{cell:.15g}"
    }
    for index in range(len(grid[0])) if odd else ():
        fields = {row[index] for row in rows if index < len(row)}
        spellings = Counter(
            float(text)
            for text in {field.strip() for field in fields}
            if _PLAIN_NUMBER.fullmatch(text)
        )
        alike = {
            field
            for field in fields & odd
            if spellings[float(field)] > 1 and cells[field] == float(field)
        }
        for row, written in zip(grid, rows, strict=True) if alike else ():
            if index < len(written) and written[index] in alike:
                row[index] = Spelling(written[index].strip())


def _split(name: str, text: str, separator: str) -> list[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip() for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        rows = list(reader)
    except csv.Error as error:
        raise CommandError(f"{name}, line {reader.line_num}: {error}; check its quotes") from None
    for line, row in enumerate(rows, 1):
        if row and row[-1].count("\n") > 2 and separator in row[-1]:
            raise CommandError(f"{name}, row {line}: a quote is never closed; close or remove it")
    return rows


def _separator(name: str, lines: list[str]) -> str:
    """The separator that puts numbers beside something else on most lines."""

    def lines_split_by(separator: str) -> int:
        rows = (
            next(csv.reader([line.strip(" ")[:100_000]], delimiter=separator), []) for line in lines
        )
        return sum(len(row) > 1 and any(map(looks_numeric, row)) for row in rows)

    counts = {separator: lines_split_by(separator) for separator in "\t;|,"}
    best = next(separator for separator, n in counts.items() if 2 * n >= max(counts.values()))
    numeric = [line.strip() for line in lines if looks_numeric(line)]
    fields = [line.split() for line in lines if line.strip()]
    spaced = sum(len(row) > 1 and all(map(looks_numeric, row)) for row in fields)
    commas_separate = any(
        re.search(r",(\s|$)|\s,", line) for line in lines if re.match(r"\s*[0-9]", line)
    )
    if spaced > max(len(numeric), len(fields) / 2) and (
        not counts[best] or (best == "," and not commas_separate)
    ):
        return " "
    if not counts[best]:  # words alone, or one column
        return next(
            (separator for separator in "\t;," if any(separator in line for line in lines)), ","
        )
    pairs = [line.split(",") for line in numeric if line.count(",") == 1 and "." not in line]
    if best != "," or len(numeric) < counts[","] or not pairs:
        return best
    # Every line may be one number with a decimal comma.
    if any(re.match("0[0-9]", after) for _, after in pairs) or {before for before, _ in pairs} == {
        "0"
    }:
        return (
            ";" if len(pairs) == len(numeric) or any("," not in line for line in numeric) else best
        )
    headers = [line for line in lines if line.strip() and not looks_numeric(line)]
    if len(pairs) < len(numeric) or (headers and not any("," in line for line in headers)):
        raise CommandError(
            f"{name}: {','.join(pairs[0])} may be one number or two; "
            'start the file with the line "sep=," for two, or "sep=;" for one'
        )
    return best


def _check_widths(name: str, rows: list[list[str]]) -> None:
    """A decimal comma without quotes splits a number in two, and so outruns the header."""
    first = next((n for n, row in enumerate(rows) if row and looks_numeric(row[0])), 0)
    header = max((len(row) for row in rows[:first]), default=0)
    for line, row in enumerate(rows[first:], first + 1):
        if (
            1 < header < len(row)
            and looks_numeric(row[0])
            and any(map(looks_numeric, row[header:]))
        ):
            raise CommandError(
                f"{name}, line {line}: there are {len(row)} values under {header} headers; "
                "if the numbers have commas in them, save the file with semicolons or as .xlsx"
            )


def _is_ambiguous(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def _cell(field: str, mark: str | None) -> Cell:
    text = field.strip()
    if mark == "." and _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    values = readings(text)
    # Percentages stay text, so that a header's unit is not applied a second time.
    if not values or has_unit(text) or (mark is None and _is_ambiguous(text)):
        return _TRUTHS.get(text.upper(), text) if text else None
    if text.isdigit() and len(text) > 15:
        return text  # an identifier, which a float would merge with its neighbours
    return values.get(mark or ".", next(iter(values.values())))
