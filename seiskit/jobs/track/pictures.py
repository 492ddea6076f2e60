"""Tracked horizons over their line, or as maps."""

import os
from typing import TYPE_CHECKING

import numpy as np

from seiskit.arrays import Array
from seiskit.core.horizons.tracking import Tracked
from seiskit.survey.lines import Lines
from seiskit.survey.locating import Columns, on_map
from seiskit.survey.preview import Preview

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Points = dict[str, tuple[Array, Array]]  # Each horizon's traces, and its samples on them.


def draw(
    horizons: dict[str, Tracked],
    kept: dict[str, Array],
    lines: Lines,
    cell_of: Array,
    known: Columns,
) -> "Figure":
    """Draw each horizon on the traces that are `kept` for it, with its seeds."""
    picks, seeds = {}, {}
    for name, horizon in horizons.items():
        samples = horizon.samples.ravel()[cell_of]
        seeded = np.flatnonzero(np.isin(cell_of, horizon.seeds.cells))
        picks[name], seeds[name] = (kept[name], samples[kept[name]]), (seeded, samples[seeded])
    if lines.geometry.kind == "cube":
        return _maps(picks, seeds, lines, known)
    return _section(picks, seeds, lines)


def _maps(picks: _Points, seeds: _Points, lines: Lines, known: Columns) -> "Figure":
    from seiskit.plots.maps import Surface, draw_horizons

    file, axis = lines.file, lines.survey.axis()
    places, unit = on_map(file, known)
    surfaces = {
        name: Surface(
            {key: values[traces] for key, values in places.items()},
            np.interp(samples, np.arange(len(axis)), axis),
            {key: values[seeds[name][0]] for key, values in places.items()},
        )
        for name, (traces, samples) in picks.items()
    }
    label = "Time (ms)" if file.interval else "Sample"
    return draw_horizons(os.path.basename(file.name), surfaces, label, unit)


def _section(picks: _Points, seeds: _Points, lines: Lines) -> "Figure":
    from seiskit.plots.boundaries import Overlay, draw_boundaries

    def overlay(points: _Points) -> Overlay:
        numbers = np.repeat(np.arange(len(points)), [len(own[0]) for own in points.values()])
        return Overlay(numbers, *map(np.concatenate, zip(*points.values(), strict=True)))

    preview = Preview(lines.file, lines.geometry)
    section = preview.read("", lines.file)
    return draw_boundaries(
        preview.frame, section, overlay(picks), names=list(picks), seeds=overlay(seeds)
    )
