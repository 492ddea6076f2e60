"""Drawing a table's curves."""

import logging
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from seiskit.arrays import EVERYTHING, Span, limited
from seiskit.io.tables.curves import chosen_curves
from seiskit.io.tables.table import Table
from seiskit.plots.frame import axis_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

_MOST_TRACKS = 8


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
