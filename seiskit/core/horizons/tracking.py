"""From seeds to finished horizons."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.core.horizons.growth import grow
from seiskit.core.horizons.guide import guide_from
from seiskit.core.horizons.refining import refine
from seiskit.core.horizons.slabs import (
    PERIOD,
    coarsened,
    coarsening,
    flattened,
    vertex,
)
from seiskit.core.numerics.bricks import Read, Volume

SIGNS = {"seed": 0, "peak": 1, "trough": -1}


class Seeds(NamedTuple):
    """One horizon's seeds: the flat indices of distinct cells, and a sample for each."""

    cells: Array
    samples: Array


class Tracked(NamedTuple):
    """One horizon. Its arrays are (lines, traces), with a value for every cell, live or not."""

    samples: Array
    confidence: Array
    seeds: Seeds


def follow(
    volume: Volume, seeds: Seeds, event: str = "seed", slopes: Volume | None = None
) -> Tracked:
    """Return one horizon. `slopes` holds the dip along the lines, in samples per trace."""
    factor, sign = coarsening(volume, *seeds), SIGNS[event]
    if sign:
        sources = volume.cells.ravel()[seeds.cells]
        moved = _snapped(volume, sources, seeds.samples, sign, factor * PERIOD // 2)
        seeds = Seeds(seeds.cells, moved)
    coarse, centre = coarsened(volume, factor), (factor - 1) / 2
    times = (seeds.samples - centre) / factor
    grown = grow(coarse, seeds.cells, times, slopes and coarsened(slopes, factor, 1 / factor))
    picks, confidence = refine(coarse, guide_from(grown), seeds.cells)
    picks = (picks * factor + centre).clip(0, volume.samples - 1)
    if sign:
        moved = _snapped(volume, volume.cells.ravel(), picks.ravel(), sign, factor * PERIOD // 4)
        picks = moved.reshape(picks.shape)
    picks.flat[seeds.cells], confidence.flat[seeds.cells] = seeds.samples, 1
    return Tracked(picks, confidence, seeds)


def uncross(horizons: Sequence[Tracked]) -> list[tuple[int, int]]:
    """Put horizons in one order everywhere, in place. Return the pairs whose seeds forbid it.

    Where two would cross, they meet at the surer one's pick, and the other has no confidence.
    """
    if len(horizons) < 2:
        return []
    picks = np.array([horizon.samples.ravel() for horizon in horizons])
    trust = np.array([horizon.confidence.ravel() for horizon in horizons])
    for own, horizon in zip(trust, horizons, strict=True):
        own[horizon.seeds.cells] = 2
    # A horizon's rank is the number of others that are above it on most traces.
    ranks = [((picks < own).mean(axis=1) > 0.5).sum() for own in picks]
    order = np.lexsort((picks.mean(axis=1), ranks))
    crossed = np.flatnonzero((np.diff(picks[order], axis=0) < 0).any(axis=0))
    picks, trust = picks[:, crossed][order], trust[:, crossed][order]
    levels, columns = np.arange(len(order))[:, None], np.arange(len(crossed))
    tops, bases = np.full(picks.shape, -np.inf), np.full(picks.shape, np.inf)
    for level in np.argsort(-trust, axis=0, kind="stable"):
        at = level, columns
        bounded = np.minimum(np.maximum(picks[at], tops[at]), bases[at])
        yields = (bounded != picks[at]) & (trust[at] < 2)
        picks[at], trust[at] = np.where(yields, bounded, picks[at]), trust[at] * ~yields
        tops = np.where(levels > level, np.maximum(tops, picks[at]), tops)
        bases = np.where(levels < level, np.minimum(bases, picks[at]), bases)
    for number, own, sure in zip(order, picks, trust, strict=True):
        horizons[number].samples.flat[crossed] = own
        horizons[number].confidence.flat[crossed] = sure.clip(max=1)
    still = np.flatnonzero((np.diff(picks, axis=0) < 0).any(axis=1))
    return [(int(order[level]), int(order[level + 1])) for level in still]


def amplitudes(source: Read, samples: int, indices: Array, picks: Array) -> Array:
    """Return the values of some live traces at a pick each, between samples too."""

    def read(traces: Array, own: Array) -> Array:
        return flattened(np.pad(traces, ((0, 0), (1, 2)), "edge"), own + 1, 0)[:, 0]

    return _by_blocks(read, source, samples, indices, picks).astype(np.float32)


def _snapped(volume: Volume, sources: Array, picks: Array, sign: int, reach: int) -> Array:
    """Return picks moved to the largest extreme of a sign within `reach` samples, if any."""

    def snap(traces: Array, own: Array) -> Array:
        near = sign * flattened(traces, np.rint(own), reach + 1)
        before, at, after = near[:, :-2], near[:, 1:-1], near[:, 2:]
        is_extreme = (at > before) & (at >= after) & (at != 0)
        best = np.arange(len(own)), np.where(is_extreme, at, -np.inf).argmax(axis=1)
        moved = np.rint(own) - reach + best[1] + vertex(before[best], at[best], after[best])
        return np.where(is_extreme[best], moved.clip(0, volume.samples - 1), own)

    return _by_blocks(snap, volume.source, volume.samples, sources, picks)


def _by_blocks(
    work: Callable[[Array, Array], Array], source: Read, samples: int, indices: Array, picks: Array
) -> Array:
    """Return `work(traces, picks)` where an index is a live trace's, and elsewhere the pick."""
    out, live = picks.astype(float), np.flatnonzero(indices >= 0)
    for rows in blocks(len(live), samples):
        out[live[rows]] = work(source(indices[live[rows]]), picks[live[rows]])
    return out
