"""Reading traces between their samples, and filtering them."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.kernels import fast_kernel
from seiskit.core.lanes import WIDTH, load, splat, store

SINC_REACH = 6  # Samples on each side. The error is under 0.3% up to 0.7 of Nyquist.


def sinc_taps(phases: int) -> Array:
    """Return (phases, taps) filters. Row p reads a trace p / phases of a sample later."""
    offsets = np.arange(1 - SINC_REACH, SINC_REACH + 1) - np.arange(phases)[:, None] / phases
    taps = np.sinc(offsets) * np.i0(5.5 * np.sqrt(1 - (offsets / SINC_REACH) ** 2))
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


def whole_lanes(count: int) -> int:
    """Return a count rounded up to a multiple of the lanes' width."""
    return -(-count // WIDTH) * WIDTH


@fast_kernel
def correlate(values: Array, taps: Array, first: int, stop: int, out: Array) -> None:
    """Set `out[first:stop]` to `values` filtered by centred taps, in whole lanes."""
    lead = (len(taps) - 1) // 2
    paired = stop - (stop - first + WIDTH - 1) // WIDTH % 2 * WIDTH
    # Two sums at once hide the time that each addition takes.
    for time in range(first, paired, 2 * WIDTH):
        early, late = splat(0), splat(0)
        for tap in range(len(taps)):
            early += taps[tap] * load(values, time - lead + tap)
            late += taps[tap] * load(values, time - lead + tap + WIDTH)
        store(out, time, early)
        store(out, time + WIDTH, late)
    if paired < stop:
        time, last = first + (stop - first - 1) // WIDTH * WIDTH, splat(0)
        for tap in range(len(taps)):
            last += taps[tap] * load(values, time - lead + tap)
        store(out, time, last)


@fast_kernel
def split_phases(trace: Array, taps: Array, out: Array) -> None:
    """Fill `out[p]` with a padded trace read p / phases later, but for `WIDTH` at each end."""
    for time in range(WIDTH, len(trace) - WIDTH, WIDTH):
        for phase in range(len(taps)):
            value = splat(0)
            for tap in range(2 * SINC_REACH):
                value += taps[phase, tap] * load(trace, time + 1 - SINC_REACH + tap)
            store(out, (phase, time), value)
