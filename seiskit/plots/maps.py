"""Pictures from above: horizons, time slices and base maps, north up and on equal scales."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from matplotlib.tri import Triangulation

from seiskit.arrays import Array, spread_indices
from seiskit.plots.canvas import SEED_STYLE, canvas, literal
from seiskit.plots.ground import Ground, Lattice, Places
from seiskit.plots.sections import amplitude_scale

MOST_HORIZONS = 9
_MOST_POINTS = 150_000  # That are triangulated, or drawn one by one.
_MOST_CONTOURED = 400  # Cells along each side.
_DOWNWARD = ("Time", "Depth", "Sample", "Z")
_LIVE, _DEAD = "#9ecae1", "#d62728"
_CONTOURS: dict[str, Any] = {"colors": "black", "linewidths": 0.5, "linestyles": "solid"}


class Surface(NamedTuple):
    """A horizon's points, and the places of the seeds that it grew from."""

    places: Places
    values: Array
    seeds: Places | None = None


def draw_horizons(
    title: str, surfaces: Mapping[str, Surface], label: str = "Time (ms)", unit: str = ""
) -> Figure:
    """Draw the first `MOST_HORIZONS` as contoured maps. `unit` is that of the coordinates."""
    shown = list(surfaces.items())[:MOST_HORIZONS]
    names = set.intersection(*(set(surface.places) for _, surface in shown))
    everywhere = {name: np.concatenate([s.places[name] for _, s in shown]) for name in names}
    ground = Ground.of(everywhere, unit)
    figure, panels = _map_canvas(title, ground, everywhere, len(shown))
    for panel, (name, surface) in zip(panels, shown, strict=True):
        panel.set_title(literal(name))
        there = np.isfinite(surface.values + ground.points(surface.places).sum(axis=0))
        if there.any():
            places = {key: column[there] for key, column in surface.places.items()}
            image = _contoured(panel, ground, places, surface.values[there])
            _colour_bar(panel, image, label).ax.yaxis.set_inverted(label.startswith(_DOWNWARD))
        if surface.seeds is not None:
            _mark_seeds(panel, ground.points(surface.seeds))
    return figure


def draw_slice(
    title: str, places: Places, values: Array, label: str, unit: str = "", clip: float = 99.0
) -> Figure:
    """Draw a value for each trace of a cube, with NaN for none, in a section's colours."""
    ground = Ground.of(places, unit)
    figure, (panel,) = _map_canvas(title, ground, places)
    middle, limit = amplitude_scale(values, clip)
    scale = Normalize(middle - limit, middle + limit)
    panel.set_facecolor("0.85")  # White is an amplitude of zero.
    image = _paint(panel, ground, places, values, "viridis" if middle else "RdBu_r", scale)
    _colour_bar(panel, image, label)
    return figure


