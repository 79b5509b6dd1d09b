"""Finds a key in a row or a column, for VLOOKUP and its like."""

import re
from bisect import bisect_right

from xlactuary.engine.values import Array, Error, FormulaError, checked, number, rank, truth
from xlactuary.reading.cells import Cell


def wildcards(text: str) -> re.Pattern[str]:
    parts = (
        {"*": ".*", "?": "."}.get(part, re.escape(part[-1]))
        for part in re.findall(r"(?s)~[*?~]|.", re.sub(r"(?<!~)\*+", "*", text))
    )
    return re.compile("".join(parts), re.DOTALL)


def position(key: Cell, rows: Array, across: bool, order: float, is_wild: bool = True) -> int:
    """A key's place in the first column or row: exactly, or in a rising or falling order."""
    if checked(key) is None:
        raise FormulaError("#N/A")
    if rows.indexes is None:
        rows.indexes = {}
    kind, wanted = rank(key)
    if (across, kind) not in rows.indexes:
        line = enumerate(rows[0] if across else (row[0] for row in rows))
        ranked = [
            (rank(cell), place)
            for place, cell in line
            if cell is not None and type(cell) is not Error
        ]
        pairs = [(value, place) for (its_kind, value), place in ranked if its_kind == kind]
        rows.indexes[across, kind] = pairs, dict(pairs[::-1])
    pairs, first = rows.indexes[across, kind]
    if order > 0:
        count = bisect_right(pairs, wanted, key=lambda pair: pair[0])
        found = pairs[count - 1][1] if count else None
    elif order < 0:
        found = next((place for value, place in pairs[::-1] if value >= wanted), None)
    elif is_wild and kind == 1 and re.search("[*?~]", wanted):
        wild = wildcards(wanted)
        found = next((place for value, place in pairs if wild.fullmatch(value)), None)
    else:
        found = first.get(wanted)
    if found is None:
        raise FormulaError("#N/A")
    return int(found)


def look_up(across: bool, rows: Array, key: Cell, line: Cell, is_sorted: Cell = True) -> Cell:
    place = int(number(line)) - 1
    if not 0 <= place < (len(rows) if across else len(rows[0])):
        raise FormulaError("#VALUE!" if place < 0 else "#REF!")
    found = position(key, rows, across, truth(is_sorted))
    return rows[place][found] if across else rows[found][place]


def match(rows: Array, key: Cell, order: Cell = 1.0) -> float:
    if min(len(rows), len(rows[0])) > 1:
        raise FormulaError("#N/A")
    return position(key, rows, len(rows) == 1, number(order)) + 1.0
