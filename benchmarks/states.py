"""Premiums in a three-state model against solve_ivp on each policy; and the cost of bereavement."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import (
    Row,
    agree,
    at_least,
    at_most,
    cells,
    fresh,
    medians,
    peak_megabytes,
    timed,
    under,
)
from benchmarks.lives import couples, table_range
from xlactuary.core.states.solution import solution
from xlactuary.udfs import LASTSURV_ANNUITY, STATE_PREMIUM

POLICIES, SAMPLE, FORCE = 100_000, 100, math.log(1.05)
SICKNESS = f"makeham(A=4e-4, B=3.4674e-6, c={math.exp(0.138155)})"
DEATH = f"makeham(A=5e-4, B=7.5858e-5, c={math.exp(0.087498)})"
MOVES = (("healthy", "sick", SICKNESS, 1), ("sick", "healthy", SICKNESS, 0.1))
MODEL = (
    ("From", "To", "Force", "Scale"),
    *MOVES,
    *((state, "dead", DEATH, 1) for state in ("healthy", "sick")),
)
BENEFITS = (
    ("State", "Annuity", "Entry", "Pays"),
    ("healthy", 0, 0, True),
    ("sick", 0.4, 0, False),
    ("dead", 0, 1, False),
)


def policies():
    return fresh().uniform(25, 60, POLICIES), fresh().integers(5, 31, POLICIES) * 1.0


def ours(ages, terms, m):
    return STATE_PREMIUM(
        MODEL, ages, 0.05, terms, "healthy", BENEFITS, "frequency", m, "premium_frequency", m
    )


def with_solve_ivp(age, term, m):
    def slope(t, y):
        ill = 4e-4 + 3.4674e-6 * math.exp(0.138155 * (age + t))
        die, v = 5e-4 + 7.5858e-5 * math.exp(0.087498 * (age + t)), math.exp(-FORCE * t)
        moved = ill * (y[0] - 0.1 * y[1])
        sums = [v * y[0], v * (0.4 * y[1] + die * (y[0] + y[1]))]
        return [-moved - die * y[0], moved - die * y[1], *sums[: 0 if m else 2]]

    years = range(int(term) + 1) if m else None
    found = solve_ivp(
        slope, (0, term), [1, 0, 0, 0][: 2 if m else 4], "DOP853", years, rtol=1e-9, atol=1e-10
    ).y
    if not m:
        return found[3, -1] / found[2, -1]
    v, alive = 1.05 ** -np.arange(term), found.sum(axis=0)
    return v @ (0.4 * found[1, :-1] - np.diff(alive) / 1.05) / (v @ found[0, :-1])


def premiums(m):
    def one_run():
        ages, terms = policies()
        solution.cache_clear()
        own, values = timed(ours, cells(ages), cells(terms), m)
        theirs, expected = timed(
            lambda: [with_solve_ivp(ages[n], terms[n], m) for n in range(SAMPLE)]
        )
        agree(values[:SAMPLE], expected, 1e-8)
        return own, theirs / SAMPLE

    own, theirs = medians(one_run, 3)
    detail = f"{own * 1e3:.0f} ms; solve_ivp {theirs * 1e3:.2f} ms a policy"
    return at_least(
        f"100,000 three-state premiums, {'yearly' if m else 'continuous'}",
        detail,
        theirs * POLICIES / own,
        200,
    )


def bereavement():
    def one_run():
        given = table_range(), cells(couples(POLICIES) * 1.0), 0.03
        return timed(LASTSURV_ANNUITY, *given, None, "bereavement", 2.7)[0], timed(
            LASTSURV_ANNUITY, *given
        )[0]

    with_it, without = medians(one_run, 5)
    return at_most(
        "100,000 couples with bereavement",
        f"{with_it * 1e3:.0f} ms; without {without * 1e3:.0f} ms",
        with_it / without,
        5,
    )


def yearly_premiums():
    ours(*map(cells, policies()), 1)


def rows() -> Iterator[Row]:
    yield premiums(0)
    yield premiums(1)
    yield under("100,000 three-state premiums", peak_megabytes(yearly_premiums), 500)
    yield bereavement()
