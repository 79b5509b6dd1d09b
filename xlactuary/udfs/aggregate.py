"""The AGG_ functions."""

from functools import partial
from math import inf

import numpy as np

from xlactuary.core.aggregate.claims import TAIL, Claims, claims
from xlactuary.core.aggregate.portfolio import NO_GROUP, Portfolio
from xlactuary.core.errors import shown
from xlactuary.reading.words import label_key
from xlactuary.sheet import options as o
from xlactuary.sheet.distributions import read_distribution
from xlactuary.sheet.inputs import Inputs
from xlactuary.sheet.parameters import Kind, Parameter, exact_label
from xlactuary.sheet.registry import Function, Layout, declare
from xlactuary.sheet.running import Table

_LIVES = (
    Parameter("q", "Each life's probability of natural death", required=True),
    Parameter("benefit", "Each life's sum insured", required=True),
    Parameter(
        "group", "Labels: rows with the same one share a shock", kind=Kind.LABEL, read=exact_label
    ),
    Parameter("shock", "The probability that a whole group dies: one number, or a column", 0),
)
_OPTIONS = (o.COUNT, o.SEVERITY, o.TAIL, o.CLAIMS_METHOD, o.UNIT)
_DISTRIBUTION = Parameter(
    "distribution",
    "The output of AGG_CLAIMS",
    kind=Kind.RANGE,
    read=read_distribution,
    required=True,
)
_LEVEL = Parameter("level", "A probability, such as 99.5%", required=True)
_RETENTION = Parameter("retention", "The amount at which the cover starts", required=True)
_LIMIT = Parameter("limit", "The most that the cover pays", inf, "unlimited")
_EXAMPLE = '{0.01;0.02;0.03}, {100;200;100}, {"a";"a";""}, 0.001'
_function = partial(Function, family="Aggregate claims")


def _claims(inputs: Inputs, tail: float) -> Claims:
    group = None
    if "group" in inputs:
        keys = list(map(label_key, inputs.labels["group"]))
        numbers = dict(zip(keys, range(len(keys)), strict=True)) | {None: NO_GROUP}
        group = np.fromiter(map(numbers.__getitem__, keys), np.intp)[inputs["group"]]
    portfolio = Portfolio(
        inputs["q"],
        inputs["benefit"],
        group,
        inputs.get("shock"),
        inputs.value(o.COUNT),
        inputs.value(o.SEVERITY) if "shock" in inputs or inputs.is_direct(o.SEVERITY) else 1,
    )
    return claims(portfolio, tail=tail, **inputs.of(o.UNIT, o.CLAIMS_METHOD))


def _distribution(inputs: Inputs) -> Table:
    found = _claims(inputs, inputs.value(o.TAIL))
    amount = "Amount" if found.exact else f"Amount (rounded to {shown(found.unit)})"
    return Table.of_columns(
        {amount: found.amount, "Probability": found.probability, "Cumulative": found.cumulative}
    )


def _statistics(inputs: Inputs) -> Table:
    # Leaving off more of the tail would shorten no output here, and would bias the TVaR.
    tail = inputs.value(o.TAIL)
    figures = _claims(inputs, TAIL if TAIL < tail <= 0.1 else tail).statistics(
        inputs.value(o.LEVEL)
    )
    return Table(
        [list(row) for row in figures.items()],
        "this is a ratio to a standard deviation or an independent mean of 0, so it has no value",
    )


declare(
    _function(
        "AGG_CLAIMS",
        "The exact distribution of a portfolio's total claims, with groups that share a shock",
        _LIVES,
        _OPTIONS,
        f"=AGG_CLAIMS({_EXAMPLE})",
        _distribution,
        layout=Layout.PORTFOLIO,
    )
)
declare(
    _function(
        "AGG_STATS",
        "The moments, quantile and TVaR of a portfolio's total claims",
        _LIVES,
        (*_OPTIONS, o.LEVEL),
        f"=AGG_STATS({_EXAMPLE})",
        _statistics,
        layout=Layout.PORTFOLIO,
    )
)
declare(
    _function(
        "AGG_QUANTILE",
        "The least total claim whose cumulative probability reaches the level",
        (_DISTRIBUTION, _LEVEL),
        (),
        f"=AGG_QUANTILE(AGG_CLAIMS({_EXAMPLE}), 99.5%)",
        lambda inputs: inputs["distribution"].quantile(inputs["level"]),
    )
)
declare(
    _function(
        "AGG_TVAR",
        "Tail value at risk: the mean total claim in the worst (1 - level) of outcomes",
        (_DISTRIBUTION, _LEVEL),
        (),
        f"=AGG_TVAR(AGG_CLAIMS({_EXAMPLE}), 99.5%)",
        lambda inputs: inputs["distribution"].tvar(inputs["level"]),
    )
)
declare(
    _function(
        "AGG_STOPLOSS",
        "Net stop-loss premium: the mean excess of total claims over the retention, up to "
        "the limit",
        (_DISTRIBUTION, _RETENTION, _LIMIT),
        (),
        f"=AGG_STOPLOSS(AGG_CLAIMS({_EXAMPLE}), 100, 200)",
        lambda inputs: inputs["distribution"].stop_loss(inputs["retention"], inputs.value(_LIMIT)),
    )
)
