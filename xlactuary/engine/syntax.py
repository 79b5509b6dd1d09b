"""Formulas as trees. References are relative, so that a filled-down column shares one tree."""

import re
from collections.abc import Container
from functools import lru_cache
from typing import Any, NamedTuple

import formualizer as fz
from openpyxl.utils import column_index_from_string

from xlactuary.engine.values import LAST_COLUMN, LAST_ROW, Error, UnsupportedError, array
from xlactuary.hosts.libreoffice.names import SHORT_NAMES
from xlactuary.udfs import FUNCTIONS

MAX_LENGTH = 8192
_BINDING = {":": 9, " ": 8, ",": 7, "^": 4, "*": 3, "/": 3, "+": 2, "-": 2, "&": 1}
_PREFIX, _PERCENT = 6, 5
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_ROW_NUMBER = re.compile(
    r"""("[^"]*"|'[^']*'|\[[^]]*])|(?<![\w.$])(\$?[A-Z]{1,3})([0-9]+)(?![\w.(!\[])"""
)


class Node(NamedTuple):
    """`kind` is value, omitted, area, name, operator, call or apply."""

    kind: str
    value: Any = None
    parts: tuple["Node", ...] = ()


class Parser:
    """For a formula in this row and column. Where there are no cells, Q1 is a name."""

    def __init__(self, formula: str, row: int = 0, column: int = 0, has_cells: bool = True) -> None:
        self._at, self._has_cells = (row, column), has_cells
        try:
            tokens = fz.tokenize("=" + formula.removeprefix("=")).tokens()
        except fz.TokenizerError as error:
            raise _unreadable(str(error)) from None
        self._tokens = [
            (f"{each.token_type} {each.subtype}", each.value)
            for each in tokens
            if str(each.token_type) != "Whitespace"
        ]
        self._tokens = [("End", "its end"), *self._tokens[::-1]]

    def tree(self) -> Node:
        try:
            found = self._expression()
            self._take("End")
        except RecursionError:
            raise _unreadable("it is nested too deeply") from None
        return found

    def _next_is(self, *kinds: str) -> bool:
        return self._tokens[-1][0].startswith(kinds)

    def _take(self, *kinds: str) -> tuple[str, str]:
        if not self._next_is(*kinds):
            raise _unreadable(f"at {self._tokens[-1][1]}")
        return self._tokens.pop()

    def _expression(self, least: int = 0) -> Node:
        left = self._operand()
        while self._next_is("OpInfix", "OpPostfix"):
            sign = self._tokens[-1][1].strip() or " "
            binding = {"%": _PERCENT, "#": 10}.get(sign, _BINDING.get(sign, 0))
            if binding < least:
                break
            self._tokens.pop()
            if sign == "#":
                left = Node("call", "ANCHORARRAY", (left,))
            elif sign == "%":
                left = Node("operator", "/", (left, Node("value", 100.0)))
            else:
                left = Node("operator", sign, (left, self._expression(binding + 1)))
        return left

    def _operand(self) -> Node:
        kind, text = self._take("Operand", "OpPrefix", "Func Open", "Paren Open", "Array Open")
        if kind.startswith("OpPrefix"):
            inner = self._expression(_PREFIX)
            if text == "-" and inner.kind == "value" and type(inner.value) is float:
                return Node("value", 0 - inner.value)
            negated = Node("operator", "-", (Node("value", 0.0), inner))
            return {"+": inner, "-": negated, "@": Node("call", "SINGLE", (inner,))}[text]
        if kind == "Array Open":
            return self._array()
        if kind == "Operand Range":
            return self._reference(text)
        if kind.startswith("Operand"):
            if kind.endswith("Text"):
                return Node("value", text[1:-1].replace('""', '"'))
            if kind.endswith("Error"):
                return Node("value", Error(text.upper()))
            return Node("value", float(text) if kind.endswith("Number") else text.upper() == "TRUE")
        if kind == "Paren Open":
            found = self._expression()
            self._take("Paren Close")
        else:
            found = Node("call", function_name(text), self._arguments())
        while self._next_is("Paren Open"):
            self._tokens.pop()
            found = Node("apply", None, (found, *self._arguments()))
        return found

    def _arguments(self) -> tuple[Node, ...]:
        found, ends = [], ("Sep Arg", "Func Close", "Paren Close")
        while True:
            found.append(Node("omitted") if self._next_is(*ends) else self._expression())
            if self._take(*ends)[0] != "Sep Arg":
                break
        # The tokenizer takes the commas after LAMBDA(...)( for unions.
        if len(found) == 1:
            found = _spread(found[0])
        return () if found == [Node("omitted")] else tuple(found)

    def _array(self) -> Node:
        rows: list[list[Node]] = [[self._expression()]]
        while (end := self._take("Sep", "Array Close")[0]) != "Array Close":
            rows += [[]] if end == "Sep Row" else []
            rows[-1].append(self._expression())
        if len(set(map(len, rows))) > 1:
            raise _unreadable("the rows of an array differ in length")
        if all(cell.kind == "value" for row in rows for cell in row):
            return Node("value", array([[cell.value for cell in row] for row in rows]))
        return Node("call", "VSTACK", tuple(Node("call", "HSTACK", tuple(row)) for row in rows))

    def _reference(self, text: str) -> Node:
        if re.match(r"'?[^\[\]']*\[[^\]]+\][^\[\]]*!", text):
            raise UnsupportedError(
                f"{text} is in another workbook; calculate this in Excel", "#REF!"
            )
        sheet, _, cells = text.rpartition("!")
        if "[" in text or not self._has_cells:
            return Node("name", text)
        if match := re.fullmatch(r"(.+![^:!]+):(.+![^:!]+)", text):
            return Node("operator", ":", (self._reference(match[1]), self._reference(match[2])))
        corners = [_CORNER.fullmatch(each) for each in cells.split(":")]
        edges = [
            self._corner(each)
            for each in corners
            if each and ((each[2] and each[4]) or len(corners) == 2)
        ]
        if len(edges) == len(corners) <= 2 and all(edges):
            (top, left), (bottom, right) = edges[0], edges[-1]
            return Node(
                "area",
                (
                    unquoted(sheet),
                    top or (1, 0),
                    left or (1, 0),
                    bottom or (LAST_ROW, 0),
                    right or (LAST_COLUMN, 0),
                ),
            )
        if len(corners) > 1:
            first, _, last = text.rpartition(":")
            return Node("operator", ":", (self._reference(first), self._reference(last)))
        return Node("name", text)

    def _corner(self, match: re.Match[str]) -> tuple[Any, ...]:
        """The row and the column, each with 1 if it is relative; nothing if it is off the sheet."""
        row, column = int(match[4] or 0), column_index_from_string(match[2]) if match[2] else 0
        if row > LAST_ROW or column > LAST_COLUMN:
            return ()
        return tuple(
            place and ((place, 0) if is_fixed else (place - origin, 1))
            for place, is_fixed, origin in zip(
                (row, column), (match[3], match[1]), self._at, strict=True
            )
        )


