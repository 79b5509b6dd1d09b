"""Tables as people paste them give the clean table's result, or an error that names the row."""

import datetime
import itertools

import pytest
from pytest import approx

from tests import reference as ref
from tests.helpers import assert_error, flat
from xlactuary.udfs import JOINT_PX, LIFE_ANNUITY, LIFE_QX, MDT_NSP, MDT_QX, TABLE_READ

AGES, Q = range(101), ref.MEN
L = list(itertools.accumulate(Q, lambda alive, q: alive * (1 - q), initial=100_000.0))
CLEAN = ref.annuity(ref.table_life(Q, 30), 0.03, 80)


def table(header, *columns, ages=AGES):
    rows = [list(row) for row in zip(ages, *columns, strict=False)]
    return [header, *rows] if header else rows


def comma(number, suffix=""):
    return f"{number:.12g}".replace(".", ",") + suffix


def framed(rows):
    width = len(rows[0]) + 1
    above = [["Life table 2009"], ["Radix", 100_000], []]
    below = [[], ["Source: Central Statistical Office", 2010], ["1 Provisional"]]
    body = [*rows[:50], [], rows[0], *rows[50:]]
    return [[None, *row, *[None] * (width - 1 - len(row))] for row in above + body + below]


D, E = [a - b for a, b in itertools.pairwise(L)], [sum(L[x + 1 :]) / L[x] + 0.5 for x in AGES]
LAYOUTS = {
    "no header": table(None, Q),
    "px": table(["x", "px"], [1 - q for q in Q]),
    "px, no header": table(None, [1 - q for q in Q]),
    "lx": table(["x", "l(x)"], L, ages=range(102)),
    "lx, no header": table(None, L, ages=range(102)),
    "lx from 1": table(None, [alive / 1e5 for alive in L], ages=range(102)),
    "lx to zero": table(["Age", "Survivors"], [*L, 0, 0], ages=range(104)),
    "lx beside Lx": table(["x", "Lx", "lx"], [alive - 9 for alive in L], L, ages=range(102)),
    "printed": table(["x", "lx", "dx", "qx", "ex"], L, D, Q, E),
    "printed, no header": table(None, L, D, Q, E),
    "with a year and mx": [
        ["Year", "Age", "mx", "qx"],
        *([2009, x, 2 * q, q] for x, q in enumerate(Q)),
    ],
    "with an index": [[None, "age", "rate"], *([x + 1, x, q] for x, q in enumerate(Q))],
    "numbered columns": [["Wiek", "lx", "qx", "dx"], [0, 1, 2, 3], *table(None, L, Q, D)],
    "described": table(
        [
            "Age (years)",
            "Number surviving to age x",
            "Probability of dying between ages x and x + 1",
        ],
        L,
        Q,
    ),
    "titles and notes": framed(table(["Age", "qx"], Q)),
    "text": table(["Age", "qx"], [f" {q} " for q in Q], ages=map(str, AGES)),
    "decimal commas": table(["Alter", "qx"], map(comma, Q)),
    "percent signs": table(["Âge", "qx (%)"], [comma(100 * q, "\u00a0%") for q in Q]),
    "thousands": table(
        ["x", "lx"],
        [f"{alive:,.9f}".replace(",", " ").replace(".", ",") for alive in L],
        ages=range(102),
    ),
    "age spans": table(["Age", "qx"], Q, ages=[*(f"{x}–{x + 1}" for x in range(100)), "100+"]),
    "ages in words": table(
        ["Age", "qx"], Q, ages=["Under 1", *(f"{x} years" for x in range(1, 100)), "100 and over"]
    ),
    "descending": [["Age", "qx"], *table(None, Q)[::-1]],
    "across": [["Age", *AGES], ["qx", *Q]],
    "across, no header": [list(AGES), Q],
    "rates first": [["qx", "Age"], *([q, x] for x, q in enumerate(Q))],
    **{h: table(["Edad", h], Q) for h in ("q(x)", "Q_X", "qₓ", "nqx", "q", "Death probability")},
    **{
        h: table(["x", h], [1000 * q for q in Q])
        for h in ("1000qx", "1,000 q(x)", "qx per mille", "qx ‰", "Deaths per 1000", "qx x 1000")
    },
    "no first rate": table(["Age", "qx"], [None, *Q[1:]]),
    "ages past the rates": table(["Age", "qx"], [*Q, None, None], ages=range(103)),
    "folded": table(["x", "qx", "x", "qx"], Q[:51], [*range(51, 101), None], [*Q[51:], None]),
    "mx": table(["Age", "mx"], [q / (1 - q / 2) for q in Q]),
    "a unit that only lx shows": table(["x", "lx", "qx"], L, [1000 * q for q in Q]),
    "a unit that only ex shows": table(["x", "qx", "ex"], [100 * q for q in Q], E),
    "an unknown language": table(["Kor", "Élők", "Halál", "Esély"], L, D, [1000 * q for q in Q]),
    "a slip in lx": table(["x", "lx", "qx"], [*L[:60], 7, *L[61:]], Q),
    "an error in ex": table(["x", "qx", "ex"], Q, ["#DIV/0!"] * 101),
    "per 100,000": table(["x", "qx per 100 000"], [1e5 * q for q in Q]),
    "per mille in the title": [
        ["Death rates per 1000", None],
        *table(["x", "qx"], [1000 * q for q in Q]),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_result(layout):
    assert LIFE_ANNUITY(LAYOUTS[layout], 30, 0.03) == approx(CLEAN, rel=1e-11)


@pytest.mark.parametrize(
    "grid",
    [
        table(["Age", "qx_f", "qx_m"], ref.WOMEN, Q),
        table(["Wiek", "Kobiety", "Mężczyźni"], ref.WOMEN, Q),
        [
            ["Males", None, None, None, "Females", None, None],
            *table(
                ["age", "lx", "qx", None, "age", "lx", "qx"], L, Q, [None] * 101, AGES, L, ref.WOMEN
            ),
        ],
        table(["Age", "male", "female", "Notes"], Q, ref.WOMEN, [None] * 101),
        table(["Age", "qx", "ex", "Checked"], Q, [None] * 101, [None] * 101),
        [[None, "Female", "Male"], *table(["Age", "qx", "qx"], ref.WOMEN, Q)],
        [
            [None, None, "Female", None, None, "Male", None],
            *table(["Age", *["qx", "lx", "ex"] * 2], ref.WOMEN, *[[None] * 101] * 2, Q, L, E),
        ],
        table(["Age", "male", "female"], Q, [None] * 101),
        table(["Age", "male", "female"], Q, [2.5] * 101),
        table(["Age", "male", "female"], [*Q, "NA"], [*ref.WOMEN, 1.0], ages=range(102)),
        table(["Age", "M", "F"], [*Q, 1, None], [*ref.WOMEN, 0.5, 1], ages=range(103)),
    ],
)
def test_the_column_of_a_sex(grid):
    assert LIFE_ANNUITY(grid, 30, 0.03, None, "sex", "male") == approx(CLEAN, rel=1e-12)


def test_whole_numbers_with_thousands_marks():
    for marked in (["100,000", "99,000", "900", "0"], ["100.000", "99.000", "900", "0"]):
        assert LIFE_ANNUITY(table(["x", "lx"], marked), 0, 0) == approx(1 + 0.99 + 0.009)


def changed(row, cells, rows=None):
    rows = list(rows or table(["Age", "qx"], Q))
    rows[row - 1 : row] = cells
    return rows


@pytest.mark.parametrize(
    ("grid", "code", "words"),
    [
        (changed(42, []), "#VALUE!", ("row 42", "age 40 is missing")),
        (changed(42, [[39, 0.01]]), "#VALUE!", ("row 42", "39 again")),
        (changed(42, [[40, None]]), "#VALUE!", ("row 42", "blank")),
        (changed(102, [[100, "n/a"]]), "#VALUE!", ("row 102", "n/a")),
        (changed(102, [[None, 0.4]]), "#VALUE!", ("row 102", "blank")),
        (changed(2, [["infants", 0.006]]), "#VALUE!", ("row 2", "infants")),
        (changed(3, [[datetime.datetime(2020, 1, 2), 0.001]]), "#VALUE!", ("row 3", "a date")),
        (changed(42, [[40.5, 0.01]]), "#NUM!", ("row 42", "40.5")),
        (changed(42, [[40, 1.5]]), "#NUM!", ("row 42", "1.5", "1000qx")),
        (changed(42, [[40, -0.1]]), "#NUM!", ("row 42", "-0.1")),
        (changed(41, [[40, 1.5]], table(None, Q)), "#NUM!", ("row 41", "1.5")),
        (changed(42, [[40, "=1/100"]]), "#VALUE!", ("row 42", "=1/100")),
        (changed(42, [[40, 99_999]], table(["x", "lx"], L)), "#NUM!", ("row 42", "rise")),
        (table(["Age", "qx"], Q, ages=range(20, 100, 5)), "#VALUE!", ("row 3", "groups")),
        (table(["Age", "qx"], Q, ages=["0", "1-4", "5-9"]), "#VALUE!", ("row 3", "groups")),
        (table(["Age", "qx"], Q, ages=[30, 32, 31, 33]), "#VALUE!", ("row 3", "out of order")),
        (table(["Age", "male", "female"], Q, [None] * 101), "#VALUE!", ("female has no rates",)),
        (table(["Age", "qx_f", "qx_m"], ["-"] * 101, Q), "#VALUE!", ("has no rates",)),
        (table(["Age", "husband", "wife"], Q, [None] * 101), "#VALUE!", ("wife has no rates",)),
        (table(["Age", "qx", "qx"], Q, [None] * 101), "#VALUE!", ("has no rates",)),
        (table(["Age", "ex"], E), "#VALUE!", ("no death rates",)),
        (table(None, E), "#NUM!", ("no lx",)),
        (table(None, [1000 * q for q in Q]), "#NUM!", ("1000qx",)),
        (table(["Age", "1000qx"], Q), "#VALUE!", ("plain probabilities",)),
        (table(["Age", "1000qx"], ["1,234", "2,345"]), "#VALUE!", ("row 2", "may mean")),
        (table(["Age men", "Age women", "qx"], range(3, 104), Q), "#VALUE!", ("other ages",)),
        (table(["x", "qx", "x", "qx"], Q, range(51, 101), Q[51:]), "#VALUE!", ("50 is missing",)),
        (table(["x", "lx", "qx"], L, ref.WOMEN), "#VALUE!", ("does not agree with lx",)),
        (
            table(["x", "lx", "qx"], L, [*Q[:60], 0.1, *Q[61:]]),
            "#NUM!",
            ("row 62", "says otherwise"),
        ),
        ([["a", "b"], ["c", 1.5]], "#VALUE!", ("no ages",)),
        ([[0, 0.1]] * 200_001, "#NUM!", ("200,000 rows",)),
    ],
)
def test_a_broken_table_is_refused(grid, code, words):
    assert_error(LIFE_ANNUITY(grid, 30, 0.03), code, *words)


SERVICE = [["Age", "death", "lapse"], [60, 0.01, 0.1], [61, 0.02, 0], [62, 0.03, 0.25]]


@pytest.mark.parametrize(
    "grid",
    [
        [["Service table", None, None], [None] * 3, *SERVICE, ["Note: made up", None, None]],
        [SERVICE[0], *SERVICE[:0:-1]],
        [[death, age, lapse] for age, death, lapse in SERVICE],
        [SERVICE[0], ["(years)", "(rate)", "(rate)"], *SERVICE[1:]],
        [list(cells) for cells in zip(*SERVICE, strict=True)],
        [
            ["Wiek", "q(death)", "q(lapse)"],
            ["60-61", "0,01", "10%"],
            ["61-62", "0,02", "-"],
            ["62+", "3 %", "0,25"],
        ],
        [
            ["x", "death per 1000", "lapse per 1000", "Total"],
            [60, 10, 100, 0.11],
            [61, 20, None, 0.02],
            [62, 30, 250, 0.28],
        ],
        [
            ["x", "l", "d(death)", "d(lapse)"],
            [60, "1,000,000", "10,000", "100,000"],
            [61, "890,000", "17,800", None],
            [62, "872,200", "26,166", "218,050"],
            [63, "627,984", None, None],
        ],
    ],
)
def test_decrement_layouts(grid):
    expected = 0.1 + 0.89 * 0.98 * 0.25
    assert MDT_QX(grid, 60, 3, "lapse") == approx(expected)
    assert MDT_NSP(grid, 60, 0, None, [[0, 2]]) == approx(2 * expected)


def test_a_cause_with_no_rates_is_still_a_cause():
    assert flat(MDT_QX([["x", "a", "b", "c"], [60, 0.1, None, 0.2]], 60, 1, [[2, 3]])) == approx(
        [0, 0.2]
    )


@pytest.mark.parametrize(
    "curve",
    [
        [["EUR spot rates", None], ["Term", "Rate (%)"], [1, 1.0], [None, None], [5, 3.0]],
        [["12M", "1,0%"], ["5Y", "3,0%"]],
        [["Term", 5, 1], ["Rate", 0.03, 0.01]],
        [[1, 5], [0.01, 0.03]],
        [["Rate", "Term", "Note"], [0.01, 1, "swap"], [0.03, 5, None]],
    ],
)
def test_curve_layouts(curve):
    expected = ref.table_life(Q, 30)(5) / 1.03**5
    assert LIFE_ANNUITY("PL2009M", 30, None, 1, "deferral", 5, "curve", curve) == approx(expected)


def test_broken_curves():
    for curve, code, words in (
        ([[1, 0.01], [2, None], [3, 0.02]], "#VALUE!", "row 2"),
        ([[1, 0.01], [1, 0.02], [3, 0.02]], "#NUM!", "twice"),
        ([[1, 1.5], [2, 2.5], [3, 3]], "#NUM!", "1.5%"),
        ([["Term", "Rate %"], [1, 0.01], [2, 0.02]], "#VALUE!", "percent"),
    ):
        assert_error(LIFE_ANNUITY("SULT", 30, None, 5, "curve", curve), code, words)


def two_tables(first, second, is_long):
    """The second is twice the first."""
    ages = range(30, 80)
    if is_long:
        rows = ([name, x, k * Q[x]] for k, name in enumerate((first, second), 1) for x in ages)
        return [["Table", "Age", "Rate"], *rows]
    return [["Age", first, second], *([x, Q[x], 2 * Q[x]] for x in ages)]


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        ("Insured lives", "Population"),
        ("Higher income mortality", "Lower income mortality"),
        ("Unloaded", "With loading"),
        ("Normal weight", "Obese"),
    ],
)
def test_a_word_in_its_name_does_not_rule_a_table_out(names, is_long):
    both = two_tables(*names, is_long)
    assert_error(LIFE_QX(both, 60), "#VALUE!", "2 columns")
    assert flat(LIFE_QX(both, 60, 1, "sex", [names])) == approx([Q[60], 2 * Q[60]])


