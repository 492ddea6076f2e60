"""Soft dynamic time warping interpolation: match, steer, krige.

Operti's method follows the one best path between two traces, which aligns their noise too. This
one gives every lag a probability (`matching`), moves three known traces on each side to the
wanted place along all the likely lags (`steering`), finds how smooth and how noisy they are
in each band and window (`models`, `evidence`), and weights them to suit (`kriging`).

Lengths are scaled to the line's dominant period and mean gap, and no result depends on the
amplitudes' scale. Work is in 4-byte floats, and takes about 80 bytes per known sample of a block.
"""

from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.line import Estimate, Filler, Line, Window
from seiskit.core.interpolation.methods import Options
from seiskit.core.interpolation.soft.bands import Cells
from seiskit.core.interpolation.soft.evidence import POOL_REACH, gather_evidence
from seiskit.core.interpolation.soft.kriging import krige
from seiskit.core.interpolation.soft.models import models_for
from seiskit.core.interpolation.soft.steering import MARGIN, MOST_STRETCH, PHASES, SIDE, Warp
from seiskit.core.kernels import fast_kernel, kernel
from seiskit.core.lanes import aligned
from seiskit.core.matching import HOP, Lags, lag_probabilities
from seiskit.core.scales import dominant_period, typical_amplitude
from seiskit.core.shifting import sinc_taps, whole_lanes

_LARGEST = 1e12  # In typical amplitudes, so that squares cannot overflow.
_TAPS = sinc_taps(PHASES)


def prepare(line: Line, options: Options) -> Filler:
    """Return the method, scaled to a sample of the line's traces."""
    sample = np.concatenate([traces for traces, _ in line.samples_of(4, 8)])
    spacing = float(line.positions[-1] - line.positions[0]) / (len(line) - 1)
    method = _Soft(dominant_period(sample), typical_amplitude(sample), spacing, options.max_dip)
    return Filler(method.fill, POOL_REACH + SIDE - 1)


@dataclass(frozen=True)
class _Soft:
    period: float
    amplitude: float
    spacing: float
    max_dip: float | None

    def fill(self, window: Window, with_error: bool) -> Estimate:
        samples, gaps, fractions = window.traces.shape[1], window.gaps, window.fractions
        cells = Cells.of(samples, self.period)
        lags = Lags.of(np.diff(window.positions), samples, self.period, self.max_dip)
        covered, start = cells.number * cells.length, _padding(lags, cells)
        traces = aligned((len(window.traces), covered + 2 * start))
        means = _standardise(window.traces, self.amplitude, start, traces)

        probabilities = lag_probabilities(traces, start, covered // HOP + 1, lags)
        warp = Warp(traces, window.positions, start, lags, probabilities, _TAPS)
        models = models_for(window.positions, gaps, fractions, self.spacing)
        evidence = gather_evidence(warp, models, cells, window.first, with_error)
        values = np.empty((len(gaps), samples), np.float32)
        variances = np.empty((len(gaps) * with_error, cells.number), np.float32)
        krige(warp, models, cells, evidence, gaps, fractions, values, variances)

        error = self._error(values, variances, cells) if with_error else None
        values = values.astype(window.traces.dtype, copy=False)
        _restore(window.traces, means, self.amplitude, gaps, fractions, values)
        return Estimate(values, None if error is None else error * (values != 0))

    def _error(self, values: Array, variances: Array, cells: Cells) -> Array:
        """Return the RMS error: kriging's for each cell, shared out toward its strong events.

        Kriging takes its model and the warp as certain. On real sections the squared error is
        three times what it expects.
        """
        from scipy.ndimage import gaussian_filter1d  # Slow to import, and seldom needed.

        middles = (np.arange(cells.number) + 0.5) * cells.length - 0.5
        broad = np.array([np.interp(np.arange(values.shape[1]), middles, row) for row in variances])
        energy = gaussian_filter1d(np.square(values), self.period / 3, axis=1)
        strength = energy / (gaussian_filter1d(energy, cells.length / 2, axis=1) + 1e-30)
        return self.amplitude * np.sqrt(broad * (2 + strength))


def _padding(lags: Lags, cells: Cells) -> int:
    """Return the samples needed at each end of a trace, for every shift and filter."""
    # Beyond its ends a trace is constant, so no shift need go much further than its length.
    steepest = MOST_STRETCH * 2 * lags.counts.max() / lags.fineness
    shift = min(steepest, cells.number * cells.length + MARGIN)
    return (
        whole_lanes(int(max(shift + 1, lags.longest / 2, cells.low_passes.shape[1] / 2))) + MARGIN
    )


@fast_kernel
def _standardise(traces: Array, amplitude: float, start: int, out: Array) -> Array:
    """Fill `out` with padded traces about their means, in typical amplitudes. Return the means."""
    means = np.zeros(len(traces))
    for row in range(len(traces)):
        trace, body, mean = traces[row], out[row, start:], 0.0
        for time in range(len(trace)):
            # Clipped, so that a spike does not shift the whole of its trace.
            mean += min(max(trace[time] / amplitude, -10.0), 10.0)
        means[row] = mean = mean / len(trace)
        for time in range(len(trace)):
            body[time] = min(max(trace[time] / amplitude - mean, -_LARGEST), _LARGEST)
        out[row, :start], body[len(trace) :] = body[0], body[len(trace) - 1]
    return means


@kernel
def _restore(
    traces: Array, means: Array, amplitude: float, gaps: Array, fractions: Array, values: Array
) -> None:
    """Undo `_standardise`, and keep what is muted on both sides of a gap muted within it."""
    for target, gap in enumerate(gaps):
        value, left, right = values[target], traces[gap], traces[gap + 1]
        mean = means[gap] + fractions[target] * (means[gap + 1] - means[gap])
        for time in range(len(value)):
            value[time] = (value[time] + mean) * amplitude
        for first, stop, step in ((0, len(value), 1), (len(value) - 1, -1, -1)):
            for time in range(first, stop, step):
                if left[time] != 0 or right[time] != 0:
                    break
                value[time] = 0
