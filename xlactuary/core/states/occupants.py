"""Lives in a model of states, as a subject for valuation."""

from math import ceil, floor
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from xlactuary.core import checks
from xlactuary.core.arrays import FOREVER, SLACK, ZERO, Floats, Ints, largest, shared, some
from xlactuary.core.batches import evaluate
from xlactuary.core.chances import Chances
from xlactuary.core.errors import require, shown
from xlactuary.core.policies import count
from xlactuary.core.states.model import StateModel, YearlyForce
from xlactuary.core.states.solution import Solution, last_age, solution
from xlactuary.core.subject import Subject
from xlactuary.core.survival import SurvivalCurve
from xlactuary.core.valuation.annuities import Annuity
from xlactuary.core.valuation.interest import FlatRate

#: A table's end is the end of life if no more than this is left in the states with a way out.
_LEFT_AT_THE_END = 1e-9
_OLDEST_RESERVE = 120


class Occupants(Subject):
    """Lives aged `age` at issue, who are in `state` at `now`, and are followed for `term` years.

    Their curve's survival is the mean of `weights` by state, and its drops are the expected
    `sums` on the moves. With `waiting`, a state counts once a spell in it has lasted so long.
    """

    def __init__(
        self, model: StateModel, age: ArrayLike, state: str, term: ArrayLike | None = None
    ) -> None:
        end = min(model.end_age - SLACK, checks.MAX_AGE)
        mend = f"the model takes an age from {shown(model.first_age)} to {end:.0f}"
        self.age = checks.within("age", age, model.first_age, end, mend)
        self.model, self.state = model, model.index("start", state)
        self.weights: tuple[float, ...] = (0.0,) * len(model.states)
        self.sums: tuple[float, ...] = (0.0,) * len(model.moves)
        self.waiting = self.spell = ZERO
        self._check_whole(self.age, "age")
        forces = model.forces(self.age, ZERO)
        if not model.probabilities and self.age.ndim:  # so that one young life spoils no other row
            require(
                forces.min(axis=-1) >= 0,
                lambda x: f"a force is below 0 at age {shown(x)}; correct it",
                self.age,
            )
        model.check(np.atleast_1d(self.age), np.atleast_2d(forces))
        years = checks.numbers("term", np.inf if term is None else term)
        count(self.age, years)
        is_whole_life = years == np.inf
        over = last_age(model, max(ceil(largest(self.age)), _OLDEST_RESERVE))
        never = "the model never ends, as some lives never reach a final state; give a term"
        require(~is_whole_life | (over < np.inf), never)
        first = float(self.age.min())
        if floor(first) >= model.first_age and model.forces(shared(floor(first)), ZERO).min() >= 0:
            first = floor(first)  # so that lives of one whole age share a solution
        last = min(max(float(np.ceil(largest(self.age + years))), floor(first) + 1), over)
        self.solution: Solution = solution(model, first, last)
        self._check_ends(years)

    def at(self, time: Floats, state: str, spell: ArrayLike = 0) -> Self:
        """As known at `time`, having been in `state` for `spell` years."""
        self._check_whole(time, "time")
        return self.replace(
            now=time, state=self.model.index("state", state), spell=checks.years("spell", spell)
        )

    def check_known_at(self, time: Floats) -> None:
        end = self.solution.edges[-1]
        most = (
            end
            if end < last_age(self.model, _OLDEST_RESERVE)
            else max(min(end, _OLDEST_RESERVE), largest(self.age))
        )
        require(
            self.age + time <= most + SLACK,
            f"a reserve in this model is for an age up to {most:.0f}; give an earlier time",
        )

    def counting(self, weights: ArrayLike, waiting: ArrayLike = 0) -> Self:
        """With `waiting`, one state only may have a weight."""
        years = checks.years("waiting", waiting)
        self._check_whole(years, "waiting")
        return self.replace(
            weights=tuple(np.ravel(weights).tolist()), sums=(0.0,) * len(self.sums), waiting=years
        )

    def entering(self, sums: ArrayLike, source: int | None = None) -> Self:
        """`sums` are by the state entered."""
        on_moves = np.asarray(sums, dtype=float)[self.model.targets] * (
            source is None or self.model.sources == source
        )
        return self.counting(np.zeros(len(self.weights))).replace(sums=tuple(on_moves.tolist()))

    def in_force(self) -> Self:
        return self.counting(self.model.transient * 1.0)

    def horizon(self) -> Floats:
        if self._pays_in_a_final_state():
            return FOREVER
        return np.asarray(self.solution.edges[-1] - self.age + self.waiting)

    def check_reach(self, time: Floats) -> None:
        require(
            time < np.inf,
            "nobody ever leaves the state that is paid in, so the model never ends; give a term",
        )

    def seconds_a_point(self) -> Floats:
        is_stiff = len(self.solution.starts) * len(self.weights) > 1200
        return shared((1e-7 + 5e-9 * len(self.weights) ** 2) * (1 + 10 * is_stiff))

    def effort(self, frequency: int) -> float:
        return 1 if frequency else 8

    def survival_curve(self, until: float) -> SurvivalCurve:
        return _Occupancy(self)

    def staying(self, time: Floats) -> Floats:
        return self.solution.staying(self.state, self.age + 0 * time, self.age + time)

    def continuous_value(self, benefit: Any, interest: Any, length: Floats) -> Floats | None:
        is_level = benefit.by_year is None and not any(
            map(some, (benefit.increase, benefit.growth, benefit.guarantee))
        )
        is_flat = isinstance(interest, FlatRate) and interest.is_shared and interest.force > -0.02
        if not (is_level and is_flat) or some(self.waiting) or self._pays_in_a_final_state():
            return None
        if not isinstance(benefit, Annuity) and benefit.on_survival:
            return None
        series = self.solution.still_to_come(self.weights, self.sums, float(interest.force))

        def kernel(lives: Occupants, start: Floats, end: Floats) -> Floats:
            times = np.maximum(
                np.stack(np.broadcast_arrays(start, end), axis=-1), lives.now[..., None]
            )
            values = _Occupancy(lives).read(series, times) * interest.discount(times, lives.now)
            return np.asarray(np.maximum(values[..., 0] - values[..., 1], 0))

        value = evaluate(
            kernel, self, benefit.deferral, benefit.deferral + length, points=shared(5)
        )
        return np.asarray(value * benefit.amount * benefit.multiplier)

    def _pays_in_a_final_state(self) -> bool:
        return some(np.array(self.weights) * ~self.model.transient)

    def _check_whole(self, years: Floats, name: str) -> None:
        if self.model.probabilities:
            require(
                years % 1 == 0,
                f"yearly probabilities need a whole {name}; round it, or give forces",
            )

    def _check_ends(self, years: Floats) -> None:
        end = self.model.end_age
        beyond = self.age + years > end + SLACK
        if some(beyond) and self.solution.edges[-1] >= end:
            left = evaluate(
                lambda lives: _Occupancy(lives).at(np.array([1e4])).survival[..., 0],
                self.in_force(),
                points=shared(5),
            )
            require(
                ~beyond | (left < _LEFT_AT_THE_END),
                lambda age: (
                    f"the model's rates end at age {end:.0f}, with lives left, so it never ends; "
                    f"give a term of at most {shown(round(end - age, 6))}, or extend them"
                ),
                self.age,
            )


