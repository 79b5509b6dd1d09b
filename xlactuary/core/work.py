"""A limit on the work of one worksheet call, which nothing can interrupt once Excel has made it.

Work is estimated beforehand, in seconds of an ordinary processor, so that the same formula is
always refused or never. The Python library has no limit.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xlactuary.core.errors import DomainError

MAX_SECONDS = 300

_spent: ContextVar[float | None] = ContextVar("spent", default=None)
_repeats: ContextVar[float] = ContextVar("repeats", default=1)


class TooMuchWorkError(DomainError):
    """Refuses the whole call, not some of its rows."""


def start() -> None:
    _spent.set(0)


def finish() -> None:
    _spent.set(None)


@contextmanager
def repeated(times: float) -> Iterator[None]:
    """What is done inside is the first of this many steps of about the same size."""
    token = _repeats.set(_repeats.get() * times)
    try:
        yield
    finally:
        _repeats.reset(token)


def spend(seconds: float, policies: int = 0) -> None:
    spent = _spent.get()
    if spent is None:
        return
    expected = max(spent + seconds, seconds * _repeats.get())
    if expected > MAX_SECONDS:
        parts = int(expected / MAX_SECONDS * 2) + 1
        mend = "lower the frequency, shorten the term, or use fewer lives"
        if policies != 1:
            mend = f"split the rows over {parts:,} formulas or more, or {mend}"
        raise TooMuchWorkError(
            f"this would take about {expected / 60:,.0f} minutes, and the limit for one formula "
            f"is {MAX_SECONDS // 60}; {mend}"
        )
    _spent.set(spent + seconds)
