"""Localised fractal interpolation (Liu, He, Chen and Li 2012).

Around each gap, the known points x_0 .. x_N define affine maps that take the whole window onto
each of its intervals (eq. 1-3). Their attractor f satisfies, in interval n,

    f(x) = line_n(x) + d_n (f(u) - chord(u)),

where u is the point of the window that lands on x, line_n joins the interval's ends and chord
joins the window's. Unrolling that relation gives f at any x directly, without drawing the
attractor. The vertical scaling factors d_n are eq. 4's, or one number.
"""

from functools import partial

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.line import Estimate, Filler, Line, Window
from seiskit.core.interpolation.linear import bridge_error
from seiskit.core.interpolation.methods import Options
from seiskit.core.numerics.kernels import kernel

_NEGLIGIBLE = 1e-7
_TRIAL_FACTORS = sorted(np.linspace(-0.4, 0.4, 41).round(2), key=abs)


def prepare(line: Line, options: Options) -> Filler:
    """Return the method, with eq. 4's factors, a fixed one, or one fitted to this line."""
    reach = min(options.neighbours, len(line))
    if options.scaling == "local":
        # Eq. 4's zeta, from 1 to 2, is drawn once for each interval.
        zetas = 1 + np.random.default_rng(options.seed).random(len(line))
        return Filler(partial(_fill, reach, zetas), 2 * reach)
    factor = _fitted_factor(line, reach) if options.scaling == "fitted" else float(options.scaling)
    return Filler(partial(_fill, reach, factor), reach)


def local_factors(traces: Array, zetas: Array, reach: int) -> Array:
    """Return eq. 4's factor for each interval and sample. Its size is below 1 / sqrt(2)."""
    rows = np.arange(len(traces) - 1)
    low = high = traces[rows]
    for offset in range(1 - reach, reach + 2):
        nearby = traces[(rows + offset).clip(0, len(traces) - 1)]
        low, high = np.minimum(low, nearby), np.maximum(high, nearby)
    steps = np.diff(traces.astype(float), axis=0)
    scale = zetas[: len(rows), None] * np.hypot(high.astype(float) - low, steps)
    return np.divide(steps, scale, out=np.zeros_like(steps), where=scale > 0)


def _fill(reach: int, scaling: float | Array, window: Window, with_error: bool) -> Estimate:
    traces = window.traces
    if isinstance(scaling, np.ndarray):
        factors = local_factors(traces, scaling[window.first :], reach)
    else:
        factors = np.full((len(traces) - 1, traces.shape[1]), scaling)
    values = np.empty((len(window.gaps), traces.shape[1]))
    _attractor(traces, window.positions, factors, reach, window.gaps, window.fractions, values)
    return Estimate(values, bridge_error(window) if with_error else None)


def _fitted_factor(line: Line, reach: int) -> float:
    """Return the factor that best rebuilds every second known trace from the others.

    If the data is self-similar, as the method assumes, it holds at half that spacing too.
    """
    misfits = np.zeros(len(_TRIAL_FACTORS))
    for traces, positions in line.samples_of(33, 4):
        kept = Line(traces.__getitem__, np.arange(0, len(traces), 2), positions[::2])
        if len(kept) > 2:
            hidden = slice(1, 2 * len(kept) - 2, 2)
            window = kept.window(positions[hidden], reach)
            for trial, factor in enumerate(_TRIAL_FACTORS):
                values = _fill(reach, float(factor), window, False).values
                misfits[trial] += np.square(values - traces[hidden]).sum()
    return float(_TRIAL_FACTORS[misfits.argmin()])


@kernel
def _attractor(
    traces: Array,
    positions: Array,
    factors: Array,
    reach: int,
    gaps: Array,
    fractions: Array,
    out: Array,
) -> None:
    for target in range(len(gaps)):
        interval, fraction, value = gaps[target], fractions[target], out[target]
        first, last = max(interval - reach, 0), min(interval + 1 + reach, len(traces) - 1)
        weight = np.ones(len(value))
        value[:] = 0
        while True:
            largest = 0.0
            for time in range(len(value)):
                left, right = traces[interval, time], traces[interval + 1, time]
                chord = (1 - fraction) * traces[first, time] + fraction * traces[last, time]
                line = (1 - fraction) * left + fraction * right
                # A window of one interval is its own image, and has no detail to add.
                factor = factors[interval, time] if 0 < fraction < 1 and last > first + 1 else 0.0
                value[time] += weight[time] * (line - factor * chord)
                weight[time] *= factor
                largest = max(largest, abs(weight[time]))
            if largest == 0:
                break
            if largest < _NEGLIGIBLE:
                for time in range(len(value)):
                    chord = (1 - fraction) * traces[first, time] + fraction * traces[last, time]
                    value[time] += weight[time] * chord
                break
            place = positions[first] + fraction * (positions[last] - positions[first])
            interval = first + np.searchsorted(positions[first + 1 : last], place, "right")
            fraction = (place - positions[interval]) / (
                positions[interval + 1] - positions[interval]
            )
            # The maps stretch rounding errors, so a known point is recognised before they do.
            if abs(fraction - round(fraction)) < 1e-9:
                fraction = float(round(fraction))
