"""The best spline on given knots, and what moving or removing each knot would gain.

A curve is held as its value and slope at each knot. It is a natural spline if its curvature,
taken as 0 beyond the ends, jumps at no knot, which Lagrange multipliers enforce. To first
order, moving a knot by m is the same as letting the curvature jump there by -m times the jump in
the third derivative. So the one banded system, with its constraints relaxed, also gives the
Gauss-Newton step for the knots' positions.

Unknowns come in threes: a knot's value and slope, and the previous knot's multiplier.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_kernel, kernel
from seiskit.core.splines.banded import factor, inverse_band, substitute

# A trace of the integral of the squared slope is added to eq. 1. It decides the curve where the
# points do not, as among knots that gather at a discontinuity.
TENSION = 1e-5

_WIDTH = 9
_HERMITE = np.array([[1.0, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]])
_SLOPES = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
_PLACES = (0, 1, 3, 4, 6, 7)  # Of the values and slopes of three knots in a row.


class Points(NamedTuple):
    """x rises, and is in usual steps between points."""

    x: Array
    y: Array
    weights: Array


@kernel
def normal_equations(points: Points, knots: Array) -> tuple[Array, Array]:
    """Return the band and right-hand side of the fit, with no constraint yet."""
    x, y, weights = points
    band, right = np.zeros((3 * len(knots) + 3, _WIDTH)), np.zeros(3 * len(knots) + 3)
    sums, products, stop = np.empty(11), np.empty(4), 0
    for at in range(len(knots) - 1):
        first, stop = stop, np.searchsorted(x, knots[at + 1]) if at + 2 < len(knots) else len(x)
        length = knots[at + 1] - knots[at]
        _moments(x[first:stop], y[first:stop], weights[first:stop], knots[at], length, sums)
        for one in range(4):
            row, scale = 3 * at + _PLACES[one], length if one % 2 else 1.0
            for power in range(4):
                right[row] += scale * _HERMITE[one, power] * sums[7 + power]
                products[power] = 0
                for own in range(4):
                    products[power] += _HERMITE[one, own] * sums[own + power]
            for other in range(one + 1):
                entry = TENSION * _SLOPES[one, other] / length
                for power in range(4):
                    entry += products[power] * _HERMITE[other, power]
                entry *= scale * (length if other % 2 else 1.0)
                band[row, _PLACES[one] - _PLACES[other]] += entry
    return band, right


@fast_kernel
def _moments(x: Array, y: Array, weights: Array, start: float, length: float, out: Array) -> None:
    """Sum w u^k up to k = 6 and w y u^k up to k = 3. This is the only work done on each point."""
    a0 = a1 = a2 = a3 = a4 = a5 = a6 = b0 = b1 = b2 = b3 = 0.0
    for at in range(len(x)):
        u, w, wy = (x[at] - start) / length, weights[at], weights[at] * y[at]
        square, cube = u * u, u * u * u
        a0, a1, a2, a3 = a0 + w, a1 + w * u, a2 + w * square, a3 + w * cube
        a4, a5, a6 = a4 + w * cube * u, a5 + w * cube * square, a6 + w * cube * cube
        b0, b1, b2, b3 = b0 + wy, b1 + wy * u, b2 + wy * square, b3 + wy * cube
    for at, value in enumerate((a0, a1, a2, a3, a4, a5, a6, b0, b1, b2, b3)):
        out[at] = value


@kernel
def solve(band: Array, right: Array, knots: Array, slack: Array) -> tuple[Array, Array]:
    """Return the unknowns and the factors. A jump j in curvature costs j^2 / `slack`."""
    band, unknowns = band.copy(), right.copy()
    band[2, 0] = band[-3, 0] = band[-2, 0] = 1  # Places that no unknown needs.
    for knot in range(len(knots)):
        a, b = _reciprocals(knots, knot)
        jump = (-6 * a * a, -2 * a, 6 * (a * a - b * b), -4 * (a + b), 6 * b * b, -2 * b)
        band[3 * knot + 5, 0] = -slack[knot]
        for at in range(6):
            band[3 * knot + 5, 8 - _PLACES[at]] = jump[at]
    factor(band)
    substitute(band, unknowns)
    return unknowns, band


@kernel
def third_jumps(knots: Array, unknowns: Array) -> Array:
    """Return the jump in the third derivative at each knot."""
    jumps = np.zeros(len(knots))
    for knot in range(len(knots)):
        form = _third_jump(knots, knot)
        for at in range(0 if knot else 2, 6):
            jumps[knot] += form[at] * unknowns[3 * knot - 3 + _PLACES[at]]
    return jumps


@kernel
def removal_costs(points: Points, knots: Array) -> Array:
    """Return how much the sum of squares would grow without each knot, if the others stayed."""
    band, right = normal_equations(points, knots)
    unknowns, factors = solve(band, right, knots, np.zeros(len(knots)))
    costs, covariance = third_jumps(knots, unknowns), inverse_band(factors)
    for knot in range(len(knots)):
        form, variance = _third_jump(knots, knot), 0.0
        for one in range(0 if knot else 2, 6):
            for other in range(0 if knot else 2, one + 1):
                entry = covariance[3 * knot - 3 + _PLACES[one], _PLACES[one] - _PLACES[other]]
                variance += (1 if one == other else 2) * form[one] * form[other] * entry
        costs[knot] = costs[knot] ** 2 / max(abs(variance), 1e-300)
    return costs


@kernel
def _reciprocals(knots: Array, knot: int) -> tuple[float, float]:
    """Return one over the lengths of the pieces before and after a knot, or 0 beyond the ends."""
    before = 1 / (knots[knot] - knots[knot - 1]) if knot else 0.0
    return before, 1 / (knots[knot + 1] - knots[knot]) if knot + 1 < len(knots) else 0.0


@kernel
def _third_jump(knots: Array, knot: int) -> tuple[float, ...]:
    a, b = _reciprocals(knots, knot)
    return -12 * a**3, -6 * a * a, 12 * (a**3 + b**3), 6 * (b * b - a * a), -12 * b**3, 6 * b * b
