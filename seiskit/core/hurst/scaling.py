"""The step that the paper's estimators share: a straight line through a log-log plot."""

from importlib import import_module
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.hurst.methods import SCALING


class Line(NamedTuple):
    """Arrays with an item for each series, but for `frequency`, the band's."""

    is_motion: Array
    hurst: Array
    frequency: Array
    law: Array


def statistic(method: str, series: Array, is_motion: bool) -> tuple[Array, Array]:
    """Return rising frequencies, and a method's statistic at them for each series."""
    module, function, takes, _, _ = SCALING[method]
    if takes == "noise" and is_motion:
        series = np.diff(series)
    elif takes == "motion" and not is_motion:
        series = np.cumsum(series - series.mean(axis=1, keepdims=True), axis=1)
    return getattr(import_module(f"{__package__}.{module}"), function)(series)


def in_band(frequencies: Array, band: tuple[float, float] | None, trim: float | None) -> Array:
    """Return which points are in a band, or among the middle `trim` percent, as in section 6.1."""
    if band:
        # Windows of one sample count as the highest frequency that there is.
        return (frequencies >= band[0]) & (np.minimum(frequencies, 0.5) <= band[1])
    cut, place = round(len(frequencies) * (100 - (trim or 100)) / 200), np.arange(len(frequencies))
    return (place >= cut) & (place < len(frequencies) - cut)


def fit_line(method: str, frequencies: Array, values: Array, is_motion: bool | None) -> Line:
    """Return H from the slope. With no model given, a spectrum steeper than 1/f is a motion."""
    _, _, takes, factor, term = SCALING[method]
    x, y = np.log(frequencies) - np.log(frequencies).mean(), np.log(np.maximum(values, 1e-100))
    slope = y @ x / (x @ x)
    exponent = factor * slope + term
    law = np.exp(y.mean(axis=1, keepdims=True) + slope[:, None] * x)
    motions = exponent > 1 if is_motion is None else np.full(len(values), is_motion)
    hurst = (exponent + 1) / 2 - motions if takes == "series" else exponent
    return Line(motions, hurst, frequencies, law)
