"""Gaussian smoothing of sections and filtering of traces. Dip calls these too often for SciPy's."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.lanes import WIDTH, aligned, load, splat, store
from seiskit.core.numerics.strips import Operator, Section, without_nulls

_RUN = 4 * WIDTH  # Four sums at once hide the time that each addition takes.


def blur(values: Array, across: float, down: float) -> Array:
    """Smooth (traces, samples), with zeros beyond the edges. Widths are standard deviations."""
    return _filtered(values, gaussian(across), gaussian(down))


def gaussian(width: float) -> Array:
    """Return taps that sum to 1."""
    offsets = np.arange(-int(3 * width + 0.5), int(3 * width + 0.5) + 1)
    taps = np.exp(-0.5 * (offsets / max(width, 1e-3)) ** 2)
    return taps / taps.sum()


def filtered_down(traces: Array, taps: Array) -> Array:
    """Correlate each trace with an odd number of taps, holding its first and last values."""
    reach = len(taps) // 2
    padded = np.pad(traces, ((0, 0), (reach, reach)), "edge")
    return _filtered(padded, np.ones(1), taps)[:, reach : reach + traces.shape[1]]


def derivative(traces: Array) -> Array:
    """Return the rate of change per sample, which is within 3% up to half of Nyquist."""
    return filtered_down(traces, np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840)


def blurred(traces: Array, width: float) -> Array:
    """Return traces under a Gaussian of `width` samples. Nulls stay null."""
    smooth = filtered_down(without_nulls(traces.astype(float)), gaussian(width))
    return np.where(np.isfinite(traces), smooth, np.nan)


def after_blurring(
    width: float, section: Section, prepare: Callable[[Section], Operator]
) -> Operator:
    """Return a method that sees each trace `blurred`."""
    if not width:
        return prepare(section)
    inner = prepare(replace(section, source=lambda rows: blurred(section.source(rows), width)))
    return inner._replace(
        apply=lambda strip: inner.apply(strip._replace(traces=blurred(strip.traces, width)))
    )


def _filtered(values: Array, across: Array, down: Array) -> Array:
    """Correlate (traces, samples) with an odd number of taps each way, and zeros beyond."""
    out = np.empty(values.shape, np.float32)
    _filter(np.ascontiguousarray(values, "f4"), across.astype("f4"), down.astype("f4"), out)
    return out


@fast_kernel
def _filter(values: Array, across: Array, down: Array, out: Array) -> None:
    traces, samples = values.shape
    length, side, lead = -(-samples // _RUN) * _RUN, len(across) // 2, len(down) // 2
    padded, result = np.zeros(length + 2 * lead, np.float32), aligned((length,))
    # A ring of the traces that are filtered down, and still needed across.
    ring, rows = aligned((len(across), length + WIDTH)), np.empty(len(across), np.int64)
    inside, flat = padded[lead:], ring.reshape(-1)
    for trace in range(traces + side):
        if trace < traces:
            for time in range(samples):
                inside[time] = values[trace, time]
            _weighted_rows(padded, np.arange(len(down)), down, ring[trace % len(ring), :length])
        middle = trace - side
        if middle >= 0:
            first, stop = max(middle - side, 0), min(trace + 1, traces)
            for row in range(first, stop):
                rows[row - first] = row % len(ring) * ring.shape[1]
            _weighted_rows(flat, rows, across[first - middle + side : stop - middle + side], result)
            for time in range(samples):
                out[middle, time] = result[time]


@fast_kernel
def _weighted_rows(values: Array, starts: Array, taps: Array, out: Array) -> None:
    for time in range(0, len(out), _RUN):
        a = b = c = d = splat(0)
        for tap in range(len(taps)):
            weight, at = taps[tap], starts[tap] + time
            a += weight * load(values, at)
            b += weight * load(values, at + WIDTH)
            c += weight * load(values, at + 2 * WIDTH)
            d += weight * load(values, at + 3 * WIDTH)
        for part, value in enumerate((a, b, c, d)):
            store(out, time + part * WIDTH, value)
