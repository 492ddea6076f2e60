"""The table of picks: making it from a line's boundaries, and finding a line's picks in it."""

import logging
import os
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.core.edges.boundaries import Boundaries
from seiskit.errors import DataError
from seiskit.io import headers
from seiskit.io.delimited import NoRowsError
from seiskit.io.detection import read_coordinates
from seiskit.io.geometry import Geometry
from seiskit.io.image import ImageFile
from seiskit.io.options import Reading
from seiskit.io.reading import open_input
from seiskit.io.table import Table
from seiskit.io.traces import TraceFile
from seiskit.jobs import messages
from seiskit.jobs.lines import Lines
from seiskit.jobs.preview import Preview

if TYPE_CHECKING:
    from seiskit.plots.boundaries import Overlay

log = logging.getLogger(__name__)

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


def picks_table(lines: Lines, line: Array, found: Boundaries, known: dict[str, Array]) -> Table:
    """Return a row for each point. `trace` counts the file's traces, and `sample` that trace's."""
    file, survey = lines.file, lines.survey
    nearest = np.rint(found.trace).astype(int)
    traces, times, sample = line[nearest], survey.times(), found.sample
    time = sample * np.nan if times is None else np.interp(sample, np.arange(len(times)), times)
    if survey.samples != file.samples:
        sample = (time - survey.delays[traces]) / (file.interval or 1)
    columns = {
        "boundary": found.boundary,
        "trace": traces + (found.trace - nearest).round(3)
        if found.trace.dtype.kind == "f"
        else traces,
        "sample": sample.round(3),
        "time": time.round(6 if isinstance(file, ImageFile) else 4),
        "slope": found.slope.astype(float).round(4) + 0.0,
        "strength": found.strength.clip(-3e38, 3e38).astype(np.float32),
        "scale": found.scale,
    }
    return Table.of(columns | {name: values[traces] for name, values in known.items()})


def read_picks(path: str, file: TraceFile, geometry: Geometry, preview: Preview) -> "Overlay":
    """Return the picks of a table that lie on one line. Smoothed ones are preferred."""
    from seiskit.plots.boundaries import Overlay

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