def pattern(formula: str, row: int) -> str:
    """The same for formulas that were filled down from each other."""
    if re.search(
        r"(?<![\w$.])[0-9]+:|:[0-9]|(?<![\w.])[a-z]{1,3}[0-9]", re.sub(r'"[^"]*"', "", formula)
    ):
        return f"{row}\0{formula}"
    return _ROW_NUMBER.sub(lambda found: found[1] or f"{found[2]}\0{int(found[3]) - row}", formula)


@lru_cache(maxsize=4096)
def parsed(formula: str) -> Node:
    return Parser(formula).tree()


def calls(node: Node, names: Container[str]) -> bool:
    is_one = node.kind == "call" and node.value in names
    return is_one or any(calls(part, names) for part in node.parts)


def as_typed(formula: str, in_braces: bool) -> str:
    """Without the marks that only the file has."""
    text = re.sub(r'("[^"]*")|_xl[a-z]+\.|\[[0-9]+]!', lambda found: found[1] or "", formula)
    return f"{{={text}}}" if in_braces else f"={text}"


def function_name(token: str) -> str:
    """Without the link or the marks that Excel stores before it: [1]!, _xll., _xlfn. and so on."""
    link, _, name = token.removesuffix("(").upper().rpartition("!")
    name = re.sub(r"^(_XL[A-Z]+\.)+", "", name)
    name = SHORT_NAMES.get(name, name)
    return f"{link}!{name}" if link and name not in FUNCTIONS else name


def unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def _spread(node: Node) -> list[Node]:
    return [*_spread(node.parts[0]), node.parts[1]] if node[:2] == ("operator", ",") else [node]


def _unreadable(where: str) -> UnsupportedError:
    return UnsupportedError(f"the formula cannot be read ({where}); check it")
