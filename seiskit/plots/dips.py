"""Pictures of dip over its section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from seiskit.arrays import Array
from seiskit.plots.frame import Frame
from seiskit.plots.sections import amplitude_limit, show, show_in_grey

_TICKS = 36  # Across the picture, and down it.


def draw_dip(
    frame: Frame, section: Array, dip: Array, confidence: Array, unit: str | None
) -> Figure:
    """Draw dip in colour, or with no `unit`, slopes in samples per trace as ticks."""
    figure, panel = show_in_grey(frame, section)
    if unit is None:
        _ticks(panel, frame, dip, confidence)
        return figure
    limit, is_signed = amplitude_limit(dip[confidence > 0], 98), bool((dip < 0).any())
    shown = np.where(np.isfinite(section) & (section != 0), dip, np.nan)
    image = show(
        panel, frame, shown, "RdBu_r" if is_signed else "YlOrRd", -limit * is_signed, limit
    )
    image.set_alpha(0.6)
    figure.colorbar(image, ax=panel, label=f"Dip ({unit})", shrink=0.7, aspect=30)
    return figure


def _ticks(panel: Axes, frame: Frame, slopes: Array, confidence: Array) -> None:
    across, down = (max(length / _TICKS, 1) for length in slopes.shape)
    grid = np.mgrid[across / 2 : slopes.shape[0] : across, down / 2 : slopes.shape[1] : down]
    x, t = grid.reshape(2, -1).astype(int)
    x, t = x[confidence[x, t] > 0], t[confidence[x, t] > 0]
    slope = slopes[x, t] * frame.trace_stride / frame.sample_stride
    half = np.array([[-0.4], [0.4]]) / np.hypot(1 / across, slope / down)
    ends = frame.place(x + half, t + half * slope)
    panel.add_collection(
        LineCollection(list(np.array(ends).T), colors="tab:red", linewidths=1.2), autolim=False
    )
