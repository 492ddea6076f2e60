"""Pictures of Hurst estimates."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from seiskit.arrays import Array
from seiskit.plots.canvas import canvas, literal
from seiskit.plots.logs import log_canvas

_ACROSS = 4


class Scaling(NamedTuple):
    """A statistic against frequency, with the law fitted to it and that law's band."""

    title: str
    statistic: str
    frequency: Array
    measured: Array
    law: Array
    band: tuple[float, float]


def draw_scalings(title: str, scalings: list[Scaling]) -> Figure:
    """Draw each fit on logarithmic axes."""
    columns, size = min(len(scalings), _ACROSS), (7.0, 5.5) if len(scalings) == 1 else (4.2, 3.6)
    figure, panels = canvas(title, columns, size, rows=-(-len(scalings) // columns))
    for panel, one in zip(panels, scalings, strict=False):
        unit = np.nanmax(one.law)
        measured = np.where(one.measured > 1e-30 * unit, one.measured / unit, np.nan)
        panel.loglog(
            one.frequency, measured, ".", color="0.35", markersize=5 if len(measured) < 200 else 1
        )
        panel.loglog(one.frequency, one.law / unit, color="tab:red")
        panel.axvspan(*one.band, color="tab:blue", alpha=0.1)
        panel.set(xlabel="Frequency (cycles per sample)", ylabel=f"{one.statistic} (relative)")
        panel.set_title(literal(one.title).replace("; ", "\n"), fontsize="medium")
    for panel in panels[len(scalings) :]:
        panel.remove()
    return figure


def draw_hurst_logs(title: str, depth_label: str, tracks: dict[str, Array]) -> Figure:
    """Draw H in its interval. Each track is (4, windows): depth, H, and the interval's ends."""
    figure, panels = log_canvas(title, depth_label, list(tracks))
    for panel, values in zip(panels, tracks.values(), strict=True):
        steps = np.diff(values[0])
        gaps = np.flatnonzero(steps > 3 * np.median(steps if steps.size else 0)) + 1
        depth, hurst, low, high = np.insert(values, gaps, np.nan, axis=1)
        panel.fill_betweenx(depth, low, high, alpha=0.25, linewidth=0)
        panel.plot(hurst, depth, ".-", markersize=2)
        panel.update_datalim([(0, depth[0]), (1, depth[0])])
    return figure
