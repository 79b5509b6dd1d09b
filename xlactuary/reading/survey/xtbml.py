"""XTbML, the format of the Society of Actuaries' table collection, laid out as a range."""

import re
from typing import TYPE_CHECKING

from xlactuary.reading.cells import VALUE, Cell, CellError
from xlactuary.reading.xml import parse_xml

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

MAX_BYTES = 5_000_000
#: ContentType codes.
_MORTALITY = {"1", "2", "3", "4", "57", "78", "83", "84", "85"}
_PROJECTION_SCALE = "22"
_READABLE = {*_MORTALITY, _PROJECTION_SCALE}
#: AM92 is laid out by attained age, and its file does not say so.
_BY_ATTAINED_AGE = {"2360"}

#: Values by age, then by the second axis (0 if there is none).
_Values = dict[int, dict[int, float]]


def xtbml_cells(name: str, data: bytes, part: int | None = None) -> list[list[Cell]]:
    """A header row, then a row for each age. `part` picks one of a file's tables, from 1."""
    root = _parse(name, data)
    title, kind = root.findtext(".//TableName", "").strip(), root.find(".//ContentType")
    code = "1" if kind is None else kind.get("tc", "1")

    def refused(reason: str) -> CellError:
        return CellError(VALUE, f"{name} ({title[:80]}) {reason}")

    if code not in _READABLE or re.search(r"(?i)\bfactors\b", title):
        holds = "factors" if kind is None or code in _READABLE else kind.text
        raise refused(f"holds {holds}, not death rates or yearly improvement; choose another table")
    tables = root.findall("Table")
    if part is not None:
        if not 1 <= part <= len(tables):
            raise refused(f"has no part {part}; choose 1 to {len(tables)}")
        tables = [tables[part - 1]]
    try:
        axes, values = [_axes(table) for table in tables], [_values(table) for table in tables]
    except (TypeError, ValueError):
        raise refused("has a value that is not a number; mend the file") from None
    is_select = len(axes) == 2 and axes[0] == ("age", "duration") and _width(values[1]) == 1
    if len(tables) > 1 and not is_select:
        names = (table.findtext(".//TableDescription", "").strip()[-50:] for table in tables[:6])
        listed = "; ".join(f"{n}: {text}" for n, text in enumerate(names, 1))
        raise refused(f"has {len(tables)} parts ({listed}); add !1, !2 and so on to pick one")
    if not tables or any(names[:1] != ("age",) for names in axes) or not all(values):
        raise refused("has no rates by age; choose another table")
    if code == _PROJECTION_SCALE and len(axes) == 1 and axes[0] in (("age",), ("age", "year")):
        years = _second_axis(values[0])
        if len(axes[0]) == 1 or years[0] > 1000:  # calendar years, not years from some start
            return _laid_out(years if len(axes[0]) > 1 else ["improvement"], values)
    if code == _PROJECTION_SCALE or not (is_select or len(axes[0]) == 1):
        raise refused(
            f"is by {' and '.join(axes[0])}, which is no life table or scale; choose another"
        )
    if any(value > 1 for table in values for row in table.values() for value in row.values()):
        raise refused("has values above 1, so they are not death rates; choose another table")
    headers = _select_headers(root, len(_second_axis(values[0]))) if is_select else []
    return _laid_out([*headers, "qx"], values)


def _parse(name: str, data: bytes) -> "Element":
    if len(data) > MAX_BYTES:
        raise CellError(VALUE, f"{name} has over {MAX_BYTES:,} bytes; give the file of one table")
    try:
        root = parse_xml(data)
    except ValueError as error:
        raise CellError(VALUE, f"{name} {error}; mend the file") from None
    if "}" in str(root.tag):
        for element in root.iter("{*}*"):
            element.tag = str(element.tag).rpartition("}")[2]
    if root.tag != "XTbML":
        raise CellError(VALUE, f"{name} is XML, but not XTbML; give a table in that format")
    if any(text not in ("", "0") for text in _texts(root, "ScalingFactor")):
        raise CellError(VALUE, f"{name} has a ScalingFactor other than 0; give plain rates")
    return root


def _texts(root: "Element", tag: str) -> list[str]:
    return [(element.text or "").strip() for element in root.iter(tag)]


def _axes(table: "Element") -> tuple[str, ...]:
    # The collection misspells one axis as "Duation".
    return tuple(re.sub("^du.*", "duration", text.lower()) for text in _texts(table, "AxisName"))


def _values(table: "Element") -> _Values:
    values: _Values = {}
    for axis in table.iterfind("Values/Axis"):
        for cell in axis.iter("Y"):
            if (cell.text or "").strip():
                inner = int(cell.get("t", ""))
                age, second = (int(axis.get("t", "")), inner) if "t" in axis.attrib else (inner, 0)
                if second in values.setdefault(age, {}):
                    raise ValueError("a repeated age")
                values[age][second] = float(cell.text or "")
    return values


def _second_axis(values: _Values) -> list[int]:
    return sorted({key for row in values.values() for key in row})


def _width(values: _Values) -> int:
    return len(_second_axis(values))


def _select_headers(root: "Element", period: int) -> list[str]:
    says_so = "q[x-t]+t" in " ".join(_texts(root, "TableDescription"))
    if says_so or root.findtext(".//TableIdentity", "").strip() in _BY_ATTAINED_AGE:
        return ["q[x]", *(f"q[x-{year}]+{year}" for year in range(1, period))]
    return [f"Duration {year}" for year in range(period)]


def _laid_out(headers: list[Cell], tables: list[_Values]) -> list[list[Cell]]:
    columns = [(table, key) for table in tables for key in _second_axis(table)]
    ages = sorted({age for table in tables for age in table})
    rows = [[float(age), *(table.get(age, {}).get(key) for table, key in columns)] for age in ages]
    return [["Age", *headers], *rows]
