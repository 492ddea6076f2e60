"""Moving a grown horizon to where all the evidence around it puts it, and saying how surely.

Growth looks only back, and its waveform drifts. Here each trace's offset from that guide is
weighed by its likeness to the seeds, and by what the dip and all the traces of its line say of it.
In a cube the crossing lines then add their word.
"""

from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array, spread_indices
from seiskit.core.horizons.chains import hearsay
from seiskit.core.horizons.likeness import HALF, appearance, likeness, slab_around
from seiskit.core.horizons.slabs import mean_around, spread, vertex
from seiskit.core.numerics.blurs import derivative
from seiskit.core.numerics.bricks import Box, Brick, Volume, apply_to_volume

_REACH = 16  # The largest offset, in samples.
_OFFSETS = np.arange(-_REACH, _REACH + 1, dtype=np.float32)
_MOST_PATTERNS = 32
_WORKING_SAMPLES = 800  # For each trace of a brick, in all the slabs that are made of it.
# The log odds that one trace gives: for a correlation of 1 in waveform and in loudness, and
# against each sample of offset. They are small, since neighbours repeat each other.
_WAVEFORM, _LOUDNESS, _PULL = 0.2, 0.14, 0.002
_WANDER, _JUMP = 0.08, 1e-5  # The chances, from one trace to the next, of leaving the dip.


def refine(volume: Volume, guide: Array, seeds: Array) -> tuple[Array, Array]:
    """Return picks and their confidence, as (lines, traces). `guide` passes through the seeds."""
    places = np.column_stack(np.divmod(seeds, guide.shape[1]))
    places = places[spread_indices(len(places), _MOST_PATTERNS)]
    patterns = np.array([_patterns(volume, guide, *place) for place in places]).swapaxes(0, 1)
    is_seed = np.zeros(guide.shape, bool)
    is_seed.flat[seeds] = True
    bulk = 2 + _WORKING_SAMPLES // volume.samples
    picks, confidence = apply_to_volume(volume, _Refining(guide, is_seed, places, patterns, bulk))
    return picks, confidence


def _patterns(volume: Volume, guide: Array, line: int, trace: int) -> list[Array]:
    """Return the waveform and the loudness around one seed."""
    halo = (6, 6) if len(guide) > 1 else (0, 30)
    piece = volume.piece((slice(line, line + 1), slice(trace, trace + 1)), halo)
    brick = piece.load(volume.source, volume.samples)
    slab = slab_around(brick.traces, guide[_box(brick)], 0)
    return [values[brick.own][0, 0] for values in appearance(slab, 10)]


def _box(brick: Brick) -> Box:
    (line, trace), (lines, traces) = brick.corner, brick.live.shape
    return slice(line, line + lines), slice(trace, trace + traces)


@dataclass(frozen=True)
class _Refining:
    """A chain has no end to its reach, but beyond this halo the evidence has all but faded."""

    guide: Array
    is_seed: Array
    places: Array  # (patterns, 2): the line and trace of the seeds whose patterns are used.
    patterns: Array  # (2, patterns, samples): waveforms, then loudness.
    bulk: int
    step = 1

    @property
    def halo(self) -> tuple[int, int]:
        return (12, 12) if len(self.guide) > 1 else (0, 1000)

    def apply(self, brick: Brick) -> tuple[Array, ...]:
        box = _box(brick)
        weights = self._weights(box)
        waveforms = weights @ self.patterns[0]
        slab = slab_around(brick.traces, self.guide[box], _REACH)
        waveform, loudness = appearance(slab, 4)
        evidence = _WAVEFORM * likeness(waveform, waveforms, 3, _REACH)
        evidence += _LOUDNESS * likeness(loudness, weights @ self.patterns[1], 16, _REACH)
        odds = np.exp(evidence * brick.live[..., None] - _PULL * np.abs(_OFFSETS))
        odds[self.is_seed[box]] = np.where(_OFFSETS == 0, 1, 1e-15)

        offsets, chance = _likeliest(_chances(odds, slab))
        picks, clarity = _settled(brick.traces, self.guide[box] + offsets, waveforms)
        return picks[brick.own], (chance * clarity).clip(0, 1)[brick.own]

    def _weights(self, box: Box) -> Array:
        """Return each pattern's share on each trace: half by nearness, and half evenly."""
        lines, traces = (np.arange(part.start, part.stop, dtype=np.float32) for part in box)
        across, along = self.places.T.astype(np.float32)
        weights = 1 / ((lines[:, None, None] - across) ** 2 + (traces[:, None] - along) ** 2 + 1)
        return (weights / weights.sum(axis=-1, keepdims=True) + 1 / len(self.places)) / 2


def _chances(odds: Array, slab: Array) -> Array:
    """Return the chance of each offset, from chains along the lines and then across them."""
    smooth = spread(slab[..., HALF - 8 : 8 - HALF], 2)
    for axis in (1, 0):
        if odds.shape[axis] > 1:
            drift = _residual_dip(smooth, axis)
            said = hearsay(odds.swapaxes(axis, 1), drift.swapaxes(axis, 1), _WANDER, _JUMP)
            odds = odds * said.swapaxes(axis, 1)
            odds = odds / odds.sum(axis=-1, keepdims=True) + np.float32(1e-15)
    return odds


def _residual_dip(slab: Array, axis: int) -> Array:
    """Return the slope that is left in a flattened slab, by least squares, up to half a sample."""
    change = np.diff(slab, axis=axis, append=slab.take([-1], axis))
    down = derivative(slab + change / 2)
    window = np.exp(
        -0.5 * ((np.arange(slab.shape[2]) - slab.shape[2] // 2)[:, None] - _OFFSETS) ** 2 / 64
    )
    window = (window / window.sum(axis=0)).astype(np.float32)
    shear, power = (spread((down * other) @ window, 4) for other in (change, down))
    return (-shear / (power + 1e-3)).clip(-0.5, 0.5)


def _likeliest(chances: Array) -> tuple[Array, Array]:
    """Return the mean offset within the likeliest cycle, and the chance of being within 2 of it."""
    distances = np.abs(_OFFSETS[:, None] - _OFFSETS)
    mode = (chances @ np.exp(-0.5 * (distances / 1.5) ** 2)).argmax(axis=-1)
    cycle = chances * np.exp(-0.5 * (distances / 2.25) ** 2)[mode]
    offsets = cycle @ _OFFSETS / cycle.sum(axis=-1)
    return offsets, (chances * (2.5 - np.abs(_OFFSETS - offsets[..., None])).clip(0, 1)).sum(-1)


def _settled(traces: Array, picks: Array, waveforms: Array) -> tuple[Array, Array]:
    """Return picks moved by a fraction of a sample to fit the waveform, and how clear that is.

    The clarity is the geometric mean of two correlations: with the seeds, and with the neighbours.
    """
    slab = slab_around(traces, picks, 1)
    before, at, after = np.moveaxis(likeness(spread(slab, 1.5), waveforms, 6, 1), -1, 0)
    best = np.max([before, at, after], axis=0).clip(0, 1)
    both = np.concatenate([best[..., None], likeness(slab, spread(slab, 10), 5, 0)], axis=-1)
    clarity = np.sqrt(mean_around(both, slab, 10).clip(0, 1).prod(axis=-1))
    return picks + vertex(before, at, after) * best**2, clarity
