"""EXPERIENCE, TABLE_GRADUATE and COUPLES_FIT."""

from functools import partial
from math import inf, nan
from typing import Any

import numpy as np

from xlactuary.core.arrays import ONE, Floats, shared
from xlactuary.core.errors import ActuarialError, DomainError, InputError, require
from xlactuary.core.experience.couples import MODELS, Couples, CouplesFit
from xlactuary.core.experience.exposure import Study
from xlactuary.core.experience.graduation import Graduation
from xlactuary.core.mortality.laws import Gompertz
from xlactuary.reading.build.experience import read_experience
from xlactuary.reading.cells import VALUE, Cell, CellError, as_grid, pass_on_error, used_rows
from xlactuary.reading.dates import date
from xlactuary.reading.numbers import number
from xlactuary.reading.spelling import Reader, truth
from xlactuary.sheet import options as o
from xlactuary.sheet.basis import life_of
from xlactuary.sheet.fields import range_field
from xlactuary.sheet.inputs import Inputs
from xlactuary.sheet.parameters import Kind, Parameter
from xlactuary.sheet.registry import Function, Layout, declare
from xlactuary.sheet.running import Table
from xlactuary.sheet.totals import labelled

_MAX_GROUPS = 5000
_NAMES = (
    "Model",
    "Law 1",
    "Law 2",
    "Mode 1",
    "Dispersion 1",
    "Mode 2",
    "Dispersion 2",
    "Theta",
    "Tau",
    "Bereavement 1",
    "Bereavement 2",
    "Shock",
    "Log-likelihood",
    "AIC",
)
_function = partial(Function, family="Experience", layout=Layout.ONE_POLICY)
_date = partial(Parameter, read=date, required=True)
_BLANK = shared(nan)


def _died(name: str, cell: Cell) -> float:
    return float(truth(name, cell))


def _standard(inputs: Inputs, age: Floats, since_entry: Floats) -> Floats:
    then = inputs.with_own_labels()
    then.size = max(then.size, 2)  # the ages are a column, even of one life
    life = life_of(then, 0, age)
    life = life.replace(duration=life.duration + since_entry)
    life.check_reach(shared(1e-6))
    rates = life.current_rate()
    require(
        (rates < 1) | ~life.present,
        "the table's rate is 1 at this life's age; extend the table with TABLE_EXTEND",
    )
    return -np.log1p(-np.where(life.present, rates, 0))


def _experience(inputs: Inputs) -> Table:
    if "mortality" not in inputs and (unused := next(filter(inputs.is_direct, o.MORTALITY), None)):
        raise InputError(
            f'{unused.name} does nothing without "mortality"; add it, or use "by" to split the '
            f"lives"
        )
    dates = (
        inputs.get(name, _BLANK)
        for name in ("birth", "entry", "exit_date", "died", "from_date", "to_date")
    )
    study, (labels, group), band = (
        Study(inputs.count, *dates),
        labelled(inputs),
        inputs.value(o.BAND),
    )
    if len(labels) > _MAX_GROUPS:
        raise DomainError(f"by has {len(labels):,} labels; give at most {_MAX_GROUPS:,}")
    standard = partial(_standard, inputs) if "mortality" in inputs else None
    columns = study.table(
        group, len(labels), band, inputs.get("amount", ONE), standard, inputs.value(o.CONFIDENCE)
    )
    table = Table.of_columns(
        columns, "no death is expected here, so there is no ratio; use a wider band"
    )
    for row in table.rows[1:]:
        row[:2] = labels[int(row[0])], "All" if band == inf else row[1]
    table.rows = table.rows if "by" in inputs else [row[1:] for row in table.rows]
    return table


def _graduate(inputs: Inputs) -> Table:
    graduation = Graduation(
        inputs["experience"], inputs.get("smoothing"), inputs.value(o.DIFFERENCES)
    )
    return (
        Table(graduation.tests())
        if inputs.value(o.SHOW_TESTS) == "tests"
        else Table.of_columns(graduation.columns())
    )


def _pairs(name: str, help: str, read: Reader = number) -> Parameter:
    def read_pairs(_: str, value: Any) -> Floats:
        pass_on_error(name, value)
        grid = as_grid(value)
        if len(grid[0]) != 2:
            raise CellError(
                VALUE, f"{name} has {len(grid[0])} column(s); give two, one for each life"
            )
        field = range_field(
            Parameter(name, "", read=read, is_flag=read is _died),
            grid[: max(used_rows(grid), 1)],
        )
        for row, column in np.argwhere(field.faults >= 0)[:1] if field.faults is not None else ():
            raise field.errors[field.faults[row, column]].at(f"row {row + 1}")  # type: ignore[index]
        return np.asarray(field.values)

    return Parameter(name, help, kind=Kind.RANGE, read=read_pairs, required=True)


