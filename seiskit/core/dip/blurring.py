"""Smoothing down each trace first, so that thick beds show through fine stripes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.blur import filtered_down, gaussian
from seiskit.core.strips import Operator, Section, without_nulls


def after_blurring(
    width: float, section: Section, prepare: Callable[[Section], Operator]
) -> Operator:
    """Return a method that sees each trace under a Gaussian of `width` samples. Nulls stay null."""
    if not width:
        return prepare(section)

    def blurred(traces: Array) -> Array:
        smooth = filtered_down(without_nulls(traces.astype(float)), gaussian(width))
        return np.where(np.isfinite(traces), smooth, np.nan)

    inner = prepare(replace(section, source=lambda rows: blurred(section.source(rows))))
    return inner._replace(
        apply=lambda strip: inner.apply(strip._replace(traces=blurred(strip.traces)))
    )
