"""Ages from dates, which are Excel's serial numbers."""

import numpy as np

from xlactuary.core import checks
from xlactuary.core.arrays import Floats
from xlactuary.core.errors import require

METHODS = ("exact", "last", "nearest", "next")
EPOCH = np.datetime64("1899-12-30")
#: 1 January 1800 and 31 December 2299.
_FIRST, _LAST = -36_522, 146_098


def day(name: str, dates: Floats) -> Floats:
    """Without any time of day."""
    return np.floor(checks.within(name, dates, _FIRST, _LAST, "give a date from 1800 to 2299"))


def shown_date(serial: float) -> str:
    return str(EPOCH + int(serial))


class Birthdays:
    def __init__(self, birth: Floats) -> None:
        days, place = birth.astype(np.int64), None
        if days.size > np.ptp(days) + 1:  # the calendar is slow, so ask it once for each day
            days, place = np.arange(days.min(), days.max() + 1), days - days.min()
        months = (EPOCH + days).astype("datetime64[M]")
        self._month, self._day = months.astype(np.int64), (EPOCH + days - months).astype(np.int64)
        if place is not None:
            self._month, self._day = self._month[place], self._day[place]
        self._birth = birth
        # A table of the months' first days is many times quicker than the calendar.
        self._first = int(self._month.min()) - 12
        starts = np.arange(self._first, int(self._month.max()) + 12 * 503).astype("datetime64[M]")
        self._starts = (starts - EPOCH).astype(float)

    def at(self, age: Floats) -> Floats:
        """The date of each birthday. One on 29 February falls on the 28th."""
        month = self._month - self._first + 12 * np.asarray(age).astype(np.int64)
        return np.asarray(np.minimum(self._starts[month] + self._day, self._starts[month + 1] - 1))

    def exact_age(self, date: Floats) -> Floats:
        whole = np.floor((date - self._birth) / 365.2425 + 0.01)
        whole = whole - (self.at(whole) > date)
        last = self.at(whole)
        return np.asarray(whole + (date - last) / (self.at(whole + 1) - last))


def age_at(birth: Floats, date: Floats, method: str = "exact") -> Floats:
    born, on = day("birth", birth), day("the date", date)
    require(
        born <= on,
        lambda a, b: f"birth is {shown_date(a)}, after the date {shown_date(b)}; correct it",
        born,
        on,
    )
    exact = Birthdays(born).exact_age(on)
    if checks.word("method", method, METHODS) == "exact":
        return exact
    return np.asarray(np.floor(exact + {"last": 0, "nearest": 0.5, "next": 1}[method]))
