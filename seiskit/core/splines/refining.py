"""Eq. 1 from a given start, by Levenberg-Marquardt steps in place of the paper's GENCAN.

The end knots stay at the ends of the data, as the paper defines no spline beyond them.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import bare_kernel, helper
from seiskit.core.splines.banded import WIDTH
from seiskit.core.splines.least_squares import (
    Points,
    normal_equations,
    removal_costs,
    solve,
    third_jump,
)

CLOSEST = 0.3  # Between knots, in steps: four of them can then make a jump between two points.


class Fit(NamedTuple):
    """A natural spline, and its weighted sum of squares."""

    cost: float
    knots: Array
    values: Array
    slopes: Array
    removal_costs: Array  # Of each knot, which are infinite at the ends.


def refined(points: Points, knots: Array, steps: int, tolerance: float = 1e-4) -> Fit:
    """Return the fit after so many steps, or once they gain less than a share of the cost."""
    count, size = len(knots), 3 * len(knots) + 3
    bands, vectors = np.empty((5, size, WIDTH)), np.empty((5, size))
    places, scratch = np.zeros((6, count)), np.empty(11)
    places[0], energy = knots, float(points.y * points.weights @ points.y)
    cost, best = _refine(points, energy, steps, tolerance, places, bands, vectors, scratch)
    knots, unknowns, costs = places[best], vectors[2 + best], places[5]
    removal_costs(knots, unknowns, bands[2 + best], bands[4], scratch, costs)
    costs[0] = costs[-1] = np.inf
    return Fit(cost, knots, unknowns[:-3:3], unknowns[1:-3:3], costs)


@bare_kernel
def _refine(
    points: Points,
    energy: float,
    steps: int,
    tolerance: float,
    places: Array,
    bands: Array,
    vectors: Array,
    scratch: Array,
) -> tuple[float, int]:
    """Return the least cost, and which of two slots holds that fit. The other is for trials.

    A slot has knots in `places`, their normal equations in `bands` and `vectors`, and two rows
    further on their factors and unknowns. The other rows are scratch.
    """
    slack, jumps, none, relaxed = places[2], places[3], places[5], vectors[4]
    cost, best, damping, idle = np.inf, 1, 20 / len(points.x), 0
    for step in range(steps + 1):
        knots, new = places[best], 1 - best
        trial, right, unknowns = places[new], vectors[new], vectors[2 + new]
        if step:
            for knot in range(1, len(knots) - 1):
                jumps[knot] = third_jump(knots, knot, vectors[2 + best], scratch)
                # A move is measured against the room between the knot's neighbours.
                scaled = jumps[knot] * (knots[knot + 1] - knots[knot - 1]) / 2
                slack[knot] = scaled * scaled / (damping * cost)
            solve(bands[best], vectors[best], knots, slack, bands[4], relaxed)
            for knot in range(len(knots)):
                move = slack[knot] * relaxed[3 * knot + 5] / jumps[knot] if slack[knot] > 0 else 0.0
                trial[knot] = knots[knot] - move
        _put_in_order(trial, points.x[0], points.x[len(points.x) - 1], jumps, places[4])
        normal_equations(points, trial, bands[new], right, scratch)
        solve(bands[new], right, trial, none, bands[2 + new], unknowns)
        trial_cost = _cost(energy, right, unknowns)
        if trial_cost < cost or not step:
            idle = idle + 1 if cost - trial_cost < tolerance * cost else 0
            cost, best, damping = trial_cost, new, damping / 2.5 if step else damping
        else:
            damping *= 5
        if idle == 2 or damping > 1e6:
            break
    return cost, best


@helper
def _put_in_order(knots: Array, low: float, high: float, sums: Array, counts: Array) -> None:
    """Move knots the least that leaves them in bounds and apart, by pooling those that cross."""
    gap, last, pool = (high - low) / len(knots), len(knots) - 1, -1
    gap = gap if gap < CLOSEST else CLOSEST
    for knot in range(len(knots)):
        total, count = knots[knot] - gap * knot, 1.0
        while pool >= 0 and total * counts[pool] < sums[pool] * count:
            total, count, pool = total + sums[pool], count + counts[pool], pool - 1
        pool += 1
        sums[pool], counts[pool] = total, count
    pool, taken, highest = 0, 0, high - gap * last
    for knot in range(len(knots)):
        pool, taken = (pool + 1, 1) if taken == counts[pool] else (pool, taken + 1)
        place = sums[pool] / counts[pool]
        knots[knot] = (low if place < low else highest if place > highest else place) + gap * knot
    knots[0], knots[last] = low, high


@helper
def _cost(energy: float, right: Array, unknowns: Array) -> float:
    """At the optimum the residual is normal to the fit. Rounding hides any that is tiny."""
    cost = energy
    for at in range(len(right)):
        cost -= right[at] * unknowns[at]
    return (
        (cost if cost > 0 else 0.0) + 1e-13 * energy + 1e-300 if cost > -1e-9 * energy else np.inf
    )
