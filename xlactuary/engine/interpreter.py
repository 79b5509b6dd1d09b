"""Works out a formula's tree, by Excel's rules for references and arrays."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

from xlactuary.engine import references
from xlactuary.engine.borrowed import Lender, takes_range
from xlactuary.engine.calls import Caller
from xlactuary.engine.cells import Cells
from xlactuary.engine.common import SCALAR, WHOLE, look_up, match, position
from xlactuary.engine.syntax import Node, parsed
from xlactuary.engine.values import (
    LAST_COLUMN,
    LAST_ROW,
    OPERATORS,
    Area,
    Array,
    Error,
    FormulaError,
    Place,
    UnsupportedError,
    checked,
    each,
    grid,
    guarded,
    number,
    text,
    truth,
)
from xlactuary.reading.cells import Cell, error_code
from xlactuary.udfs import FUNCTIONS

#: These work on arrays even in a formula of the old kind.
_ON_ARRAYS = ("SUMPRODUCT", "MMULT", "INDEX", "LOOKUP")


class Surroundings(Protocol):
    is_1904: bool

    def named(self, name: str, place: Place) -> Any:
        """What a name stands for: a Node, or a value."""

    def sheets(self, name: str) -> list[str]:
        """The titles for a sheet's name in any case, or for First:Last."""

    def extent(self, place: Place) -> tuple[int, int] | None:
        """The size of the result of the formula in a cell, if it has one."""

    def check_subtotal(self, area: Area) -> None:
        """Refuse an area with cells that SUBTOTAL may pass over."""


class Lambda(NamedTuple):
    names: list[str]
    body: Node
    variables: dict[str, Any]


