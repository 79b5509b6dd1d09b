"""The STATE_ functions."""

from functools import partial
from typing import Any

import numpy as np

from xlactuary.core import checks
from xlactuary.core.arrays import ZERO, Floats
from xlactuary.core.errors import InputError
from xlactuary.core.lives import measures
from xlactuary.core.states import policies
from xlactuary.core.states.occupants import Occupants
from xlactuary.core.valuation.annuities import Annuity
from xlactuary.core.valuation.insurances import Insurance
from xlactuary.core.valuation.premiums import Contract, Premiums, paid_premium
from xlactuary.core.valuation.values import finite
from xlactuary.reading.build.states import read_model, read_state_benefits, state_name
from xlactuary.sheet import basis
from xlactuary.sheet import options as o
from xlactuary.sheet.inputs import Inputs
from xlactuary.sheet.parameters import Kind, Parameter
from xlactuary.sheet.registry import Function, declare
from xlactuary.sheet.running import Table
from xlactuary.udfs.arguments import INTEREST, RESERVE_TIME, TERM
from xlactuary.udfs.lives import valued

_state = partial(Parameter, kind=Kind.SWITCH, read=state_name)
_MODEL = Parameter(
    "model",
    "A list headed From, To, Force; or ages and columns such as healthy>sick",
    kind=Kind.RANGE,
    read=read_model,
    required=True,
)
_AGE = Parameter("age", "An age, or a column of ages", required=True)
_TIME = Parameter("time", "Years from now", required=True)
_START = _state("start", "The state at that age", required=True)
_TARGET = _state("target", "The state that is paid for", required=True)
_ANY_TARGET = _state("target", "The state asked about", default_text="all, as a table")
_BENEFITS = Parameter(
    "benefits",
    "A list headed State, Annuity, Entry, Pays",
    kind=Kind.RANGE,
    read=read_state_benefits,
    required=True,
)
_ANNUITY = (*o.BENEFIT, o.TIMING, o.GUARANTEE)
_PREMIUMS = (*o.PREMIUM, *o.COSTS)
_POLICY = (o.FREQUENCY, o.TIMING, o.WAITING, *_PREMIUMS, *o.YIELDS)
_RESULTS = (o.SHOW, o.BY, *o.YIELDS)
_EXAMPLE = (
    '{"From","To","Force";"healthy","sick",0.02;"sick","healthy",0.5;'
    '"healthy","dead","SULT";"sick","dead",0.1}, 50'
)
_EXAMPLE_POLICY = (
    '4%, 15, "healthy", {"State","Annuity","Entry","Pays";"healthy",0,0,TRUE;"sick",20000,0,FALSE}'
)


def _lives(inputs: Inputs, years: Floats | None) -> Occupants:
    model = inputs["model"](inputs.value(o.RATES) == "probabilities")
    for argument in set(inputs.call.function.arguments) & {_START, _TARGET}:
        if inputs[argument.name] is None:
            raise InputError(f"{argument.name} is blank; choose from {', '.join(model.states)}")
    return Occupants(model, inputs["age"], inputs["start"], years)


def _only(lives: Occupants, target: str) -> Floats:
    return np.asarray(np.eye(len(lives.weights))[lives.model.index("target", target)])


def _probability(inputs: Inputs) -> Any:
    time = checks.years("time", inputs["time"])
    lives, target = _lives(inputs, time), inputs.get("target")
    if inputs.value(o.STAY):
        if target is not None and lives.model.index("target", target) != lives.state:
            raise InputError("stay is for never leaving start; leave target blank")
        return lives.staying(time)
    if target is not None:
        return measures.survival(lives.counting(_only(lives, target)), time)
    if inputs.size > 1:
        raise InputError(
            "target is blank, which lists every state for one life; give a target, or a row of them"
        )
    each = (
        [name, float(measures.survival(lives.counting(_only(lives, name)), time))]
        for name in lives.model.states
    )
    return Table([["State", "Probability"], *each])


