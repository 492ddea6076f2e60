"""Pictures of well logs: a track for each curve, with depth down."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seiskit.arrays import Array
from seiskit.plots.canvas import canvas, literal


def log_canvas(title: str, depth_label: str, labels: list[str]) -> tuple[Figure, list[Axes]]:
    """Return a figure with an empty, labelled track for each curve."""
    figure, panels = canvas(
        title, len(labels), (max(min(12 / len(labels), 3.6), 1.8), 9.0), share_y=True
    )
    for panel, label in zip(panels, labels, strict=True):
        panel.set_xlabel(literal(label))
        panel.xaxis.set_label_position("top")
        panel.xaxis.tick_top()
        panel.ticklabel_format(useOffset=False)
        if "ohm" in label.lower():
            panel.set_xscale("log", nonpositive="mask")
        panel.grid(alpha=0.3)
        panel.margins(y=0.01)
    panels[0].set_ylabel(literal(depth_label))
    panels[0].yaxis.set_inverted(True)
    return figure, panels


def draw_logs(title: str, depth_label: str, depths: Array, curves: dict[str, Array]) -> Figure:
    """Draw curves that share their depths."""
    figure, panels = log_canvas(title, depth_label, list(curves))
    order = np.argsort(depths, kind="stable")
    for panel, values in zip(panels, curves.values(), strict=True):
        panel.plot(*only_known(values[order], depths[order]), linewidth=0.6)
    return figure


def only_known(first: Array, second: Array) -> Array:
    """Return two coordinates, both NaN where either is, so that the axes fit the rest."""
    return np.where(np.isfinite(first + second), [first, second], np.nan)
