"""The curve of a status of independent lives."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from xlactuary.core.arrays import ZERO, Floats
from xlactuary.core.chances import Chances, Hazard
from xlactuary.core.mortality.cohorts import Cohort
from xlactuary.core.survival import NEGLIGIBLE, SurvivalCurve


class OfCohorts(SurvivalCurve):
    """A curve made from the futures of several lives."""

    cohorts: tuple[Cohort, ...]

    def kinks(self) -> list[Floats]:
        return [kink for cohort in self.cohorts for kink in cohort.kinks()]


class IndependentCurve(OfCohorts):
    """Intact while `needed` of the lives are alive, given that all are alive at `now`."""

    def __init__(self, cohorts: tuple[Cohort, ...], needed: int, now: Floats | None = None) -> None:
        self.cohorts, self.needed = cohorts, needed
        self.past = None
        if now is not None:
            hazards = [cohort.hazard(now[..., None])[..., 0] for cohort in cohorts]
            self.past = tuple(np.where(h < -np.log(NEGLIGIBLE), h, np.nan) for h in hazards)

    def at(self, times: Floats) -> Chances:
        hazards, lives = self._hazards(times), len(self.cohorts)
        if self.needed == lives:
            return Hazard(reduce(np.add, hazards))
        if self.needed == 1:
            return _any_alive(list(hazards))
        each = map(Hazard, hazards)
        fatal = lives - self.needed + 1
        if self.needed <= fatal:  # count the living or the dead, whichever is less work
            return Chances(*_at_least(self.needed, ((h.survival, h.failure) for h in each)))
        return Chances(*_at_least(fatal, ((h.failure, h.survival) for h in each))[::-1])

    def force(self, times: Floats) -> Floats:
        """The force of failure: some life dies while exactly `needed` are alive."""
        forces = (cohort.force(times) for cohort in self.cohorts)
        lives = map(Hazard, self._hazards(times))
        if self.needed == len(self.cohorts):
            total = reduce(np.add, forces)
            return np.where(self.at(times).survival > 0, total, np.nan)
        exactly = _none_yet(self.needed)
        dying = exactly * 0
        for life, force in zip(lives, forces, strict=True):
            p, q = life.survival, life.failure
            dying = _add_life(dying, p, q) + exactly * np.where(p > 0, p * force, 0)
            exactly = _add_life(exactly, p, q)
        return np.asarray(dying[-1] / self.at(times).survival)

    def _hazards(self, times: Floats) -> Iterator[Floats]:
        for number, cohort in enumerate(self.cohorts):
            hazard = cohort.hazard(times)
            yield hazard if self.past is None else hazard - self.past[number][..., None]


def _any_alive(hazards: list[Floats]) -> Chances:
    """The last survivor. An annuity needs only its survival, so the two are kept apart."""
    return Chances(
        lambda: reduce(lambda some, p: some + (1.0 - some) * p, [np.exp(-h) for h in hazards]),
        lambda: reduce(np.multiply, [-np.expm1(-h) for h in hazards]),
    )


def _at_least(needed: int, trials: Iterator[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """The chances of at least `needed` hits, and of fewer (the Poisson-binomial recurrence)."""
    exactly, reached = _none_yet(needed), ZERO
    for hit, miss in trials:
        reached, exactly = reached + exactly[-1] * hit, _add_life(exactly, hit, miss)
    return np.minimum(reached, 1.0), np.minimum(exactly.sum(0), 1.0)


def _none_yet(needed: int) -> Floats:
    exactly = np.zeros((needed, 1, 1))
    exactly[0] = 1
    return exactly


def _add_life(exactly: Floats, hit: Floats, miss: Floats) -> Floats:
    after = exactly * miss
    after[1:] += exactly[:-1] * hit
    return after
