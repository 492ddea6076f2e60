"""Short pieces of traces around a horizon, at a sampling that suits their wavelet."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seiskit.arrays import Array, spread_indices
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.bricks import Volume

PERIOD = 8  # The samples in a cycle that the tracker's windows are made for.


def whole_windows(traces: Array, tops: Array, length: int) -> Array:
    """Return `length` samples of each trace from its own top, with zeros for nulls and beyond."""
    padded = np.zeros((len(traces), traces.shape[1] + 2 * length), np.float32)
    padded[:, length:-length] = traces
    starts = (tops + length).clip(0, traces.shape[1] + length)
    cut = sliding_window_view(padded, length, axis=1)[np.arange(len(traces)), starts]
    cut[~np.isfinite(cut)] = 0
    return cut


def flattened(traces: Array, picks: Array, reach: int) -> Array:
    """Return (..., 2 reach + 1) samples centred on fractional picks, by cubic interpolation."""
    whole, length = np.floor(picks.ravel()), 2 * reach + 1
    cut = whole_windows(traces.reshape(len(whole), -1), whole.astype(int) - reach - 1, length + 3)
    u = (picks.ravel() - whole).astype(np.float32)[:, None]
    v = 1 - u
    out = cut[:, 1:-2] * ((1 + u) * v * (1 + v) / 2)
    out += cut[:, 2:-1] * ((1 + v) * u * (1 + u) / 2)
    out -= cut[:, :-3] * (u * v * (1 + v) / 6)
    out -= cut[:, 3:] * (u * v * (1 + u) / 6)
    return out.reshape(*picks.shape, length)


def levelled(slab: Array) -> Array:
    """Return pieces of traces with no mean and an RMS of 1, so that no gain or bias matters."""
    slab = slab / np.abs(slab).max(axis=-1, keepdims=True).clip(1e-37)
    there = slab != 0
    count = there.sum(axis=-1, keepdims=True, dtype=np.float32).clip(1)
    slab -= there * (slab.sum(axis=-1, keepdims=True) / count)
    slab /= np.sqrt(np.einsum("...i,...i", slab, slab)[..., None] / count).clip(1e-4)
    return slab


def spread(slab: Array, across: float, down: float = 0) -> Array:
    """Return (lines, traces, samples) under a Gaussian. A cube's holds as many as a line's."""
    if min(slab.shape[:2]) > 1:
        across = float(np.sqrt(across / 2.5))
    return blur(slab, *(across * (size > 1) for size in slab.shape[:2]), down)


def mean_around(values: Array, slab: Array, across: float, down: float = 0) -> Array:
    """Return values under a Gaussian that takes in only the live traces of a slab."""
    is_live = np.abs(slab).max(axis=-1, keepdims=True) > 0
    return spread(values, across, down) / spread(is_live, across).clip(1e-3)


def coarsening(volume: Volume, cells: Array, picks: Array) -> int:
    """Return how many samples to take as one, from the wavelet's period around some picks."""
    sources = volume.cells.ravel()[cells]
    some = np.flatnonzero(sources >= 0)
    if not some.size:
        return 1
    some = some[spread_indices(len(some), 32)]
    slab = levelled(flattened(volume.source(sources[some]), picks[some], 128))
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
