"""Making one smooth surface of the patches that grew from the seeds."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seiskit.arrays import Array
from seiskit.core.horizons.growth import Grown
from seiskit.core.numerics.blurs import gaussian

_FAULT = 2  # Samples by which a step must differ from those around it, to be kept as a fault.
_LINE_WIDTH, _CUBE_WIDTH = 10, 2  # Of the smoothing, in traces.


def guide_from(grown: Grown) -> Array:
    """Return a surface through the seeds that is smooth but for its faults."""
    surface = _smoothed(_despiked(_joined(grown.times, grown.steps, grown)))
    # A seed's own trace is as noisy as any, so it is the smooth surface that is tied to it.
    misses = (grown.times - surface).ravel()[grown.origins]
    misses[np.abs(misses) > _FAULT] = 0  # A seed in a sliver says nothing of the rest.
    surface += _joined(misses, np.zeros_like(grown.steps), grown)
    return np.where(grown.doubts == 0, grown.times, surface)


def _joined(times: Array, steps: Array, grown: Grown) -> Array:
    """Return patches as one surface, with each mistie shared out along the routes that led to it.

    Each step takes a share in proportion to its doubt, as when a traverse is closed. So the seeds
    stay, and a mistie at a fault stays mostly at the fault.
    """
    doubts = grown.doubts
    rates, counts = np.zeros(times.shape), np.zeros(times.shape)
    for axis in (0, 1):
        here = np.nonzero(np.diff(grown.origins, axis=axis))
        there = here[0] + 1 - axis, here[1] + axis
        mistie = times[there] - times[here] - steps[axis][here]
        rate = mistie / (doubts[here] + grown.costs[axis][here] + doubts[there])
        for side, sign in ((here, 1), (there, -1)):
            rates[side] += sign * rate
            counts[side] += 1
    if not counts.any():
        return times.astype(float)
    from scipy.ndimage import distance_transform_edt

    border = tuple(distance_transform_edt(counts == 0, return_distances=False, return_indices=True))
    return times + rates[border] / counts[border] * np.minimum(doubts, doubts[border])


def _despiked(picks: Array) -> Array:
    """Return picks without the excursions of up to three traces that a fault's zone brings."""
    for axis in (0, 1):
        usual = _median(picks, axis)
        picks = np.where(np.abs(picks - usual) > _FAULT, usual, picks)
    return picks


def _smoothed(picks: Array) -> Array:
    """Return picks smoothed along each axis in turn, keeping their slopes, bends and faults."""
    width = _LINE_WIDTH if min(picks.shape) == 1 else _CUBE_WIDTH
    for axis in (axis for axis in (0, 1) if picks.shape[axis] > 2):
        steps = np.diff(picks, axis=axis)
        usual = _median(steps, axis)
        steps = np.where(np.abs(steps - usual) > _FAULT, usual, steps)
        rough = np.insert(np.cumsum(steps, axis), 0, 0, axis)
        for _ in range(2):  # Twice, so that a parabola is left as it is.
            rough = rough - _blurred(rough, axis, width)
        picks = picks - rough
    return picks


def _blurred(values: Array, axis: int, width: float) -> Array:
    """Return values under a Gaussian. Their slope goes on beyond the ends."""
    taps = gaussian(width)
    ends = [(len(taps) // 2 * (axis == k),) * 2 for k in (0, 1)]
    padded = np.pad(values, ends, "reflect", reflect_type="odd")
    return sliding_window_view(padded, len(taps), axis) @ taps


def _median(values: Array, axis: int) -> Array:
    """Return the median of seven along an axis."""
    padded = np.pad(values, [(3 * (axis == k),) * 2 for k in (0, 1)], "edge")
    return np.sort(sliding_window_view(padded, 7, axis))[..., 3]
