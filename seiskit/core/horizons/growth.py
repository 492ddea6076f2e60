"""Spreading a horizon from its seeds, always along the route of least doubt (Dijkstra's order).

So it goes round a bad zone before it goes through. Each pick carries a running waveform and a
running slope. Traces are read a tile at a time as the front nears them, and only a slab around
the horizon is kept, in 8 bits.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.horizons.frontier import pop, push
from seiskit.core.horizons.slabs import flattened
from seiskit.core.horizons.stepping import HALF, TAPERS, THROW, next_pick
from seiskit.core.numerics.blurs import blur
from seiskit.core.numerics.bricks import Volume
from seiskit.core.numerics.kernels import fast_bare_kernel, fast_helper

_SLAB, _STEEPEST = 143, 6  # Samples, and samples per trace.
_PLAY = _SLAB // 2 - HALF - THROW - _STEEPEST - 4  # How far off centre a slab can still be used.
_DIP_STRIDE = 4  # Given slopes are kept for one sample in so many.
_WAVE_RATE, _SLOPE_RATE, _MATCH_RATE = 0.1, 0.05, 0.03  # What one trace adds to a running mean.
_EMPTY, _LOADED, _QUEUED, _PICKED = range(4)

_CELL = np.dtype(
    [
        ("time", "f4"),
        ("doubt", "f4"),  # Summed along the route from the seed.
        ("match", "f4"),  # This trace's correlation with the running waveform.
        ("usual", "f4"),  # The running mean of that.
        ("slack", "f4"),  # 1, or more near a seed and after a hole, where the slope is unsure.
        ("slope", "f4", 2),
        ("step", "f4", 2),  # What was measured from here to the next cell on each axis,
        ("cost", "f4", 2),  # and its doubt.
        ("origin", "i4"),
        ("top", "i4"),  # The sample at which its slab starts.
        ("stage", "i1"),
        ("live", "?"),
    ],
    align=True,
)


class Grown(NamedTuple):
    """Arrays of (lines, traces). `steps` and `costs` have one for each axis, to the next cell."""

    times: Array
    doubts: Array
    origins: Array  # Which seed each pick grew from.
    steps: Array
    costs: Array


def grow(volume: Volume, seeds: Array, times: Array, slopes: Volume | None = None) -> Grown:
    """Return a pick for every cell. `seeds` are flat indices, and `slopes` are along the lines."""
    shape, sources = volume.cells.shape, volume.cells.ravel()
    cells, slab = np.zeros(len(sources), _CELL), np.zeros((len(sources), _SLAB), np.int8)
    dips = np.zeros((len(cells) if slopes else 0, _SLAB // _DIP_STRIDE + 1), np.float32)
    cells["doubt"], cells["live"] = 1e30, sources >= 0
    start = {"time": times, "doubt": 0, "match": 0.8, "usual": 0.8, "slack": 3, "origin": seeds}
    for name, value in start.items():
        cells[name][seeds] = value
    # Each edge is tried once, and adds to the heap at most once.
    heap, keys = np.zeros(3 * len(cells) + 1, np.int32), np.zeros(3 * len(cells) + 1, np.float32)
    heap[0], heap[1 : len(seeds) + 1] = len(seeds), seeds
    index, room = np.arange(len(cells)).reshape(shape), np.zeros((3, _SLAB), np.float32)
    height, width = (16, 16) if shape[0] > 1 else (1, 128)
    while True:
        wanted = _advance(cells, slab, dips, heap, keys, shape[1], volume.samples, TAPERS, room)
        if wanted < 0:
            break
        line, trace = wanted // shape[1] // height * height, wanted % shape[1] // width * width
        tile = index[line : line + height, trace : trace + width].ravel()
        stages = cells["stage"][tile]
        tile = tile[(sources[tile] >= 0) & ((stages < _QUEUED) | (tile == wanted))]
        middles = np.full(len(tile), round(cells["time"][heap[1]]))
        pieces = flattened(volume.source(sources[tile]), middles, _SLAB // 2, levels=True)
        # The blur takes out the noise above the wavelet's band.
        slab[tile] = (32 * blur(pieces, 0, 0.9)).clip(-127, 127).round()
        cells["top"][tile] = middles - _SLAB // 2
        cells["stage"][tile] = cells["stage"][tile].clip(_LOADED)
        if slopes:
            given = flattened(slopes.source(sources[tile]), middles, _SLAB // 2)
            dips[tile] = given[:, _DIP_STRIDE // 2 :: _DIP_STRIDE].clip(-_STEEPEST, _STEEPEST)
    grid = cells.reshape(shape)
    steps, costs = (np.moveaxis(grid[name], -1, 0) for name in ("step", "cost"))
    return Grown(grid["time"], grid["doubt"], grid["origin"], steps, costs)


@fast_bare_kernel
def _advance(
    cells: Array,
    slab: Array,
    dips: Array,
    heap: Array,
    keys: Array,
    width: int,
    samples: int,
    tapers: Array,
    room: Array,
) -> int:
    """Pick cells until none is left, and return -1, or until one must be read, and return it."""
    wave, trace, scores = room[0], room[1], room[2]
    while heap[0]:
        at = heap[1] + 0
        cell = cells[at]
        if cell.stage == _PICKED:
            pop(heap, keys)
            continue
        around = (
            at - width,
            at + width if at + width < len(cells) else -1,
            at - 1 if at % width else -1,
            at + 1 if (at + 1) % width else -1,
            at,
        )
        for to in around:
            if to >= 0 and cells[to].live and cells[to].stage != _PICKED:
                is_off = abs(cells[to].top + _SLAB // 2 - cell.time) > _PLAY
                if is_off or cells[to].stage == _EMPTY:
                    return int(to)
        pop(heap, keys)
        _carry(cells, slab, around, wave)
        cell.stage = _PICKED
        if len(dips) and cell.live:
            cell.slope[1] = dips[at, int(cell.time - cell.top) // _DIP_STRIDE]

        for side in range(4):
            to, axis, sign = around[side], side // 2, side % 2 * 2 - 1
            if to < 0 or cells[to].stage == _PICKED:
                continue
            other, slope = cells[to], cell.slope[axis] + 0.0  # In 8 bytes, as they are below.
            usual, slack = cell.usual + 0.0, cell.slack + 0.0
            pick = expected = cell.time + sign * slope
            if other.live:
                for k in range(_SLAB):
                    trace[k] = slab[to, k]
                ends = 0 - other.top, samples - other.top
                pick, match = next_pick(
                    wave, trace, ends, expected - other.top, usual, slack, tapers, scores
                )
                pick += other.top
                surprise = (pick - expected) / slack
                cost = 0.02 + (1 - match) * (1 - match) + 0.15 * min(surprise * surprise, 4.0)
                gain = slack * min(_SLOPE_RATE * slack, 0.3)
                slope += sign * gain * min(max(surprise, -1.0), 1.0)
                usual, slack = usual + _MATCH_RATE * (match - usual), 1 + 0.85 * (slack - 1)
            else:
                match, cost, slope, slack = 0.0, 1.0, 0.98 * slope, min(slack + 0.5, 8.0)
            pick = min(max(pick, 0.0), samples - 1.0)
            edge = cells[min(at, to)]
            edge.step[axis], edge.cost[axis] = sign * (pick - cell.time), cost
            doubt = cell.doubt + cost
            if doubt < other.doubt:
                other.time, other.doubt, other.origin = pick, doubt, cell.origin
                other.match, other.usual, other.slack = match, usual, slack
                other.slope[axis] = min(max(slope, -_STEEPEST), _STEEPEST)
                other.slope[1 - axis], other.stage = cell.slope[1 - axis], _QUEUED
                push(heap, keys, to, doubt)
    return -1


@fast_helper
def _carry(cells: Array, slab: Array, around: tuple[int, ...], wave: Array) -> None:
    """Mix a new pick's waveform into its picked neighbours'. The mix takes its slab's place."""
    at, cell, count = around[4], cells[around[4]], 0
    for k in range(2 * HALF):
        wave[k] = 0
    for to in around:
        if to >= 0 and cells[to].stage == _PICKED:
            count += 1
            for k in range(2 * HALF):
                wave[k] += slab[to, k]
    share, first, part = 0.0, 0, np.float32(cell.time - int(cell.time))
    if cell.live:
        # A trace that matches badly adds little, so that the waveform outlasts a fault's zone.
        trust = min(max(cell.match, 0.1) / max(cell.usual, 0.1), 1.0)
        share, first = _WAVE_RATE * trust * trust * trust, int(cell.time) - cell.top - HALF
    own, scale, rate = slab[at, first:], np.float32(1 / max(count, 1)), np.float32(share)
    for k in range(2 * HALF):
        old, new = wave[k] * scale, np.float32(own[k])
        new += part * (np.float32(own[k + 1]) - new)
        # Zeros are what is not known yet: at a seed, in a mute or beyond the record.
        wave[k] = old + rate * (new - old) if old != 0 and new != 0 else old + new
    for k in range(2 * HALF):
        slab[at, k] = np.floor(wave[k] + np.float32(0.5))
