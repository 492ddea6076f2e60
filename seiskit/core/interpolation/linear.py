"""Standard linear interpolation (Operti 2015, eq. 3.7)."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.line import Estimate, Filler, Line, Window
from seiskit.core.interpolation.methods import Options
from seiskit.core.interpolation.uncertainty import local_mean
from seiskit.core.numerics.kernels import kernel


def prepare(line: Line, options: Options) -> Filler:
    """Return the method, which has nothing to set up."""
    return Filler(fill)


def fill(window: Window, with_error: bool) -> Estimate:
    """Weight each gap's two traces by their nearness, sample by sample."""
    values = np.empty((len(window.gaps), window.traces.shape[1]), window.traces.dtype)
    _blend(window.traces, window.gaps, window.fractions, values)
    return Estimate(values, bridge_error(window) if with_error else None)


def bridge_error(window: Window) -> Array:
    """Return the RMS error of linear interpolation, were amplitude a random walk across traces.

    At a fraction w of a gap its variance is w (1 - w) times the two traces' local mean square
    difference. Methods with no error model of their own use this one.
    """
    steps = window.traces[window.gaps + 1].astype(float) - window.traces[window.gaps]
    power = local_mean(steps**2)
    return np.sqrt(power * (window.fractions * (1 - window.fractions))[:, None])


@kernel
def _blend(traces: Array, gaps: Array, fractions: Array, out: Array) -> None:
    for target in range(len(gaps)):
        left, right = traces[gaps[target]], traces[gaps[target] + 1]
        fraction = fractions[target]
        for time in range(len(left)):
            out[target, time] = (1 - fraction) * left[time] + fraction * right[time]
