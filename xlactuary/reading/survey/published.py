"""A table of the Society of Actuaries' collection, from its XTbML or its CSV download.

These say what they are, so their sex, quantity and layout are taken as facts.
"""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from xlactuary.core.checks import MAX_AGE
from xlactuary.reading.cells import VALUE, Cell, CellError, Grid, is_blank
from xlactuary.reading.numbers import decimal_mark, looks_numeric, number
from xlactuary.reading.survey.ages import Age
from xlactuary.reading.survey.columns import Column, Part, Survey
from xlactuary.reading.words import plain_words, sex_in, sexes_in, simplified
from xlactuary.reading.xml import parse_xml

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

MAX_BYTES = 5_000_000
BY_ISSUE, BY_ATTAINED = LAYOUTS = ("issue age", "attained age")
_MORTALITY = re.compile(r"mortality|life table|group life|cso")
#: AM92 is laid out by attained age, and its file does not say so.
_BY_ATTAINED_AGE = {"2360"}
#: Values by age, then by the second axis (0 if there is none).
_Values = dict[int, dict[int, float]]


class _Table(NamedTuple):
    description: str
    axes: tuple[str, ...]
    values: _Values

    @property
    def second_axis(self) -> list[int]:
        return sorted({key for row in self.values.values() for key in row})


@dataclass
class Published:
    name: str
    identity: str
    title: str
    description: str
    #: What the collection says that it holds, and whether that is "mortality" or a "scale".
    content: str
    kind: str | None
    tables: list[_Table]

    def survey(self, part: int | None = None) -> Survey:
        tables = self._chosen(part)
        ages = sorted({age for table in tables for age in table.values})
        if not 0 <= ages[0] <= ages[-1] <= MAX_AGE:
            raise self._refused(f"has ages outside 0 to {MAX_AGE}; choose another table")
        found = Part(self.name, [Age(age) for age in ages], list(range(1, len(ages) + 1)))
        titles = (
            [sex] if (sex := sex_of(self.title, tables[0].description, self.description)) else []
        )
        keys = [(table, key) for table in tables for key in table.second_axis]
        headers = self._headers(tables, found)
        for index, ((table, key), header) in enumerate(zip(keys, headers, strict=True), 1):
            cells: list[Cell] = [table.values.get(age, {}).get(key) for age in ages]
            found.columns.append(Column(found, index, cells, [header], [], titles))
        return Survey(self.name, [found])

    def cells(self, part: int | None = None) -> list[list[Cell]]:
        """As a range: a header row, then a row for each age."""
        [found] = self.survey(part).parts
        sex, columns = found.columns[0].sex, found.columns
        header = [f"Age ({sex})" if sex else "Age", *(column.headers[0] for column in columns)]
        rows = zip(found.ages, *(column.cells for column in columns), strict=True)
        return [header, *([float(age.years), *cells] for age, *cells in rows)]

    def _refused(self, reason: str) -> CellError:
        return CellError(VALUE, f"{self.name} ({self.title[:80]}) {reason}")

    def _chosen(self, part: int | None) -> list[_Table]:
        if self.kind is None or re.search(r"(?i)\bfactors\b", self.title):
            holds = "factors" if self.kind else self.content
            raise self._refused(
                f"holds {holds}, not death rates or yearly improvement; choose another table"
            )
        tables = self.tables
        if part is not None:
            if not 1 <= part <= len(tables):
                raise self._refused(f"has no part {part}; choose 1 to {len(tables)}")
            tables = [tables[part - 1]]
        if len(tables) > 1 and not _is_select(tables):
            names = (table.description[-50:] for table in tables[:6])
            listed = "; ".join(f"{n}: {text}" for n, text in enumerate(names, 1))
            raise self._refused(
                f"has {len(tables)} parts ({listed}); add !1, !2 and so on to pick one, or "
                "select one part's rows"
            )
        if not tables or not all(table.axes[:1] == ("age",) and table.values for table in tables):
            raise self._refused("has no rates by age; choose another table")
        return tables

    def _headers(self, tables: list[_Table], found: Part) -> list[Cell]:
        axes, second = tables[0].axes, tables[0].second_axis
        if self.kind == "scale" and len(tables) == 1 and axes == ("age",):
            return ["improvement"]
        if self.kind == "scale" and axes == ("age", "year") and second[0] > 1000:
            return list(second)
        if self.kind == "mortality" and axes == ("age", "duration") and len(tables) == 1:
            raise self._refused("has no ultimate column; give the whole file, with both its parts")
        if self.kind == "scale" or not (_is_select(tables) or len(axes) == 1):
            raise self._refused(
                f"is by {' and '.join(axes)}, which is no life table or scale; choose another"
            )
        if any(q > 1 for table in tables for row in table.values.values() for q in row.values()):
            raise self._refused(
                "has values above 1, so they are not death rates; choose another table"
            )
        if len(tables) == 1:
            return ["qx"]
        said = " ".join([self.description, *(table.description for table in tables)])
        if "q[x-t]+t" in said or self.identity in _BY_ATTAINED_AGE:
            found.layout = BY_ATTAINED, True
            return ["q[x]", *(f"q[x-{year}]+{year}" for year in range(1, len(second))), "qx"]
        found.layout = BY_ISSUE, False  # the collection's rule, which a few of its tables break
        return [*(f"Duration {year}" for year in range(len(second))), "qx"]


