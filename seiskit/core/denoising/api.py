"""Denoising whole arrays."""

import numpy as np
from numpy.typing import ArrayLike

from seiskit.arrays import Array, as_array
from seiskit.core.denoising.average import Smoothing
from seiskit.core.numerics.strips import Section, apply_whole


def smooth_along_dip(
    section: ArrayLike,
    *,
    window: int = 9,
    statistic: str = "mean",
    slopes: ArrayLike | None = None,
    max_dip: float | None = None,
) -> Array:
    """Return (traces, samples) with the `mean` or `median` of `window` traces along the beds.

    `slopes`, in samples per trace, are estimated unless given.
    Traces beyond a fault are left out. Mutes, nulls and dead traces stay as they are.
    """
    line = Section.of(section, slopes)
    smoothed = apply_whole(line, Smoothing(window, statistic, max_dip).prepare)[0]
    return np.where(np.isnan(smoothed), as_array(section), smoothed)
