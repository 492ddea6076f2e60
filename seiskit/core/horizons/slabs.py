"""Short pieces of traces around a horizon, at a sampling that suits their wavelet."""

import math
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array, spread_indices
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.bricks import Volume
from seiskit.core.numerics.kernels import bare_kernel, fast_helper

PERIOD = 8  # The samples in a cycle that the tracker's windows are made for.


def flattened(traces: Array, picks: Array, reach: int, levels: bool = False) -> Array:
    """Return (..., 2 reach + 1) samples centred on fractional picks, by cubic interpolation.

    Nulls, and samples beyond the ends, count as zeros. With `levels` the rest of each piece gets
    a mean of 0 and an RMS of 1, so that no gain or bias matters.
    """
    rows = np.require(traces, np.float32, ["C", "W", "E"]).reshape(picks.size, -1)
    out = np.empty((len(rows), 2 * reach + 1), np.float32)
    _cut(rows, picks.ravel().astype(float) - reach, levels, np.empty(2 * reach + 4), out)
    return out.reshape(*picks.shape, -1)


@bare_kernel
def _cut(traces: Array, firsts: Array, levels: bool, piece: Array, out: Array) -> None:
    length = out.shape[1]
    for row in range(len(traces)):
        start = math.floor(firsts[row]) - 1
        for k in range(length + 3):
            piece[k] = 0
        skipped = max(-start, 0)
        source, target = traces[row, start + skipped :], piece[skipped:]
        for k in range(min(len(source), len(target))):
            target[k] = source[k] if abs(source[k]) < np.inf else 0
        if levels:
            _level(piece)
        u = firsts[row] - start - 1
        v = 1 - u
        a, b = u * v * (1 + v) / 6, (1 + u) * v * (1 + v) / 2
        c, d = (1 + v) * u * (1 + u) / 2, u * v * (1 + u) / 6
        for k in range(length):
            out[row, k] = b * piece[k + 1] + c * piece[k + 2] - a * piece[k] - d * piece[k + 3]


@fast_helper
def _level(piece: Array) -> None:
    count = total = power = 0.0
    for k in range(len(piece)):
        count += piece[k] != 0
        total += piece[k]
        power += piece[k] * piece[k]
    if count:
        mean = total / count
        gain = 1 / math.sqrt(max(power / count - mean * mean, 1e-12 * mean * mean))
        for k in range(len(piece)):
            piece[k] = (piece[k] - mean) * gain if piece[k] else 0.0


def spread(slab: Array, across: float, down: float = 0) -> Array:
    """Return (lines, traces, samples) under a Gaussian. A cube's holds as many as a line's."""
    if min(slab.shape[:2]) > 1:
        across = float(np.sqrt(across / 2.5))
    return blur(slab, *(across * (size > 1) for size in slab.shape[:2]), down)


def mean_around(values: Array, slab: Array, across: float, down: float = 0) -> Array:
    """Return values under a Gaussian that takes in only the live traces of a slab."""
    is_live = np.einsum("...i,...i", slab, slab)[..., None] > 0
    return spread(values, across, down) / spread(is_live, across).clip(1e-3)


def coarsening(volume: Volume, cells: Array, picks: Array) -> int:
    """Return how many samples to take as one, from the wavelet's period around some picks."""
    sources = volume.cells.ravel()[cells]
    some = np.flatnonzero(sources >= 0)
    if not some.size:
        return 1
    some = some[spread_indices(len(some), 32)]
    slab = flattened(volume.source(sources[some]), picks[some], 128, levels=True)
    # A wave's correlation with itself first falls to zero after a quarter of its period.
    likeness = np.fft.irfft((np.abs(np.fft.rfft(slab, 512)) ** 2).sum(axis=0))[:33]
    lag = int(np.argmax(likeness <= 0))
    if not lag:
        return 1
    quarter = lag - likeness[lag] / (likeness[lag] - likeness[lag - 1])
    return max(min(int(4 * quarter / PERIOD + 0.25), volume.samples // PERIOD), 1)


def coarsened(volume: Volume, factor: int, gain: float = 1) -> Volume:
    """Return a volume whose sample k is the mean of `factor` samples, from k times that on."""
    if factor == 1:
        return volume
    samples, shares = volume.samples // factor, np.full(factor, gain / factor, np.float32)

    def source(indices: Array) -> Array:
        traces = volume.source(indices)
        return traces[:, : samples * factor].reshape(-1, samples, factor) @ shares

    return replace(volume, source=source, samples=samples)


def vertex(before: Array, at: Array, after: Array) -> Array:
    """Return where the parabola through three values peaks, from the middle one, within 1."""
    bend = 2 * at - before - after
    return np.where(bend > 0, (after - before) / (2 * bend).clip(1e-30), 0).clip(-1, 1)
