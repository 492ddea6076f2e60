"""Dip of whole arrays."""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from seiskit.arrays import Array
from seiskit.core.dip.methods import Options
from seiskit.core.numerics.strips import Section, apply_whole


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