class Interpreter:
    def __init__(self, book: Surroundings, cells: Cells) -> None:
        self.book, self.cells, self.caller = book, cells, Caller()
        self._lender = Lender(cells.read, book.is_1904)
        self._place: Place = ("", 1, 1)
        self._on_arrays = True
        self._variables: dict[str, Any] = {}

    def run(self, tree: Node, place: Place, on_arrays: bool = True) -> Any:
        """Off arrays, as in a formula of the old kind, a range gives its cell in line."""
        self._place, self._on_arrays, self._variables = place, on_arrays, {}
        try:
            result = self.value(tree)
        except RecursionError:
            raise UnsupportedError(
                "a name refers to itself, or the formula is too deep; mend it"
            ) from None
        return Error("#CALC!") if type(result) is Lambda else result

    def value(self, node: Node) -> Any:
        found = self.reference(node)
        if type(found) is tuple:
            return Error("#VALUE!")
        if type(found) is not Area:
            return found
        found = found if self._on_arrays else references.in_line(found, self._place)
        return self.cells.read(found) if type(found) is Area else found

    def whole(self, node: Node) -> Any:
        found = self.reference(node)
        return grid(self.cells.read(found)) if type(found) is Area else found

    def reference(self, node: Node) -> Any:
        """A value, an Area, or a tuple of several."""
        kind, value, parts = node
        if kind in ("value", "omitted"):
            return value
        if kind == "area":
            return self._area(*value)
        if kind == "operator":
            if value in OPERATORS:
                return each(OPERATORS[value], self.value(parts[0]), self.value(parts[1]))
            return references.combined(value, *map(self.reference, parts))
        if kind == "name":
            return self._named(value)
        try:
            if kind == "apply":
                return self._apply(self.reference(parts[0]), parts[1:])
            if value in _ON_ARRAYS and not self._on_arrays:
                return self._within(self._variables, node)
            return self._call(node)
        except FormulaError as failure:
            return failure.error

    def _area(self, sheet: str, *edges: tuple[int, int]) -> Any:
        (top, a), (left, b), (bottom, c), (right, d) = edges
        title, row, column = self._place
        top, bottom = sorted((top + a * row, bottom + c * row))
        left, right = sorted((left + b * column, right + d * column))
        titles = self.book.sheets(sheet or title)
        if not titles or min(top, left) < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
            return Error("#REF!")
        areas = tuple(Area(title, top, left, bottom, right) for title in titles)
        return areas if len(areas) > 1 else areas[0]

    def _named(self, name: str) -> Any:
        if (key := _variable(name)) in self._variables:
            return self._variables[key]
        found = self.book.named(name, self._place)
        return self._within({}, found) if type(found) is Node else found

    def _within(self, variables: dict[str, Any], node: Node) -> Any:
        before = self._variables, self._on_arrays
        self._variables, self._on_arrays = variables, True
        found = self.reference(node)
        self._variables, self._on_arrays = before
        return found

    def _apply(self, function: Any, parts: Sequence[Node]) -> Any:
        if type(checked(function)) is not Lambda or len(parts) != len(function.names):
            return Error("#VALUE!")
        given = dict(zip(function.names, map(self.reference, parts), strict=True))
        return self._within(function.variables | given, function.body)

    def _call(self, node: Node) -> Any:
        _, name, parts = node
        if name in FUNCTIONS:
            return self._ours(node)
        if name in SCALAR:
            function, fewest, most = SCALAR[name]
            _count(name, parts, fewest, most)
            return each(function, *map(self.value, parts))
        if name in WHOLE:
            _count(name, parts, 1, 255)
            found = [self.reference(part) for part in parts]
            spread = (
                one for value in found for one in (value if type(value) is tuple else [value])
            )
            return WHOLE[name](
                *[grid(self.cells.read(one)) if type(one) is Area else one for one in spread]
            )
        if name in _SPECIAL:
            method, fewest, most = _SPECIAL[name]
            _count(name, parts, fewest, most)
            return method(self, name, *parts)
        if (
            _variable(name) in self._variables
            or type(self.book.named(f"{name}(", self._place)) is Node
        ):
            return self._apply(self._named(name), parts)
        return self._borrowed(name, parts)

    def _ours(self, node: Node) -> Any:
        found = [self._within(self._variables, part) for part in node.parts]
        places = [self.cells.read(each) if type(each) is Area else each for each in found]
        if node.value == "XLACT_WHY" and len(places) == 1 and type(places[0]) is not Array:
            if type(places[0]) is not Error:
                return ""
            return places[0].partition(" ")[2] or "the error is not from xlactuary"
        if len(places) > len(FUNCTIONS[node.value].places) or {tuple, Lambda} & set(
            map(type, places)
        ):
            return Error(
                f"#VALUE! {node.value} has too many arguments, or one of several areas; check them"
            )
        return self.caller.call(node.value, places, self._place, id(node))

    def _borrowed(self, name: str, parts: Sequence[Node]) -> Any:
        arguments: list[Any] = []
        for place, part in enumerate(parts):
            if part.kind == "omitted":
                arguments.append(...)
            elif takes_range(name, place):
                found = self._within(self._variables, part)
                arguments += found if type(found) is tuple else [found]
            else:
                arguments.append(self.value(part))
        if Lambda in map(type, arguments):
            raise UnsupportedError(
                f"the engine cannot give {name} a LAMBDA; calculate this in Excel"
            )
        areas = [each for each in arguments if type(each) is Area]
        if name in ("SUMIF", "AVERAGEIF") and len(areas) == 2 and type(arguments[-1]) is Area:
            arguments[-1] = references.offset(areas[1], 0.0, 0.0, *map(float, areas[0].size))
        for area in areas if name in ("SUBTOTAL", "AGGREGATE") else ():
            self.book.check_subtotal(area)
        return self._lender.call(name, arguments)

    def _if(self, _: str, test: Node, *branches: Node) -> Any:
        yes, no = (
            Node("value", 0.0) if each.kind == "omitted" else each
            for each in (*branches, Node("value", False))[:2]
        )
        if type(found := self.value(test)) is not Array:
            return self.reference(yes if truth(found) else no)
        return each(
            guarded(lambda cell, a, b: _filled(a if truth(cell) else b)),
            found,
            self.value(yes),
            self.value(no),
        )

    def _if_error(self, name: str, first: Node, second: Node) -> Any:
        def is_caught(cell: Cell) -> bool:
            return type(cell) is Error and (name == "IFERROR" or error_code(cell) == "#N/A")

        found = self.value(first)
        other = (
            self.value(second)
            if any(is_caught(cell) for row in grid(found) for cell in row)
            else None
        )
        return each(lambda a, b: _filled(b if is_caught(a) else a), found, other)

    def _choose(self, _: str, index: Node, *choices: Node) -> Any:
        def pick(cell: Cell, *among: Any) -> Any:
            return (
                among[int(number(cell)) - 1]
                if 1 <= number(cell) < len(among) + 1
                else Error("#VALUE!")
            )

        if type(found := self.value(index)) is Array:
            return each(guarded(pick), found, *map(self.value, choices))
        return self.reference(checked(pick(found, *choices)))

    def _let(self, name: str, *parts: Node) -> Any:
        if name == "LAMBDA":
            return Lambda(
                [_variable(str(each.value)) for each in parts[:-1]], parts[-1], self._variables
            )
        variables = self._variables
        for variable, part in zip(parts[:-1:2], parts[1::2], strict=False):
            if variable.kind != "name":
                raise UnsupportedError("a name in LET looks like a cell; give another")
            variables = variables | {_variable(variable.value): self._within(variables, part)}
        return self._within(variables, parts[-1])

    def _look_up(self, name: str, key: Node, table: Node, *rest: Node) -> Any:
        rows = grid(checked(self.whole(table)))
        if name == "LOOKUP":
            across = len(rows[0]) > len(rows)
            results = (
                [cell for row in grid(self.whole(rest[0])) for cell in row]
                if rest
                else rows[-1]
                if across
                else [row[-1] for row in rows]
            )
            padded = [*results, *[Error("#N/A")] * max(len(rows), len(rows[0]))]
            return each(
                guarded(lambda cell: padded[position(cell, rows, across, 1)]), self.value(key)
            )
        function = (
            partial(match, rows) if name == "MATCH" else partial(look_up, name == "HLOOKUP", rows)
        )
        return each(guarded(function), self.value(key), *map(self.value, rest))

    def _index(self, name: str, source: Node, *parts: Node) -> Any:
        found, numbers = checked(self.reference(source)), [self.value(part) for part in parts]
        if type(found) is tuple or (name == "INDEX" and len(parts) == 3 and numbers.pop() != 1):
            raise UnsupportedError(
                f"the engine has no {name} of several areas; calculate this in Excel"
            )
        function: Callable[..., Any] = guarded(
            partial(references.index if name == "INDEX" else references.offset, found)
        )
        if Array not in map(type, numbers):
            return function(*numbers)
        if name == "OFFSET":
            raise UnsupportedError("the engine has no OFFSET by an array; use INDEX")
        return each(
            lambda *cells: self.cells.read(one) if type(one := function(*cells)) is Area else one,
            *numbers,
        )

    def _shape(self, name: str, source: Node | None = None) -> Any:
        found = (
            Area(*self._place, *self._place[1:])
            if source is None
            else self._within(self._variables, source)
        )
        if name == "ISREF":
            return type(found) in (Area, tuple)
        if name == "SINGLE":
            return (
                references.in_line(found, self._place) if type(found) is Area else grid(found)[0][0]
            )
        if name in ("ANCHORARRAY", "ISFORMULA"):
            if type(found) is not Area or found.size != (1, 1):
                raise UnsupportedError(
                    f"the engine has {name} of one cell only; calculate this in Excel"
                )
            self.cells.read(found)
            size = self.book.extent(found[:3])
            if name == "ISFORMULA":
                return size is not None
            return references.offset(found, 0.0, 0.0, *map(float, size)) if size else Error("#REF!")
        numbers = references.measure(name, checked(found))
        return numbers if self._on_arrays else grid(numbers)[0][0]

    def _indirect(self, _: str, source: Node, *style: Node) -> Any:
        address = self.value(source)
        if type(address) is Array or not all(truth(self.value(each)) for each in style):
            raise UnsupportedError(
                "the engine has INDIRECT of one A1 address only; calculate this in Excel"
            )
        tree = parsed(
            re.sub(r"(?<![^!:])\$?([A-Za-z]{1,3})?\$?([0-9]+)?(?![^:])", _fixed, text(address))
            or "0"
        )
        found = self.reference(tree) if tree.kind in ("area", "name") else None
        return found if type(found) is Area else Error("#REF!")


