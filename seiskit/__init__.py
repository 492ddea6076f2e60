"""Seismic sections and well logs: the functions behind the commands, arrays in and out.

Sections are (traces, samples) and cubes are (lines, traces, samples). Names are imported when
first used, so that a command pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seiskit.errors import DataError, UsageError

if TYPE_CHECKING:
    from seiskit.core.denoising.api import smooth_along_dip
    from seiskit.core.dip.api import Dip, dip
    from seiskit.core.edges.api import edges
    from seiskit.core.edges.boundaries import Boundaries
    from seiskit.core.hurst.estimates import Hurst
    from seiskit.core.hurst.series import hurst, hurst_of_each
    from seiskit.core.interpolation.api import (
        interpolate,
        interpolate_series,
        interpolate_with_uncertainty,
    )
    from seiskit.core.interpolation.decimation import decimate
    from seiskit.core.interpolation.scoring import Score, score
    from seiskit.core.splines.curves import fit_spline
    from seiskit.core.splines.spline import Spline

__version__ = "0.1.0"

__all__ = [
    "Boundaries",
    "DataError",
    "Dip",
    "Hurst",
    "Score",
    "Spline",
    "UsageError",
    "decimate",
    "dip",
    "edges",
    "fit_spline",
    "hurst",
    "hurst_of_each",
    "interpolate",
    "interpolate_series",
    "interpolate_with_uncertainty",
    "score",
    "smooth_along_dip",
]

_MODULES = {
    "decimate": "interpolation.decimation",
    "Dip": "dip.api",
    "dip": "dip.api",
    "smooth_along_dip": "denoising.api",
    "Boundaries": "edges.boundaries",
    "edges": "edges.api",
    "Hurst": "hurst.estimates",
    "hurst": "hurst.series",
    "hurst_of_each": "hurst.series",
    "interpolate": "interpolation.api",
    "interpolate_series": "interpolation.api",
    "interpolate_with_uncertainty": "interpolation.api",
    "Score": "interpolation.scoring",
    "score": "interpolation.scoring",
    "Spline": "splines.spline",
    "fit_spline": "splines.curves",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'seiskit' has no attribute '{name}'")
    return getattr(import_module(f"seiskit.core.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
