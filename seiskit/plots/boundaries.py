"""Pictures of boundaries over their section."""

from typing import NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from seiskit.arrays import Array
from seiskit.plots.frame import Frame
from seiskit.plots.sections import draw_sections, show_in_grey

_COLOURS = ["#e6194b", "#00b050", "#ffb000", "#1e78ff", "#f032e6", "#00c8d7", "#ff6a00"]


class Overlay(NamedTuple):
    """Points, of which each line's are together. Traces count from the start of the section."""

    boundary: Array
    trace: Array
    sample: Array


def draw_boundaries(
    frame: Frame, section: Array, lines: Overlay, clip: float = 99.0, wiggle: bool = False
) -> Figure:
    """Draw each line in a colour unlike its neighbours', so that a break or a jump shows."""
    if wiggle:
        figure = draw_sections(frame, {"": section}, clip, wiggle)
    else:
        figure = show_in_grey(frame, section, clip)[0]
    panel = figure.axes[0]
    rows = (lines.sample - frame.first_sample) / frame.sample_stride
    rows = np.where((rows > -1) & (rows < len(frame.times)), rows, np.nan)
    places = np.c_[frame.place(lines.trace / frame.trace_stride, rows)]
    starts = np.r_[True, lines.boundary[1:] != lines.boundary[:-1]][: len(places)]
    is_alone = starts & np.r_[starts[1:], True]
    paths = np.split(places[~is_alone], np.flatnonzero(starts[~is_alone])[1:])
    panel.add_collection(LineCollection(paths, colors=_COLOURS, linewidths=1), autolim=False)
    panel.plot(*places[is_alone].T, ".", color=_COLOURS[0], markersize=1.5, rasterized=True)
    return figure
