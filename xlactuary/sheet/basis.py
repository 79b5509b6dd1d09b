"""Builds the core's lives, statuses and interest from a function's inputs."""

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from xlactuary.core import copulas
from xlactuary.core.arrays import ZERO, Floats, shared, some
from xlactuary.core.copulas.base import Copula
from xlactuary.core.errors import ActuarialError, InputError, require
from xlactuary.core.lives.life import Life
from xlactuary.core.lives.status import Status
from xlactuary.core.mortality.base import Mortality
from xlactuary.core.mortality.improvement import Improved
from xlactuary.core.mortality.named import named_table
from xlactuary.core.mortality.tables import LifeTable, SelectTable
from xlactuary.core.policies import distinct, varying
from xlactuary.core.valuation.interest import FlatRate, Interest
from xlactuary.reading.cells import CellError, RowError, is_range
from xlactuary.reading.choose.choices import choose
from xlactuary.sheet import options
from xlactuary.sheet.inputs import Inputs

_BLANK = shared(np.nan)
_PICKERS = ("mortality", "sex", "improvement")


def interest_of(inputs: Inputs) -> Interest:
    rates = inputs.get("interest", _BLANK)
    if "curve" in inputs:
        both = "interest and curve are both given; leave interest blank to use the curve"
        require(np.isnan(rates), both, error=InputError)
        curve: Interest = inputs["curve"]
        return curve
    neither = 'interest is blank; give a rate such as 3%, or the option "curve"'
    require(rates == rates, neither, error=InputError)
    return FlatRate(rates)


def status_of(inputs: Inputs, last_survivor: bool = False) -> Status:
    ages = inputs["ages"]
    return Status(
        [life_of(inputs, number, ages[number]) for number in range(len(ages))],
        inputs.value(options.AT_LEAST) if last_survivor else None,
        shock=inputs.value(options.SHOCK),
        copula=_copula(inputs) if "copula" in inputs.call.function.by_name else None,
        from_birth=inputs.get("copula_from") == "birth",
        status_udd=inputs.get("fractional") == "status udd",
    )


def life_of(inputs: Inputs, number: int, age: Floats) -> Life:
    tables, choice = tables_of(inputs, number, age)
    own = {name: inputs[name][number] for name in ("scale", "duration") if name in inputs}
    if "age_shift" in inputs:
        age = age + inputs["age_shift"][number]
    if inputs.get("fractional", "status udd") != "status udd":
        own["fractional"] = inputs["fractional"]
    if inputs.size > 1:
        return Life(tables, age, choice=choice, **own)
    return _single_life(tables[0], age, **own)


#: Thousands of cells ask about a few dozen ages, of a table that is itself cached by content.
_single_life: Callable[..., Life] = lru_cache(maxsize=512)(Life)


def tables_of(inputs: Inputs, number: int, age: Floats = ZERO) -> tuple[list[Mortality], Any]:
    """The different tables of one life of the policies, and each policy's place among them."""
    keys: list[Any] = [inputs[name][number] if name in inputs else 0 for name in _PICKERS]
    keys += [age == age, _any_sex(inputs)]
    if inputs.size > 1:
        keys = [key[0] if np.ndim(key) and not some(key != key[0]) else key for key in keys]
    varied = [key.astype(float) for key in varying(*keys)] if inputs.size > 1 else None
    if not varied:
        return [_table(inputs, number, *keys)], 0
    examples, choice = distinct(varied)
    tables, faults = [], {}
    for place, example in enumerate(examples):
        try:
            tables.append(
                _table(inputs, number, *(key[example] if np.ndim(key) else key for key in keys))
            )
        except ActuarialError as error:
            faults[place] = CellError.of(error)
    if faults:
        rows = np.flatnonzero(np.isin(choice, list(faults)))
        raise RowError(lambda row: faults[choice[row]], rows)
    return tables, choice


def _any_sex(inputs: Inputs) -> Any:
    """Whether a policy names the sex of any of its lives."""
    if "sex" not in inputs:
        return False
    named = np.array([label is not None for label in inputs.labels["sex"]])
    if named.all():
        return True
    return reduce(np.logical_or, [named[codes] for codes in inputs["sex"]])


def _table(
    inputs: Inputs, life: int, source: int, sex: int, scale: int, present: bool, any_sex: bool
) -> Mortality:
    if not present:
        return named_table("SULT")  # never read, so an absent life needs no table of its own
    lives, labels = len(inputs["mortality"]), inputs.labels
    if labels["mortality"][source] is None:
        raise InputError(f"mortality is blank for life {life + 1}; give it a table or a law")
    try:
        choices = labels["mortality"][source](inputs.get("select_by"))
    except CellError as error:
        fault = error
        raise RowError(lambda _: fault, None) from None
    wanted = labels["sex"][sex] if "sex" in inputs else None
    if wanted is None and any_sex and len(choices) > 1:
        raise InputError(f"sex is blank for life {life + 1}; give it for every life of the policy")
    table: Mortality = choose("mortality", choices, wanted, life, lives)
    if inputs.get("close") and isinstance(table, LifeTable | SelectTable):
        table = table.closed()
    scales = labels["improvement"][scale] if "improvement" in inputs else None
    years: list[Any] = [inputs.get("base_year"), inputs.get("year")]
    if scales is not None:
        if any(year is None for year in years):
            raise InputError("improvement needs base_year (the table's year) and year; give both")
        return Improved(table, choose("improvement", scales, wanted, life, lives), *years)
    if "improvement" not in inputs and (inputs.is_direct("base_year") or inputs.is_direct("year")):
        raise InputError(
            'base_year and year do nothing without "improvement"; add it, or remove them'
        )
    return table


def _copula(inputs: Inputs) -> Copula | None:
    name = inputs.get("copula")
    if name is None and not ("theta" in inputs or "tau" in inputs):
        return None
    theta, tau = (inputs.get(key, _BLANK) for key in ("theta", "tau"))
    if name in copulas.FAMILIES:
        family = copulas.FAMILIES[name]
        one = f"the {name} copula needs either theta or tau; give exactly one of them"
        require(np.isnan(theta) != np.isnan(tau), one, error=InputError)
        if "tau" in inputs:
            theta = np.where(np.isnan(tau), theta, family.theta_for(np.nan_to_num(tau)))
        return family(theta)
    # A block, or a column of copulas, may carry a parameter that this copula has no use for.
    is_chosen = is_range(inputs.call.given.get(options.COPULA))
    if name is None or (not is_chosen and (inputs.is_direct("theta") or inputs.is_direct("tau"))):
        require(
            np.isnan(theta) & np.isnan(tau),
            f"theta or tau is given, but the {name or 'independent'} copula has no parameter; "
            f'remove it, or set "copula" to one of {", ".join(copulas.FAMILIES)}',
            error=InputError,
        )
    return copulas.copula(name or "independent")
