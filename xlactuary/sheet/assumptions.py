"""Defaults and likely slips: a note in the commands, and an error under `strict`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from xlactuary.core.arrays import some
from xlactuary.core.errors import InputError, require
from xlactuary.reading.choose.request import Assumption
from xlactuary.sheet.inputs import Inputs

_notes: ContextVar[dict[str, None] | None] = ContextVar("notes", default=None)
#: By this age a whole-life benefit has been paid to almost everyone.
_OLD_AGE = 110


@contextmanager
def noting(notes: dict[str, None]) -> Iterator[None]:
    """Collect each different assumption, as a key of `notes`."""
    token = _notes.set(notes)
    try:
        yield
    finally:
        _notes.reset(token)


def is_watched(inputs: Inputs) -> bool:
    return bool(inputs.get("strict")) or _notes.get() is not None


def assume(inputs: Inputs, assumptions: Iterable[Assumption], rows: Any = np.True_) -> None:
    """`rows` marks the policies that they are about."""
    for each in assumptions:
        if inputs.get("strict"):
            require(~rows, f"under strict, {each}", error=InputError)
        elif (notes := _notes.get()) is not None and some(rows):
            notes[str(each)] = None


def check_slips(inputs: Inputs) -> None:
    """Input that is valid, but probably not what was meant."""
    if "curve" in inputs:
        assume(inputs, inputs["curve"].assumptions)
    for scale in inputs.get("scale", ()):
        what = "scale is above 10, and is taken as a multiple, not a percent"
        mend = "write 115% or 1.15, or put so heavy a loading in the table itself"
        assume(inputs, [Assumption(what, mend)], scale > 10)
    if "growth" in inputs:
        what = "growth is 1, and is taken as 100% a year"
        assume(inputs, [Assumption(what, "write 1% or 0.01")], inputs["growth"] == 1)
    if "increase" in inputs:
        increase, amount = inputs["increase"], inputs.get("amount", np.float64(1))
        is_percent = (increase != 0) & (abs(increase) < 1) & (abs(amount) >= 100)
        what = "increase looks like a percent, but is taken as an amount added each year"
        mend = 'use "growth" for a compound rate, or give amount and increase in money'
        assume(inputs, [Assumption(what, mend)], is_percent | ((increase > 0) & (increase <= 0.2)))
        youngest = np.fmin.reduce(np.broadcast_arrays(*inputs.get("ages", (np.float64(0),))))
        years = np.fmin(inputs.get("term", np.inf), _OLD_AGE - youngest - inputs.get("deferral", 0))
        last = amount + increase * (np.ceil(years) - 1)
        what = "increase takes the amount below 0 within the term, and it is valued so"
        falls = (amount >= 0) & (increase < 0) & (last < -1e-9 * amount)
        assume(inputs, [Assumption(what, "shorten the term, or lessen the decrease")], falls)