@pytest.mark.parametrize("is_long", [False, True])
def test_passing_over_a_table_is_an_assumption(is_long):
    both = two_tables("Graduated mortality", "Crude", is_long)
    assert LIFE_QX(both, 60) == approx(Q[60])
    assert_error(LIFE_QX(both, 60, 1, "strict", True), "#VALUE!", "and not Crude")
    assert LIFE_QX(both, 60, 1, "strict", True, "sex", "Graduated mortality") == approx(Q[60])


def test_remarks_do_not_say_what_the_numbers_are():
    notes = {"M": "observed", "F": "the men's times a factor"}
    rows = [[sex, x, Q[x] * k, notes[sex]] for sex, k in (("M", 1), ("F", 0.5)) for x in AGES]
    listed = [["sex", "age", "value", "origin"], *rows]
    assert LIFE_QX(listed, 60, 1, "sex", "F") == approx(Q[60] / 2)
    remark = "qx is from a law that was fitted to the years before the base year, and then smoothed"
    beside = table(["age", "qx", "slope", "origin"], Q, [0.015] * 101, [remark] * 101)
    assert LIFE_QX(beside, 60) == approx(Q[60])


@pytest.mark.parametrize(
    "header", [[None, "Ikäluokka"], ["No", "Tuổi"], ["id", "AgeLast"], ["Policy year", "Attained"]]
)
def test_the_numbers_of_the_rows_are_not_the_ages(header):
    rows = [[*header, "qx"], *([x + 1, x, Q[x]] for x in AGES)]
    assert LIFE_QX(rows, 60) == approx(Q[60])


