"""Eq. 1 from a given start, by Levenberg-Marquardt steps in place of the paper's GENCAN.

The end knots stay at the ends of the data, as the paper defines no spline beyond them.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_kernel, kernel
from seiskit.core.splines.least_squares import Points, normal_equations, solve, third_jumps

CLOSEST = 0.3  # Between knots, in steps: four of them can then make a jump between two points.


class Fit(NamedTuple):
    """A natural spline, and its weighted sum of squares."""

    cost: float
    knots: Array
    values: Array
    slopes: Array


def refined(points: Points, knots: Array, steps: int, tolerance: float = 1e-4) -> Fit:
    """Return the fit after so many steps, or once they gain less than a share of the cost."""
    cost, knots, unknowns = _refine(points, np.array(knots, float), steps, tolerance)
    return Fit(cost, knots, unknowns[:-3:3], unknowns[1:-3:3])


@kernel
def _refine(
    points: Points, knots: Array, steps: int, tolerance: float
) -> tuple[float, Array, Array]:
    low, high, count = points.x[0], points.x[-1], len(knots)
    energy, none, slack = _dot(points.y, points.y, points.weights), np.zeros(count), np.zeros(count)
    _put_in_order(knots, low, high)
    band, right = normal_equations(points, knots)
    unknowns = solve(band, right, knots, none)[0]
    cost = _cost(energy, right, unknowns)
    damping, idle = 20 / len(points.x), 0
    for _ in range(steps):
        jumps, trial = third_jumps(knots, unknowns), knots.copy()
        for knot in range(1, count - 1):
            room = (knots[knot + 1] - knots[knot - 1]) / 2  # What a move is measured against.
            slack[knot] = (jumps[knot] * room) ** 2 / (damping * cost)
        relaxed = solve(band, right, knots, slack)[0]
        for knot in range(count):
            if slack[knot] > 0:
                trial[knot] -= slack[knot] * relaxed[3 * knot + 5] / jumps[knot]
        _put_in_order(trial, low, high)
        trial_band, trial_right = normal_equations(points, trial)
        trial_unknowns = solve(trial_band, trial_right, trial, none)[0]
        trial_cost = _cost(energy, trial_right, trial_unknowns)
        if trial_cost < cost:
            idle = idle + 1 if cost - trial_cost < tolerance * cost else 0
            cost, knots, unknowns = trial_cost, trial, trial_unknowns
            band, right, damping = trial_band, trial_right, damping / 2.5
        else:
            damping *= 5
        if idle == 2 or damping > 1e6:
            break
    return cost, knots, unknowns


@kernel
def _put_in_order(knots: Array, low: float, high: float) -> None:
    """Move knots the least that leaves them in bounds and apart, by pooling those that cross."""
    gap = min(CLOSEST, (high - low) / len(knots))
    sums, counts, pools = np.empty(len(knots)), np.empty(len(knots), np.int64), 0
    for knot in range(len(knots)):
        sums[pools], counts[pools] = knots[knot] - gap * knot, 1
        pools += 1
        while (
            pools > 1 and sums[pools - 1] * counts[pools - 2] < sums[pools - 2] * counts[pools - 1]
        ):
            pools -= 1
            sums[pools - 1] += sums[pools]
            counts[pools - 1] += counts[pools]
    knot, last = 0, len(knots) - 1
    for pool in range(pools):
        for _ in range(counts[pool]):
            place = sums[pool] / counts[pool] + gap * knot
            knots[knot] = min(max(place, low + gap * knot), high - gap * (last - knot))
            knot += 1
    knots[0], knots[last] = low, high


@kernel
def _cost(energy: float, right: Array, unknowns: Array) -> float:
    """At the optimum the residual is normal to the fit. Rounding hides any that is tiny."""
    cost = energy
    for at in range(len(right)):
        cost -= right[at] * unknowns[at]
    return max(cost, 0.0) + 1e-13 * energy + 1e-300 if cost > -1e-9 * energy else np.inf


@fast_kernel
def _dot(one: Array, other: Array, weights: Array) -> float:
    total = 0.0
    for at in range(len(one)):
        total += one[at] * other[at] * weights[at]
    return total
