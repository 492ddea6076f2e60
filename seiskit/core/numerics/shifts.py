"""Reading traces between their samples, and filtering them."""

from typing import Any

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_helper
from seiskit.core.numerics.lanes import WIDTH, load, store

SINC_REACH = 6  # Samples on each side. The error is under 0.3% up to 0.7 of Nyquist.


def sinc_taps(phases: int) -> Array:
    """Return (phases, taps) filters. Row p reads a trace p / phases of a sample later."""
    offsets = np.arange(1 - SINC_REACH, SINC_REACH + 1) - np.arange(phases)[:, None] / phases
    taps = np.sinc(offsets) * np.i0(5.5 * np.sqrt(1 - (offsets / SINC_REACH) ** 2))
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


def whole_lanes(count: int) -> int:
    """Return a count rounded up to a multiple of the lanes' width."""
    return -(-count // WIDTH) * WIDTH


@fast_helper
def split_phases(trace: Array, taps: Array, out: Array) -> None:
    """Fill `out[p]` with a padded trace read p / phases later, but for `WIDTH` at each end."""
    for time in range(WIDTH, len(trace) - WIDTH, WIDTH):
        # Every phase uses the same twelve windows, which are named so that they stay in registers.
        early, late = _six_windows(trace, time + 1 - SINC_REACH), _six_windows(trace, time + 1)
        for phase in range(len(taps)):
            value = _six_products(early, taps, phase, 0) + _six_products(late, taps, phase, 6)
            store(out, (phase, time), value)


@fast_helper
def _six_windows(trace: Array, at: int) -> Any:
    first = load(trace, at), load(trace, at + 1), load(trace, at + 2)
    return (*first, load(trace, at + 3), load(trace, at + 4), load(trace, at + 5))


@fast_helper
def _six_products(windows: Any, taps: Array, phase: int, first: int) -> Any:
    a, b, c, d, e, f = windows
    value = a * taps[phase, first] + b * taps[phase, first + 1] + c * taps[phase, first + 2]
    return (
        value + d * taps[phase, first + 3] + e * taps[phase, first + 4] + f * taps[phase, first + 5]
    )
