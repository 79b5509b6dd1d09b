"""The lattice of amounts: its unit, benefits placed on it, and the stretch that holds the mass."""

import math
from typing import NamedTuple

import numpy as np

from xlactuary.core.aggregate.portfolio import Portfolio
from xlactuary.core.arrays import Floats, Ints, some


class Steps(NamedTuple):
    """Amounts in units: `whole`, or one more with probability `split`, which keeps the mean."""

    whole: Ints
    split: Floats

    def of(self, rows: Ints) -> "Steps":
        return Steps(self.whole[rows], self.split[rows])


class Lattice:
    def __init__(self, portfolio: Portfolio, unit: float) -> None:
        self.portfolio, self.unit = portfolio, unit
        self.benefit = _steps(portfolio.benefit / unit)
        wholes, splits = (portfolio.by_group(part) for part in self.benefit)
        extra = _steps(splits)
        self.total = Steps(wholes.astype(np.int64) + extra.whole, extra.split)
        self.is_exact = not some(self.benefit.split)
        #: The greatest possible total claim, in units.
        self.top = int((portfolio.count * (self.benefit.whole + (self.benefit.split > 0))).sum())


def common_unit(benefits: Floats) -> float | None:
    """The greatest common divisor of decimal amounts, or of multiples of the smallest."""
    for base in (*(10.0**-places for places in range(7)), float(benefits.min())):
        scaled = benefits / base
        if scaled.max() < 1e15 and (abs(scaled - np.rint(scaled)) <= 4e-15 * scaled).all():
            unit = int(np.gcd.reduce(np.rint(scaled).astype(np.int64))) * base
            return float(f"{unit:.15g}")
    return None


def round_unit(at_least: float) -> float:
    """The nearest of 1, 2, 5, 10, 20 and so on."""
    power = math.floor(math.log10(at_least))
    units = [float(f"{digit}e{power}") for digit in (1, 2, 5, 10)]
    return min(units, key=lambda unit: abs(math.log(unit / at_least)))


def window(
    portfolio: Portfolio, outside: float, lattice: Lattice | None = None
) -> tuple[float, float]:
    """Amounts (in units, given a lattice) beyond each of which lies under `outside` of the mass.

    These are Chernoff bounds on the whole model, so a distant second mode is inside them.
    """
    if lattice is None:
        benefit, total, unit = (portfolio.benefit, None), (portfolio.total, None), 1.0
        top = float((portfolio.count * portfolio.benefit).sum())
    else:
        benefit, total, unit, top = lattice.benefit, lattice.total, lattice.unit, lattice.top  # type: ignore[assignment]
    depth = -math.log(outside)

    def bound(t: float) -> float:
        own = _log_mix(portfolio.q, _exponent(t, *benefit))
        natural = portfolio.by_group(own)
        struck = _exponent(t, *total)
        if some(portfolio.is_partial):
            partly = portfolio.by_group(_log_mix(portfolio.struck, _exponent(t, *benefit)))
            struck = np.where(portfolio.is_partial, partly, struck)
        groups = natural + _log_mix(portfolio.shock, struck - natural)
        return (portfolio.over_singles(own) + float(groups.sum()) + depth) / abs(t)

    # Any t gives a true bound. Start from the normal's best, and walk while that helps.
    spread = max(math.sqrt(portfolio.moments().variance) / unit, top * 1e-12)
    ends = []
    for sign in (-1, 1):
        t = sign * math.sqrt(2 * depth) / spread
        best = bound(t)
        for factor in (0.6, 1 / 0.6):
            for _ in range(60 if factor < 1 else 6):
                if not (trial := bound(t * factor)) < best:
                    break
                t, best = t * factor, trial
        ends.append(sign * best)
    slack = 1e-12 * top
    return max(ends[0] - slack, 0), min(ends[1] + slack, top)


def _steps(amounts: Floats) -> Steps:
    whole = np.floor(amounts * (1 + 2e-14))
    split = amounts - whole
    return Steps(whole.astype(np.int64), np.where(split > 2e-14 * amounts, split, 0))


def _exponent(t: float, amount: Floats | Ints, split: Floats | None) -> Floats:
    """ln E[exp(t X)] for an amount that may be split."""
    exponent = np.asarray(t * amount)
    if split is None or not some(split):
        return exponent
    return exponent + _log_mix(split, np.array(t))


def _log_mix(chance: Floats, exponent: Floats) -> Floats:
    """ln(1 - chance + chance exp(exponent))."""
    if abs(exponent).max(initial=0) < 10:
        return np.log1p(chance * np.expm1(exponent))
    return np.logaddexp(np.log1p(-chance), np.log(chance) + exponent)