def _couples(inputs: Inputs) -> Couples:
    given = {name: inputs[name] for name in ("ages", "times", "died")}
    size = max(map(len, given.values()))
    cells = np.array(
        [
            np.pad(each, ((0, size - len(each)), (0, 0)), constant_values=nan)
            for each in given.values()
        ]
    )
    is_blank = np.isnan(cells)
    rows = np.flatnonzero(~is_blank.all(axis=(0, 2)))
    for row, which in np.argwhere(is_blank[:, rows].any(axis=2).T)[:1]:
        raise CellError(VALUE, f"{list(given)[which]} is blank; fill in both lives").at(
            f"row {rows[row] + 1}"
        )
    if not len(rows):
        raise CellError(VALUE, "ages is blank; give a row for each couple")
    ages, times, died = np.ascontiguousarray(cells[:, rows].transpose(0, 2, 1))
    try:
        return Couples(ages, times, died == 1)
    except ActuarialError as error:
        if error.rows is None:
            raise
        raise CellError.of(error, int(error.rows[0])).at(f"row {rows[error.rows[0]] + 1}") from None


def _rows(fit: CouplesFit, shock: tuple[float, float]) -> list[list[Cell]]:
    values, pairs = (
        fit.values.tolist(),
        list(zip(fit.values.tolist(), fit.errors.tolist(), strict=True)),
    )
    found: dict[str, tuple[Cell, Cell]] = dict(zip(_NAMES[3:7], pairs, strict=False))
    found |= {
        f"Law {n + 1}": (repr(Gompertz.from_mode(*values[2 * n : 2 * n + 2])), "") for n in (0, 1)
    }
    if fit.model == "bereavement":
        found |= {"Bereavement 1": pairs[4], "Bereavement 2": pairs[5]}
    elif fit.model != "independent":
        found |= {"Theta": pairs[4], "Tau": fit.tau()}
    found |= {
        "Model": (fit.model, ""),
        "Shock": shock,
        "Log-likelihood": (fit.log_likelihood, ""),
        "AIC": (fit.aic, ""),
    }
    return [
        ["Name", "Value", "Standard error"],
        *([name, *found.get(name, ("", ""))] for name in _NAMES),
    ]


def _fit_couples(inputs: Inputs) -> Table:
    couples, model = _couples(inputs), inputs.value(o.COUPLES_MODEL)
    if model == "compare":
        fits = sorted(map(couples.fit, MODELS), key=lambda fit: fit.aic)
        rows = (
            [fit.model, *((nan, nan) if "converge" in fit.fault else (fit.log_likelihood, fit.aic))]
            for fit in fits
        )
        return Table(
            [["Model", "Log-likelihood", "AIC"], *rows],
            "this fit does not converge; see the others",
        )
    fit = couples.fit(model)
    if fit.fault:
        raise DomainError(fit.fault)
    return Table(_rows(fit, couples.shock()))


declare(
    _function(
        "EXPERIENCE",
        "Exposure, deaths and crude rates by age from a list of lives; with mortality, actual over "
        "expected",
        (
            _date("birth", "Each life's date of birth"),
            _date("entry", "The date from which it is observed"),
            _date(
                "exit_date",
                "The date of death or of leaving; blank if still in force",
                required=False,
            ),
            Parameter(
                "died",
                "Yes or no: whether that exit was by death",
                nan,
                "required beside an exit",
                read=_died,
                is_flag=True,
            ),
        ),
        (o.FROM_DATE, o.TO_DATE, o.BAND, o.BY, o.WEIGHTS, o.STANDARD, o.CONFIDENCE, *o.MORTALITY),
        '=EXPERIENCE({"1950-07-01";"1951-03-15"}, "2020-01-01", {"2021-10-01";""}, {TRUE;FALSE}, '
        '"to_date", "2021-12-31", "mortality", "SULT")',
        _experience,
        layout=Layout.PORTFOLIO,
    )
)
declare(
    _function(
        "TABLE_GRADUATE",
        "Smooth rates with 95% limits, by Poisson Whittaker-Henderson",
        (
            Parameter(
                "experience",
                "The output of EXPERIENCE, or a range headed Age, Deaths, Exposure",
                kind=Kind.RANGE,
                read=read_experience,
                required=True,
            ),
        ),
        (o.SMOOTHING, o.DIFFERENCES, o.SHOW_TESTS),
        '=TABLE_GRADUATE({"Age","Deaths","Exposure";60,8,1000;61,13,1000;62,10,900;63,15,850}, '
        '"smoothing", 100)',
        _graduate,
    )
)
declare(
    _function(
        "COUPLES_FIT",
        "Gompertz laws for two lives and their dependence, by maximum likelihood",
        (
            _pairs("ages", "Two columns: each life's age at entry"),
            _pairs("times", "Two columns: the years for which each was observed"),
            _pairs("died", "Two columns: whether that ended in death", _died),
        ),
        (o.COUPLES_MODEL,),
        "=COUPLES_FIT(60+SEQUENCE(20,2,0,0.5), 1+MOD(SEQUENCE(20,2)*7,23), 1+0*SEQUENCE(20,2), "
        '"model", "independent")',
        _fit_couples,
    )
)
