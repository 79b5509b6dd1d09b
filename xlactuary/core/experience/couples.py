"""Gompertz lives and their dependence, fitted to couples by maximum likelihood."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlactuary.core import checks, copulas, work
from xlactuary.core.arrays import Floats, Mask
from xlactuary.core.chances import Hazard
from xlactuary.core.errors import DomainError, require
from xlactuary.core.experience.graduation import MIN_DEATHS

MODELS = ("frank", "clayton", "gumbel", "gaussian", "independent", "bereavement")
#: The start, the least and the most of each parameter.
_LAW: list[tuple[float, ...]] = [(85, 20, 150), (10, 2, 60)]
_DEPENDENCE: dict[str, list[tuple[float, ...]]] = {
    "frank": [(1, -40, 40)],
    "clayton": [(0.3, 0.001, 30)],
    "gumbel": [(1.2, 1.001, 20)],
    "gaussian": [(0.2, -0.99, 0.99)],
    "independent": [],
    "bereavement": [(1.5, 0.05, 100)] * 2,
}
#: A day, and the rounding of times that are given to four places.
_A_DAY = 1 / 365 + 1e-4


class CouplesFit(NamedTuple):
    model: str
    #: Each life's mode and dispersion, then theta or the two factors of bereavement.
    values: Floats
    errors: Floats
    log_likelihood: float
    #: Why these are not to be used; empty if they are.
    fault: str

    @property
    def aic(self) -> float:
        return 2 * len(self.values) - 2 * self.log_likelihood

    def tau(self) -> tuple[float, float]:
        """Kendall's, and its standard error."""
        from scipy.optimize import brentq

        family = copulas.FAMILIES[self.model]
        lowest = 0 if self.model in ("clayton", "gumbel") else -0.98
        tau = brentq(lambda tau: float(family.theta_for(tau)) - self.values[4], lowest, 0.98)
        slope = float(family.theta_for(tau + 1e-6) - family.theta_for(tau)) / 1e-6
        return float(tau), float(self.errors[4] / slope)