_SPECIAL: dict[str, tuple[Callable[..., Any], int, int]] = {
    "IF": (Interpreter._if, 2, 3),
    "CHOOSE": (Interpreter._choose, 2, 255),
    "INDEX": (Interpreter._index, 2, 4),
    "OFFSET": (Interpreter._index, 3, 5),
    "INDIRECT": (Interpreter._indirect, 1, 2),
    **dict.fromkeys(("IFERROR", "IFNA"), (Interpreter._if_error, 2, 2)),
    **dict.fromkeys(("LET", "LAMBDA"), (Interpreter._let, 1, 255)),
    **dict.fromkeys(("VLOOKUP", "HLOOKUP"), (Interpreter._look_up, 3, 4)),
    **dict.fromkeys(("MATCH", "LOOKUP"), (Interpreter._look_up, 2, 3)),
    **dict.fromkeys(("ROW", "COLUMN"), (Interpreter._shape, 0, 1)),
    **dict.fromkeys(
        ("ROWS", "COLUMNS", "ISREF", "ISFORMULA", "SINGLE", "ANCHORARRAY"),
        (Interpreter._shape, 1, 1),
    ),
}


def _fixed(corner: re.Match[str]) -> str:
    """Three letters alone are a name, and not a column."""
    if not corner[2] and ":" not in corner.string:
        return corner[0]
    return "".join(f"${part}" for part in corner.groups() if part)


def _filled(cell: Cell) -> Cell:
    return 0.0 if cell is None else cell


def _variable(name: str) -> str:
    return name.casefold().removeprefix("_xlpm.")


def _count(name: str, parts: Sequence[Node], fewest: int, most: int) -> None:
    if not fewest <= len(parts) <= most:
        raise UnsupportedError(f"{name} has the wrong number of arguments; check them", "#VALUE!")
