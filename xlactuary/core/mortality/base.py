"""What every table and law can do."""

from abc import ABC, abstractmethod

import numpy as np

from xlactuary.core.arrays import Floats, some
from xlactuary.core.mortality.cohorts import AGE_SLACK, Cohort, SplicedCohort, YearlyCohort


class Mortality(ABC):
    """A table or a law. `age` is the attained age, `duration` the years since selection."""

    first_age: float = 0
    #: The greatest age at which it has a rate.
    last_age: float = np.inf
    #: Whether a life's past rates are known, as a copula from birth needs.
    has_history: bool = True
    #: The years for which rates depend on the age at selection.
    period: int = 0
    #: From this age the force is constant within each year, whatever is assumed elsewhere.
    constant_from: float = np.inf

    @abstractmethod
    def yearly_rates(self, age: Floats, duration: Floats, years: int) -> Floats:
        """q for each life's current year of age and the following ones; 1 past the end."""

    @abstractmethod
    def horizon(self, age: Floats, scale: Floats) -> Floats:
        """Years until the life is surely dead; infinite if that is not known."""

    def years_known(self, age: Floats, duration: Floats) -> Floats | None:
        """Years until the rates run out; None if they never do."""
        return None

    def scaled_rates(self, age: Floats, scale: Floats, duration: Floats, years: int) -> Floats:
        rates = self.yearly_rates(age, duration, years)
        if not scale.ndim and scale == 1:
            return rates
        # A rate of 1 is where the table ends, whatever the scale.
        return np.where(rates < 1, np.minimum(rates * scale[..., None], 1), 1)

    def cohort(
        self, age: Floats, scale: Floats, duration: Floats, fractional: str, until: float
    ) -> Cohort:
        years, lived = int(until) + 3, age - whole_age(age)
        rates = self.scaled_rates(age, scale, duration, years)
        cohort: Cohort = YearlyCohort(rates, lived, fractional)
        if self.period and some(part := self.part_selected(age, duration)):
            # From a birthday to the next anniversary, it is as if selected at the next whole age.
            later = self.scaled_rates(age, scale, duration + part - 1, years)
            other = YearlyCohort(np.where(later < 1, later, rates), lived, fractional)
            birthdays = np.arange(min(self.period + 1.0, years)) - lived[..., None]
            cohort = SplicedCohort(cohort, other, birthdays, birthdays + part[..., None])
        if self.constant_from < np.inf:
            start = np.asarray(self.constant_from - age)[..., None]
            constant = YearlyCohort(rates, lived, "constant force")
            cohort = SplicedCohort(cohort, constant, start, np.maximum(start, years))
        return cohort

    @staticmethod
    def part_selected(age: Floats, duration: Floats) -> Floats:
        """How far into a year of age the life was when it was selected."""
        part = age - duration - whole_age(age - duration)
        return np.where(part > 1e-9, part, 0)


def whole_age(age: Floats) -> Floats:
    whole: Floats = np.floor(age + AGE_SLACK)
    return whole
