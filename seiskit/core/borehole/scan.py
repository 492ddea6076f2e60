"""Stacking an image's edges along every sinusoid of a grid.

A sinusoid is row + c cos(angle) + s sin(angle), and (c, s) is its shape. Noise is alike all round
the hole, so it puts as much into the first harmonic along a sinusoid as into the sum, while a
plane adds only to the sum. That harmonic thus measures the noise, even if sectors share it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array, runs
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.kernels import fast_bare_kernel
from seiskit.core.numerics.lanes import WIDTH, largest, load, splat, total

BLOCK = WIDTH  # Rows that share one set of sums.
RINGS, RING_STEP = 20, 1.5  # The grid's amplitudes, in rows.
MARGIN = 48  # Rows of zeros above and below the edges, which no sinusoid passes.
_ARCS = 16
_WINDOW, _ARC_WINDOW = 2.5, 1.5  # Down the hole, in blocks, as standard deviations.
_LEAST_NOISE = 0.15  # Per sector. Without it, any ripple in a clean image would be significant.


class Stacks(NamedTuple):
    """Squared sums of edges, each as (shapes, blocks)."""

    energy: Array  # The mean round the whole turn, over a few blocks.
    nearby: Array  # The same for arcs of an eighth of a turn.
    peak: Array  # The highest in the block.
    noise: Array  # What noise would give: the first harmonic, along this shape.
    ring_noise: Array  # Its mean over all azimuths, which a bed seen on one side hardly raises.


def basis(sectors: int) -> Array:
    """Return (3, sectors), which takes (row, c, s) to a row in each sector."""
    angles = 2 * np.pi * np.arange(sectors) / sectors
    return np.array([np.ones(sectors), np.cos(angles), np.sin(angles)])


@cache
def grid() -> tuple[Array, Array]:
    """Return the shapes as (count, 2), and the ring of each."""
    counts = np.maximum(6 * np.arange(RINGS + 1), 1)
    ring, place = runs(counts)
    azimuths = 2 * np.pi * place / counts[ring]
    return (RING_STEP * ring * np.array([np.cos(azimuths), np.sin(azimuths)])).T, ring


def stacks(edges: Array) -> Stacks:
    """Scan (sectors, rows), which has a whole number of blocks between its margins."""
    shapes, sectors = grid()[0], len(edges)
    rows = MARGIN + np.rint(shapes @ basis(sectors)[1:]).astype(np.int64)
    arcs = min(_ARCS, sectors)
    out = np.empty((4, len(shapes), (edges.shape[1] - 2 * MARGIN) // BLOCK), np.float32)
    _scan(edges, rows, np.arange(arcs + 1) * sectors // arcs, basis(arcs).astype("f4"), out)
    noise = _mean(out[3], _WINDOW) + _LEAST_NOISE * sectors
    nearby = _mean(out[1], _ARC_WINDOW)
    return Stacks(_mean(out[0], _WINDOW, 0.5), nearby, out[2], noise, _ring_mean(noise))


def _ring_mean(sums: Array) -> Array:
    ring = grid()[1]
    counts = np.bincount(ring)
    means: Array = np.add.reduceat(sums, np.cumsum(counts) - counts) / counts[:, None].astype("f4")
    return means[ring]


def _mean(sums: Array, blocks: float, ends: float = 1) -> Array:
    """With `ends` under 1 the mean falls off at the image's ends, where it rests on less."""
    mean: Array = blur(sums, 0, blocks) / (BLOCK * blur(np.ones_like(sums[:1]), 0, blocks) ** ends)
    return mean


@fast_bare_kernel
def _scan(edges: Array, rows: Array, starts: Array, turn: Array, out: Array) -> None:
    for shape in range(len(rows)):
        for block in range(out.shape[2]):
            whole = cosine = sine = pairs = first = last = splat(0)
            for arc in range(len(starts) - 1):
                part = splat(0)
                for sector in range(starts[arc], starts[arc + 1]):
                    part += load(edges, (sector, rows[shape, sector] + block * BLOCK))
                whole += part
                cosine += turn[1, arc] * part
                sine += turn[2, arc] * part
                if arc:
                    pairs += (part + last) * (part + last)
                else:
                    first = part
                last = part
            out[0, shape, block] = total(whole * whole)
            out[1, shape, block] = total(pairs + (first + last) * (first + last))
            out[2, shape, block] = largest(whole * whole)
            out[3, shape, block] = total(cosine * cosine + sine * sine)
