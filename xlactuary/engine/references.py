"""Areas made from other areas."""

from typing import Any

from xlactuary.engine.values import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Error,
    Place,
    UnsupportedError,
    array,
    grid,
    number,
)
from xlactuary.reading.cells import Cell


def combined(sign: str, first: Any, second: Any) -> Any:
    """By one of the operators of references: the colon, the comma or the space."""
    for each in (first, second):
        if type(each) is Error:
            return each
    if sign == "," and {type(first), type(second)} <= {Area, tuple}:
        return tuple(
            one for each in (first, second) for one in ([each] if type(each) is Area else each)
        )
    if not (type(first) is type(second) is Area and first.sheet == second.sheet):
        raise UnsupportedError(
            "the engine cannot join these references; calculate this in Excel", "#VALUE!"
        )
    start, end = (min, max) if sign == ":" else (max, min)
    found = Area(
        first.sheet, *map(start, first[1:3], second[1:3]), *map(end, first[3:], second[3:])
    )
    return found if min(found.size) > 0 else Error("#NULL!")


def in_line(area: Area, place: Place) -> Area | Error:
    """Implicit intersection: the area's cell in the formula's row or column."""
    row = area.top if area.top == area.bottom else place[1]
    column = area.left if area.left == area.right else place[2]
    if area.top <= row <= area.bottom and area.left <= column <= area.right:
        return Area(area.sheet, row, column, row, column)
    return Error("#VALUE! by implicit intersection, a range has no cell in line; refer to one cell")


def index(source: Any, row: Cell, *column: Cell) -> Any:
    height, width = size(source)
    down, across = int(number(row)), int(number(column[0])) if column else 0
    if not column and height == 1:
        down, across = 0, down
    if min(down, across) < 0 or down > height or across > width:
        return Error("#VALUE!" if min(down, across) < 0 else "#REF!")
    top, left = max(down - 1, 0), max(across - 1, 0)
    height, width = 1 if down else height, 1 if across else width
    if type(source) is Area:
        return offset(source, top, left, height, width)
    return array([cells[left : left + width] for cells in grid(source)[top : top + height]])


def offset(source: Any, down: Cell, across: Cell, height: Cell = None, width: Cell = None) -> Any:
    if type(source) is not Area:
        return Error("#VALUE!")
    edges = []
    for start, shift, given, own in zip(
        source[1:3], (down, across), (height, width), source.size, strict=True
    ):
        first, length = start + int(number(shift)), own if given is None else int(number(given))
        edges.append(
            sorted((first, first + length - (1 if length > 0 else -1))) if length else [0, 0]
        )
    (top, bottom), (left, right) = edges
    if min(top, left) < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        return Error("#REF!")
    return Area(source.sheet, top, left, bottom, right)


def measure(name: str, source: Any) -> Any:
    """ROW, COLUMN, ROWS or COLUMNS."""
    if name.endswith("S"):
        return float(size(source)[name == "COLUMNS"])
    if type(source) is not Area:
        return Error("#VALUE!")
    if name == "ROW":
        return array([[float(row)] for row in range(source.top, source.bottom + 1)])
    return array([[float(column) for column in range(source.left, source.right + 1)]])


def size(source: Any) -> tuple[int, int]:
    return source.size if type(source) is Area else (len(grid(source)), len(grid(source)[0]))
