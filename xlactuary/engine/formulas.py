"""Rewrites Excel's formulas into what the embedded engine can run."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import formualizer as fz
from openpyxl.utils.formulas import FORMULAE

from xlactuary.udfs import FUNCTIONS

#: The engine's names for our side. Each call says where it is, so that reasons find their cell.
CALL, WHY = "XLACT_CALL", "XLACT_REASON"
MAX_LENGTH = 8192
_MAX_NAME_DEPTH = 20
#: Excel's functions that are newer than openpyxl's list.
_NEWER_FUNCTIONS = re.findall(
    r"\S+",
    """AGGREGATE ARRAYTOTEXT BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP ENCODEURL EXPAND FILTER
    FORECAST.ETS FORMULATEXT GROUPBY HSTACK IMAGE ISFORMULA ISOMITTED LAMBDA MAKEARRAY MAP MUNIT
    PERCENTOF PIVOTBY RANDARRAY REDUCE REGEXEXTRACT REGEXREPLACE REGEXTEST SCAN SEQUENCE SHEET
    SHEETS SORT SORTBY STOCKHISTORY TAKE TEXTAFTER TEXTBEFORE TEXTSPLIT TOCOL TOROW TRIMRANGE UNIQUE
    VALUETOTEXT VSTACK WEBSERVICE WRAPCOLS WRAPROWS XLOOKUP XMATCH""",
)
_ONE_CELL = re.compile(r"(?:(.+)!)?\$?[A-Za-z]{1,3}\$?[0-9]+")


class UnsupportedError(Exception):
    """The engine cannot be trusted with this formula."""

    def __init__(self, reason: str, code: str = "#NAME?") -> None:
        super().__init__(reason)
        self.code = code


class MissingFunctionError(UnsupportedError):
    def __init__(self, name: str) -> None:
        self.name, self.is_excels = name, name in FORMULAE or name in _NEWER_FUNCTIONS
        why = f"the engine has no function {name}"
        if self.is_excels:
            why = f"{name} is Excel's own function, but the engine lacks it"
        super().__init__(f"{why}; calculate this in Excel")


@dataclass
class Rewriter:
    """For the formulas of one sheet. `resolve` gives the formula that a name stands for."""

    sheet: str
    resolve: Callable[[str], str | None]
    #: What to pass in place of an operand that is by itself an argument of one of our functions.
    whole_arguments: Mapping[str, str] = field(default_factory=dict)
    _depth: int = field(default=0, init=False)

    @property
    def place(self) -> str:
        return f"{quoted(self.sheet)},ROW(),COLUMN()"

    def rewrite(self, formula: str) -> str:
        """`formula` and the result have no leading equals sign."""
        try:
            tokens = fz.tokenize(f"={formula}").tokens()
            text = self._joined(tokens)
            fz.parse(f"={text}")
        except (fz.TokenizerError, fz.ParserError) as error:
            raise UnsupportedError(f"the formula cannot be read ({error}); check it") from None
        return text

    def _joined(self, tokens: list[fz.Token]) -> str:
        parts: list[str] = []
        # For each open bracket: our function's name (if it is one), and where it starts.
        opened: list[tuple[str | None, int]] = []
        previous = ""
        for token in tokens:
            kind, text = f"{token.token_type} {token.subtype}", token.value
            ours = opened[-1][0] if opened else None
            if ours and kind in ("Sep Arg", "Func Close"):
                if previous == "Func Open":
                    parts.append(',""' if kind == "Sep Arg" else "")
                elif previous == "Sep Arg":  # the engine would pass a skipped argument as 0
                    parts.append('""')
                elif previous == "Operand Range":
                    self._pass_whole(parts)
            elif ours and previous == "Func Open" and not kind.startswith("Whitespace"):
                parts.append(",")
            if kind.endswith("Open"):
                name = function_name(text) if kind == "Func Open" else None
                opened.append((name if name in FUNCTIONS else None, len(parts)))
                if name in FUNCTIONS:
                    text = f'{CALL}({self.place},"{name}"'
                elif name and ("!" in text.rpartition(":")[2] or not _engine_has(name)):
                    raise MissingFunctionError(name)
            elif kind.endswith("Close") and opened:
                start = opened.pop()[1]
                if ours == "XLACT_WHY":
                    parts[start:] = self._why(parts[start:])
            elif kind == "Operand Range":
                text = self._reference(text)
            parts.append(text)
            previous = previous if kind.startswith("Whitespace") else kind
        return "".join(parts)

    def _pass_whole(self, parts: list[str]) -> None:
        filled = [n for n in range(max(len(parts) - 8, 0), len(parts)) if parts[n].strip()]
        if parts[filled[-2]] == ",":
            parts[filled[-1]] = self.whole_arguments.get(parts[filled[-1]], parts[filled[-1]])

    def _why(self, call: list[str]) -> list[str]:
        """An error has lost its reason once it is in a cell, so pass the cell's place."""
        cell = "".join(call[2:]).strip()
        if match := _ONE_CELL.fullmatch(cell):
            sheet = unquoted(match[1]) if match[1] else self.sheet
            return [f"{WHY}({quoted(sheet)},ROW({cell}),COLUMN({cell}),{cell}"]
        return call

    def _reference(self, text: str) -> str:
        if re.match(r"'?\[[^\]]+\][^\[\]]*!", text):
            raise UnsupportedError(
                f"{text} is in another workbook; calculate this in Excel", "#REF!"
            )
        definition = self.resolve(text)
        if definition is None:
            return text
        if self._depth >= _MAX_NAME_DEPTH:
            raise UnsupportedError(f"the name {text} refers to itself; mend its definition")
        self._depth += 1
        try:
            tokens = fz.tokenize(f"={definition}").tokens()
            inner = self._joined(tokens)
        finally:
            self._depth -= 1
        if len(inner) > 20 * MAX_LENGTH:
            raise UnsupportedError(f"the name {text} expands too far; calculate this in Excel")
        return inner if len(tokens) == 1 else f"({inner})"


def function_name(token: str) -> str:
    """Without the link or the marks that Excel stores before it: [1]!, _xll., _xlfn. and so on."""
    name = token.removesuffix("(").rpartition("!")[2].rpartition(":")[2].upper()
    return re.sub(r"^(_XL[A-Z]+\.)+", "", name)


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


@lru_cache(maxsize=1024)
def _engine_has(name: str) -> bool:
    """Asked beforehand, as IFERROR would hide the engine's #NAME? behind a plausible value."""
    if name in ("XLACT_RANGE", "ANCHORARRAY"):
        return True
    book = fz.Workbook()
    book.add_sheet("S")
    try:
        book.set_formula("S", 1, 1, f"={name}()")
        value = book.evaluate_cell("S", 1, 1)
    except (fz.ExcelEvaluationError, RuntimeError) as error:
        return "#NAME?" not in str(error)
    return not (isinstance(value, dict) and value.get("kind") == "Name")
