"""Joining the patches that grew from different seeds."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.horizons.growth import Grown


def joined(grown: Grown) -> Array:
    """Return one surface, with each mistie shared out along the two routes that led to it.

    Each step takes a share in proportion to its doubt, as a survey's traverse is closed. So the
    seeds stay, and a mistie at a fault stays mostly at the fault.
    """
    times, doubts, origins = grown.times, grown.doubts, grown.origins
    rates, counts = np.zeros(times.shape), np.zeros(times.shape)
    for axis in (0, 1):
        here = np.nonzero(np.diff(origins, axis=axis))
        there = here[0] + 1 - axis, here[1] + axis
        mistie = times[there] - times[here] - grown.steps[axis][here]
        rate = mistie / (doubts[here] + grown.costs[axis][here] + doubts[there])
        for side, sign in ((here, 1), (there, -1)):
            rates[side] += sign * rate
            counts[side] += 1
    if not counts.any():
        return times.astype(float)
    return times + _shifts(rates / counts.clip(1), counts > 0, grown)


def _shifts(rates: Array, is_border: Array, grown: Grown) -> Array:
    """Return each trace's correction, from the border that is nearest to it."""
    from scipy.ndimage import distance_transform_edt

    nearest = tuple(distance_transform_edt(~is_border, return_distances=False, return_indices=True))
    return rates[nearest] * np.minimum(grown.doubts, grown.doubts[nearest])
