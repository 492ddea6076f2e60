"""Smoothing down each trace first, so that thick beds show through fine stripes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.blur import derivative, filtered_down, gaussian
from seiskit.core.scales import standardised, typical_amplitude
from seiskit.core.strips import Operator, Section, without_nulls

_WIDTHS = (0, 1, 2, 4, 8, 16)
_CARRY = 4  # A bed is followed over this many traces,
_ALIKE = 0.5  # and must still have this correlation with itself.


def blurred(traces: Array, width: float) -> Array:
    """Return traces under a Gaussian of `width` samples. Nulls stay null."""
    smooth = filtered_down(without_nulls(traces.astype(float)), gaussian(width))
    return np.where(np.isfinite(traces), smooth, np.nan)


def steps_in(image: Array) -> Array:
    """Return the rate of change down each trace, in typical amplitudes, and 0 at nulls."""
    filled = without_nulls(image)
    return derivative(standardised(filled, typical_amplitude(filled))) * np.isfinite(image)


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


def least_blur(section: Section) -> int:
    """Return the least width at which an image shows beds, or 0 if it does at none.

    A logging tool's noise is shared by adjacent sectors, and so looks like flat beds. Unlike
    beds, it has faded a few sectors on.
    """
    from seiskit.core.dip.adaptive import Estimator

    if np.count_nonzero(section.live) < 2 * _CARRY:
        return 0
    (strip,) = section.samples_of(32, 1)
    for width in (width for width in _WIDTHS if 16 * width < section.samples):
        image = blurred(strip.traces, width)
        slopes = Estimator.of(Section.of(image), _CARRY).slopes(strip._replace(traces=image))
        if _correlation_along(steps_in(image), slopes) >= _ALIKE:
            return width
    return 0


def _correlation_along(traces: Array, slopes: Array) -> float:
    time, shared = np.arange(traces.shape[1]), 0.0
    for first, trace in enumerate(traces[:-_CARRY]):
        path = time.astype(float)
        for gap in range(first, first + _CARRY):
            path += np.interp(path, time, (slopes[gap] + slopes[gap + 1]) / 2)
        shared += trace @ np.interp(path, time, traces[first + _CARRY], 0, 0)
    energy = np.linalg.norm(traces[:-_CARRY]) * np.linalg.norm(traces[_CARRY:])
    return float(shared / (energy + 1e-30))