@pytest.mark.parametrize(
    "header", ["Hazard rate", "mu", "Mortality intensity", "F(x)", "tqx", "Cumulative mortality"]
)
def test_other_measures_of_mortality_are_not_qx(header):
    assert_error(LIFE_QX(table(["Age", header], Q), 60), "#VALUE!", "no death rates")


@pytest.mark.parametrize("header", ["m.e.(qx)", "Standard error of qx", "qx_upper"])
def test_an_interval_is_no_second_table(header):
    rows = table(["Age", "qx", header], Q, [q / 10 for q in Q])
    assert JOINT_PX(rows, [[60, 60]], 1) == approx((1 - Q[60]) ** 2)


@pytest.mark.parametrize(
    ("header", "unit"), [("qx (o/oo)", 1e3), ("qx per '000", 1e3), ("Rate per 100k", 1e5)]
)
def test_units_as_they_are_typed(header, unit):
    assert LIFE_QX(table(["Age", header], [q * unit for q in Q[:15]]), 10) == approx(Q[10])


@pytest.mark.parametrize(
    ("header", "ages"),
    [
        (["Age from", "Age to"], lambda x: [x, x + 1]),
        (["AgeGrpStart", "AgeGrpSpan"], lambda x: [x, 1]),
        (["Age"], lambda x: [f"[{x},{x + 1})"]),
        (["Edad"], lambda x: [f"De {x} años"]),
    ],
)
def test_ages_as_intervals(header, ages):
    assert LIFE_QX([[*header, "qx"], *([*ages(x), Q[x]] for x in AGES)], 60) == approx(Q[60])