def _annuity(inputs: Inputs) -> Any:
    annuity = Annuity(**inputs.of(TERM, *_ANNUITY, o.APPROXIMATION))
    lives = _lives(inputs, annuity.deferral + annuity.term)
    known = lives.at(ZERO, inputs["start"], inputs.value(o.SPELL))
    return valued(
        inputs, (known.counting(_only(lives, inputs["target"]), inputs.value(o.WAITING)), annuity)
    )


def _insurance(inputs: Inputs) -> Any:
    insurance = Insurance(**inputs.of(TERM, *o.BENEFIT, o.COVER, o.LOAN_RATE, o.MATURITY))
    lives = _lives(inputs, insurance.deferral + insurance.term)
    source = None if inputs.get("source") is None else lives.model.index("source", inputs["source"])
    target = _only(lives, inputs["target"])
    entering = lives.entering(target, source)
    if not any(entering.sums):
        raise InputError(
            f"the model has no move into "
            f"{inputs['target']}{' from source' * (source is not None)}; add it, or choose another"
        )
    if insurance.on_survival:  # paid to those in neither that state nor a final one
        entering = entering.replace(weights=tuple(((1 - target) * lives.model.transient).tolist()))
    return valued(inputs, (entering, insurance))


def _contract(inputs: Inputs) -> tuple[Occupants, Contract]:
    annuity, premiums = (
        Annuity(**inputs.of(TERM, o.FREQUENCY, o.TIMING)),
        Premiums(**inputs.of(*_PREMIUMS)),
    )
    lives = _lives(inputs, annuity.term)
    interest, waiting = basis.interest_of(inputs), inputs.value(o.WAITING)
    return lives, policies.contract(lives, inputs["benefits"], annuity, interest, premiums, waiting)


def _reserve(inputs: Inputs) -> Floats:
    lives, contract = _contract(inputs)
    time = contract.check_time(inputs["time"])
    lives.check_known_at(time)
    payer = contract.payer
    assert isinstance(payer, Occupants)
    known = payer.at(time, inputs.get("state") or inputs["start"], inputs.value(o.SPELL))
    return finite(contract.reserve(known, "gross", paid_premium(basis.paid_premium(inputs))))


def _declare(
    name: str, summary: str, arguments: Any, options: Any, example: str, compute: Any
) -> None:
    formula = f"=STATE_{name}({_EXAMPLE}, {example})"
    declare(
        Function(
            f"STATE_{name}",
            summary,
            (_MODEL, _AGE, *arguments),
            (*options, o.RATES),
            formula,
            compute,
            "States",
        )
    )


_declare(
    "PX",
    "Probability of being in a state after the time",
    (_TIME, _START, _ANY_TARGET),
    (o.STAY,),
    '10, "healthy"',
    _probability,
)
_declare(
    "ANNUITY",
    "Value of an annuity that is paid while in a state",
    (INTEREST, TERM, _START, _TARGET),
    (*_ANNUITY, o.APPROXIMATION, o.WAITING, o.SPELL, *_RESULTS),
    '4%, 15, "healthy", "sick", "frequency", 12, "waiting", 0.25',
    _annuity,
)
_declare(
    "NSP",
    "Net single premium of a sum that is paid on each move into a state",
    (INTEREST, TERM, _START, _TARGET),
    (*o.BENEFIT, o.COVER, o.LOAN_RATE, o.MATURITY, o.SOURCE, *_RESULTS),
    '4%, 15, "healthy", "dead", "source", "sick"',
    _insurance,
)
_declare(
    "PREMIUM",
    "Level yearly premium for annuities and sums by state",
    (INTEREST, TERM, _START, _BENEFITS),
    _POLICY,
    _EXAMPLE_POLICY,
    lambda inputs: _contract(inputs)[1].gross_premium(),
)
_declare(
    "RESERVE",
    "Reserve in a state, with any expenses, before a premium then due",
    (INTEREST, TERM, _START, _BENEFITS, RESERVE_TIME),
    (*_POLICY, o.STATE, o.SPELL, o.PAID_PREMIUM),
    f'{_EXAMPLE_POLICY}, 5, "state", {{"healthy","sick"}}',
    _reserve,
)
