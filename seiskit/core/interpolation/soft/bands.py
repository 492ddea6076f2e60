"""The windows of time and bands of frequency in which traces are compared and weighted."""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.soft.shifting import correlate
from seiskit.core.interpolation.soft.steering import NEAR
from seiskit.core.kernels import fast_kernel
from seiskit.core.lanes import WIDTH, load, splat, store

BANDS = 3
VIEWS = 2  # The near traces steered, and as they stand.

_TOPS = np.array([[0.94], [1.8]])  # Of the two lower bands, in dominant frequencies.
_RAMP = (np.arange(WIDTH) + 0.5).astype(np.float32)


class Cells(NamedTuple):
    """Windows that follow each other down a trace, and the filters that part the bands."""

    length: int  # In samples: an even number of vectors.
    number: int
    low_passes: Array  # (2, taps)

    @classmethod
    def of(cls, samples: int, period: float) -> "Cells":
        """Return windows of a few periods, and bands below, around and above the dominant one."""
        length = 2 * WIDTH * max(round(period / WIDTH), 1)
        offsets = np.arange(-round(period), round(period) + 1)
        taps = np.sinc(2 * np.minimum(_TOPS / period, 0.45) * offsets)
        taps *= np.hanning(len(offsets) + 2)[1:-1]
        return cls(length, -(-samples // length), (taps / taps.sum(axis=1)[:, None]).astype("f4"))


@fast_kernel
def split_bands(trace: Array, start: int, cells: Cells, out: Array) -> None:
    """Fill (bands, samples) with parts that sum to a padded trace."""
    stop = start + cells.number * cells.length
    correlate(trace, cells.low_passes[0], start, stop, out[0])
    correlate(trace, cells.low_passes[1], start, stop, out[1])
    for time in range(start, stop, WIDTH):
        lowest, lower_two = load(out, (0, time)), load(out, (1, time))
        store(out, (1, time), lower_two - lowest)
        store(out, (2, time), load(trace, time) - lower_two)


@fast_kernel
def weighted_sum(views: Array, weights: Array, start: int, cells: Cells, out: Array) -> None:
    """Sum (views, near, samples) under weights of (cells, bands, views, near).

    Weights vary linearly from one cell's middle to the next. The sums are filtered, and not the
    traces: each low pass swaps the sum for the band above it for the sum for its own.
    """
    length, stop = views.shape[2], start + cells.number * cells.length
    sums, filtered = np.empty((BANDS, length), np.float32), np.empty(length, np.float32)
    for time in range(0, length, WIDTH):
        cell, part = divmod(time - start - cells.length // 2, cells.length)
        early = np.uint64(min(max(cell, 0), cells.number - 1))
        late = np.uint64(min(max(cell + 1, 0), cells.number - 1))
        lateness = (part + load(_RAMP, 0)) * np.float32(1 / cells.length)
        above = splat(0)
        for band in range(BANDS - 1, -1, -1):
            before, after = splat(0), splat(0)
            for view in range(VIEWS):
                for near in range(NEAR):
                    trace = load(views, (view, near, time))
                    before += weights[early, band, view, near] * trace
                    after += weights[late, band, view, near] * trace
            blended = before + lateness * (after - before)
            store(sums, (band, time), blended - above)
            above = blended
    result = sums[BANDS - 1, start:]
    for band in range(BANDS - 1):
        correlate(sums[band], cells.low_passes[band], start, stop, filtered)
        for time in range(0, stop - start, WIDTH):
            store(result, time, load(result, time) + load(filtered, start + time))
    for time in range(len(out)):
        out[time] = result[time]
