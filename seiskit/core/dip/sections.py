"""Dip of whole arrays, and smoothing along it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seiskit.arrays import Array, as_array
from seiskit.core.dip.methods import Options
from seiskit.core.dip.smoothing import Smoothing
from seiskit.core.strips import Section, apply_whole


class Dip(NamedTuple):
    """Arrays like the section."""

    slope: Array  # In samples per trace: positive where an event is later on later traces.
    confidence: Array  # How layered the data is, from 0 to 1.
    bed_frequency: Array | None = None  # In beds per pixel, from the `binary` method only.


def dip(section: ArrayLike, *, method: str = "auto", **options: Any) -> Dip:
    """Return the local slope of (traces, samples), in which NaN is null.

    method:  `auto`, or one of Bunks's: `ml`, `ri`, `ari`, `proj`, `sproj`, `map` or `binary`.
    options: as for `seiskit dip`, with underscores: `window`, `blur`, `max_dip`, `model`,
             `angles`, `rho`, `gamma`, `noise_variance`, `smoothness`, `frequency_smoothness`,
             `powers`, `sweeps` and `seed`.
    """
    return Dip(*apply_whole(Section.of(section), Options(method, **options).prepare))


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
