"""Distances and directions on the ground, from the trace headers."""

import numpy as np

from seiskit.arrays import Array, spread_indices
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile
from seiskit.survey.detection import read_coordinates
from seiskit.survey.geometry import Geometry

_METRES_PER_FOOT = 0.3048
_GEOGRAPHIC = (2, 3, 4)


def line_spacing(
    file: TraceFile, geometry: Geometry, line: Array, positions: Array
) -> float | None:
    """Return the metres in a unit of position: of offset in a gather, and else on the map."""
    # Over several traces, so that the rounding of coordinates does not matter.
    rows = np.arange(0, len(line), max(min(len(line) // 4, 8), 1))
    block, steps = file.read_headers(line[rows]), np.diff(positions[rows])
    distances = np.abs(np.diff(headers.true_values(block, "offset"))) * _metres(file)
    if geometry.kind != "gathers" or not distances.any():
        distances = np.hypot(*np.diff(_map_coordinates(file, block)))
    usable = (steps > 0) & (distances > 0)
    return float(np.median(distances[usable] / steps[usable])) if usable.any() else None


def grid_steps(file: TraceFile, geometry: Geometry) -> Array | None:
    """Return (2, 2): the metres east and north that one trace moves along each axis of a cube."""
    rows = spread_indices(file.count, 500)
    coordinates = _map_coordinates(file, file.read_headers(rows))
    there = coordinates.any(axis=0)
    usual = np.array([np.median(np.diff(np.unique(place))) for place in geometry.places])
    design = np.c_[(geometry.places[:, rows[there]] / usual[:, None]).T, np.ones(there.sum())]
    if there.sum() < 3:
        return None
    steps = np.linalg.lstsq(design, coordinates[:, there].T, rcond=None)[0][:2]
    is_grid = abs(np.linalg.det(steps)) > 0.1 * np.linalg.norm(steps, axis=1).prod() > 1e-9
    return steps if is_grid else None


def _metres(file: TraceFile) -> float:
    in_feet = file.file_header is not None and file.file_header.is_in_feet
    return _METRES_PER_FOOT if in_feet else 1.0


def _map_coordinates(file: TraceFile, block: Array) -> Array:
    """Return x and y in metres, or zeros where they are angles."""
    is_projected = ~np.isin(headers.view(block, "counit"), _GEOGRAPHIC)
    return read_coordinates(block) * _metres(file) * is_projected