class Couples:
    """Each array has a row for each of the two lives, and a column for each couple."""

    def __init__(self, ages: Floats, times: Floats, died: Mask) -> None:
        for life in (0, 1):
            checks.within(
                "ages", ages[life], 0, checks.MAX_AGE, "give an age at entry from 0 to 150"
            )
            checks.within("times", times[life], 0, 120, "give the years observed, from 0 to 120")
        if (fewest := died.sum(axis=1).min()) < MIN_DEATHS:
            raise DomainError(
                f"there are too few deaths to fit ({fewest} of one life); give {MIN_DEATHS} or "
                f"more of each"
            )
        self.ages, self.times, self.died = ages, times, died
        #: When each life was bereaved, or else last seen.
        self._widowed = np.where(died[::-1], np.minimum(times[::-1], times), times)
        self._independent: Floats | None = None

    def shock(self) -> tuple[float, float]:
        together = np.count_nonzero(
            self.died.all(axis=0) & (abs(self.times[0] - self.times[1]) <= _A_DAY)
        )
        years = float(self.times.min(axis=0).sum())
        require(np.array(years > 0), "no couple is seen alive together; check times")
        return float(together / years), float(np.sqrt(together) / years)

    @np.errstate(all="ignore")
    def fit(self, model: str) -> CouplesFit:
        from scipy.optimize import minimize

        ranges = [*_LAW, *_LAW, *_DEPENDENCE[checks.word("model", model, MODELS)]]
        start, low, high = np.array(ranges, dtype=np.float64).T
        work.spend(self.ages.shape[1] * (3e-4 if model == "gaussian" else 4e-5))
        if model != "independent":
            self._independent = (
                self.fit("independent").values if self._independent is None else self._independent
            )
            start[:4] = self._independent

        def loss(values: Floats) -> float:
            found = -self._log_likelihood(model, np.clip(values, low - 9e-4, high))
            return found if np.isfinite(found) else 1e15

        # In steps of about a standard error, every parameter matters alike.
        unit = 1 / np.sqrt(
            np.maximum(abs(np.diag(_curvature(loss, start, 1e-3 + 0 * start))), 1e-2)
        )
        unit = np.asarray(2 ** np.round(np.log2(unit)))
        bounds = list(zip(low / unit, high / unit, strict=True))
        best = minimize(  # type: ignore[call-overload]  # the stubs lack ftol with eps
            lambda z: loss(z * unit),
            start / unit,
            method="L-BFGS-B",
            bounds=bounds,
            options={"eps": 1e-5, "ftol": 1e-13, "gtol": 1e-4},
        )
        values, errors, fault = best.x * unit, 0 * unit, ""
        if (np.minimum(values - low, high - values) < 1e-4).any():
            fault = (
                f'the {model} fit ends on a bound, so it does not suit these data; try "compare"'
            )
        else:
            steps = np.minimum(unit / 8, np.minimum(values - low, high - values) / 2 + 4e-4)
            curvature = _curvature(loss, values, steps)
            if abs(best.jac).max() > 0.05 or np.linalg.eigvalsh(curvature).min() <= 0:
                fault = f"the {model} fit does not converge; check the data, or try another model"
            else:
                # Newton's steps take it to a point that is the same on every computer.
                for _ in range(3):
                    rises = np.array(
                        [loss(values + each) - loss(values - each) for each in np.diag(steps / 8)]
                    )
                    values = values - np.linalg.solve(curvature, 4 * rises / steps)
                errors = np.sqrt(np.diag(np.linalg.inv(_curvature(loss, values, steps))))
        return CouplesFit(model, values, errors, -loss(values), fault)

    def _log_likelihood(self, model: str, values: Floats) -> float:
        mode, dispersion = values[[0, 2], None], values[[1, 3], None]

        def hazard(times: Floats | float) -> Floats:
            return np.asarray(
                np.exp((self.ages + times - mode) / dispersion) - np.exp(-mode / dispersion)
            )

        at_entry, at_exit, died = hazard(0), hazard(self.times), self.died
        forces = float(
            (((self.ages + self.times - mode) / dispersion - np.log(dispersion)) * died).sum()
        )
        if model not in copulas.FAMILIES:
            total = forces - float((at_exit - at_entry).sum())
            if model == "bereavement":
                alone, deaths = (
                    (at_exit - hazard(self._widowed)).sum(axis=1),
                    (died & (self._widowed < self.times)).sum(axis=1),
                )
                total += float(deaths @ np.log(values[4:]) - alone @ (values[4:] - 1))
            return total
        copula, neither, both = (
            copulas.FAMILIES[model](values[4]),
            ~died.any(axis=0),
            died.all(axis=0),
        )
        chances = [copula.orthant([Hazard(each[neither]) for each in at_exit], [])]
        for life in (0, 1):
            only = died[life] & ~both
            chances.append(
                copula.outlives(Hazard(at_exit[1 - life, only]), Hazard(at_exit[life, only]))
            )
        first, second = at_exit[:, both]
        sooner, later = (
            copula.outlives(Hazard(second * step), Hazard(first)) for step in (1 - 1e-4, 1 + 1e-4)
        )
        chances.append(
            (sooner - later) / (np.exp(-second * (1 - 1e-4)) - np.exp(-second * (1 + 1e-4)))
        )
        entered = np.log(copula.orthant([Hazard(each) for each in at_entry], [])).sum()
        return forces + float(
            sum(np.log(each).sum() for each in chances) - at_exit[died].sum() - entered
        )


def _curvature(loss: Callable[[Floats], float], at: Floats, steps: Floats) -> Floats:
    shifts, middle = np.diag(steps), loss(at)
    bends = [loss(at + shift) + loss(at - shift) - 2 * middle for shift in shifts]
    matrix = np.diag(bends)
    for i, j in zip(*np.triu_indices(len(at), 1), strict=True):
        both = shifts[i] + shifts[j]
        matrix[i, j] = matrix[j, i] = (
            loss(at + both) + loss(at - both) - 2 * middle - bends[i] - bends[j]
        ) / 2
    return np.asarray(matrix / np.outer(steps, steps))