def draw_survey(title: str, places: Places, live: Array, unit: str = "") -> Figure:
    """Draw where the live and the dead traces are."""
    ground = Ground.of(places, unit)
    figure, (panel,) = _map_canvas(title, ground, places)
    order = np.argsort(~live, kind="stable")  # Dead ones last, so that none is hidden.
    places = {name: column[order] for name, column in places.items()}
    colours = ListedColormap([_DEAD, _LIVE])
    _paint(panel, ground, places, live[order].astype(float), colours, Normalize(0, 1))
    kinds = [
        Patch(color=_LIVE, label=f"{live.sum():,} live"),
        Patch(color=_DEAD, label=f"{(~live).sum():,} dead"),
    ]
    figure.legend(handles=kinds, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _map_canvas(
    title: str, ground: Ground, places: Places, count: int = 1
) -> tuple[Figure, list[Axes]]:
    """Return a figure of `count` empty maps that each hold these places, and have their shape."""
    points = ground.points(places)
    low, high = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
    sizes = (high - low) * [1, ground.aspect]
    longest = sizes.max() or 1.0
    margin = longest * np.clip(1.5 / np.sqrt(points.shape[1] / count), 0.1, 0.6)
    sizes = np.maximum(sizes, 0.2 * longest) + 2 * margin
    columns = min(count, 1 if sizes[0] > 2.5 * sizes[1] and count < 5 else 2 if count < 5 else 3)
    inches = sizes / sizes.max() * (8.0, 6.0, 4.6)[columns - 1] + (1.6, 1.2)
    figure, panels = canvas(title, columns, (inches[0], inches[1]), -(-count // columns))
    x, y = (low + high)[:, None] / 2 + np.outer(sizes / [2, 2 * ground.aspect], [-1, 1])
    for panel in panels[count:]:
        panel.remove()
    for panel in panels[:count]:
        panel.set(xlabel=ground.labels[0], ylabel=ground.labels[1], xlim=x, ylim=y)
        panel.set_aspect(ground.aspect)
        panel.set_autoscale_on(False)
        panel.ticklabel_format(useOffset=False, style="plain")
        for axis, length in zip((panel.xaxis, panel.yaxis), inches, strict=True):
            ticks = MaxNLocator(int(length / 1.3), integer=not ground.has_coordinates)
            axis.set_major_locator(ticks)
    if ground.has_coordinates and ground.affine is not None:
        _name_corners(panels[0], ground, places)
    return figure, panels[:count]


def _name_corners(panel: Axes, ground: Ground, places: Places) -> None:
    """Write the line numbers at the four corners, which shows how the survey is turned."""
    inline, crossline = (places[name].astype(float) for name in ("inline", "crossline"))
    along, across = ((n - np.nanmean(n)) / np.nanstd(n) for n in (inline, crossline))
    middle = ground.at(np.nanmean(inline), np.nanmean(crossline))
    ways = (along + across, along - across, across - along, -along - across)
    for corner in sorted({int(np.nanargmax(way)) for way in ways}):
        x, y = ground.at(inline[corner], crossline[corner])
        panel.annotate(
            f"IL {inline[corner]:.0f}\nXL {crossline[corner]:.0f}",
            (x, y),
            (4 if x > middle[0] else -4, 4 if y > middle[1] else -4),
            textcoords="offset points",
            ha="left" if x > middle[0] else "right",
            va="bottom" if y > middle[1] else "top",
            fontsize=7,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
        )


def _lattice(ground: Ground, places: Places) -> Lattice | None:
    if ground.affine is None or not np.isfinite(places["inline"] + places["crossline"]).all():
        return None
    return Lattice.of(places["inline"], places["crossline"])


def _paint(
    panel: Axes,
    ground: Ground,
    places: Places,
    values: Array,
    colours: str | Colormap,
    scale: Normalize,
) -> Any:
    """Colour each point's bin, or where there are no bins, a dot."""
    lattice = _lattice(ground, places)
    if lattice is None or ground.affine is None:
        rows = spread_indices(len(values), _MOST_POINTS)
        x, y = ground.points(places)[:, rows]
        size = np.clip(20_000 / len(rows), 4, 40)
        return panel.scatter(
            x, y, size, values[rows], cmap=colours, norm=scale, linewidths=0, rasterized=True
        )
    (bottom, top), (left, right) = map(_edges, (lattice.inlines, lattice.crosslines))
    turn = Affine2D(np.vstack([ground.affine[:, [1, 0, 2]], [0, 0, 1]]))
    return panel.imshow(
        lattice.spread(values),
        colours,
        scale,
        aspect=ground.aspect,
        origin="lower",
        extent=(left, right, bottom, top),
        transform=turn + panel.transData,
    )


def _edges(numbers: Array) -> tuple[float, float]:
    half = (numbers[1] - numbers[0]) / 2 if len(numbers) > 1 else 0.5
    return numbers[0] - half, numbers[-1] + half


def _contoured(panel: Axes, ground: Ground, places: Places, values: Array) -> Any:
    """Colour a horizon, warm where it is shallow, and draw contours where it has an area."""
    low, high = np.percentile(values, (0.2, 99.8))  # A few wild picks must not take the scale.
    scale = Normalize(low, high) if high > low else Normalize(low - 1, low + 1)
    levels = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    image = _paint(panel, ground, places, values, "Spectral", scale)
    contours: Any = None
    if high == low:
        return image
    lattice = _lattice(ground, places)
    if lattice and _is_dense(grid := lattice.spread(values)):
        rows, columns = (spread_indices(count, _MOST_CONTOURED) for count in grid.shape)
        x, y = ground.at(lattice.inlines[rows, None], lattice.crosslines[columns])
        contours = panel.contour(x, y, grid[np.ix_(rows, columns)], levels, **_CONTOURS)
    elif mesh := _mesh(ground.points(places)[:, (rows := spread_indices(len(values), 40_000))]):
        panel.tripcolor(
            mesh, values[rows], shading="gouraud", cmap="Spectral", norm=scale, rasterized=True
        )
        contours = panel.tricontour(mesh, values[rows], levels, **_CONTOURS)
    if contours:
        panel.clabel(contours, levels[::2], fontsize=7, fmt="%g")
    return image


def _is_dense(grid: Array) -> bool:
    """Return whether enough cells are the corners of full squares to be contoured."""
    there = np.isfinite(grid)
    squares = there[1:, 1:] & there[:-1, 1:] & there[1:, :-1] & there[:-1, :-1]
    return bool(squares.sum() > 0.2 * there.sum())


def _mesh(points: Array) -> Triangulation | None:
    """Return the triangles between points, but for the long ones that span a bay or a hole."""
    try:
        mesh = Triangulation(*points)
    except (ValueError, RuntimeError):  # Too few, or all in a row.
        return None
    corners = points[:, mesh.triangles]
    sides = corners - np.roll(corners, 1, axis=2)
    longest = np.hypot(*sides).max(axis=1)
    areas = np.abs(sides[0, :, 0] * sides[1, :, 1] - sides[0, :, 1] * sides[1, :, 0])
    mesh.set_mask((longest > 1.6 * np.median(longest)) | (areas < 0.01 * longest**2))
    return mesh if len(mesh.get_masked_triangles()) > points.shape[1] / 2 else None


def _mark_seeds(panel: Axes, points: Array) -> None:
    is_few = points.shape[1] <= 60
    panel.plot(*points, "*" if is_few else ".", markersize=11 if is_few else 1, **SEED_STYLE)


def _colour_bar(panel: Axes, image: Any, label: str) -> Any:
    bar = panel.figure.colorbar(image, cax=panel.inset_axes((1.03, 0, 0.025, 1)))
    bar.set_label(literal(label))
    bar.formatter.set_useOffset(False)  # type: ignore[attr-defined]
    return bar
