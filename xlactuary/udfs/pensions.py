"""AGE_AT and PENSION_VALUE."""

from math import nan
from typing import Any

import numpy as np

from xlactuary.core import checks, dates
from xlactuary.core.arrays import ZERO, Floats, some
from xlactuary.core.errors import ActuarialError, InputError, require
from xlactuary.core.lives.life import Life
from xlactuary.core.valuation.annuities import Annuity
from xlactuary.core.valuation.pensions import DeferredLife, Pensions
from xlactuary.reading.cells import CellError, as_grid
from xlactuary.reading.choose.names import Wanted
from xlactuary.reading.dates import date
from xlactuary.reading.words import without_sex
from xlactuary.sheet import options as o
from xlactuary.sheet.basis import life_of, request_of, status_of, wanted_sexes
from xlactuary.sheet.inputs import Inputs
from xlactuary.sheet.parameters import Parameter, word_option
from xlactuary.sheet.registry import Function, declare
from xlactuary.udfs.arguments import INTEREST, MORTALITY
from xlactuary.udfs.lives import valued

_METHOD = word_option("method", "Which age", dates.METHODS)
_AGES = Parameter(
    "ages",
    "A column of the members' ages, or two with their spouses'",
    required=True,
    per_life=True,
)
_AMOUNT = Parameter("amount", "Each member's yearly pension, as it is now", required=True)
_ANNUITY = (o.FREQUENCY, o.TIMING, o.GUARANTEE, o.GROWTH, o.INCREASE, o.SCHEDULE, o.APPROXIMATION)
_TERMS = (o.REVALUATION, o.SPOUSE, o.MARRIED, o.SPOUSE_COVER)
_OTHER = {"male": "female", "female": "male"}


def _width(inputs: Inputs, parameter: Parameter) -> int:
    return len(as_grid(inputs.call.given.get(parameter))[0])


def _with_table(inputs: Inputs, name: str, life: int) -> Inputs:
    """With the tables of the option `name`, where it has any, as that life's mortality."""
    changed = inputs.with_own_labels()
    if name in inputs:
        known, own = inputs.labels["mortality"], inputs.labels[name]
        changed.labels["mortality"] = [*known, *own]
        codes = list(inputs["mortality"])
        is_given = np.array([callable(each) for each in own])[inputs[name]]
        codes[life] = np.where(is_given, len(known) + inputs[name], codes[life])[()]
        changed["mortality"] = tuple(codes)
    return changed


def _spouse_sex(inputs: Inputs, member: Wanted | None) -> Wanted | None:
    """The other sex. A code such as 1 means what the members' own table says that it does."""
    if member is None:
        return None
    if member.sex and member.is_sure:
        rest = "" if member.is_only_a_sex else without_sex(member.words)
        return Wanted.of(f"{_OTHER[member.sex]} {rest}".strip())
    try:
        offer = next(filter(None, inputs.labels["mortality"]))(request_of(inputs))
        sex = offer.pick(member)[0].sex or member.sex
    except (ActuarialError, CellError, StopIteration):
        sex = member.sex
    unknown = member._replace(cell=f"the other sex than {member.words}", words="?")
    return Wanted.of(_OTHER[sex]) if sex else unknown


def _couples(inputs: Inputs) -> Inputs:
    """The inputs as those of two lives, each with its own age, table and sex."""
    couples = _with_table(inputs, "spouse_mortality", 1)
    member, spouse = inputs["ages"]
    require(
        member == member,
        "the member's age is blank; give it, in the first column of ages",
        error=InputError,
    )
    by_gap = member - inputs.value(o.SPOUSE_GAP)
    spouse = np.where(spouse == spouse, spouse, by_gap) if _width(inputs, _AGES) == 2 else by_gap
    # A spouse with no pension, who does not bear on the member's life, needs no table.
    matters = (
        (inputs.value(o.SPOUSE) != 0)
        | ("bereavement" in inputs)
        | (inputs.get("copula_from") == "birth")
    )
    couples["ages"] = member, np.where(matters, spouse, nan)[()]
    if "sex" in inputs:
        wanted, (own, second) = wanted_sexes(inputs), inputs["sex"]
        couples.labels["sexes meant"] = [*wanted, *(_spouse_sex(inputs, each) for each in wanted)]
        couples.labels["sex"] = inputs.labels["sex"] * 2
        is_given = np.array([each is not None for each in wanted])[second] & (
            _width(inputs, o.SEX) == 2
        )
        couples["sex"] = own, np.where(is_given, second, own + len(wanted))[()]
    return couples


def _member(inputs: Inputs, start: Floats) -> Life:
    age = inputs["ages"][0]
    if "before" not in inputs or not some(start):
        return life_of(inputs, 0, age)
    labels = inputs.labels["before"]
    is_none = np.array([each == "none" for each in labels])[inputs["before"]]
    dying = np.where((start > 0) & ~is_none, age, nan)[()]
    before = life_of(_with_table(inputs, "before", 0), 0, dying)
    return DeferredLife(life_of(inputs, 0, age, start), before, start)


def _value(inputs: Inputs) -> Any:
    couples, age = _couples(inputs), inputs["ages"][0]
    start = inputs.get("deferral", ZERO)
    if "start_age" in inputs:
        given = inputs["start_age"]
        checks.within(
            "start_age", np.nan_to_num(given), 0, checks.MAX_AGE, "give an age, such as 65"
        )
        require(
            (start == 0) | np.isnan(given),
            "start_age and deferral are both given; give one",
            error=InputError,
        )
        start = np.fmax(given - age, start)
    lives = [_member(couples, start), life_of(couples, 1, couples["ages"][1])]
    if inputs.value(o.FRACTIONAL) == "status udd":
        raise InputError(
            '"status udd" is for one status, not a member and a spouse; choose another fractional '
            "assumption"
        )
    annuity = Annuity(amount=inputs["amount"], deferral=start, **inputs.of(*_ANNUITY))
    return valued(
        inputs, *Pensions(status_of(couples, True, lives), annuity, **inputs.of(*_TERMS)).parts()
    )


declare(
    Function(
        "AGE_AT",
        "The age on a date, from a date of birth",
        (
            Parameter("birth", "A date of birth, or a range of them", read=date, required=True),
            Parameter("at_date", "The date on which the age is wanted", read=date, required=True),
            _METHOD,
        ),
        (),
        '=AGE_AT("1960-02-29", "2026-12-31", {"exact","last","nearest","next"})',
        lambda inputs: dates.age_at(inputs["birth"], inputs["at_date"], inputs.value(_METHOD)),
        "Pensions",
    )
)
declare(
    Function(
        "PENSION_VALUE",
        "The value of each member's pension, in payment or deferred, with any spouse's pension",
        (MORTALITY, _AGES, INTEREST, _AMOUNT),
        (
            o.START_AGE,
            o.BEFORE,
            *_TERMS,
            o.SPOUSE_GAP,
            o.SPOUSE_MORTALITY,
            *_ANNUITY,
            o.DEFERRAL,
            o.SHOW_SUMS,
            o.BY,
            *o.YIELDS,
            *o.DEPENDENCE,
            *o.MORTALITY,
        ),
        '=PENSION_VALUE("PL2009", {70.5,67;52.25,54}, 3%, {12000;8000}, "sex", {"M";"F"}, '
        '"start_age", 65, "spouse", 50%, "frequency", 12)',
        _value,
        "Pensions",
        several_lives=True,
        members=True,
    )
)
