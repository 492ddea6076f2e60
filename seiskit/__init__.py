"""Seismic lines, cubes and well logs: the functions behind the commands, arrays in and out.

Sections are (traces, samples) and cubes are (lines, traces, samples). Names are imported when
first used, so that a command pays only for what it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seiskit.errors import DataError, UsageError

if TYPE_CHECKING:
    from seiskit.core.borehole.api import Planes, planes
    from seiskit.core.denoising.api import smooth_along_dip
    from seiskit.core.dip.api import Dip, dip
    from seiskit.core.edges.api import edges
    from seiskit.core.edges.boundaries import Boundaries
    from seiskit.core.horizons.api import Horizons, track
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
    from seiskit.files.log import Log
    from seiskit.files.reading import read
    from seiskit.files.seismic import Seismic

__version__ = "0.2.0"

__all__ = [
    "Boundaries",
    "DataError",
    "Dip",
    "Horizons",
    "Hurst",
    "Log",
    "Planes",
    "Score",
    "Seismic",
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
    "planes",
    "read",
    "score",
    "smooth_along_dip",
    "track",
]

_MODULES = {
    "Planes": "core.borehole.api",
    "planes": "core.borehole.api",
    "Horizons": "core.horizons.api",
    "track": "core.horizons.api",
    "Log": "files.log",
    "Seismic": "files.seismic",
    "read": "files.reading",
    "decimate": "core.interpolation.decimation",
    "Dip": "core.dip.api",
    "dip": "core.dip.api",
    "smooth_along_dip": "core.denoising.api",
    "Boundaries": "core.edges.boundaries",
    "edges": "core.edges.api",
    "Hurst": "core.hurst.estimates",
    "hurst": "core.hurst.series",
    "hurst_of_each": "core.hurst.series",
    "interpolate": "core.interpolation.api",
    "interpolate_series": "core.interpolation.api",
    "interpolate_with_uncertainty": "core.interpolation.api",
    "Score": "core.interpolation.scoring",
    "score": "core.interpolation.scoring",
    "Spline": "core.splines.spline",
    "fit_spline": "core.splines.curves",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'seiskit' has no attribute '{name}'")
    return getattr(import_module(f"seiskit.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
