"""States, and the forces of the moves between them."""

import math
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlactuary.core.arrays import Floats, Ints, Mask
from xlactuary.core.errors import DomainError, InputError, shown

MAX_STATES = 20
MAX_FORCE = 1000
#: A year with q = 1 is followed until this share of it is left.
LAST_INSTANT = 2.0**-40


class Force(ABC):
    first_age: float = 0
    end_age: float = math.inf

    @abstractmethod
    def at(self, start: Floats, offset: Floats) -> Floats:
        """At the ages start + offset, where no birthday lies between the two."""


@dataclass
class LawForce(Force):
    """A + B c^x, where c may be below 1."""

    A: float
    B: float = 0
    c: float = 1
    first_age: float = 0

    def at(self, start: Floats, offset: Floats) -> Floats:
        return np.asarray(
            self.A + self.B * np.exp(np.minimum((start + offset) * math.log(self.c), 300))
        )


class YearlyForce(Force):
    """A value for each year of age: a constant force, or a rate q whose deaths are uniform."""

    def __init__(self, values: Floats, first_age: int, is_rate: bool = False) -> None:
        certain = np.flatnonzero((values == 1) & is_rate)
        self.values = values[: certain[0] + 1] if len(certain) else values
        self.first_age, self.is_rate = first_age, is_rate
        self.end_age = first_age + len(self.values) - LAST_INSTANT * bool(len(certain))

    def at(self, start: Floats, offset: Floats) -> Floats:
        whole = np.floor(start + 1e-13)
        value = self.values.take((whole - self.first_age).astype(np.intp), mode="clip")
        lived = self.is_rate * value
        return np.asarray(value / (1 - (start - whole) * lived - offset * lived))


class Move(NamedTuple):
    source: str
    target: str
    force: Force
    scale: float = 1
    plus: float = 0
    shift: float = 0

    def at(self, start: Floats, offset: Floats) -> Floats:
        return self.plus + self.scale * self.force.at(start + self.shift, offset)


class StateModel:
    """With `probabilities`, each move's `YearlyForce` holds one-year probabilities."""

    def __init__(self, moves: Sequence[Move], probabilities: bool = False) -> None:
        names = {_key(name): name for move in reversed(moves) for name in move[:2]}
        self.states = [
            names[key] for key in dict.fromkeys(_key(n) for move in moves for n in move[:2])
        ]
        if not 2 <= len(self.states) <= MAX_STATES and not any(
            _key(a) == _key(b) for a, b, *_ in moves
        ):
            raise DomainError(f"the model has {len(self.states)} states; give 2 to {MAX_STATES}")
        self.moves, self.probabilities = list(moves), probabilities
        pairs = [(self.index("From", move.source), self.index("To", move.target)) for move in moves]
        for place, (move, (source, target)) in enumerate(zip(moves, pairs, strict=True)):
            if source == target or (source, target) in pairs[:place]:
                problem = "leads to the same state" if source == target else "is there twice"
                raise InputError(f"the move {move.source}>{move.target} {problem}; remove it")
        self.sources: Ints = np.array([source for source, _ in pairs])
        self.targets: Ints = np.array([target for _, target in pairs])
        #: The states that have a way out.
        self.transient: Mask = np.bincount(self.sources, minlength=len(self.states)) > 0
        self.first_age = max(0, *(move.force.first_age - move.shift for move in moves))
        self.end_age = min(move.force.end_age - move.shift for move in moves)

    def index(self, name: str, state: str) -> int:
        keys = list(map(_key, self.states))
        if _key(state) not in keys:
            raise InputError(
                f'{name} is "{state}", which is no state; choose from {", ".join(self.states)}'
            )
        return keys.index(_key(state))

    def forces(self, start: Floats, offset: Floats) -> Floats:
        """With a last axis for the moves."""
        return np.stack([move.at(start, offset) for move in self.moves], axis=-1)

    def check(self, ages: Floats, forces: Floats) -> None:
        for row, place in np.argwhere(~(forces >= 0))[:1]:
            move, what = self.moves[place], "probability" if self.probabilities else "force"
            raise DomainError(
                f"the {what} of {move.source}>{move.target} is {shown(forces[row, place])} at age "
                f"{shown(ages[row])}; give one that is 0 or more"
            )
        leaving = -np.diagonal(self.generator(forces), axis1=-2, axis2=-1)
        for row, state in np.argwhere(leaving > 1 + 1e-12)[: self.probabilities]:
            raise DomainError(
                f"the probabilities of leaving {self.states[state]} at age {shown(ages[row])} add "
                f"up "
                f"to {shown(leaving[row, state])}; they must total at most 1"
            )

    def generator(self, forces: Floats) -> Floats:
        size = len(self.states)
        matrix = np.zeros((*forces.shape[:-1], size, size))
        matrix[..., self.sources, self.targets] = forces
        matrix[..., range(size), range(size)] = -matrix.sum(axis=-1)
        return matrix


def _key(name: str) -> str:
    # A stray full stop must not make another state, which nobody could leave.
    name = unicodedata.normalize("NFKC", name).strip().rstrip(".")
    return " ".join(name.casefold().replace("_", " ").split())