def test_a_limit_alone_is_the_table():
    assert LIFE_QX(table(["Age", "qx upper"], Q), 60) == approx(Q[60])


def test_a_plus_in_a_header():
    assert LIFE_QX(table(["x", "qx+2"], Q[2:]), 60) == approx(Q[60])
    assert LIFE_QX(table(["x", "qx + 10%"], Q), 60) == approx(Q[60])
    rated = table(["x", "qx", "qx+3"], Q, Q[3:])
    assert LIFE_QX(TABLE_READ(rated, "column", 3), 60) == approx(Q[63])


def test_a_column_of_durations_is_no_select_rate():
    rows = [[30, x - 29, x, Q[x]] for x in range(30, 101)]
    assert LIFE_QX([["Issue age", "Duration", "Attained age", "qx"], *rows], 60) == approx(Q[60])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Age", "Cumulative survival"], lambda x: [x, L[x] / 1e5]),
        (["Age", "Trend-adjusted qx"], lambda x: [x, Q[x]]),
        (["Age", "No", "v^x", "Base"], lambda x: [x, x + 1, 1.03**-x, Q[x]]),
        (["px", None], lambda x: [1 - Q[x], x]),
        (["qx", "Years", "Interest"], lambda x: [Q[x], x, 0.03]),
    ],
)
def test_rates_among_a_workbooks_other_columns(header, row):
    assert LIFE_QX([header, *map(row, AGES)], 60) == approx(Q[60])


@pytest.mark.parametrize(
    ("title", "headers", "unit"),
    [
        ("Expectation of life tables", ["Male", "Female"], 1),
        ("Classes", ["1000qx Lower", "1000qx Upper"], 1000),
        ("Classes", ["1 per 1000", "2 per 1000"], 1000),
    ],
)
def test_two_tables_under_misleading_words(title, headers, unit):
    columns = ([q * unit for q in rates] for rates in (Q, ref.WOMEN))
    rows = [[title, None, None], *table(["Age", *headers], *columns)]
    assert LIFE_QX(rows, 60, 1, "sex", headers[1]) == approx(ref.WOMEN[60])


def test_a_last_column_of_ages_shows_that_the_last_duration_is_ultimate():
    rows = [[x, Q[x] / 2, Q[x + 1] * 0.8, Q[x + 2], x + 2] for x in range(90)]
    found = LIFE_QX([["[x]", 0, 1, 2, "x+2"], *rows], 60, 1, "duration", [[0, 1, 2]])
    assert flat(found) == approx([Q[60] / 2, Q[60] * 0.8, Q[60]])


def test_rates_per_mille_may_count_up():
    assert LIFE_QX(table(["Age", "per 1000"], range(1, 30)), 9) == approx(0.01)
