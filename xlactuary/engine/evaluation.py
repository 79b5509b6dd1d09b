"""Evaluates one formula, with names bound to ranges."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlactuary.engine.borrowed import MissingFunctionError
from xlactuary.engine.cells import Cells
from xlactuary.engine.interpreter import Interpreter
from xlactuary.engine.syntax import MAX_LENGTH, Parser
from xlactuary.engine.values import Array, Error, Place, UnsupportedError, array, grid, marked
from xlactuary.files.disk import CommandError
from xlactuary.reading.cells import ERRORS, Cell, Grid
from xlactuary.reading.spelling import suggestion
from xlactuary.udfs import FUNCTIONS


class _Files:
    """Names bound to ranges, in place of a workbook."""

    is_1904 = False
    order: Sequence[str] = ()

    def __init__(self, ranges: Mapping[str, Grid]) -> None:
        self._ranges = {
            name.casefold(): array(
                [[cell if type(cell) is float else marked(cell) for cell in row] for row in rows]
            )
            for name, rows in ranges.items()
        }
        for name, rows in ranges.items():
            if type(found := self._ranges[name.casefold()]) is Array:
                found.as_written = rows

    def named(self, name: str, place: Place) -> Any:
        if name.casefold() in self._ranges or name.endswith("("):
            return self._ranges.get(name.casefold())
        raise CommandError(
            f"#NAME? {name} is not bound to a file; add --range {name}=FILE, or, if it is text, "
            "put it in double quotes (and the formula in quotes that your shell keeps them in)"
        )

    def sheets(self, name: str) -> list[str]:
        return []

    def extent(self, place: Place) -> None:
        return None

    def formula_text(self, place: Place) -> None:
        return None

    def hidden_rows(self, sheet: str, only_filtered: bool) -> set[int]:
        return set()

    def subtotals(self, sheet: str) -> set[tuple[int, int]]:
        return set()


def evaluate(
    formula: str, ranges: Mapping[str, Grid] | None = None, notes: list[str] | None = None
) -> list[list[Cell]]:
    """The formula's result as rows. An error is text: its code, then its reason.

    The assumptions that were made are added to `notes`.

    >>> evaluate("=ROUND(2 * LIFE_QX(Table, 61), 9)", {"Table": [[60, 0.01], [61, 0.25]]})
    [[0.5]]
    """
    text = formula.strip().removeprefix("=")
    if not 0 < len(text) <= MAX_LENGTH:
        raise CommandError(
            f"a formula has 1 to {MAX_LENGTH} characters; give one such as =XLACT_HELP()"
        )
    interpreter = Interpreter(_Files(ranges or {}), Cells())
    try:
        result = interpreter.run(Parser(text, has_cells=False).tree(), ("", 1, 1))
    except UnsupportedError as error:
        if isinstance(error, MissingFunctionError) and not error.is_excels:
            mend = f"{suggestion(error.name, FUNCTIONS)}see =XLACT_HELP()"
            raise CommandError(f"#NAME? there is no function {error.name}; {mend}") from None
        raise CommandError(str(error)) from None
    if notes is not None:
        notes += interpreter.caller.notes
    if type(result) is Error and result in ERRORS:
        result = f"{result} from one of Excel's own functions; check its arguments"
    return [[str(cell) if type(cell) is Error else cell for cell in row] for row in grid(result)]
