"""Two lives of which the survivor's force of mortality is multiplied once the other has died."""

import numpy as np

from xlactuary.core.arrays import Floats, Ints, spread
from xlactuary.core.chances import Chances
from xlactuary.core.lives.independent import OfCohorts
from xlactuary.core.mortality.cohorts import Cohort
from xlactuary.core.policies import PerPolicy, count, take
from xlactuary.core.quadrature import Panels, integrate

#: On the highest Chebyshev terms; the integrals themselves are a thousand times closer.
_TOLERANCE = 1e-7


class Bereaved(PerPolicy):
    """Given that both are alive at `now`. Each one's chance of being alone is kept at each kink."""

    def __init__(
        self, cohorts: tuple[Cohort, ...], factors: tuple[Floats, ...], now: Floats, until: float
    ) -> None:
        self.cohorts, self.factors = cohorts, factors
        self.size = count(cohorts, factors, now) or 1
        self.row = np.arange(self.size)
        self.now = spread(now, self.row)
        self.past = tuple(cohort.hazard(self.now[:, None])[:, 0] for cohort in cohorts)
        phases = [spread(kink % 1, self.row) for cohort in cohorts for kink in cohort.kinks()]
        self.phases = np.sort([0 * self.now, *(phase for phase in phases if phase.any())], axis=0).T
        years = np.arange(int(until) + 2.0)[None, :, None]
        self.edges = np.maximum(
            (years + self.phases[:, None]).reshape(self.size, -1), self.now[:, None]
        )
        #: For each life, once it is asked for: its chance of being alone at each edge.
        self.tables: dict[int, Floats] = {}
        self.whole = [self]

    def both(self, times: Floats) -> Floats:
        return np.asarray(np.exp(-self._hazard(0, times) - self._hazard(1, times)))

    def alone(self, life: int, times: Floats) -> Floats:
        times = np.maximum(times, self.now[:, None])
        passed = (self.phases[self.row][:, None, :] <= (times % 1)[..., None]).sum(axis=2)
        place = np.minimum(
            times.astype(np.intp) * self.phases.shape[1] + passed - 1, self.edges.shape[1] - 1
        )
        place += self.row[:, None] * self.edges.shape[1]
        edge, then = self.edges.take(place), self.whole[0]._table(life).take(place)
        if (edge == times).all():
            return np.asarray(then)
        return np.asarray(
            then * self.carried(life, edge, times)
            + self._newly(life, np.minimum(edge, times), times)
        )

    def widowed(self, after: Floats, by: Floats, times: Floats, life: int = 1) -> Floats:
        """The chance that the other dies between two times, and `life` outlives each of `times`."""
        since = self.alone(life, by) - self.alone(life, after) * self.carried(life, after, by)
        return np.asarray(np.maximum(since, 0) * self.carried(life, by, times))

    def carried(self, life: int, start: Floats, end: Floats) -> Floats:
        """A survivor's chance of living from one time to the other."""
        hazard = np.nan_to_num(self._hazard(life, end) - self._hazard(life, start), nan=np.inf)
        return np.asarray(np.exp(-self.factors[life][..., None] * np.maximum(hazard, 0)))

    def _hazard(self, life: int, times: Floats) -> Floats:
        if times.ndim < 2 or len(times) != len(self.now):
            times = times + 0 * self.now[:, None]
        hazard = self.cohorts[life].hazard(times)
        return np.asarray(hazard - self.past[life][:, None] if self.past[life].any() else hazard)

    def _table(self, life: int) -> Floats:
        if life not in self.tables:
            start, end = self.edges[:, :-1], self.edges[:, 1:]
            newly, carried = self._newly(life, start, end).T, self.carried(life, start, end).T
            table = np.zeros(self.edges.shape[::-1])
            for step in range(len(newly)):
                table[step + 1] = table[step] * carried[step] + newly[step]
            self.tables[life] = table.T.copy()
        return self.tables[life]

    def _newly(self, life: int, start: Floats, end: Floats) -> Floats:
        """Widowed within each stretch, and alive at its end.

        By parts, this is the chance under independence, less a term in (factor - 1). So it needs
        no density of the other life, whose table may end in a jump.
        """
        own, other = self._hazard(life, end), np.exp(-self._hazard(1 - life, start))
        before, died = self._hazard(life, start), other - np.exp(-self._hazard(1 - life, end))
        if all(cohort.is_uniform() for cohort in self.cohorts):
            share = _outliving(np.maximum(own - before, 1e-100), self.factors[life][..., None])
            return np.asarray(np.fmax(died * np.exp(-before) * share, 0))
        newly = np.exp(-own) * died
        policy, step = np.nonzero((newly > 0) & (np.exp(-before) * other > 1e-18))
        panels = Panels(policy, start[policy, step], end[policy, step], step)

        def integrand(index: Ints, times: Floats) -> Floats:
            rows, columns = policy[index], step[index]
            some = take(self, rows)
            hazard, factor = some._hazard(life, times), some.factors[life][..., None]
            dead = other[rows, columns, None] - np.exp(-some._hazard(1 - life, times))
            alive = np.exp(factor * (hazard - own[rows, columns, None]) - hazard)
            return np.asarray((factor - 1) * dead * alive * some.cohorts[life].force(times))

        if len(policy):
            newly[policy, step] -= integrate(integrand, panels, np.ones(len(policy)), _TOLERANCE)
        return np.asarray(np.maximum(np.nan_to_num(newly), 0))


def _outliving(hazard: Floats, factor: Floats) -> Floats:
    """The chance of living through a stretch in which the other dies, both uniformly.

    With hazard h and factor k, it is (e^-kh - e^-2h) / ((2 - k)(1 - e^-h)).
    """
    gap = np.maximum(abs(2 - factor), 1e-100)
    share = np.expm1(-gap * hazard) / (gap * np.expm1(-hazard))
    return np.asarray(np.exp(-np.minimum(factor, 2) * hazard) * share)


class BereavedCurve(OfCohorts):
    """`together` while both are alive, and each life's share while it is alone."""

    def __init__(self, couple: Bereaved, together: float, shares: tuple[Floats, ...]) -> None:
        self.couple, self.cohorts, self.together, self.shares = (
            couple,
            couple.cohorts,
            together,
            shares,
        )

    def at(self, times: Floats) -> Chances:
        rate = self.together * self.couple.both(times)
        for life, share in enumerate(self.shares):
            rate = rate + share[..., None] * self.couple.alone(life, times) if share.any() else rate
        return Chances(rate, np.maximum(1 - rate, 0))

    def force(self, times: Floats) -> Floats:
        """Of the last survivor."""
        alone = [self.couple.alone(life, times) for life in (0, 1)]
        each = zip(alone, self.couple.factors, self.cohorts, strict=True)
        dying = sum(
            np.where(chance > 0, chance * factor[..., None] * cohort.force(times), 0)
            for chance, factor, cohort in each
        )
        return np.asarray(dying / self.at(times).survival)


class Widowed(Cohort):
    """A cohort whose force is multiplied."""

    def __init__(self, base: Cohort, factor: Floats) -> None:
        self.base, self.factor = base, factor

    def hazard(self, times: Floats) -> Floats:
        return self.base.hazard(times) * self.factor[..., None]

    def force(self, times: Floats) -> Floats:
        return self.base.force(times) * self.factor[..., None]

    def kinks(self) -> list[Floats]:
        return self.base.kinks()
