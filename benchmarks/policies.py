"""Profit tests of monthly term policies, against lifelib's BasicTerm_M on its own inputs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import (
    Row,
    agree,
    at_least,
    cells,
    fresh,
    medians,
    peak_megabytes,
    timed,
    under,
)
from xlactuary.udfs import LIFE_PROFIT

LAPSES = tuple((year + 1.0, max(0.1 - 0.02 * year, 0.02)) for year in range(5))
BASIS = (
    *("frequency", 12, "premium_frequency", 12, "fractional", "constant force", "lapse", LAPSES),
    *("initial_expense", 300, "policy_fee", 60, "inflation", 0.01, "select_by", "attained age"),
)


def basic_term():
    import lifelib
    import modelx

    return modelx.read_model(Path(lifelib.__file__).parent / "libraries/basiclife/BasicTerm_M")


def ours(table, ages, terms, premiums, amounts, curve):
    return LIFE_PROFIT(
        table, ages, None, terms, premiums, "amount", amounts, "curve", curve, *BASIS
    )


def conventions(projection, curve):
    """What each of lifelib's conventions adds to our total, from its own monthly cash flows."""
    flows, stepped = projection.result_cf(), projection.disc_factors()
    months = np.arange(len(flows) + 1)
    smooth = np.exp(
        -np.interp(months / 12, [0, *curve[:, 0]], [0, *curve[:, 0] * np.log1p(curve[:, 1])])
    )
    in_force = np.array([projection.pols_if(month).sum() for month in months[:-1]])
    return {
        "a first year's premiums as commission": -flows["Commissions"] @ smooth[:-1],
        "claims at the start of the month": flows["Claims"] @ np.diff(smooth),
        "monthly inflation": 5
        * in_force
        * (1.01 ** (months // 12) - 1.01 ** (months / 12))[:-1]
        @ smooth[:-1],
        "spot rates in steps": flows["Net Cashflow"] @ (stepped - smooth[:-1]),
    }


def against_lifelib():
    model = basic_term()
    projection = model.Projection
    points, rates = projection.model_point_table, projection.mort_table
    table = (("Age", *rates.columns), *cells(rates.reset_index().to_numpy(float)))
    curve = projection.disc_rate_ann.iloc[1:].reset_index().to_numpy(float)
    columns = (
        points.age_at_entry,
        points.policy_term,
        12 * projection.premium_pp(),
        points.sum_assured,
    )
    given = table, *(cells(np.asarray(column, float)) for column in columns), cells(curve)
    premiums = projection.premium_pp()

    def one_run():
        model.clear_all()
        projection.premium_pp = premiums  # given to both, so that neither is timed on pricing
        return timed(ours, *given)[0], timed(projection.pv_net_cf)[0]

    own, theirs = medians(one_run, 5)
    total, gaps, their_total = (
        np.sum(ours(*given)),
        conventions(projection, curve),
        projection.pv_net_cf().sum(),
    )
    agree(total + sum(gaps.values()), their_total, 0.01)
    job = "10,000 monthly profit tests with lapses"
    yield at_least(job, f"{own * 1e3:.0f} ms; lifelib {theirs:.2f} s", theirs / own, 10)
    detail = "; ".join(f"{name} {gap:+,.0f}" for name, gap in gaps.items())
    yield Row(
        "Their total NPV, ours against lifelib's", detail, f"{total:,.0f} and {their_total:,.0f}"
    )


def many(size):
    rng = fresh()
    ages, terms = cells(rng.uniform(20, 60, size)), cells(rng.integers(10, 31, size) * 1.0)
    amounts = rng.uniform(1e4, 1e6, size)
    found = ours(
        "PL2009M", ages, terms, cells(amounts / 50), cells(amounts), ((1.0, 0.02), (10.0, 0.03))
    )
    assert all(isinstance(value, float) for [value] in found)


def rows() -> Iterator[Row]:
    yield from against_lifelib()
    yield under("100,000 such, at exact ages", peak_megabytes(partial(many, 100_000)), 500)
