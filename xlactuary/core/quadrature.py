"""Adaptive integration over the panels of many policies at once."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from xlactuary.core.arrays import Floats, Ints

#: How far inside a panel its end nodes lie, so that they miss a jump at its edge.
INSET = 1e-11
_TOLERANCE = 1e-12
_DEGREE = 8

# Clenshaw-Curtis. Its nodes include both ends, so a steep start cannot go unseen, and the
# two highest Chebyshev coefficients show the error.
_ANGLES = np.pi * np.arange(_DEGREE + 1) / _DEGREE
_NODES = (1 - np.cos(_ANGLES)) / 2
_TO_COEFFICIENTS = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(_DEGREE + 1))))
_MOMENTS = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(_DEGREE + 1)])
_RULES = np.column_stack([_MOMENTS @ _TO_COEFFICIENTS, *_TO_COEFFICIENTS[-2:]])


class Panels(NamedTuple):
    """Stretches of time without a known kink, in order of policy and then of time."""

    policy: Ints
    start: Floats
    end: Floats
    #: Which of the policy's intervals the panel lies in.
    interval: Ints


def split(edges: Floats, phases: Iterable[Floats], cuts: Iterable[Floats] = ()) -> Panels:
    """Cut each row of `edges` at every `phase` + a whole number of years, and at `cuts`."""
    first, last = edges[:, :1], edges[:, -1:]
    steps = np.arange(int((last - first).max()) + 1)
    yearly = [np.ceil(first - phase[..., None]) + steps + phase[..., None] for phase in phases]
    extra = [np.clip(points, first, last) for points in (*yearly, *cuts)]
    points = np.concatenate([edges, *extra], axis=1)
    order = np.argsort(points, axis=1, kind="stable")
    points = np.take_along_axis(points, order, axis=1)
    interval = np.cumsum(order < edges.shape[1], axis=1) - 1
    kept = np.nonzero(points[:, 1:] > points[:, :-1])
    return Panels(kept[0], points[:, :-1][kept], points[:, 1:][kept], interval[kept])


def integrate(
    integrand: Callable[[Ints, Floats], Floats],
    panels: Panels,
    weight: Floats,
    tolerance: float = _TOLERANCE,
) -> Floats:
    """The integral over each panel of `integrand(panel numbers, times)`.

    Panels are halved until each one's error, times its `weight`, is negligible beside its
    policy's weighted total.
    """
    size = len(panels.start)
    total = np.zeros(size)
    index: Ints = np.arange(size)
    start, width = panels.start, panels.end - panels.start
    weight, allowed = abs(weight), None
    while len(index):
        inset = np.minimum(INSET, width / 100)
        times = (start + inset)[:, None] + (width - 2 * inset)[:, None] * _NODES
        area, *highest = (integrand(index, times) @ _RULES).T * width
        if allowed is None:
            allowed = tolerance * np.bincount(panels.policy, weight * abs(area))[panels.policy]
        error = weight[index] * (abs(highest[0]) + abs(highest[1]))
        rough = (error > allowed[index]) & (width > INSET)
        if len(index) > 16 * size + 1024:  # rough everywhere: rounding noise, not shape
            rough[:] = False
        total += np.bincount(index, np.where(rough, 0, area), size)
        index, width = np.tile(index[rough], 2), np.tile(width[rough] / 2, 2)
        start = np.concatenate([start[rough], start[rough] + width[: len(width) // 2]])
    return total
