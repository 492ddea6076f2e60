"""A first estimate of slope from the lags between neighbours, which aliasing does not mislead."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.patch import NODE, Patch
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.lanes import WIDTH, load, maximum, splat, store, total
from seiskit.core.numerics.strips import between_rows

_HOP = WIDTH // 2  # Samples between the times at which lags are weighed.
_CELL = 3  # In a cube, this many lines and traces share their sums.
_SHARPNESS = 6  # The likelihood is the relative misfit to minus this power.
_MISFIT_FLOOR = 0.05  # A closer match proves nothing more.
_PENALTY = 2.3  # In bits, for a lag of one period.
_LEAST_VARIANCE = 0.3  # Of a lag that seems certain, in steps, so that it outweighs no others.


def lags_tried(samples: int, period: float, usual_gap: float, max_dip: float | None) -> Array:
    """Return the lags across a usual gap, about an eighth of a period apart."""
    step = max(round(period / 8), 1)
    longest = (8 + usual_gap) * np.sqrt(period / 8) if max_dip is None else max_dip * usual_gap
    count = int(np.ceil(min(longest, samples / 2) / step))
    return np.arange(-count, count + 1, dtype=np.float32) * step


def scanned_slopes(
    patch: Patch, lags: Array, period: float, usual_gap: float, widths: tuple[float, ...]
) -> Array:
    """Return slopes on nodes: the mean of the likely ones. `widths` are the Gaussian window's."""
    cell = _CELL if widths[0] >= 0.8 else 1
    cells = [(np.arange(patch.live.shape[k]) + patch.corner[k] % cell) / cell for k in (0, 1)]
    size = widths[0] / cell, widths[1] / cell, widths[2] / _HOP
    shared, energy = (blur(part, *size, 0) for part in _sums(patch, lags, usual_gap, cells))
    likelihoods = (np.float32(1 + _MISFIT_FLOOR) - 2 * shared / (energy + 1e-12)) ** -_SHARPNESS
    likelihoods *= np.exp2(-_PENALTY / period / usual_gap**0.5 * np.abs(lags)).astype(np.float32)
    mass, first, second = (np.einsum("...k,k", likelihoods, lags**power) for power in range(3))
    means, step = first / mass, float(np.diff(lags).max(initial=1))
    weights = 1 / (second / mass - means**2 + _LEAST_VARIANCE * step**2)
    narrower = [0.7 * width for width in size]
    slopes = blur(means * weights, *narrower) / (blur(weights, *narrower) * np.float32(usual_gap))
    times = (np.arange(patch.traces.shape[2] // NODE) + 0.5) * NODE / _HOP - 0.5
    # A pair is counted at its first trace.
    places = cells[0] - (1 - 1 / cell) / 2, cells[1] - 0.5, times
    for axis in (2, 1, 0):
        rows = np.moveaxis(slopes, axis, 0)
        flat = between_rows(rows.reshape(len(rows), -1), np.arange(len(rows)), places[axis])
        slopes = np.moveaxis(flat.reshape(-1, *rows.shape[1:]), 0, axis)
    return np.ascontiguousarray(slopes)


def _sums(patch: Patch, lags: Array, usual_gap: float, cells: list[Array]) -> Array:
    """Return a b and a^2 + b^2 of adjacent live traces, for each cell, hop and lag."""
    (chain, gaps), length = patch.chain(usual_gap), patch.traces.shape[2]
    lines, traces = (each.astype(int) for each in cells)
    shape, ends = (lines[-1] + 1, traces[-1] + 1), np.flatnonzero(gaps)
    cell_of = (lines[:, None] * shape[1] + traces).ravel()[chain[ends - 1]]
    ends, counts = ends[np.argsort(cell_of, kind="stable")], np.bincount(cell_of, None, 1)
    pairs, ratios = np.array([chain[ends - 1], chain[ends]]), gaps[ends] / np.float32(usual_gap)
    pad = int(lags[-1] * ratios.max(initial=1)) // 2 + 2
    room = np.zeros((2, counts.max(), length + 2 * pad), np.float32)
    out = np.zeros((2, shape[0] * shape[1], length // _HOP, len(lags)), np.float32)
    _correlate_pairs(patch.traces.reshape(-1, length), pairs, ratios, counts, lags, room, out)
    return out.reshape(2, *shape, *out.shape[2:])


@fast_kernel
def _correlate_pairs(
    traces: Array, pairs: Array, ratios: Array, counts: Array, lags: Array, room: Array, out: Array
) -> None:
    length, first = traces.shape[1], 0
    pad, lanes = (room.shape[2] - length) // 2, np.empty((2, length), np.float32)
    starts = np.empty((2, room.shape[1]), np.int64)
    for cell in range(len(counts)):
        for pair in range(counts[cell]):
            for side in range(2):
                trace = pairs[side, first + pair]
                _squash(traces, trace, room[side, pair], pad)
        for index in range(len(lags)):
            for pair in range(counts[cell]):
                lag = int(lags[index] * ratios[first + pair] + (0.5 if lags[index] > 0 else -0.5))
                starts[0, pair], starts[1, pair] = pad - lag // 2, pad + lag - lag // 2
            for time in range(0, length, WIDTH):
                shared = left = right = splat(0)
                for pair in range(counts[cell]):
                    a = load(room, (0, pair, starts[0, pair] + time))
                    b = load(room, (1, pair, starts[1, pair] + time))
                    shared, left, right = shared + a * b, left + a * a, right + b * b
                store(lanes, (0, time), shared)
                store(lanes, (1, time), left + right)
            for kind in range(2):
                for hop in range(out.shape[2]):
                    summed = np.float32(0)
                    for sample in range(_HOP):
                        summed += lanes[kind, np.uint64(_HOP * hop + sample)]
                    out[kind, cell, hop, index] = summed
        first += counts[cell]


@fast_kernel
def _squash(traces: Array, trace: int, out: Array, pad: int) -> None:
    """Copy a trace with its peaks rounded off, so that no spike or strong event decides alone."""
    length, sizes = traces.shape[1], splat(1e-12)
    for time in range(0, length, WIDTH):
        values = load(traces, (trace, time))
        sizes += maximum(values, 0 - values)
    level = total(sizes) / np.float32(length)
    for time in range(0, length, WIDTH):
        values = load(traces, (trace, time))
        store(out, pad + time, values / (maximum(values, 0 - values) + level))
