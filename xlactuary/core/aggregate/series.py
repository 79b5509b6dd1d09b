"""The logarithm of a generating function, summed as a power series over many lives at once."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlactuary.core.aggregate.lattice import Steps
from xlactuary.core.arrays import Floats, Ints, some

Complexes = NDArray[np.complexfloating[Any, Any]]
#: A row's series stops at this size; a million such remainders are still below rounding.
NEGLIGIBLE_TERM = 1e-22
_BLOCK = 1 << 16


class Factor(NamedTuple):
    """1 + ratio z^steps, for each row."""

    ratio: Floats
    steps: Steps


class _Term(NamedTuple):
    """size z^power, spread over the next few powers by the splits, for the rows still active."""

    rows: Ints
    size: Floats
    power: Ints
    spread: Floats | None

    def times(self, factor: Factor, weight: float) -> "_Term":
        size = self.size * factor.ratio[self.rows] * weight
        rows, power, spread = self.rows, self.power, self.spread
        active = abs(size) > NEGLIGIBLE_TERM
        if not active.all():
            rows, power, size = rows[active], power[active], size[active]
            spread = None if spread is None else spread[:, active]
        if spread is not None:
            moved = spread * factor.steps.split[rows]
            spread = np.pad(spread - moved, ((0, 1), (0, 0)))
            spread[1:] += moved
        return _Term(rows, size, power + factor.steps.whole[rows], spread)


class LogSeries:
    """Coefficients of ln P(z), with powers taken modulo `points`."""

    def __init__(self, points: int) -> None:
        self.coefficients = np.zeros(points)

    def add(self, count: Floats, lead: Factor, divisors: Sequence[Factor] = ()) -> None:
        """Add count x ln(1 + (lead - 1) / the product of the divisors), but for its constant."""
        is_split = any(some(factor.steps.split) for factor in (lead, *divisors))
        for start in range(0, len(count), _BLOCK):
            rows = np.arange(start, min(start + _BLOCK, len(count)))
            spread = np.ones((1, len(rows))) if is_split else None
            term = _Term(rows, count[rows], np.zeros(len(rows), np.int64), spread).times(lead, 1)
            order = 1
            while len(term.rows):
                for part in _divided(term, divisors, order):
                    self._collect(part)
                term, order = term.times(lead, -order / (order + 1)), order + 1

    def transform(self, less_one: Complexes) -> Complexes:
        """ln P at the roots of unity z, given z - 1 at each, with ln P(1) = 0."""
        c, half = self.coefficients, len(self.coefficients) // 2
        plain = np.fft.rfft(c)
        # Near z = 1 that cancels badly, so take out the factor z - 1 exactly.
        tails = np.concatenate([np.cumsum(c[half:0:-1])[::-1], [0], -np.cumsum(c[half + 1 :])])
        near = abs(less_one) * abs(tails).sum() < abs(c).sum()
        return np.where(near, less_one * np.fft.rfft(tails), plain - plain[0].real)

    def _collect(self, term: _Term) -> None:
        power, size = term.power, term.size
        if term.spread is not None:
            power = (power + np.arange(len(term.spread))[:, None]).ravel()
            size = (size * term.spread).ravel()
        if power.min() < 0 or power.max() >= len(self.coefficients):
            power = power % len(self.coefficients)
        power, parts = power.astype(np.intp, copy=False), [size]  # bincount takes nothing wider
        if (total := abs(size).sum()) > 1:
            # Many equal values round the same way, so add their leading bits exactly.
            leading = (size + 4 * total) - 4 * total
            parts = [leading, size - leading]
        sums = sum(np.bincount(power, part) for part in parts)
        self.coefficients[: np.size(sums)] += sums


def _divided(term: _Term, divisors: Sequence[Factor], order: int) -> Iterator[_Term]:
    """The terms of `term` over the product of the divisors, each to the power `order`."""
    if not divisors:
        yield term
        return
    taken = 0
    while len(term.rows):
        yield from _divided(term, divisors[1:], order)
        term, taken = term.times(divisors[0], -(order + taken) / (taken + 1)), taken + 1
