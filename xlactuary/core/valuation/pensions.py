"""A member's pension and the spouse's, as annuities on statuses that the one valuation can take."""

from dataclasses import dataclass

import numpy as np

from xlactuary.core import checks
from xlactuary.core.arrays import ONE, SLACK, ZERO, Floats, largest, some
from xlactuary.core.chances import Chances
from xlactuary.core.errors import DomainError, InputError, require, shown
from xlactuary.core.lives.bereavement import Bereaved
from xlactuary.core.lives.independent import OfCohorts
from xlactuary.core.lives.life import Life
from xlactuary.core.lives.lifetimes import Lifetimes
from xlactuary.core.lives.status import Status
from xlactuary.core.lives.survivorship import SurvivorShares
from xlactuary.core.mortality.cohorts import Cohort, SplicedCohort
from xlactuary.core.policies import count, take
from xlactuary.core.survival import SurvivalCurve
from xlactuary.core.valuation.annuities import Annuity

SPOUSE_COVERS = ("after start", "any time")


class DeferredLife(Life):
    """A life that follows `before` for its first `years`, or cannot die then if that is absent."""

    @np.errstate(all="ignore")
    def __init__(self, later: Life, before: Life, years: Floats) -> None:
        self.__dict__ = vars(later) | {"is_shared": False}
        if any(table.period for table in later.tables):
            raise InputError(
                "before does not go with a select table; pick its ultimate rates with TABLE_READ"
            )
        size = count(later, before, years)
        self.age, self.years = (
            np.broadcast_to(each, size or ()).copy() for each in (later.age, years)
        )
        self.before = before.replace(
            age=before.age + 0 * self.age, scale=before.scale * before.present
        )
        before.check_reach(years)
        require(
            np.asarray(before.horizon(absent=np.inf) > years),
            lambda age: (
                f"the table of before ends short of the start, for age {shown(age)}; extend it"
            ),
            later.age,
        )

    def cohort(self, until: float) -> Cohort:
        years = self.years[..., None]
        return SplicedCohort(
            self._cohort(max(until, largest(years))), self._early(), 0 * years, years
        )

    def before_its_table(self) -> tuple[Floats, Floats]:
        def reached(life: DeferredLife) -> Floats:
            return np.exp(-life._early().hazard(life.years[..., None]))[..., 0]

        chunks = np.array_split(np.arange(self.years.size), self.years.size // 5000 + 1)
        return self.years, np.concatenate(
            [np.atleast_1d(reached(take(self, rows))) for rows in chunks]
        )

    def check_history(self) -> None:
        raise DomainError('copula_from "birth" needs one mortality from birth; remove "before"')

    def _early(self) -> Cohort:
        return self.before._cohort(largest(self.years))


class Widowhood(Status):
    """Its curve: the second life is alive, and the first has died after `start`."""

    def __init__(self, status: Status, start: Floats) -> None:
        self.__dict__ = vars(status) | {"is_joint": False, "is_shared": False, "needed": ONE}
        self.start = start

    def horizon(self) -> Floats:
        return self.lives[1].horizon()

    def check_reach(self, time: Floats) -> None:
        self.lives[0].check_reach(np.minimum(time, self.lives[0].horizon()))
        self.lives[1].check_reach(time)

    def payment_shares(self) -> tuple[Floats, Floats, Floats, Floats] | None:
        return None if super().payment_shares() is None else (ZERO, ZERO, -ONE, ONE)

    def _natural_curve(
        self, cohorts: tuple[Cohort, ...], needed: int, state: list[bool] | None, until: float
    ) -> SurvivalCurve:
        return _WidowedCurve(self.couple(cohorts, until), self.start)


class EarlyWidowhood(Widowhood):
    """A spouse's pension after a death before `start`. Its curve is the expected rate of payment.

    What is paid depends on when the pension started, so it is read at the payment dates only.
    """

    def __init__(
        self, status: Status, start: Floats, revaluation: Floats, annuity: Annuity
    ) -> None:
        super().__init__(status, start)
        self.revaluation, self.annuity = revaluation, annuity

    def payment_shares(self) -> None:
        return None

    def effort(self, frequency: int) -> float:
        return 3 if self.are_independent() else 2 * frequency * float(self.start.max())

    def _natural_curve(
        self, cohorts: tuple[Cohort, ...], needed: int, state: list[bool] | None, until: float
    ) -> SurvivalCurve:
        curve = _EarlyCurve(self.couple(cohorts, until), self.start)
        return curve.replace(
            revaluation=self.revaluation, annuity=self.annuity, is_apart=self.are_independent()
        )


class _WidowedCurve(OfCohorts):
    def __init__(self, couple: Lifetimes | Bereaved, start: Floats) -> None:
        self.couple, self.cohorts, self.start = couple, couple.cohorts, start

    def at(self, times: Floats) -> Chances:
        rate = self._widowed(self.start[..., None], times, times)
        return Chances(rate, lambda: 1 - rate)

    def _widowed(self, after: Floats, by: Floats, times: Floats) -> Floats:
        if len(self.cohorts) < 2:
            return np.zeros(np.broadcast_shapes(after.shape, times.shape))
        return self.couple.widowed(np.minimum(after, by), by, times)


class _EarlyCurve(_WidowedCurve):
    revaluation: Floats
    annuity: Annuity
    is_apart: bool

    def at(self, times: Floats) -> Chances:
        m, growth, times = (
            self.annuity.frequency,
            self.annuity.growth[..., None],
            np.atleast_2d(times),
        )
        dates = np.minimum(times, self.start[..., None])
        earlier = np.concatenate([0 * dates[:, :1], dates[:, :-1]], axis=1)
        amount = (1 + self.revaluation[..., None]) ** dates
        if self.is_apart and len(self.cohorts) == 2:
            member, spouse = self.cohorts
            new = amount * (np.exp(-member.hazard(earlier)) - np.exp(-member.hazard(dates)))
            started = np.cumsum(new, axis=1) + 0 * growth
            rises = np.zeros(started.shape)
            for first in range(m, rises.shape[1], m):  # each pension rises on its own anniversaries
                last_year = slice(first - m, min(first, rises.shape[1] - m))
                rises[:, first : first + m] = (1 + growth) * rises[:, last_year] + growth * started[
                    :, last_year
                ]
            rate = (started + rises) * np.exp(-spouse.hazard(times))
        else:
            rate, steps = 0 * self._widowed(earlier, dates, times), np.arange(times.shape[1])
            for n in np.flatnonzero((dates > earlier).any(axis=0)):
                paid = (
                    (steps >= n)
                    * amount[:, n, None]
                    * (1 + growth) ** (np.maximum(steps - n, 0) // m)
                )
                rate = rate + paid * self._widowed(earlier[:, n, None], dates[:, n, None], times)
        return Chances(rate, lambda: 1 - rate)


@dataclass
class Pensions:
    """`couple` is the members and their spouses. `annuity` is deferred to each pension's start."""

    couple: Status
    annuity: Annuity
    revaluation: Floats = ZERO
    spouse: Floats = ZERO
    married: Floats = ONE
    spouse_cover: str = "after start"

    def parts(self) -> list[tuple[Status, Annuity]]:
        couple, annuity, start = self.couple, self.annuity, self.annuity.deferral
        revaluation = checks.rate("revaluation", self.revaluation)
        married = checks.probability("married", self.married) * couple.lives[1].present
        share = married * checks.probability("spouse", self.spouse)
        revalued = (1 + revaluation) ** start if some(revaluation) else ONE

        def paying(weight: Floats) -> Annuity:
            return annuity.replace(
                amount=annuity.amount * revalued * weight,
                increase=annuity.increase * weight if some(annuity.increase) else ZERO,
            )

        alone = Status(couple.lives[:1], shock=couple.shock)
        parts: list[tuple[Status, Annuity]] = [(alone, paying(ONE))]
        if (
            couple.from_birth or couple.bereavement is not None
        ):  # the spouse bears on the member's life
            member = SurvivorShares(couple.replace(needed=ONE), (1, 0))
            parts = [(alone, paying(1 - married)), (member, paying(married))]
        if some(share):
            parts.append((Widowhood(couple, start), paying(share).replace(skips_guarantee=True)))
        if (
            some(share * start)
            and checks.word("spouse_cover", self.spouse_cover, SPOUSE_COVERS) == "any time"
        ):
            m = annuity.frequency
            if not m or some(annuity.increase) or annuity.by_year is not None:
                raise InputError(
                    'spouse_cover "any time" needs payment dates and no increase or schedule; give '
                    "a frequency "
                    "above 0, and use growth"
                )
            first_date = np.maximum(start - np.floor(start * m + SLACK) / m, 0)
            early = Annuity(
                frequency=m,
                deferral=first_date,
                amount=annuity.amount * annuity.multiplier * share * (start > 0),
            )
            parts.append(
                (EarlyWidowhood(couple, start, revaluation, annuity.replace(amount=ONE)), early)
            )
        return parts
