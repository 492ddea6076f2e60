"""How much the traces around a horizon look like those at its seeds."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.horizons.slabs import flattened, mean_around
from seiskit.core.numerics.kernels import fast_bare_kernel

HALF = 24  # The samples of a pattern on each side of its middle.


def appearance(slab: Array, across: float) -> tuple[Array, Array]:
    """Return a levelled slab's waveform and its loudness, each averaged over nearby traces.

    Loudness is the logarithm of the local RMS. It marks a boundary between quiet and bright beds
    even where no one reflection runs along that.
    """
    power = mean_around(slab * slab, slab, across, 0.8)
    return mean_around(slab, slab, across), np.log(np.sqrt(power) + np.float32(0.03))


def slab_around(traces: Array, picks: Array, reach: int) -> Array:
    """Return levelled samples around picks, enough to slide a pattern `reach` up and down."""
    return flattened(traces, picks, HALF + reach, levels=True)


def likeness(slab: Array, patterns: Array, width: float, reach: int) -> Array:
    """Return each trace's correlation with its own pattern, at offsets of -reach to reach.

    Both are centred, and are compared under a Gaussian of `width` samples.
    """

    def middle(values: Array, side: int) -> Array:
        first = values.shape[-1] // 2 - side
        part = values[..., first : first + 2 * side + 1]
        return np.ascontiguousarray(part, np.float32).reshape(-1, 2 * side + 1)

    half = min(int(2.5 * width), HALF)
    taper = np.exp(-0.5 * (np.arange(-half, half + 1) / width) ** 2).astype(np.float32)
    out = np.empty((*slab.shape[:-1], 2 * reach + 1), np.float32)
    rows, sums = out.reshape(-1, out.shape[-1]), np.empty((3, out.shape[-1]), np.float32)
    _correlate(middle(slab, half + reach), middle(patterns, half), taper / taper.sum(), sums, rows)
    return out


@fast_bare_kernel
def _correlate(slab: Array, patterns: Array, taper: Array, sums: Array, out: Array) -> None:
    products, totals, energies = sums[0], sums[1], sums[2]
    for row in range(len(slab)):
        mean = power = np.float32(0)
        for k in range(len(taper)):
            mean += taper[k] * patterns[row, k]
        for lag in range(len(products)):
            products[lag] = totals[lag] = energies[lag] = 0
        for k in range(len(taper)):
            piece, weight, centred = slab[row, k:], taper[k], patterns[row, k] - mean
            power += weight * centred * centred
            for lag in range(len(products)):
                weighted = weight * piece[lag]
                products[lag] += weighted * centred
                totals[lag] += weighted
                energies[lag] += weighted * piece[lag]
        for lag in range(len(products)):
            variance = energies[lag] - totals[lag] * totals[lag]
            out[row, lag] = products[lag] / np.sqrt(max(power * variance, np.float32(1e-8)))
