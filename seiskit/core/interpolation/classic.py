"""Dynamic time warping interpolation exactly as in Operti (2015), chapter 3.

The path runs from (0, 0) to (n - 1, n - 1) in steps of (1, 0), (0, 1) or (1, 1), and has the
least total of |a(i) - b(j)|. Dynamic programming finds the optimum that the thesis finds with
Dijkstra's algorithm. It sweeps anti-diagonals, whose cells do not depend on each other and so
vectorise, and keeps one byte per cell. Traces too long for that are swept twice, in segments.
"""

import math

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.line import Estimate, Filler, Line, Window
from seiskit.core.interpolation.linear import bridge_error
from seiskit.core.interpolation.methods import Options
from seiskit.core.numerics.kernels import kernel

_BOTH, _FIRST, _SECOND = 0, 1, 2  # Which trace a step advances along.
_MOVE_BYTES = 1 << 24


def prepare(line: Line, options: Options) -> Filler:
    """Return the method, within a band of lags if a largest dip is given."""

    def fill(window: Window, with_error: bool) -> Estimate:
        values = np.empty((len(window.gaps), window.traces.shape[1]), window.traces.dtype)
        time = np.arange(values.shape[1])
        for gap in np.unique(window.gaps):
            first, second = window.traces[gap : gap + 2]
            width = window.positions[gap + 1] - window.positions[gap]
            band = None if options.max_dip is None else math.ceil(options.max_dip * width - 1e-9)
            path = warping_path(first, second, band)
            for target in np.flatnonzero(window.gaps == gap):
                points = warped_points(first, second, path, window.fractions[target])
                values[target] = np.interp(time, *points)
        return Estimate(values, bridge_error(window) if with_error else None)

    return Filler(fill)


def warped_points(first: Array, second: Array, path: Array, fraction: float) -> tuple[Array, Array]:
    """Return the time (samples) and value a fraction of the way along each match (eq. 3.6)."""
    i, j = path
    return i + fraction * (j - i), (1 - fraction) * first[i] + fraction * second[j]


def warping_path(first: Array, second: Array, band: int | None = None) -> Array:
    """Return the optimal path as (2, steps) sample indices, with |i - j| at most `band`."""
    count = len(first)
    band = count if band is None else min(band, count)
    first, backward = first.astype(float), second[::-1].astype(float)
    diagonals, width = 2 * count - 1, min(band + 1, count)
    # Checkpoints and moves together take the least memory at about sqrt(48 count) diagonals.
    segment = min(max(_MOVE_BYTES // width, math.isqrt(48 * count * count // width)), diagonals)
    moves = np.empty((segment, width), np.uint8)

    # Row k % 3 holds diagonal k's totals, cell i at i + 1. The path starts from a free corner.
    totals = np.full((3, count + 2), np.inf)
    totals[1, 0] = 0
    checkpoints = []
    for start in range(0, diagonals, segment):
        checkpoints.append((start, totals.copy()))
        _sweep(first, backward, band, start, totals, moves)

    path = np.empty((2, diagonals), np.int64)
    at = diagonals - 1
    path[:, at] = count - 1
    for start, totals in reversed(checkpoints):
        if start + segment < diagonals:
            _sweep(first, backward, band, start, totals, moves)
        at = _backtrack(moves, count, band, start, path, at)
    return path[:, at:]


@kernel
def _first_cell(diagonal: int, count: int, band: int) -> int:
    return max(0, diagonal - count + 1, (diagonal - band + 1) // 2)


@kernel
def _sweep(
    first: Array, backward: Array, band: int, start: int, totals: Array, moves: Array
) -> None:
    count = len(first)
    for diagonal in range(start, min(start + len(moves), 2 * count - 1)):
        low = _first_cell(diagonal, count, band)
        high = min(diagonal, count - 1, (diagonal + band) // 2) + 1
        a, b = first[low:high], backward[count - 1 - diagonal + low :]
        corner = totals[(diagonal + 1) % 3, low:]
        above, beside = totals[(diagonal + 2) % 3, low:], totals[(diagonal + 2) % 3, low + 1 :]
        current, move = totals[diagonal % 3, low + 1 :], moves[diagonal - start]
        for cell in range(high - low):
            # Ties go to the diagonal step, so that mutes stay unwarped.
            side = above[cell] if above[cell] <= beside[cell] else beside[cell]
            turn = _FIRST if above[cell] <= beside[cell] else _SECOND
            move[cell] = _BOTH if corner[cell] <= side else turn
            best = corner[cell] if corner[cell] <= side else side
            current[cell] = best + abs(a[cell] - b[cell])
        totals[diagonal % 3, low] = totals[diagonal % 3, high + 1] = np.inf


@kernel
def _backtrack(moves: Array, count: int, band: int, start: int, path: Array, at: int) -> int:
    i, j = path[0, at], path[1, at]
    while i + j >= max(start, 1):
        move = moves[i + j - start, i - _first_cell(i + j, count, band)]
        i, j, at = i - (move != _SECOND), j - (move != _FIRST), at - 1
        path[0, at], path[1, at] = i, j
    return at
