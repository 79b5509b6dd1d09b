"""Independent lives, against direct sums and closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from tests import reference as ref
from tests.helpers import POLAND, assert_error, by_header, column, flat, near
from xlactuary import udfs
from xlactuary.udfs import (
    JOINT_ANNUITY,
    JOINT_EXPECTANCY,
    JOINT_FORCE,
    JOINT_NSP,
    JOINT_PX,
    LASTSURV_ANNUITY,
    LASTSURV_EXPECTANCY,
    LASTSURV_FORCE,
    LASTSURV_NSP,
    LASTSURV_PX,
    LASTSURV_QX,
    LIFE_ANNUITY,
    LIFE_EXPECTANCY,
    LIFE_FORCE,
    LIFE_NSP,
    LIFE_PX,
    LIFE_QX,
)

AGES = [61.3, 58, 70.75]
CONSTANT_FORCE = "makeham(A=0.04, B=0, c=1.1)"
CURVE = [["Term", "Spot"], [1, 0.01], [2.5, 0.02], [10, 0.035]]
assumptions = pytest.mark.parametrize("fractional", ["udd", "constant force", "balducci"])


def three_lives(k, fractional="udd"):
    policy = ("at_least", k, "fractional", fractional, "shock", 0.003)
    return ref.at_least(k, [ref.table_life(ref.MEN, x, fractional) for x in AGES], 0.003), policy


def curve_discount(t):
    logs = [0, math.log(1.01), 2.5 * math.log(1.02), 10 * math.log(1.035)]
    return math.exp(
        -np.interp(t, [0, 1, 2.5, 10], logs) - max(t - 10, 0) * (logs[3] - logs[2]) / 7.5
    )


@assumptions
@pytest.mark.parametrize("k", [1, 2, 3])
def test_probabilities_and_force(fractional, k):
    survival, options = three_lives(k, fractional)
    for t in (0, 0.2, 7.5, 30.1):
        policy = ("PL2009M", [AGES], t, *options)
        assert LASTSURV_PX(*policy) == approx(survival(t), abs=1e-14)
        assert LASTSURV_QX(*policy, "deferral", 2.2) == approx(
            survival(2.2) - survival(2.2 + t), abs=1e-14
        )
        slope = (-3 * survival(t) + 4 * survival(t + 1e-5) - survival(t + 2e-5)) / 2e-5
        assert LASTSURV_FORCE(*policy) == approx(-slope / survival(t), rel=1e-6)


@assumptions
@pytest.mark.parametrize("m", [1, 12])
@pytest.mark.parametrize("term", [None, 10.3])
def test_varying_deferred_benefits(fractional, m, term):
    survival, options = three_lives(2, fractional)
    policy = ("PL2009M", [AGES], 0.03, term, *options, "frequency", m, "deferral", 1.5)
    policy += ("amount", 10, "increase", 2, "growth", 0.01)
    terms = {
        "term": term or 50,
        "m": m,
        "deferral": 1.5,
        "amount": lambda k: (10 + 2 * k) * 1.01**k,
    }
    assert LASTSURV_NSP(*policy) == approx(ref.insurance(survival, 0.03, **terms), rel=1e-12)
    maturity = survival(11.8) * 1.03**-11.8 * 30 * 1.01**10 if term else 0
    assert LASTSURV_NSP(*policy, "cover", "survival") == approx(maturity, rel=1e-12)
    for timing in ("due", "immediate"):
        expected = ref.annuity(survival, 0.03, due=timing == "due", guarantee=5, **terms)
        assert LASTSURV_ANNUITY(*policy, "timing", timing, "guarantee", 5) == approx(
            expected, rel=1e-12
        )


@assumptions
@pytest.mark.parametrize("i", [0.04, 0, -0.03])
def test_continuous_values(fractional, i):
    survival, options = three_lives(1, fractional)
    policy = ("PL2009M", [AGES], i, None, *options, "frequency", 0)
    annuity = ref.integral(lambda t: survival(t) * (1 + i) ** -t, 45, AGES)
    assert LASTSURV_ANNUITY(*policy) == approx(annuity, abs=1e-9)
    assert LASTSURV_NSP(*policy) == approx(1 - math.log1p(i) * annuity, abs=1e-9)


def test_continuous_annuity_that_is_deferred_rising_and_guaranteed():
    life = ref.table_life(ref.MEN, 60.4)
    expected = ref.integral(
        lambda t: life(t if t > 6 else 2.5) * 1.03**-t * (1 + math.floor(t - 2.5)),
        22.5,
        [60.4, 0.5],
        2.5,
    )
    options = ("frequency", "continuous", "deferral", 2.5, "guarantee", 3.5, "increase", 1)
    assert LIFE_ANNUITY("PL2009M", 60.4, 0.03, 20, *options) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("shock", [0, 1, 300, 1e6])
def test_constant_force_in_closed_form(shock):
    mu, delta = 0.04 + shock, math.log(1.05)
    policy = (CONSTANT_FORCE, 40, 0.05, None, "frequency", 0, "shock", shock)
    first, second = mu / (mu + delta), mu / (mu + 2 * delta)
    assert LIFE_NSP(*policy) == approx(first, abs=1e-10)
    assert LIFE_ANNUITY(*policy) == approx(1 / (mu + delta), abs=1e-10)
    assert LIFE_NSP(*policy, "statistic", "variance") == approx(second - first**2, abs=1e-10)
    assert LIFE_ANNUITY(*policy, "statistic", "variance") == approx(
        (second - first**2) / delta**2, abs=1e-8
    )


def test_variances_by_enumerating_the_year_of_death():
    life = ref.table_life(ref.MEN, 70)
    chances = np.array([life(k) - life(k + 1) for k in range(12)] + [life(12)])
    k = np.arange(13)
    insurance = np.where(k < 12, (1 + k) * 1.04 ** -(k + 1.0), 12 * 1.04**-12)
    annuity = np.cumsum((1 + k) * 1.04 ** -(1.0 * k))[np.clip(k, 2, 11)]
    policy = ("PL2009M", 70, 0.04, 12, "increase", 1)
    for found, values in (
        (LIFE_NSP(*policy, "cover", "endowment", "statistic", "sd"), insurance),
        (LIFE_NSP(*policy, "statistic", "sd"), insurance * (k < 12)),
        (LIFE_ANNUITY(*policy, "guarantee", 3, "statistic", "sd"), annuity),
    ):
        assert found == approx(math.sqrt(chances @ values**2 - (chances @ values) ** 2), rel=1e-11)


def test_expectancy():
    life = ref.table_life(ref.MEN, 30)
    curtate = sum(life(k) for k in range(1, 80))
    assert flat(LIFE_EXPECTANCY("PL2009M", 30, None, "frequency", [[1, 0]])) == approx(
        [curtate, curtate + 0.5]
    )
    assert LIFE_EXPECTANCY("PL2009M", 30, 2) == approx(life(1) + life(2))


@pytest.mark.parametrize(("expectancy", "k"), [(JOINT_EXPECTANCY, 3), (LASTSURV_EXPECTANCY, 1)])
def test_expectancy_of_several_lives(expectancy, k):
    survival, _ = three_lives(k)
    policy = ("PL2009M", [AGES], None, "shock", 0.003)
    assert expectancy(*policy) == approx(sum(survival(t) for t in range(1, 46)), rel=1e-12)
    assert expectancy(*policy, "frequency", 0) == approx(ref.integral(survival, 45, AGES), abs=1e-9)


def test_tiny_probabilities_keep_their_digits():
    table = [["age", "qx"], [0, 0.5], [1, 1e-15], [2, 1e-15]]
    close = {"rel": 1e-12, "abs": 0}
    assert LIFE_QX(table, 1.5, 0.25) == approx(0.25e-15, **close)
    assert LASTSURV_QX("PL2009M", [[5] * 8]) == approx(0.00014**8, **close)
    assert LASTSURV_NSP("PL2009M", [[5] * 8], 0.25, 1) == approx(0.00014**8 / 1.25, **close)
    remote = math.exp(-1e-4 * 1.125**50 * (1.125**50 - 1) / math.log(1.125))
    assert LASTSURV_PX("gompertz(B=1e-4, c=1.125)", [[50, 50]], 50) == approx(2 * remote, **close)
    assert LIFE_FORCE("SULT", 60, 5) == approx(0.00022 + 2.7e-6 * 1.124**65, **close)


def test_a_thousand_lives():
    from scipy.stats import binom

    p = ref.table_life(ref.MEN, 50)(10)
    found = LASTSURV_PX("PL2009M", [[50] * 1000], 10, "at_least", 880)
    assert found == approx(binom.sf(879, 1000, p), rel=1e-10)


def test_the_end_of_a_table():
    assert flat(LIFE_QX("PL2009M", [[100, 101]])) == approx([0.37234, 1])
    assert_error(LIFE_QX("PL2009M", 102), "#NUM!", "102", "0 to 101")
    assert_error(LIFE_QX("ILT", 12), "#NUM!", "from 13")
    assert_error(LIFE_FORCE("PL2009M", 100, 2), "#NUM!", "no force")
    assert_error(JOINT_FORCE("PL2009M", [[100, 50]], 1, "fractional", "constant force"), "#NUM!")
    short = [[60, 0.1], [61, 0.2]]
    assert LIFE_ANNUITY(short, 60, 0, 3) == approx(1 + 0.9 + 0.72)
    assert_error(LIFE_NSP(short, 60, 0, 3), "#NUM!", "age 62", '"close", TRUE')
    assert_error(LIFE_ANNUITY(short, 60, 0), "#NUM!", "close")
    assert LIFE_ANNUITY(short, 60, 0, None, "close", True) == approx(2.62)


def test_a_law_that_never_ends_has_no_whole_life_value():
    assert_error(LIFE_ANNUITY("SULT", 40, 0, None, "scale", 0), "#NUM!", "give a term")
    assert LIFE_ANNUITY("SULT", 40, 0.05, None, "scale", 0) == approx(21)


def test_scale_shift_and_sex():
    scaled = ref.table_life([min(3 * q, 1) for q in ref.MEN], 85)
    wife = ref.table_life(ref.WOMEN, 77)
    expected = ref.annuity(ref.at_least(2, [scaled, wife]), 0.02, 30)
    options = ("scale", [[3, 1]], "age_shift", [[0, -3]])
    for mortality, sexes in (
        (POLAND, None),
        ("PL2009", [["men", "F"]]),
        ([["PL2009M", "pl2009f"]], None),
    ):
        assert JOINT_ANNUITY(mortality, [[85, 80]], 0.02, None, "sex", sexes, *options) == approx(
            expected
        )
    assert JOINT_PX("SULT", [[60, 60]], 9) == approx(LIFE_PX("SULT", 60, 9, "scale", 2))
    assert_error(LIFE_PX("PL2009", 60), "#VALUE!", '"sex"')
    assert_error(LIFE_PX("PL2009M", 60, 1, "sex", "F"), "#VALUE!", "male")
    assert_error(JOINT_PX("PL2009", [[60, 60]], 1, "sex", [["F", None]]), "#VALUE!", "life 2")


def test_a_yield_curve_against_direct_sums():
    life, policy = ref.table_life(ref.MEN, 50), ("PL2009M", 50, None, 15, "curve", CURVE)
    assert LIFE_NSP(*policy, "frequency", 4) == approx(
        ref.insurance(life, curve_discount, 15, 4), rel=1e-12
    )
    assert LIFE_ANNUITY(*policy) == approx(ref.annuity(life, curve_discount, 15), rel=1e-12)
    expected = ref.integral(lambda t: life(t) * curve_discount(t), 15, cuts=[2.5])
    assert LIFE_ANNUITY(*policy, "frequency", 0) == approx(expected, abs=1e-10)
    net = ref.insurance(life, curve_discount, 15) / ref.annuity(life, curve_discount, 15)
    later = (ref.table_life(ref.MEN, 54), lambda t: curve_discount(4 + t) / curve_discount(4), 11)
    reserve = udfs.LIFE_RESERVE("PL2009M", 50, None, 15, 4, "curve", CURVE)
    assert reserve == approx(ref.insurance(*later) - net * ref.annuity(*later))
    assert_error(LIFE_NSP("SULT", 50, 0.03, 15, "curve", CURVE), "#VALUE!", "both")


@pytest.mark.parametrize(
    "name", [f.name for f in udfs.FUNCTIONS.values() if "interest" in [a.name for a in f.arguments]]
)
def test_a_flat_curve_equals_the_flat_rate(name):
    table = [[60 + k, 0.01, 0.05] for k in range(9)]
    values = {
        "mortality": "PL2009M",
        "ages": 60 if name.startswith("LIFE") else [[60, 55]],
        "table": table,
    }
    values |= {"age": 60, "term": 8, "time": 3, "benefits": [[5, 1]], "amount": 2, "premium": 0.1}
    values |= {
        "model": [["From", "To", "Force"], ["a", "b", 0.1], ["b", "c", 0.2]],
        "start": "a",
        "target": "b",
    }
    if name.startswith("STATE"):
        values["benefits"] = [["State", "Annuity", "Pays"], ["a", 0, True], ["b", 1, False]]
    results = []
    for interest, curve in ((0.03, None), (None, [[1, 0.03], [5, 0.03]])):
        places = [
            (values | {"interest": interest})[each.name] for each in udfs.FUNCTIONS[name].arguments
        ]
        results.append(flat(getattr(udfs, name)(*places, "curve", curve)))
    assert any(isinstance(cell, float) for cell in results[0])
    assert results[1] == near(results[0], rel=1e-11, abs=1e-12)


@pytest.mark.parametrize("frequency", [1, 12, 0])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("JOINT_NSP", ("cover", "endowment", "increase", 1)),
        ("LASTSURV_ANNUITY", ("guarantee", 3, "deferral", 2, "survivor", 0.6)),
        ("REVERSIONARY_ANNUITY", ()),
        ("CONTINGENT_NSP", ("shock", 0.01)),
    ],
)
def test_cash_flows_rebuild_the_value(name, options, frequency):
    policy = ("PL2009", [[60.5, 58]], None, 12.5, "curve", CURVE, "frequency", frequency, *options)
    flows = by_header(getattr(udfs, name)(*policy, "show", "cashflows"))
    assert list(flows) == ["Time", "Probability", "Amount", "Discount", "Present value"]
    assert flows["Discount"] == approx([curve_discount(t) for t in flows["Time"]])
    products = np.prod([flows[part] for part in ("Probability", "Amount", "Discount")], axis=0)
    assert flows["Present value"] == approx(products)
    assert sum(products) == approx(getattr(udfs, name)(*policy), rel=1e-12)


def test_cash_flows_are_for_one_policy():
    assert_error(
        JOINT_NSP("SULT", [[60, 70]], column([0.01, 0.02]), 5, "show", "cashflows"),
        "#VALUE!",
        "one policy",
    )
