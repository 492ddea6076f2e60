"""A first estimate of slope from the lags between neighbours, which aliasing does not mislead."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.lanes import WIDTH
from seiskit.core.numerics.matching import HOP, Lags, lag_probabilities, table_of
from seiskit.core.numerics.shifts import whole_lanes
from seiskit.core.numerics.strips import between_rows

_LEAST_VARIANCE = 0.1  # Of a slope that seems certain, so that no one node outweighs the rest.


def scanned_slopes(
    traces: Array,
    positions: Array,
    period: float,
    window: tuple[float, float],
    max_dip: float | None,
) -> Array:
    """Return each gap's slope at every sample: the mean of the likely ones, over a window."""
    samples = traces.shape[1]
    lags = Lags.of(np.diff(positions), samples, period, max_dip)
    start, nodes = whole_lanes(lags.longest) + 3 * WIDTH, samples // HOP + 2
    padded = np.zeros((len(traces), whole_lanes(samples) + 2 * start), np.float32)
    padded[:, start : start + samples] = traces
    means, variances = moments = np.empty((2, len(lags.widths), nodes), np.float32)
    _moments(lag_probabilities(padded, start, nodes, lags), lags, moments)
    weights, size = 1 / (variances + _LEAST_VARIANCE), (window[0], window[1] / HOP)
    means = blur(means * weights, *size) / blur(weights, *size)
    return np.ascontiguousarray(between_rows(means.T, HOP * np.arange(nodes), np.arange(samples)).T)


@fast_kernel
def _moments(probabilities: Array, lags: Lags, out: Array) -> None:
    for gap, count in enumerate(lags.counts):
        table, step = table_of(probabilities, lags, gap), 2 / lags.fineness / lags.widths[gap]
        for node in range(len(table)):
            mass = mean = square = 0.0
            for lag in range(2 * count + 1):
                weight, slope = table[node, lag], (lag - count) * step
                mass += weight
                mean += weight * slope
                square += weight * slope**2
            out[0, gap, node], out[1, gap, node] = mean / mass, square / mass - (mean / mass) ** 2