def sex_of(title: str, *descriptions: str) -> str | None:
    """By the first of these that speaks of any. Later sentences describe the study's data."""
    for text in (title, *(re.split(r"\. ", each)[0] for each in descriptions)):
        if sexes_in(simplified(text), letters=False):
            return sex_in(simplified(text), letters=False)
    return None


def content_kind(content: str) -> str | None:
    words = plain_words(content)
    return (
        "scale"
        if words == "projection scale"
        else "mortality"
        if _MORTALITY.search(words)
        else None
    )


def from_xtbml(name: str, data: bytes) -> Published:
    root = _parse(name, data)
    content = root.findtext(".//ContentType", "").strip() or "mortality"
    about = [
        root.findtext(f".//{tag}", "").strip()
        for tag in ("TableIdentity", "TableName", "TableDescription")
    ]
    try:
        tables = [
            _Table(
                table.findtext(".//TableDescription", "").strip(),
                _axes([element.text or "" for element in table.iter("AxisName")]),
                _xml_values(table),
            )
            for table in (root.findall("Table") if content_kind(content) else ())
        ]
    except (TypeError, ValueError):
        raise CellError(VALUE, f"{name} has a value that is not a number; mend the file") from None
    return Published(name, about[0], about[1], about[2], content, content_kind(content), tables)


def from_download(name: str, grid: Grid) -> Published | None:
    """None unless the range holds the labelled parts of a CSV download."""
    top = [
        (row, at)
        for row in grid[:40]
        for at, cell in enumerate(row[:3])
        if plain_words(cell) == "table" and "#" in cell
    ]
    if not top:
        return None
    at = top[0][1]
    blocks: list[list[list[Cell]]] = [[]]
    for row in grid:
        if simplified(row[at]) == "table #":
            blocks.append([])
        blocks[-1].append(list(row[at:]))
    headed = [any(plain_words(row[0]) == "row column" for row in block) for block in blocks[1:]]
    if not any(headed):
        return None
    if not all(headed):
        raise CellError(
            VALUE, f"{name}: part {headed.index(False) + 1} has no rates; select all of it"
        )
    facts = {plain_words(row[0]): row[1] for row in blocks[0] if len(row) > 1}
    identity, title, description, content = (
        "" if is_blank(cell) else simplified(cell) if looks_numeric(cell) else str(cell).strip()
        for cell in map(
            facts.get, ("table identity", "table name", "table description", "content type")
        )
    )
    tables = [_download_table(name, block) for block in blocks[1:]]
    is_by_year = any(table.axes[1:] == ("year",) for table in tables)
    content = content or ("projection scale" if is_by_year else "mortality")
    return Published(name, identity, title, description, content, content_kind(content), tables)


def _download_table(name: str, block: list[list[Cell]]) -> _Table:
    labels = [plain_words(row[0]) for row in block]
    top = labels.index("row column")
    facts = {
        label.rpartition("applicable ")[2]: row[1:]
        for label, row in zip(labels[:top], block, strict=False)
    }
    _check_scaling(name, [simplified(cell) for cell in facts.get("scaling factor", [])])
    mark = decimal_mark(cell for row in block[top:] for cell in row)
    keys = [
        int(number(f"a header of {name}", cell, mark))
        for cell in block[top][1:]
        if not is_blank(cell)
    ]
    values: _Values = {}
    for row in (row for row in block[top + 1 :] if any(map(looks_numeric, row[:2]))):
        age = number(f"an age of {name}", row[0], mark)
        if age % 1 or int(age) in values:
            raise CellError(VALUE, f"{name} has the age {age:g} twice, or not whole; mend the file")
        cells = (
            (key, cell) for key, cell in zip(keys, row[1:], strict=False) if not is_blank(cell)
        )
        if rates := {key: number(f"{name} at age {age:g}", cell, mark) for key, cell in cells}:
            values[int(age)] = rates
    second = () if len(keys) == 1 else ("year",) if keys[:1] > [1000] else ("duration",)
    axes = _axes([str(cell) for cell in facts.get("axisname", []) if not is_blank(cell)])
    description = str(next(iter(facts.get("table description", [])), None) or "")
    return _Table(description, axes or ("age", *second), values)


def _is_select(tables: list[_Table]) -> bool:
    return (
        len(tables) == 2
        and tables[0].axes == ("age", "duration")
        and len(tables[1].second_axis) == 1
    )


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
    _check_scaling(name, [(element.text or "").strip() for element in root.iter("ScalingFactor")])
    return root


def _check_scaling(name: str, factors: list[str]) -> None:
    if any(text not in ("", "0") for text in factors):
        raise CellError(VALUE, f"{name} has a ScalingFactor other than 0; give plain rates")


def _axes(names: list[str]) -> tuple[str, ...]:
    # The collection misspells one axis as "Duation".
    return tuple(re.sub("^du.*", "duration", name.strip().lower()) for name in names)


def _xml_values(table: "Element") -> _Values:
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
