"""Exposure for a million lives, against actxps."""

from collections.abc import Iterator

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
from xlactuary import functions
from xlactuary.core.dates import EPOCH
from xlactuary.udfs import EXPERIENCE

LIVES, SAMPLE = 1_000_000, 200_000
#: 1 January 2010, and 31 December 2019.
FIRST, LAST = 40_179, 43_830


def lives(size):
    """Each enters on a birthday, so that actxps' policy years are our years of age."""
    rng = fresh()
    month, day = rng.integers(480, 570, size), rng.integers(0, 28, size)
    months = month - 12 * rng.integers(30, 70, size), month
    birth, entry = ((each.astype("datetime64[M]") - EPOCH).astype(float) + day for each in months)
    left = entry + np.ceil(rng.exponential(5000, size))
    return (
        birth,
        entry,
        np.where(left <= LAST, left, np.nan),
        (left <= LAST) & (rng.random(size) < 0.3),
    )


def as_cells(birth, entry, left, died):
    return cells(birth), cells(entry), cells(np.where(left == left, left, None)), cells(died * 1.0)


def ours(*given):
    return EXPERIENCE(*given, "from_date", FIRST, "to_date", LAST)


def on_columns(*given):
    return functions.experience(*given, from_date=FIRST, to_date=LAST)


def census(_, entry, left, died):
    import polars

    def dates(serials):
        return (
            polars.Series(serials - 25_569, nan_to_null=True).cast(polars.Int32).cast(polars.Date)
        )

    status = np.where(died, "Death", np.where(left == left, "Lapse", "Active"))
    # Its exposure includes the day of leaving, and ours does not.
    return polars.DataFrame(
        {
            "pol_num": range(len(entry)),
            "status": status,
            "issue_date": dates(entry),
            "term_date": dates(left - 1),
        }
    )


def with_actxps(frame):
    import actxps

    exposed = actxps.ExposedDF(
        frame, "2019-12-31", start_date="2010-01-01", default_status="Active"
    )
    return exposed.group_by("pol_yr").exp_stats(target_status=["Death"]).data["exposure"].sum()


def one_run():
    data = lives(LIVES)
    own, few = timed(ours, *as_cells(*data))[0], [each[:SAMPLE] for each in data]
    theirs, years = timed(with_actxps, census(*few))
    agree(sum(row[1] for row in ours(*as_cells(*few))[1:]) / years, 1, 1e-4)
    return own, timed(on_columns, *data)[0], theirs * LIVES / SAMPLE


def million():
    ours(*as_cells(*lives(LIVES)))


def rows() -> Iterator[Row]:
    *ours_each, theirs = medians(one_run, 3)
    for own, given in zip(ours_each, ("cells", "arrays"), strict=True):
        detail = f"{own:.2f} s; actxps {theirs:.1f} s, from 200,000"
        yield at_least(f"Exposure of a million lives, from {given}", detail, theirs / own, 10)
    yield under("Exposure of a million lives", peak_megabytes(million), 1000)
