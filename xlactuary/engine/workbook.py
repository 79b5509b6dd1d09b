"""A workbook's sheets, names and charts."""

import re
from collections.abc import Callable

from lxml import etree
from openpyxl.utils import range_boundaries

from xlactuary.engine.formulas import UnsupportedError, unquoted
from xlactuary.files.package import Package
from xlactuary.files.worksheet import Worksheet
from xlactuary.reading.cells import Cell, error_code

_PART = "xl/workbook.xml"
_RANGE = re.compile(r"(.+)!(\$?[A-Z]+\$?[0-9]+(?::\$?[A-Z]+\$?[0-9]+)?)")
_RELATIVE = re.compile(r"!(?:[A-Z]{1,3}\$?|\$[A-Z]{1,3})[0-9]+\b")
_MAX_CHART_POINTS = 100_000


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self.package = package = Package(data, name)
        self.root, targets = package.xml(_PART), package.targets(_PART)
        entries = list(self.root.iter("{*}sheet"))
        titles = [entry.get("name", "") for entry in entries]
        self.hidden = {
            entry.get("name") for entry in entries if entry.get("state", "visible") != "visible"
        }
        self._parts, self.sheets = {}, {}
        for title, entry in zip(titles, entries, strict=True):
            part = targets[next(v for key, v in entry.attrib.items() if key.endswith("}id"))]
            root = package.xml(part)
            if root.find("{*}sheetData") is not None:  # a chart sheet has none
                self._parts[title], self.sheets[title] = part, Worksheet(root)
        self._names = {
            (
                titles[int(local)].casefold() if (local := each.get("localSheetId")) else "",
                each.get("name", "").casefold(),
            ): each.text or ""
            for each in self.root.iterfind("{*}definedNames/{*}definedName")
        }

    def definition(self, sheet: str, reference: str) -> str | None:
        """What a defined name stands for on a sheet; None if the reference is not one."""
        qualifier, _, name = reference.casefold().rpartition("!")
        scope = unquoted(qualifier) or sheet.casefold()
        found = self._names.get((scope, name), self._names.get(("", name)))
        if found and _RELATIVE.search(found):
            raise UnsupportedError(f"the name {reference} is relative; calculate this in Excel")
        return found

    def refresh_charts(self, values: Callable[[str, int, int], Cell]) -> None:
        """Charts keep a copy of their data, which is what a preview draws."""
        for part in [
            part for part in self.package if re.fullmatch(r"xl/charts/chart\d*\.xml", part)
        ]:
            root = self.package.xml(part)
            for source in root.iter("{*}numRef", "{*}strRef"):
                namespace, kind = str(source.tag)[:-6], str(source.tag)[-6:-3]
                old = source.find(f"{namespace}{kind}Cache")
                if old is not None:
                    source.remove(old)
                cells = self._cells(source.findtext("{*}f", ""))
                if cells is None:
                    continue  # no copy is better than a stale one
                cache = etree.Element(f"{namespace}{kind}Cache")
                cache.extend([] if old is None else old.findall("{*}formatCode"))
                etree.SubElement(cache, f"{namespace}ptCount", val=str(len(cells)))
                for index, value in enumerate(values(*cell) for cell in cells):
                    if isinstance(value, float) or (
                        kind == "str" and value and not error_code(value)
                    ):
                        point = etree.SubElement(cache, f"{namespace}pt", idx=str(index))
                        etree.SubElement(point, f"{namespace}v").text = str(value)
                source.insert(1, cache)
            self.package.put(part, root)

    def recalculate_on_opening(self) -> None:
        settings = self.root.find("{*}calcPr")
        if settings is not None:
            settings.set("fullCalcOnLoad", "1")
            self.package.put(_PART, self.root)

    def to_bytes(self) -> bytes:
        for title, sheet in self.sheets.items():
            sheet.finish()
            self.package.put(self._parts[title], sheet.root)
        return self.package.to_bytes()

    def _cells(self, reference: str) -> list[tuple[str, int, int]] | None:
        match = _RANGE.fullmatch(reference)
        if match is None or unquoted(match[1]) not in self.sheets:
            return None
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(match[2]))
        if (right - left + 1) * (bottom - top + 1) > _MAX_CHART_POINTS:
            return None
        sheet = unquoted(match[1])
        return [(sheet, r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
