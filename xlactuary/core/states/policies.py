"""A policy that pays by state: yearly amounts while there, and sums on entry."""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from xlactuary.core.arrays import ZERO, Floats, shared, some
from xlactuary.core.errors import InputError
from xlactuary.core.states.occupants import Occupants
from xlactuary.core.subject import Subject
from xlactuary.core.valuation.annuities import Annuity
from xlactuary.core.valuation.insurances import Insurance
from xlactuary.core.valuation.interest import Interest
from xlactuary.core.valuation.premiums import Contract, Premiums
from xlactuary.core.valuation.values import expected_value


class StateBenefit(NamedTuple):
    state: str
    annuity: float
    entry: float
    pays: bool


def contract(
    lives: Occupants,
    benefits: list[StateBenefit],
    annuity: Annuity,
    interest: Interest,
    premiums: Premiums,
    waiting: ArrayLike = 0,
) -> Contract:
    """`annuity` gives the term and the dates of both kinds of benefit."""
    places = [lives.model.index("a state of benefits", each.state) for each in benefits]
    if len(set(places)) < len(places):
        raise InputError("benefits has a state twice; give each one row")
    yearly, on_entry, paying = by_state = np.zeros((3, len(lives.model.states)))
    by_state[:, places] = np.array([each[1:] for each in benefits], dtype=float).T
    if not paying.any():
        raise InputError("benefits has no state in which premiums are due; put TRUE under Pays")
    insurance = Insurance(annuity.term, frequency=annuity.frequency)
    streams = list(np.diag(yearly)) if some(np.asarray(waiting)) else [yearly]

    def value(known: Subject) -> Floats:
        now = cast(Occupants, known)
        parts = [
            expected_value(now.counting(each, waiting), annuity, interest)
            for each in streams
            if each.any()
        ]
        parts += (
            [expected_value(now.entering(on_entry), insurance, interest)] if on_entry.any() else []
        )
        return np.asarray(sum(parts, ZERO))

    def claims(known: Subject) -> Floats:
        entries = cast(Occupants, known).entering(on_entry > 0)
        return expected_value(entries, insurance.replace(growth=premiums.inflation), interest)

    return Contract(
        lives.counting(paying),
        value,
        annuity.term,
        interest,
        premiums,
        shared(by_state[:2].max()),
        claims,
    )
