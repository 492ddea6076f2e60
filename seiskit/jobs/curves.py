"""Choosing a table's depth and curves, as every command on logs does."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.table import Column, Table
from seiskit.plots.frame import axis_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

Span = tuple[float, float]  # A top and a base.
EVERYTHING = (-np.inf, np.inf)

_MOST_TRACKS = 8


def chosen_curves(
    table: Table, x: str | None, patterns: Sequence[str], apart: Sequence[Column] = ()
) -> tuple[Column, list[Column]]:
    """Return the column of x and the curves, from the columns that are not set `apart`.

    x is the table's index unless it is named. If that is the only curve, x counts the rows.
    """
    columns = [column for column in table.columns if not _among(column, apart)]
    if not columns:
        raise DataError("has no column but the one that groups it; leave out --group-by")
    curves = [column for column in table.matching(patterns) if not _among(column, apart)]
    if x is not None:
        index = table.column(x)
    else:
        index = _default_x(replace(table, columns=columns), curves, is_grouped=bool(apart))
    if not index.checked().is_numeric:
        raise DataError(f"column '{index.name}' holds text; name one of depth or time with --x")
    if not apart:
        _warn_of_restarts(index)
    others = [column for column in columns if column is not index]
    curves = [curve for curve in (curves if patterns else others) if curve is not index]
    if len(curves) > 1:
        curves = [curve for curve in curves if curve.is_numeric] or curves
    if not curves or (len(curves) > 1 and not patterns):
        names = ", ".join(column.name for column in others) or "none"
        raise DataError(f"needs --curve NAME, or '*' for all; beside {index.name} it has {names}")
    return index, curves


def limited(x: Array, span: Span) -> Array:
    """Return depths or times, with NaN beyond the top and the base."""
    is_inside = (x >= span[0]) & (x <= span[1])
    if not is_inside.any() and np.isfinite(x).any():
        whole = f"{np.nanmin(x):g} to {np.nanmax(x):g}"
        raise DataError(f"runs from {whole}; give a --top and --base that take some of that in")
    return np.where(is_inside, x, np.nan)


def draw_table(
    table: Table,
    name: str,
    x: str | None = None,
    patterns: Sequence[str] = (),
    span: Span = EVERYTHING,
) -> "Figure":
    """Draw some curves in tracks, or else the first few."""
    from seiskit.plots.logs import draw_logs

    index, curves = chosen_curves(table, x, patterns or ["*"] * (len(table.columns) > 1))
    if len(curves) > _MOST_TRACKS:
        log.warning(
            f"only {_MOST_TRACKS} of {len(curves)} curves are drawn; see --curve and --image"
        )
    tracks = {
        axis_label(curve.name, curve.unit): curve.numbers() for curve in curves[:_MOST_TRACKS]
    }
    return draw_logs(
        os.path.basename(name),
        axis_label(index.name, index.unit),
        limited(index.numbers(), span),
        tracks,
    )


def grouped(table: Table, group_by: str | None) -> tuple[list[Column], list[Array]]:
    """Return the columns that --group-by names, and each group's rows, in order of appearance."""
    keys = table.matching([group_by]) if group_by and group_by != "none" else []
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(key.values.astype(str) for key in keys), strict=True)):
        rows.setdefault(key, []).append(row)
    return keys, [np.array(group) for group in rows.values()] or [np.arange(len(table))]


def _default_x(table: Table, curves: list[Column], is_grouped: bool) -> Column:
    index = table.index
    if not table.curves or (len(curves) == 1 and curves[0] is index):
        return Column("sample", np.arange(len(table)))
    # Two columns are x and y in any order of rows. With more, disorder suggests the wrong one.
    is_doubtful = len(table.columns) > 2 and table.format != "las" and not is_grouped
    if is_doubtful and index.is_numeric and not index.runs_one_way:
        log.warning(f"'{index.name}' is taken as depth or time, but is out of order; see --x")
    if index is not table.columns[0]:
        log.info(f"x is '{index.name}'")
    return index


def _warn_of_restarts(index: Column) -> None:
    steps = np.diff(index.values[np.isfinite(index.values)])
    if index.runs_one_way and (steps / np.median(steps[steps != 0]) < -20).any():
        log.warning(
            f"'{index.name}' starts again, and all rows are taken as one well; see --group-by"
        )


def _among(column: Column, columns: Sequence[Column]) -> bool:
    return any(column is other for other in columns)
