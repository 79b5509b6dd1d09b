"""The internal rates of return, and the payback, of rows of profits."""

import numpy as np

from xlactuary.core.arrays import Floats

#: The forces of interest between which a rate is looked for: -99% to 100,000%, finest near 0.
_FORCES = 0.05 * np.sinh(np.linspace(-5.21, 5.62, 500))
_HALVINGS = 48


def payback(discounted: Floats, times: Floats) -> Floats:
    """NaN where it never comes."""
    is_short = np.cumsum(discounted, axis=1) < -1e-12 * abs(discounted).sum(axis=1, keepdims=True)
    after = np.where(is_short.any(axis=1), len(times) - is_short[:, ::-1].argmax(axis=1), 0)
    return np.append(times, np.nan)[after]


def internal_rates(profits: Floats, times: Floats) -> tuple[Floats, dict[int, str]]:
    """Each row's rate; or NaN, and why, where there is not exactly one."""
    profits = np.where(abs(profits) > 1e-11 * abs(profits).max(axis=1, keepdims=True), profits, 0)
    values = profits @ _discounts(_FORCES, times).T
    last_sign = np.maximum.accumulate(np.where(values != 0, np.arange(len(_FORCES)), 0), axis=1)
    signs = np.take_along_axis(np.sign(values), last_sign, axis=1)
    rows, place = np.nonzero(signs[:, 1:] * signs[:, :-1] < 0)
    low, high, own = _FORCES[last_sign[rows, place]], _FORCES[place + 1], profits[rows]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_before = np.sign((own * _discounts(middle, times)).sum(axis=1)) == signs[rows, place]
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    roots, counts = np.expm1((low + high) / 2), np.bincount(rows, minlength=len(profits))
    rates = np.where(counts == 1, np.bincount(rows, roots, len(profits)), np.nan)
    reasons = {}
    for row in np.flatnonzero(counts != 1).tolist():
        listed = ", ".join(f"{root:.2%}" for root in roots[rows == row])
        found = (
            f"{counts[row]} internal rates of return ({listed})"
            if listed
            else "no internal rate of return"
        )
        reasons[row] = f"the profits have {found}; use npv or margin"
    return rates, reasons


def _discounts(forces: Floats, times: Floats) -> Floats:
    """Scaled so that none overflows, which changes no sign."""
    return np.asarray(np.exp(np.minimum(forces, 0)[:, None] * times[-1] - np.outer(forces, times)))
