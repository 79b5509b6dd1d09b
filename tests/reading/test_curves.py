"""One yield curve, written in many ways."""

import math

import pytest
from pytest import approx

from tests.helpers import assert_error
from xlactuary.udfs import TABLE_READ

SPOTS = {1: 0.021, 2: 0.022, 3: 0.024, 5: 0.025, 10: 0.03}
CLEAN = [approx([term, rate]) for term, rate in SPOTS.items()]


def forward(term, rate):
    before = max((each for each in SPOTS if each < term), default=0)
    return ((1 + rate) ** term / (1 + SPOTS.get(before, 0)) ** before) ** (1 / (term - before)) - 1


def read(header, row, *options):
    grid = [header.split("|"), *(row(*pair) for pair in SPOTS.items())]
    return TABLE_READ(grid, "kind", "curve", *options)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("term_months|spot_rate", lambda t, r: [12 * t, r]),
        ("TermMonths|SpotRate", lambda t, r: [12 * t, r]),
        ("Laufzeit (Monate)|Zins", lambda t, r: [12 * t, r]),
        ("Term (m)|Spot", lambda t, r: [12 * t, r]),
        ("Quarter|Spot", lambda t, r: [4 * t, r]),
        ("Term|Spot (bps)", lambda t, r: [t, r * 1e4]),
        ("Term|Spot (semi-annual)", lambda t, r: [t, 2 * (math.sqrt(1 + r) - 1)]),
        ("Term|Spot (cont.)", lambda t, r: [t, math.log1p(r)]),
        ("Term|fwd_rate", lambda t, r: [t, forward(t, r)]),
        ("Laufzeit|Terminzins", lambda t, r: [t, forward(t, r)]),
        ("Date|Maturity|Rate", lambda t, r: [45_000, t, r]),
        ("Year|Maturity|Rate", lambda t, r: [2023, t, r]),
        ("|duration|rate", lambda t, r: [list(SPOTS).index(t), t, r]),
        ("Months|Years|Rate", lambda t, r: [12 * t, t, r]),
        ("Tenor|Days|Zero rate", lambda t, r: [f"{t}Y", 365 * t + 1, r]),
    ],
)
def test_it_is_the_same_curve(header, row):
    assert read(header, row)[1:] == CLEAN


def test_what_is_ambiguous_is_refused():
    assert_error(read("Term|par_yield", lambda t, r: [t, r]), "#VALUE!", "par or swap")
    two_terms = read("Year|Term|Rate", lambda t, r: [list(SPOTS).index(t) + 1, t, r])
    assert_error(two_terms, "#NUM!", "percents")


def test_prices_per_100():
    prices = "Term|Zero coupon price", lambda t, r: [t, 100 / (1 + r) ** t]
    assert_error(read(*prices), "#NUM!", '"per", 100')
    assert read(*prices, "per", 100)[1:] == CLEAN


def test_one_curve_of_a_list():
    rows = [
        [name, t, r + more] for name, more in (("USD", 0.01), ("EUR", 0)) for t, r in SPOTS.items()
    ]
    listed = [["Currency", "Term", "Rate"], *rows]
    assert_error(TABLE_READ(listed, "kind", "curve"), "#NUM!", '"where"')
    assert TABLE_READ(listed, "kind", "curve", "where", [["currency", "EUR"]])[1:] == CLEAN


def test_the_sign_of_a_label_tells_curves_apart():
    rows = [[shock, t, r + (shock > 0) / 100] for shock in (100, -100) for t, r in SPOTS.items()]
    listed = [["Shock", "Term", "Rate"], *rows]
    assert (
        TABLE_READ(listed, "kind", "curve", "where", [["Shock", -100]], "column", "Rate")[1:]
        == CLEAN
    )
