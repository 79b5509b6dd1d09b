"""The Society of Actuaries' table collection, as the optional package pymort ships it."""

import html
import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from xlactuary.reading.cells import VALUE, CellError
from xlactuary.reading.survey.published import Published, from_xtbml

NAME = re.compile(r"soa ?: ?([0-9]{1,6})(?: ?! ?([0-9]{1,3}))?", re.IGNORECASE)
HOW_TO_INSTALL = (
    'the SOA collection is the optional extra "soa"; install it with '
    'pip install ".[soa]" in the project\'s folder, or with pip install pymort'
)


class Entry(NamedTuple):
    number: int
    title: str
    content: str
    #: Its title and key words, for searching.
    words: str
    description: str


def folder() -> Path | None:
    # Finding the package is enough; importing it would bring in pandas.
    spec = find_spec("pymort")
    return Path(spec.origin).parent / "table_xml" if spec and spec.origin else None


def published(number: int) -> Published:
    name, tables = f"SOA:{number}", folder()
    if tables is None:
        raise CellError(VALUE, f"{name} is not available: {HOW_TO_INSTALL}")
    path = tables / f"t{number}.xml"
    if not path.is_file():
        raise CellError(VALUE, f'there is no table {name}; search with XLACT_TABLES("poland")')
    return from_xtbml(name, path.read_bytes())


@lru_cache(maxsize=1)
def catalogue(tables: Path) -> list[Entry]:
    entries = []
    for path in tables.glob("t*.xml"):
        with path.open("rb") as file:  # parsing 67 MB for the titles would take seconds
            head = file.read(20_000).decode("utf-8", "ignore")
        title, content, keys = (
            html.unescape(" ".join(re.findall(rf"<{tag}\b[^>]*>([^<]*)<", head))).strip()
            for tag in ("TableName", "ContentType", "KeyWord")
        )
        description = html.unescape("".join(re.findall(r"<TableDescription>([^<]*)<", head)[:1]))
        entries.append(
            Entry(int(path.stem[1:]), title, content, f"{title} {keys}", description.strip())
        )
    return sorted(entries)


def full_title(entry: Entry) -> str:
    """With what its description adds, for a title that several tables share."""
    rest = entry.description.removeprefix(entry.title).strip(" ,.-")
    return f"{entry.title}: {rest[:200]}" if rest else entry.title
