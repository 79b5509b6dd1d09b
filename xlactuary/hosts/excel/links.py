"""The link by which a workbook calls the add-in, in the form that Excel writes."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from urllib.parse import quote

from xlactuary.files.package import Package
from xlactuary.hosts.excel.machine import ADDIN_FILE
from xlactuary.udfs import FUNCTIONS

_PART = "xl/externalLinks/externalLink1.xml"
_RELATIONSHIPS = "xl/externalLinks/_rels/externalLink1.xml.rels"
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_IN_XLSTART = "http://schemas.microsoft.com/office/2006/relationships/xlExternalLinkPath/xlStartup"
_CALL = re.compile(rf"\b({'|'.join(FUNCTIONS)})\(")


def linked(formula: str) -> str:
    """Excel stores a call to an add-in as a name in an external workbook."""
    return _CALL.sub(r"[1]!\1(", formula)


def called(formulas: Iterable[str]) -> list[str]:
    return sorted({name for formula in formulas for name in _CALL.findall(formula)})


def add_link(package: Package, functions: list[str]) -> None:
    names = "".join(f'<definedName name="{name}"/>' for name in functions)
    package[_PART] = (
        f'{_HEAD}<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<externalBook xmlns:r="{_OFFICE}" r:id="rId1"><sheetNames><sheetName val="Sheet1"/>'
        f'</sheetNames><definedNames>{names}</definedNames><sheetDataSet><sheetData sheetId="0"/>'
        "</sheetDataSet></externalBook></externalLink>"
    ).encode()
    point_link(package, None)
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
    package.insert(
        "[Content_Types].xml", "</Types>", f'<Override PartName="/{_PART}" ContentType="{kind}"/>'
    )
    package.insert(
        "xl/_rels/workbook.xml.rels",
        "</Relationships>",
        f'<Relationship Id="rId900" Type="{_OFFICE}/externalLink" '
        f'Target="{_PART.removeprefix("xl/")}"/>',
    )
    references = '<externalReferences><externalReference r:id="rId900"/></externalReferences>'
    package.insert("xl/workbook.xml", "<definedNames>", references)


def point_link(package: Package, addin: PurePath | None) -> None:
    """At this path or, without one, at whatever XLSTART the workbook finds itself beside."""
    kind, target = _IN_XLSTART, ADDIN_FILE
    if addin is not None:
        # Excel keeps backslashes and accents as they are.
        path = re.sub(r"[\x00-\x7f]+", lambda ascii: quote(ascii[0], safe="/\\:"), str(addin))
        kind, target = f"{_OFFICE}/externalLinkPath", f"file:///{path.removeprefix('/')}"
    package[_RELATIONSHIPS] = (
        f"{_HEAD}<Relationships "
        f'xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{kind}" Target="{target}" TargetMode="External"/>'
        "</Relationships>"
    ).encode()
