"""Kolmogorov's equations, solved once for all ages and then read for any policy.

Ages are cut into cells in which little happens. In each, the matrix of transition from the
cell's start is a polynomial, through values from scipy's solver. A life that starts inside a
cell has the vector at the cell's start that would lead to its state then.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from math import ceil

import numpy as np
from numpy.polynomial import chebyshev

from xlactuary.core import work
from xlactuary.core.arrays import Floats, Ints
from xlactuary.core.errors import DomainError, shown
from xlactuary.core.policies import rows_by_value
from xlactuary.core.states.model import LAST_INSTANT, StateModel, YearlyForce

#: Less than this share of lives left in the states with a way out is none.
NEGLIGIBLE = 1e-13
LONGEST = 3000
_DEGREE = 12
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_INTEGRAL = chebyshev.chebvander(_NODES, _DEGREE + 1) @ chebyshev.chebint(_TO_SERIES, lbnd=-1) / 2
_MAX_ENTRIES = 6_000_000


@lru_cache(maxsize=64)
def last_age(model: StateModel, age: float) -> float:
    """By when all who are alive at `age` have reached a final state; infinite if they never do."""
    from scipy.linalg import expm

    left = np.diag(model.transient * 1.0)
    for first in range(ceil(age), ceil(age) + LONGEST, 25):
        ages = np.arange(first, first + 25.0)
        if not len(ages := ages[ages < model.end_age]):
            break
        steps = model.generator(np.clip(model.forces(ages, np.array(0.5)), 0, 1e6))
        steps = steps + np.eye(len(left)) if model.probabilities else expm(steps)
        for year, step in zip(ages, steps, strict=True):
            left = left @ step
            if (left @ model.transient).max() < NEGLIGIBLE / 1000:
                return min(float(year) + 1, model.end_age)
    return model.end_age


class Solution:
    """For the ages `first` to `last`."""

    def __init__(self, model: StateModel, first: float, last: float) -> None:
        self.model, size = model, len(model.states)
        self.edges = _edges(model, first, last)
        self.starts, self.widths = self.edges[:-1], np.diff(self.edges)
        work.spend(len(self.starts) * size**2 * (3e-6 + 1e-7 * size))
        self.offsets = self.widths[:, None] * (_NODES + 1) / 2
        self.forces = model.forces(self.starts[:, None], self.offsets)
        model.check(
            (self.starts[:, None] + self.offsets).ravel(), self.forces.reshape(-1, len(model.moves))
        )
        #: By cell and node: the transition from the cell's start.
        if model.probabilities:
            self.within = (
                np.eye(size) + model.generator(self.forces) * self.offsets[..., None, None]
            )
        else:
            self.within = self._solved()
        self._series: dict[object, Floats] = {}
        self._onwards: dict[bytes, Floats] = {}

    def locate(self, ages: Floats) -> tuple[Ints, Floats]:
        """Each age's cell, and its place there from -1 to 1. Later ages stay as the last is."""
        cell = np.clip(np.searchsorted(self.edges, ages + 1e-13) - 1, 0, len(self.starts) - 1)
        return cell, np.clip(2 * (ages - self.starts[cell]) / self.widths[cell] - 1, -1, 1)

    def origin(self, ages: Floats, state: int) -> tuple[Ints, Floats]:
        """The cell of lives who are in `state` at these ages, and their vector at its start."""
        cell, place = self.locate(ages)
        # The inverse is as smooth as a polynomial needs only where few leave within a cell.
        if (
            self.model.probabilities
            or np.diagonal(self.within[:, -1], 0, 1, 2).min(axis=1)[cell].min() < 0.6
        ):
            matrices = _evaluated(self.series("within", lambda: self.within), cell, place)
            unit = np.eye(len(self.model.states))[state]
            return cell, np.linalg.solve(np.swapaxes(matrices, -1, -2), unit)
        back = self.series(("back", state), lambda: np.linalg.inv(self.within)[..., state, :])
        return cell, _evaluated(back, cell, place)

    def read(self, series: Floats, origin: tuple[Ints, Floats], ages: Floats) -> Floats:
        """The mean of a quantity by state, for a row of `ages` for each life."""
        if (found := self._read_yearly(series, origin, ages)) is not None:
            return found
        cell, place = self.locate(ages)
        first, vector = origin
        vectors = np.einsum("...i,...tij->...tj", vector, self._between(first[..., None], cell))
        return np.asarray(np.einsum("...j,...j->...", vectors, _evaluated(series, cell, place)))

    def _read_yearly(
        self, series: Floats, origin: tuple[Ints, Floats], ages: Floats
    ) -> Floats | None:
        """At anniversaries in cells of a year, a life keeps its place: one product serves all."""
        (first, vector), count = origin, len(self.starts)
        if (
            ages.ndim != 2
            or first.shape != ages.shape[:1]
            or ages.size < 5000
            or ages.shape[1] < 4
            or count > 200
            or (self.widths != 1).any()
        ):
            return None
        place = ages[:, 0] - self.starts[first]
        gaps = ages - ages[:, :1]
        years = np.rint(gaps[:1] if (abs(gaps - gaps[0]) < 1e-12).all() else gaps)
        if (
            abs(gaps[: len(years)] - years).max() > 1e-12
            or years.min() < 0
            or not (0 <= place.min() <= place.max() < 1)
        ):
            return None

        def onwards() -> Floats:
            """By first cell, coefficient and state, and then years on. The end stays as it is."""
            values = np.einsum(
                "fcij,ckj->fkic",
                self._every_pair.reshape(count, count, *self.within.shape[2:]),
                series,
            )
            end = np.zeros_like(values[..., :1])
            end[:, 0, :, 0] = values[..., -1].sum(axis=1)
            cells = np.minimum(np.arange(count)[:, None] + np.arange(count + 1), count)
            return np.take_along_axis(
                np.concatenate([values, end], axis=-1), cells[:, None, None], -1
            ).reshape(count, -1, count + 1)

        if (key := series.tobytes()) not in self._onwards:
            self._onwards = dict(list(self._onwards.items())[-3:]) | {key: onwards()}
        steps = np.minimum(years.astype(np.intp), count)
        table = self._onwards[key][..., : steps.max() + 1]
        weights = (
            chebyshev.chebvander(2 * place - 1, _DEGREE)[:, :, None] * vector[:, None]
        ).reshape(len(first), -1)
        found = np.empty((len(first), table.shape[-1]))
        for rows in rows_by_value(first):
            found[rows] = weights[rows] @ table[first[rows[0]]]
        if len(steps) == 1 < len(first):
            return found[:, steps[0]]
        return found.take(steps + found.shape[1] * np.arange(len(first))[:, None])

    def series(self, key: object, at_nodes: Callable[[], Floats]) -> Floats:
        """Chebyshev's coefficients in each cell, worked out once for each `key`."""
        if key not in self._series:
            if len(self._series) > 50:
                self._series.clear()
            self._series[key] = np.einsum("kn,cn...->ck...", _TO_SERIES, at_nodes(), order="C")
        return self._series[key]

    def occupancy(self, weights: tuple[float, ...]) -> Floats:
        return self.series(("in", weights), lambda: self.within @ np.array(weights))

    def still_to_come(
        self, weights: tuple[float, ...], sums: tuple[float, ...], force: float
    ) -> Floats:
        """The value from each age on of `weights` a year by state, and of `sums` on each move."""

        def at_nodes() -> Floats:
            model = self.model
            on_moves = (self.forces * sums) @ np.eye(len(weights))[model.sources]
            rates = self.within @ np.array(weights)
            rates = rates + (
                on_moves
                if model.probabilities
                else np.einsum("cnij,cnj->cni", self.within, on_moves)
            )
            discount = np.exp(-force * self.offsets)[..., None]
            so_far = self.widths[:, None, None] * np.einsum(
                "mn,cni->cmi", _INTEGRAL, rates * discount
            )
            values = np.zeros((len(so_far) + 1, len(weights)))
            for cell in reversed(range(len(so_far))):  # Thiele's equation, a cell at a time
                values[cell] = (
                    so_far[cell, -1] + discount[cell, -1] * self.within[cell, -1] @ values[cell + 1]
                )
            return np.asarray((values[:-1, None] - so_far) / discount)

        return self.series((weights, sums, force), at_nodes)

    @np.errstate(all="ignore")
    def staying(self, state: int, start: Floats, end: Floats) -> Floats:
        """The chance of never leaving the state between two ages."""
        exits = self.forces[..., self.model.sources == state].sum(axis=-1)
        if self.model.probabilities:
            within = np.maximum(1 - exits * self.offsets, 0)
        else:
            within = np.exp(-self.widths[:, None] * (exits @ _INTEGRAL.T))
        series = self.series(("stay", state), lambda: within)
        before = np.append(0, np.cumsum(np.log(np.maximum(within[:, -1], 1e-300))))
        (first, here), (cell, there) = self.locate(start), self.locate(end)
        share = _evaluated(series, cell, there) / _evaluated(series, first, here)
        stayed = np.nan_to_num(np.exp(before[cell] - before[first]) * share)
        return np.asarray(np.clip(stayed, 0, 1))

    def _solved(self) -> Floats:
        from scipy.integrate import solve_ivp

        model, shape = self.model, (len(self.starts), *[len(self.model.states)] * 2)

        def slope(share: float, matrices: Floats) -> Floats:
            forces = model.forces(self.starts, share * self.widths) * self.widths[:, None]
            return np.ravel(matrices.reshape(shape) @ model.generator(forces))

        start = np.broadcast_to(np.eye(shape[1]), shape).ravel()
        nodes = np.clip((_NODES + 1) / 2, 0, 1)
        found = solve_ivp(
            slope, (0, 1), start, "DOP853", nodes, rtol=3e-14, atol=1e-15, max_step=0.1
        )
        return np.ascontiguousarray(np.moveaxis(found.y.reshape(*shape, -1), -1, 1))

    def _between(self, first: Ints, cell: Ints) -> Floats:
        """From the start of one cell to the start of another."""
        count = len(self.starts)
        pairs = first * count + np.maximum(cell, first)
        if count**2 * len(self.model.states) ** 2 <= _MAX_ENTRIES / 4:
            return self._every_pair.take(pairs, axis=0)
        different, place = np.unique(pairs, return_inverse=True)
        at, end = np.divmod(different, count)
        product = np.tile(np.eye(len(self.model.states)), (len(at), 1, 1))
        levels = list(enumerate(self._blocks))
        # Up through ever longer aligned blocks of cells, and down again.
        for rising, (level, blocks) in [
            *((True, each) for each in levels),
            *((False, each) for each in levels[::-1]),
        ]:
            rows = np.flatnonzero(
                (at + (1 << level) <= end) & ((at >> level & 1 == 1) | (not rising))
            )
            product[rows] = product[rows] @ blocks[at[rows] >> level]
            at[rows] += 1 << level
        return np.asarray(product[place.reshape(pairs.shape)])

    @cached_property
    def _every_pair(self) -> Floats:
        count, size = len(self.starts), len(self.model.states)
        pairs = np.zeros((count, count, size, size)) + np.eye(size)
        for cell in range(1, count):
            pairs[:cell, cell] = pairs[:cell, cell - 1] @ self.within[cell - 1, -1]
        return pairs.reshape(-1, size, size)

    @cached_property
    def _blocks(self) -> list[Floats]:
        blocks = [self.within[:, -1]]
        while (count := len(blocks[-1]) // 2 * 2) > 0:
            blocks.append(blocks[-1][0:count:2] @ blocks[-1][1:count:2])
        return blocks


solution = lru_cache(maxsize=4)(Solution)


def _evaluated(series: Floats, cell: Ints, place: Floats) -> Floats:
    basis = np.empty((_DEGREE + 1, *place.shape))
    basis[0], basis[1], twice = 1, place, 2 * place
    for degree in range(2, _DEGREE + 1):
        basis[degree] = twice * basis[degree - 1] - basis[degree - 2]
    own = series.reshape(len(series), _DEGREE + 1, -1).take(cell, axis=0)
    values = np.moveaxis(basis, 0, -1)[..., None, :] @ own
    return np.asarray(values.reshape((*place.shape, *series.shape[2:])))


def _edges(model: StateModel, first: float, last: float) -> Floats:
    """Cells end at every birthday, and are halved while their forces are large or change fast."""
    years = np.arange(np.floor(first), last + 1)
    phases = {0.0} | {
        -move.shift % 1 for move in model.moves if isinstance(move.force, YearlyForce)
    }
    edges = np.unique(np.clip([year + phase for phase in phases for year in years], first, last))
    while not model.probabilities:
        widths = np.diff(edges)
        early, late = (
            abs(model.forces(edges[:-1], share * widths)) * widths[:, None] for share in (0, 1)
        )
        most, least = np.maximum(early, late), np.minimum(early, late)
        leaving = -np.diagonal(model.generator(most), axis1=1, axis2=2).min(axis=1)
        is_coarse = (leaving > 2) | ((most > 1.4 * least) & (most > 1e-5)).any(axis=1)
        is_coarse &= widths > LAST_INSTANT / 4
        if not is_coarse.any():
            break
        edges = np.sort(np.append(edges, (edges[:-1] + widths / 2)[is_coarse]))
        if len(edges) * len(model.states) ** 2 > _MAX_ENTRIES:
            raise DomainError(
                f"the forces are too large to follow up to age {shown(last)}; "
                "give a shorter term, or check the laws at the oldest ages"
            )
    return edges
