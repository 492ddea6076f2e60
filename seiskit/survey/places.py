"""Where each trace is, as the columns of a table."""

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile
from seiskit.survey.detection import read_coordinates
from seiskit.survey.geometry import Geometry

_NAMES = {"iline": "inline", "xline": "crossline"}


def header_columns(file: TraceFile, geometry: Geometry) -> dict[str, Array]:
    """Return each trace's line numbers and map coordinates, where the file has them."""
    columns = {}
    if geometry.kind == "cube":
        numbers = np.rint(np.abs(geometry.places)).astype(int) - (file.format == "npy")
        columns = {name: numbers[geometry.axis_named(name)] for name in _NAMES.values()}
    if file.format == "npy":
        return columns
    fields = [] if columns else list(dict.fromkeys([*_NAMES, *filter(None, geometry.fields)]))
    if geometry.kind == "gathers":
        fields = list(dict.fromkeys([*fields, "offset"]))
    values = np.empty((len(fields) + 2, file.count))
    for rows in blocks(file.count, file.samples):
        block = file.read_headers(rows)
        values[:, rows] = [*(headers.view(block, f) for f in fields), *read_coordinates(block)]
    for field, row in zip(fields, values, strict=False):
        if row.any():
            columns[_NAMES.get(field, field)] = row.astype(int)
    if np.ptp(values[-2:], axis=1).any():
        columns |= {"x": values[-2].round(7), "y": values[-1].round(7)}
    return columns
