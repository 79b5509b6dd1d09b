"""Whittaker-Henderson graduation of the log force of mortality, with Poisson deaths."""

from typing import NamedTuple

import numpy as np

from xlactuary.core import checks
from xlactuary.core.arrays import Columns, Floats
from xlactuary.core.errors import DomainError, shown

MIN_DEATHS = 10
#: The smoothing is looked for between these powers of ten. The upper is as good as a polynomial.
_SEARCH = (-2, 12)
_Z_95 = 1.959963984540054


class Observed(NamedTuple):
    ages: Floats
    deaths: Floats
    exposure: Floats

    def check_enough(self, ages: int) -> None:
        if self.deaths.sum() < MIN_DEATHS or np.count_nonzero(self.deaths * self.exposure) < ages:
            raise DomainError(
                f"there are too few deaths to fit ({shown(self.deaths.sum())}); "
                f"give {MIN_DEATHS} or more, over at least {ages} ages"
            )


class Graduation:
    def __init__(
        self, observed: Observed, smoothing: float | None = None, order: float = 2
    ) -> None:
        from scipy.optimize import minimize_scalar

        if order not in (1, 2, 3, 4):
            raise DomainError(f"order is {shown(order)}; give 1, 2, 3 or 4")
        observed.check_enough(int(order) + 1)
        places = (observed.ages - observed.ages.min()).astype(np.intp)
        self.deaths, self.exposure = (np.bincount(places, each) for each in observed[1:])
        self.ages = observed.ages.min() + np.arange(len(self.deaths))
        # In the penalty's own basis, any smoothing leaves the equations well conditioned.
        _, sizes, basis = np.linalg.svd(np.diff(np.eye(len(self.ages)), int(order), axis=0))
        self._basis, self._roughness = basis.T, np.append(sizes**2, np.zeros(int(order)))
        if smoothing is None:
            powers = np.arange(_SEARCH[0], _SEARCH[1] + 1.0)
            near = powers[np.argmin([self._fit(10**power) for power in powers])]
            bounds = max(near - 1, _SEARCH[0]), min(near + 1, _SEARCH[1])
            smoothing = 10 ** float(
                minimize_scalar(
                    lambda power: self._fit(10**power), bounds=bounds, method="bounded"
                ).x
            )
        self.smoothing = float(checks.within("smoothing", smoothing, 0, 1e30, "give 0 or more"))
        self._fit(max(self.smoothing, 1e-9))

    def columns(self) -> Columns:
        spread = _Z_95 * np.sqrt(np.diag(self._covariance))
        rates = (
            -np.expm1(-np.exp(np.minimum(self._log_force + way * spread, 50))) for way in (0, -1, 1)
        )
        return {"Age": self.ages} | dict(zip(("qx", "Lower", "Upper"), rates, strict=True))

    def tests(self) -> list[list[float | str]]:
        """Signs is two-sided. Runs counts the runs of either sign, and too few are what fails."""
        from scipy.special import bdtr, chdtrc, comb

        expected = self.exposure * np.exp(self._log_force)
        residuals = (self.deaths - expected)[expected > 0] / np.sqrt(expected[expected > 0])
        fitted, square = float(np.diag(self._covariance) @ expected), float(residuals @ residuals)
        count, above = len(residuals), int(np.count_nonzero(residuals > 0))
        runs, below = 1 + int(np.count_nonzero(np.diff(residuals > 0))), count - above
        ways = sum(
            comb(above - 1, a - 1) * comb(below - 1, n - a - 1)
            for n in range(2, runs + 1)
            for a in (n // 2, (n + 1) // 2)
        )
        return [
            ["Name", "Value", "p-value"],
            ["Smoothing", self.smoothing, ""],
            ["Degrees of freedom", fitted, ""],
            ["Chi-square", square, float(chdtrc(max(count - fitted, 1e-9), square))],
            ["Signs", float(above), min(1.0, 2 * float(bdtr(min(above, below), count, 0.5)))],
            ["Runs", float(runs), float(ways / comb(count, above)) if above and below else 1.0],
        ]

    @np.errstate(over="ignore", invalid="ignore")
    def _fit(self, smoothing: float) -> float:
        """Newton's method. Gives minus the log of the marginal likelihood, by Laplace's method."""
        basis, penalty = self._basis, smoothing * self._roughness

        def loss(terms: Floats) -> float:
            logs = basis @ terms
            return float(self.exposure @ np.exp(logs) - self.deaths @ logs + penalty @ terms**2 / 2)

        terms = (penalty == 0) * basis.sum(axis=0) * np.log(self.deaths.sum() / self.exposure.sum())
        for _ in range(200):
            expected = self.exposure * np.exp(basis @ terms)
            curvature = (basis.T * expected) @ basis + np.diag(penalty)
            slope = basis.T @ (self.deaths - expected) - penalty * terms
            step, before = np.linalg.solve(curvature, slope), loss(terms)
            gain = slope @ step
            while (
                gain > 1e-6
                and not loss(terms + step) <= before + 1e-12 * abs(before)
                and abs(step).max() > 1e-12
            ):
                step /= 2
            terms = terms + step
            if gain < 1e-18 * (1 + self.deaths.sum()):
                break
        else:
            raise DomainError(
                'the graduation does not converge; give a larger "smoothing", or fewer ages'
            )
        self._log_force, self._covariance = (
            basis @ terms,
            basis @ np.linalg.solve(curvature, basis.T),
        )
        return float(
            loss(terms)
            + (np.linalg.slogdet(curvature)[1] - np.count_nonzero(penalty) * np.log(smoothing)) / 2
        )
