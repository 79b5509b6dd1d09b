"""Evaluates one formula, with names bound to ranges."""

import re
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

import formualizer as fz

from xlactuary.engine.bridge import Bridge, from_engine, to_engine
from xlactuary.engine.formulas import (
    MAX_LENGTH,
    MissingFunctionError,
    Rewriter,
    UnsupportedError,
    quoted,
)
from xlactuary.files.disk import CommandError
from xlactuary.reading.cells import ERRORS, Cell, Grid, as_grid
from xlactuary.reading.spelling import suggestion
from xlactuary.udfs import FUNCTIONS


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
    grids = list((ranges or {}).values())
    numbers = {name.casefold(): number for number, name in enumerate(ranges or {})}
    # The variables of LET and LAMBDA look like names too.
    has_variables = re.search(r"(?i)\b(let|lambda)\(", text)

    def resolve(name: str) -> str | None:
        if name.casefold() in numbers:
            return f"XLACT_RANGE({numbers[name.casefold()]})"
        if has_variables and not re.search(r"[0-9:]", name):
            return None
        raise CommandError(
            f"#NAME? {name} is not bound to a file; add --range {name}=FILE, or, if it is text, "
            "put it in double quotes (and the formula in quotes that your shell keeps them in)"
        )

    # A range that goes straight to one of our functions need not be copied through the engine.
    tokens = [uuid4().hex for _ in grids]
    whole = {f"(XLACT_RANGE({number}))": quoted(token) for number, token in enumerate(tokens)}
    try:
        rewritten = Rewriter("Formula", resolve, whole).rewrite(text)
    except UnsupportedError as error:
        if isinstance(error, MissingFunctionError) and not error.is_excels:
            mend = f"{suggestion(error.name, FUNCTIONS)}see =XLACT_HELP()"
            raise CommandError(f"#NAME? there is no function {error.name}; {mend}") from None
        raise CommandError(str(error)) from None
    results: list[Any] = []
    book = fz.Workbook()
    book.add_sheet("Formula")
    bridge = Bridge(book, dict(zip(tokens, grids, strict=True)))
    book.register_function("XLACT_RANGE", lambda n: to_engine([list(row) for row in grids[int(n)]]))
    # Handing the result over, rather than spilling it, avoids the engine's limit on spills.
    book.register_function("XLACT_KEEP", lambda value: results.append(from_engine(value)) or 0)  # type: ignore[func-returns-value]
    book.set_formula("Formula", 1, 1, f"=XLACT_KEEP({rewritten})")
    book.evaluate_all()
    if notes is not None:
        notes += bridge.notes
    result = results[-1] if results else from_engine(book.get_value("Formula", 1, 1))
    if isinstance(result, str) and result in ERRORS:  # INDEX and its like drop the reason
        result = (
            bridge.first_error()
            or f"{result} from one of Excel's own functions; check its arguments"
        )
    return [list(row) for row in as_grid(result)]
