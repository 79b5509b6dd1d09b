"""Level premiums and prospective reserves."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlactuary.core import checks, work
from xlactuary.core.arrays import ONE, SLACK, ZERO, Floats, some
from xlactuary.core.errors import require, shown
from xlactuary.core.lives.measures import state_probability
from xlactuary.core.lives.status import Status
from xlactuary.core.policies import PerPolicy, count
from xlactuary.core.subject import Subject
from xlactuary.core.survival import NEGLIGIBLE
from xlactuary.core.valuation.benefits import Annuity, Insurance
from xlactuary.core.valuation.interest import Interest
from xlactuary.core.valuation.values import expected_value, finite

PARTS = ("net", "expense", "gross")


class Premiums(PerPolicy):
    """How premiums are paid, and the expenses that they must cover.

    `acquisition` is spent once and `administration` yearly, per unit of the amount insured;
    `collection` is a share of each premium; `policy_fee` is a yearly amount.
    """

    def __init__(
        self,
        *,
        premium_frequency: float = 1,
        premium_term: ArrayLike | None = None,
        acquisition: ArrayLike = 0,
        collection: ArrayLike = 0,
        policy_fee: ArrayLike = 0,
        administration: ArrayLike = 0,
    ) -> None:
        self.frequency = checks.frequency("premium_frequency", premium_frequency)
        self.term = checks.term("premium_term", premium_term)
        share = "give a share from 0 to below 1 (3% is 0.03)"
        self.acquisition = checks.within("acquisition", acquisition, 0, 1 - 1e-12, share)
        self.collection = checks.within("collection", collection, 0, 1 - 1e-12, share)
        self.administration = checks.within("administration", administration, 0, 1 - 1e-12, share)
        self.policy_fee = checks.not_negative("policy_fee", policy_fee)


class Contract:
    """Benefits bought by level premiums that are paid while `payer` is intact.

    `benefits` values them for the payer as known at some time, and `term` is the whole contract.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        payer: Subject,
        benefits: Callable[[Subject], Floats],
        term: Floats,
        interest: Interest,
        premiums: Premiums,
        amount: Floats = ONE,
    ) -> None:
        count(payer, term, interest, premiums, amount)
        self.benefits, self.term, self.interest, self.premiums = benefits, term, interest, premiums
        self.paying_term = np.where(premiums.term == np.inf, term, premiums.term)
        require(
            (self.paying_term > SLACK) & (self.paying_term <= term + SLACK),
            lambda years, term: (
                f"premiums are paid for {shown(years)} years of a contract of "
                f"{shown(term)}; give a term above 0, and a premium_term above 0 and no longer"
            ),
            self.paying_term,
            term,
        )
        self.yearly_cost = premiums.policy_fee + premiums.administration * amount
        with work.repeated(2):
            self._annuity = finite(self._paid_for(payer, self.paying_term), payer)
        require(self._annuity > 0, "the status fails at once, so no premium is ever paid")
        self._benefits = finite(benefits(payer), payer)
        self._costs = premiums.acquisition * amount + self._running_costs(payer)

    @classmethod
    def insuring(
        cls, status: Status, insurance: Insurance, interest: Interest, premiums: Premiums
    ) -> "Contract":
        def benefits(known: Subject) -> Floats:
            return expected_value(known, insurance, interest)

        count(insurance)
        term = insurance.deferral + insurance.term
        return cls(status, benefits, term, interest, premiums, insurance.amount)

    def net_premium(self) -> Floats:
        return self._benefits / self._annuity

    def gross_premium(self) -> Floats:
        return (self._benefits + self._costs) / self._annuity / (1 - self.premiums.collection)

    @np.errstate(all="ignore")
    def reserve(self, known: Subject, part: str = "net") -> Floats:
        """The reserve for the payer as `known` at some time; NaN where that cannot be."""
        with work.repeated(2):
            unpaid = self._paid_for(known, self.paying_term) / self._annuity
        reserve = ZERO
        if checks.word("part", part, PARTS) != "expense":
            reserve = self.benefits(known) - self._benefits * unpaid
        if part != "net":
            reserve = reserve + self._running_costs(known) - self._costs * unpaid
        return reserve

    def check_time(self, time: ArrayLike) -> Floats:
        when = checks.years("time", time)
        count(when, self.term)
        require(
            when <= self.term + SLACK,
            lambda t, term: (
                f"time is {shown(t)}, after the contract ends at {shown(term)}; "
                "give a time within it"
            ),
            when,
            self.term,
        )
        return np.minimum(when, self.term)

    def _paid_for(self, known: Subject, term: Floats) -> Floats:
        annuity = Annuity(frequency=self.premiums.frequency).replace(term=term)
        return expected_value(known, annuity, self.interest)

    def _running_costs(self, known: Subject) -> Floats:
        if not some(self.yearly_cost):
            return self.yearly_cost
        return self.yearly_cost * self._paid_for(known, self.term)


def reserve(
    status: Status,
    contract: Contract,
    time: ArrayLike,
    alive: Sequence[ArrayLike] | None = None,
    part: str = "net",
) -> Floats:
    known = status.at(contract.check_time(time), alive)
    values = contract.reserve(known, part)
    possible = (state_probability(known) > NEGLIGIBLE) & ~np.isnan(values)
    require(possible, impossible_state, known.now)
    return finite(values)


def impossible_state(time: float) -> str:
    return (
        f"this state has probability zero at time {shown(time)} (or too small a one to work "
        "with), so it has no reserve; check time and alive"
    )