class _Occupancy(SurvivalCurve):
    def __init__(self, lives: Occupants) -> None:
        self.lives = lives
        cell, vector = lives.solution.origin(lives.age + lives.now, lives.state)
        self.cell, self.vector = cell, tuple(np.moveaxis(vector, -1, 0))

    def read(self, series: Floats, times: Floats) -> Floats:
        lives = self.lives
        ages = lives.age[..., None] + np.maximum(times, lives.now[..., None])
        origin: tuple[Ints, Floats] = self.cell, np.stack(self.vector, axis=-1)
        return lives.solution.read(series, origin, ages)

    def at(self, times: Floats) -> Chances:
        return Chances(lambda: self._rate(times), lambda: -self._to_come(times))

    def drops(self, edges: Floats) -> Floats:
        return np.maximum(-np.diff(self._to_come(edges)), 0)

    def since(self, times: Floats) -> Floats:
        counted = self._to_come(times)
        return np.maximum(counted[..., :1] - counted[..., 1:], 0)

    def kinks(self) -> list[Floats]:
        lives = self.lives
        shifts = {move.shift for move in lives.model.moves if isinstance(move.force, YearlyForce)}
        birthdays = [-lives.age - shift for shift in shifts]
        if not some(lives.waiting):
            return birthdays
        later = [each + lives.waiting for each in (*birthdays, lives.now, lives.now - lives.spell)]
        return [*birthdays, *later]

    def _to_come(self, times: Floats) -> Floats:
        lives = self.lives
        return self.read(
            lives.solution.still_to_come((0.0,) * len(lives.weights), lives.sums, 0), times
        )

    def _rate(self, times: Floats) -> Floats:
        lives = self.lives
        series = lives.solution.occupancy(lives.weights)
        if not some(lives.waiting):
            return np.clip(self.read(series, times), 0, max(lives.weights))
        # In the state when the wait began, and ever since. A spell under way has served a part.
        began, now = times - lives.waiting[..., None], lives.now[..., None]
        ages = (
            lives.age[..., None] + np.maximum(began, now),
            lives.age[..., None] + times + 0 * began,
        )
        stayed = lives.solution.staying(int(np.argmax(lives.weights)), *ages)
        has_served = began >= now - lives.spell[..., None] - 1e-12
        return np.asarray(np.maximum(self.read(series, began), 0) * stayed * has_served)
