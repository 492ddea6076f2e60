"""Finding a line's picks in a table, to draw them over it."""

import logging
import os
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.options import Reading
from seiskit.io.reading import open_input
from seiskit.io.tables.delimited import NoRowsError
from seiskit.io.tables.table import Table
from seiskit.io.traces.file import TraceFile
from seiskit.plots.boundaries import Overlay
from seiskit.running import messages
from seiskit.survey.geometry import Geometry
from seiskit.survey.places import header_columns
from seiskit.survey.preview import Preview

log = logging.getLogger(__name__)


def read_picks(path: str, file: TraceFile, geometry: Geometry, preview: Preview) -> Overlay:
    """Return the picks of a table that lie on one line. Smoothed ones are preferred."""

    try:
        with messages.about(path), open_input(path, Reading()) as table:
            if not isinstance(table, Table):
                raise DataError("holds traces; give --overlay a table from seiskit edges")
            table = _of_file(table, file.name)
            overlay = Overlay(*_on_line(table, file, preview))
            _warn_if_foreign(table, file, geometry)
            return overlay
    except NoRowsError:
        return Overlay(*np.empty((3, 0)))
    except DataError as error:
        error.file = path
        raise


def _of_file(table: Table, name: str) -> Table:
    """Return one file's rows of a table that a batch joined."""
    files = next((column.values for column in table.columns if column.name == "file"), None)
    if files is None or len(set(files)) < 2:
        return table
    own = [file for file in set(files) if os.path.normpath(str(file)) == os.path.normpath(name)]
    if not own:
        raise DataError(
            f"has picks of several files, and none of {name}; name it as the table does"
        )
    return replace(
        table, columns=[replace(c, values=c.values[files == own[0]]) for c in table.columns]
    )


def _warn_if_foreign(table: Table, file: TraceFile, geometry: Geometry) -> None:
    """Picks are placed by `trace`, so their line numbers and coordinates should be that trace's."""
    traces = (
        np.nan_to_num(table.column("trace").numbers()).round().astype(int).clip(0, file.count - 1)
    )
    known = {} if file.format == "npy" else header_columns(file, geometry)
    for column in table.columns:
        if column.name in known and column.is_numeric:
            alike = np.isclose(column.values, known[column.name][traces], rtol=0, atol=0.5)
            if alike.mean() < 0.5:
                log.warning(f"its {column.name} is not that of {file.name}; pick that file itself")
                return


def _on_line(table: Table, file: TraceFile, preview: Preview) -> tuple[Array, Array, Array]:
    line, names = preview.line, [column.name.casefold() for column in table.columns]
    depths = [name for name in ("sample_smooth", "time_smooth", "sample", "time") if name in names]
    if "trace" not in names or not depths:
        raise DataError("lacks the columns trace, and sample or time; give a table from edges")
    trace, sample = table.column("trace").numbers(), table.column(depths[0]).numbers()
    if depths[0].startswith("time"):
        if (times := preview.times) is None:
            raise DataError(f"has times, but {file.name} has no sample interval; add --interval MS")
        sample = np.interp(sample, times, np.arange(len(times)), np.nan, np.nan)
    there = np.isfinite(trace) & np.isfinite(sample)
    if (np.abs(trace[there] - (file.count - 1) / 2) > file.count / 2).any():
        raise DataError(f"has picks beyond the {file.count} traces of {file.name}; give its own")
    place = np.full(file.count, np.nan)
    place[line] = np.arange(len(line))
    nearest = np.rint(trace[there]).astype(int).clip(0, file.count - 1)
    across, sample = place[nearest] + trace[there] - nearest, sample[there]
    if depths[0].startswith("sample"):
        sample = sample + preview.offsets[np.nan_to_num(place[nearest]).astype(int)]
    labels = table.column("boundary").values if "boundary" in names else np.zeros(len(table))
    numbers = np.unique(labels, return_inverse=True)[1][there]
    rows = np.lexsort((across, numbers))
    rows = rows[np.isfinite(across[rows])]
    return numbers[rows], across[rows], sample[rows]
