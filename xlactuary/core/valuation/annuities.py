"""Payments while a status is intact."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlactuary.core import checks
from xlactuary.core.arrays import (
    SLACK,
    ZERO,
    Floats,
    Ints,
    Mask,
    greater,
    largest,
    some,
)
from xlactuary.core.errors import InputError, require, shown
from xlactuary.core.survival import SurvivalCurve
from xlactuary.core.valuation.benefits import Benefit, CashFlows, join
from xlactuary.core.valuation.interest import FlatRate, Interest

TIMINGS = ("due", "immediate")
APPROXIMATIONS = ("none", "woolhouse", "woolhouse 3")
#: Keeps a payment at the end of a year within that year, for its segment rate.
_JUST_BEFORE = 1e-12


class Annuity(Benefit):
    """Pays `amount` a year while the status is intact, or within the `guarantee`."""

    #: The force of interest, for Woolhouse's third term.
    force: Floats = ZERO

    def __init__(
        self,
        term: ArrayLike | None = None,
        *,
        timing: str = "due",
        guarantee: ArrayLike = 0,
        amount: ArrayLike = 1,
        frequency: float = 1,
        deferral: ArrayLike = 0,
        increase: ArrayLike = 0,
        growth: ArrayLike = 0,
        approximation: str = "none",
        schedule: ArrayLike | None = None,
    ) -> None:
        super().__init__(term, amount, frequency, deferral, increase, growth, schedule)
        self.approximation = checks.word("approximation", approximation, APPROXIMATIONS)
        self.lag = TIMINGS.index(checks.word("timing", timing, TIMINGS))
        self.guarantee = checks.years("guarantee", guarantee)
        self.seal()
        if some(self.guarantee):
            require(
                self.guarantee <= self.term,
                lambda years, term: (
                    f"guarantee is {shown(years)} years, longer than the term of "
                    f"{shown(term)}; shorten the guarantee or lengthen the term"
                ),
                self.guarantee,
                self.term,
            )

        if approximation != "none":
            require(
                (np.where(self.term < np.inf, self.term, 0) % 1 == 0) & (self.guarantee % 1 == 0),
                "Woolhouse's formula is for whole years; give a whole term and guarantee, or no "
                "approximation",
            )

    def at_rate(self, interest: Interest) -> Self:
        if self.approximation != "woolhouse 3":
            return self
        if not isinstance(interest, FlatRate):
            raise InputError('"woolhouse 3" needs a flat rate of interest; use "woolhouse"')
        return self.replace(force=interest.force)

    def period_of(self, time: Floats) -> Floats:
        if self.approximation != "none":
            return time + _JUST_BEFORE / 10
        return time + SLACK - self.lag / max(self.frequency, 1)

    def period_lag(self) -> int:
        return self.lag

    def is_on_grid(self) -> bool:
        return self.approximation == "none" and self.lapses is None

    def on_grid(self, length: Floats) -> tuple[Floats, Floats, Ints]:
        dates = np.arange(max(largest(self._payments(length)), 1) + self.lag)
        periods = dates - self.lag
        is_certain = periods < self._payments(self.guarantee)
        is_paid = (
            (periods >= 0)
            & (periods < self._payments(length))
            & ~(is_certain & self.skips_guarantee)
        )
        amount = np.ravel(self.amount_in(np.maximum(periods, 0) // self.frequency)) * is_paid
        return (
            self.deferral + dates / self.frequency,
            amount / self.frequency,
            np.where(is_certain, 0, dates).astype(np.intp),
        )

    def length(self, horizon: Floats) -> Floats:
        length = super().length(horizon)
        return length if self.approximation == "none" else np.ceil(length - SLACK)

    def last_needed(self, length: Floats) -> Floats:
        last = length
        if self.frequency == 1 or (self.frequency and self.approximation == "none"):
            last = greater(self._payments(length) - 1 + self.lag, ZERO) / self.frequency
        if some(self.guarantee):
            last = np.where(length <= self.guarantee, 0, last)
        return self.deferral + last

    def flows(self, curve: SurvivalCurve, now: Floats, length: Floats) -> CashFlows:
        if self.approximation != "none":
            return self._woolhouse(curve, length)
        if not self.frequency:
            return join([])
        periods, time, paid = self._calendar(now, length)
        probability = curve.at(self._decided_at(periods, time)).survival
        if self.lapses is not None:
            probability = probability * self.staying(time, now)
        if self.skips_guarantee:
            paid = paid & (periods >= self._payments(self.guarantee)[..., None])
        level = not (some(self.increase) or some(self.growth)) and self.by_year is None
        year = ZERO if level else np.minimum(periods // self.frequency, length[..., None] // 1)
        return CashFlows(
            time, probability, np.where(paid, self.amount_in(year) / self.frequency, 0.0)
        )

    def lapsed(self, curve: SurvivalCurve, now: Floats, length: Floats) -> Floats:
        """The complement of each flow's probability, to full relative accuracy."""
        periods, time, _ = self._calendar(now, length)
        return curve.at(self._decided_at(periods, time)).failure

    def _woolhouse(self, curve: SurvivalCurve, length: Floats) -> CashFlows:
        """Each year's payments, shared between its start and its end."""
        m, years = self.frequency or np.inf, self._periods(ZERO, length)
        is_certain = years < self.guarantee[..., None]
        amount = (
            self.amount_in(years)
            * (years < length[..., None])
            * ~(is_certain & self.skips_guarantee)
        )
        at_start, third, parts = (1 + (1 - 2 * self.lag) / m) / 2, (1 - m**-2.0) / 12, []
        for end, share in enumerate((at_start, 1 - at_start)):
            time = self.deferral[..., None] + np.minimum(years + end, length[..., None])
            chance = curve.at(np.where(is_certain, self.deferral[..., None], time)).survival
            weight = share * chance
            if self.approximation == "woolhouse 3":
                # The curve's slope just after each time, but just before the last.
                step = np.where((years + end >= length[..., None]) & (time > 0), -1e-4, 1e-4)
                near, far = (curve.at(time + n * step).survival for n in (1, 2))
                slope = np.where(is_certain, 0, (4 * near - far - 3 * chance) / (2 * step))
                weight = weight + (1 - 2 * end) * third * (slope - self.force[..., None] * chance)
            ratio = np.where(chance > 0, weight / chance, 0)
            parts.append(CashFlows(time - end * _JUST_BEFORE + 0 * ratio, chance, amount * ratio))
        return join(parts)

    def _payments(self, years: Floats) -> Floats:
        """How many payments fall within `years`."""
        periods = years * self.frequency
        whole: Floats = np.floor(periods + SLACK) if self.lag else np.ceil(periods - SLACK)
        return whole

    def _calendar(self, now: Floats, length: Floats) -> tuple[Floats, Floats, Mask]:
        m, stop, first = self.frequency, self._payments(length), ZERO
        if some(now):
            first = np.maximum(np.ceil((now - self.deferral) * m - SLACK) - self.lag, 0)
        periods = self._periods(first, stop)
        time = (periods + 1.0 if self.lag else periods) / float(m)
        time = np.minimum(time, length[..., None])
        if some(self.deferral):
            time = self.deferral[..., None] + time
        if some(now):
            time = np.maximum(time, now[..., None])
        return periods, time, periods < stop[..., None]

    def _decided_at(self, periods: Floats, time: Floats) -> Floats:
        """The time that the status must reach for each payment to be made."""
        if not some(self.guarantee):
            return time
        certain = periods < self._payments(self.guarantee)[..., None]
        return np.where(certain, self.deferral[..., None], time)
