"""Life tables: aggregate, and select and ultimate."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlactuary.core import checks
from xlactuary.core.arrays import FOREVER, ZERO, Floats, Ints
from xlactuary.core.errors import DomainError, InputError, shown
from xlactuary.core.mortality.base import Mortality, whole_age

#: A table that reaches this age covers the whole of life.
CLOSING_AGE = 99
_NEGLIGIBLE_HAZARD = 36


class LifeTable(Mortality):
    """One-year death rates `q` at the ages `first_age`, `first_age` + 1, and so on.

    If the last rate is below 1, everyone left dies in the next year, provided that the table
    reaches age 99 or `close` is true. Otherwise it answers only what it covers.

    >>> LifeTable([0.1, 0.2], first_age=60, close=True).last_age
    62
    """

    def __init__(self, q: ArrayLike, first_age: int = 0, *, close: bool | None = None) -> None:
        rates = np.array(checks.numbers("q", q), ndmin=1)
        if not len(rates) or first_age != int(first_age) or not 0 <= first_age <= checks.MAX_AGE:
            raise InputError("a table needs at least one rate, and a whole first age from 0 to 150")
        _check_rates(rates, first_age)
        if close is None:
            close = first_age + len(rates) > CLOSING_AGE
        #: Whether its last year was added to close it.
        self.is_extended = bool(close and rates[-1] < 1)
        if self.is_extended:
            rates = np.append(rates, 1)
        self.first_age: int = int(first_age)
        self.last_age: int = self.first_age + len(rates) - 1
        self.is_closed = bool(rates[-1] == 1)
        self.rates = rates
        self._padded = np.append(rates, 1)

    def closed(self) -> "LifeTable":
        return LifeTable(self.rates, self.first_age, close=True)

    def yearly_rates(self, age: Floats, duration: Floats, years: int) -> Floats:
        return self._padded.take(self._places(age, years), mode="clip")

    def horizon(self, age: Floats, scale: Floats) -> Floats:
        return self.last_age + 1 - age if self.is_closed else FOREVER

    def years_known(self, age: Floats, duration: Floats) -> Floats | None:
        return None if self.is_closed else self.last_age + 1 - age

    def _places(self, age: Floats, years: int) -> Ints:
        return whole_age(age).astype(np.intp)[..., None] + np.arange(
            -self.first_age, years - self.first_age
        )


class OpenTable(LifeTable):
    """Rates, and from the age after them a constant `force` for the rest of life."""

    def __init__(self, q: ArrayLike, first_age: int, force: float) -> None:
        rest = np.full(int(_NEGLIGIBLE_HAZARD / force) + 1, -np.expm1(-force))
        super().__init__(np.append(q, rest), first_age, close=True)
        self.constant_from = first_age + np.size(q)

    def closed(self) -> "LifeTable":
        return self


class SelectTable(Mortality):
    """Select rates, then an ultimate table.

    `select[i, d]` is the rate in year d after selection at age `first_age` + i. NaN marks a
    rate that the table does not give.
    """

    has_history = False

    def __init__(self, select: ArrayLike, first_age: int, ultimate: LifeTable) -> None:
        rates = np.array(select, dtype=float)
        if rates.ndim != 2 or np.isnan(rates).all():
            raise InputError("select rates need a row for each age and a column for each year")
        for year, column in enumerate(rates.T):
            _check_rates(np.nan_to_num(column), first_age + year)
        self.select, self.first_issue, self.ultimate = rates, first_age, ultimate
        issues, self.period = rates.shape
        self.constant_from = ultimate.constant_from
        issue, duration = np.nonzero(~np.isnan(rates))
        attained = first_age + issue + duration
        self.first_age = min(ultimate.first_age, int(attained.min()))
        self.last_age = max(ultimate.last_age, int(attained.max()))

        # A row for each age at selection, then one for lives past the select period, then one
        # for ages at selection that the table lacks; a column for each attained age from 0.
        ages = np.arange(int(self.last_age) + 2)
        paths = np.full((issues + 2, len(ages)), np.nan)
        paths[:-1, ultimate.first_age : ultimate.last_age + 1] = ultimate.rates
        paths[:issues][ages < first_age + np.arange(issues)[:, None] + self.period] = np.nan
        paths[issue, attained] = rates[issue, duration]
        ended = np.cumsum(paths == 1, axis=1) > 0
        if ultimate.is_closed:
            ended[:-1, ultimate.last_age :] = True
        missing = np.isnan(paths) & ~ended
        gaps = np.where(missing, ages, np.inf)
        self._next_gap = np.minimum.accumulate(gaps[:, ::-1], axis=1)[:, ::-1]
        self._paths = np.nan_to_num(paths, nan=1)

    @classmethod
    def by_attained_age(cls, select: ArrayLike, first_age: int, ultimate: LifeTable) -> Self:
        """From `select[i, d]`, the rate at age `first_age` + i of a life selected d years ago."""
        rates = np.asarray(select, dtype=float)
        ages, period = rates.shape
        by_issue = np.full((ages + period - 1, period), np.nan)
        for year in range(period):
            by_issue[period - 1 - year :][:ages, year] = rates[:, year]
        return cls(by_issue, first_age - period + 1, ultimate)

    def closed(self) -> "SelectTable":
        return SelectTable(self.select, self.first_issue, self.ultimate.closed())

    def yearly_rates(self, age: Floats, duration: Floats, years: int) -> Floats:
        ages = whole_age(age).astype(np.intp)[..., None] + np.arange(years)
        columns = np.minimum(ages, self._paths.shape[1] - 1)
        return np.asarray(self._paths[self._path(age, duration)[..., None], columns])

    def horizon(self, age: Floats, scale: Floats) -> Floats:
        return self.last_age + 1 - age if self.ultimate.is_closed else FOREVER

    def years_known(self, age: Floats, duration: Floats) -> Floats | None:
        gap = self._next_gap[self._path(age, duration), whole_age(age).astype(np.intp)]
        return np.asarray(gap - age)

    def _path(self, age: Floats, duration: Floats) -> Ints:
        issue, issues = whole_age(age - duration), len(self.select)
        row = issue - self.first_issue
        row = np.where((row >= 0) & (row < issues), row, issues + 1)
        return np.where(whole_age(age) - issue >= self.period, issues, row).astype(np.intp)


def as_table(mortality: Mortality) -> Mortality:
    """A law becomes a table of its rates at whole ages, up to 150."""
    if mortality.last_age < np.inf:
        return mortality
    first = int(mortality.first_age)
    years = checks.MAX_AGE + 1 - first
    with np.errstate(all="ignore"):
        return LifeTable(mortality.yearly_rates(np.array(float(first)), ZERO, years), first)


def _check_rates(rates: Floats, first_age: int) -> None:
    for place in np.flatnonzero(~((rates >= 0) & (rates <= 1)))[:1]:
        raise DomainError(
            f"the rate at age {first_age + place} is {shown(rates[place])}; give a value "
            "from 0 to 1"
        )
