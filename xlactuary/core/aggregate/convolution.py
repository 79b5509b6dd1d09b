"""Direct convolution: for small portfolios, and exact in even the smallest probability."""

import numpy as np

from xlactuary.core.aggregate.lattice import Lattice, Steps
from xlactuary.core.arrays import Floats, Ints

_MAX_LIVES = 2000
_MAX_WORK = 2e7


def is_small(lattice: Lattice) -> bool:
    lives = lattice.portfolio.count.sum()
    return bool(lives <= _MAX_LIVES and lives * lattice.top <= _MAX_WORK)


def convolved(lattice: Lattice) -> Floats:
    """The probabilities of 0, 1, 2, ... units."""
    mass = _add_lives(np.ones(1), lattice, lattice.portfolio.alone, lattice.portfolio.q)
    for group in range(len(lattice.portfolio.shock)):
        mass = add_group(mass, lattice, group)
    return mass


def add_group(mass: Floats, lattice: Lattice, group: int) -> Floats:
    portfolio = lattice.portfolio
    shock = portfolio.shock[group]
    rows = portfolio.grouped[portfolio.group == group]
    calm = _add_lives((1 - shock) * mass, lattice, rows, portfolio.q)
    if portfolio.is_partial[group]:
        return calm + _add_lives(shock * mass, lattice, rows, portfolio.struck)
    _add_shifted(calm, shock * mass, lattice.total, group)
    return calm


def _add_lives(mass: Floats, lattice: Lattice, rows: Ints, q: Floats) -> Floats:
    portfolio, steps = lattice.portfolio, lattice.benefit
    for row in np.repeat(rows, portfolio.count[rows].astype(int)):
        after = np.zeros(len(mass) + steps.whole[row] + (steps.split[row] > 0))
        after[: len(mass)] = (1 - q[row]) * mass
        _add_shifted(after, q[row] * mass, steps, int(row))
        mass = after
    return mass


def _add_shifted(target: Floats, mass: Floats, steps: Steps, row: int) -> None:
    whole, split = steps.whole[row], steps.split[row]
    target[whole : whole + len(mass)] += (1 - split) * mass
    if split:
        target[whole + 1 : whole + 1 + len(mass)] += split * mass
