"""Finding on the next trace the waveform that a horizon carries, across a fault if need be."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_helper

HALF = 24  # The waveform's samples on each side of the pick.
THROW = 20  # The largest fault, in samples.
# The first follows a bed. The second takes in more beds, which a fault must all move alike.
TAPERS = np.exp(-0.5 * (np.arange(-HALF, HALF) / np.array([[12], [20]])) ** 2).astype(np.float32)

Ends = tuple[int, int]  # Where the whole record starts and stops, counted in a slab's samples.

_NEAR = 2  # How far a step may be from the expected one, in samples, unless it is a fault.
_STIFFNESS, _NOISE_STIFFNESS = 0.25, 0.7
# A fault is taken if it matches this well, this much better than no fault, and nearly as well as
# the horizon has matched of late. A gain that halves the misfit is enough too.
_FAULT_MATCH, _FAULT_GAIN, _FAULT_SHARE = 0.7, 0.2, 0.8


@fast_helper
def next_pick(
    wave: Array,
    trace: Array,
    ends: Ends,
    expected: float,
    usual: float,
    slack: float,
    tapers: Array,
    scores: Array,
) -> tuple[float, float]:
    """Return where `wave` lies on `trace`, and its correlation there.

    The pick maximises the correlation, less a stiffness times its squared distance from the
    `expected` one. It is stiffer where the `usual` correlation is poor, and less so by the square
    of `slack`, which says how unsure the expectation is. `scores` is room to work in.
    """
    centre = int(expected + 0.5)
    noise = (1 - usual) / max(usual, 0.1)
    stiffness = (_STIFFNESS + _NOISE_STIFFNESS * noise * noise) / (slack * slack)
    _correlate(wave, trace, ends, centre, _NEAR + 1, tapers[0], scores)
    best, most = centre, -1e9
    for at in range(centre - _NEAR, centre + _NEAR + 1):
        score = scores[at] - stiffness * (at - expected) * (at - expected)
        if score > most:
            best, most = at, score
    pick, match = _vertex(scores, best, expected, stiffness), scores[best] + 0.0
    if match < usual + 0.05:
        _correlate(wave, trace, ends, centre, THROW + 1, tapers[1], scores)
        far = best
        for at in range(centre - THROW, centre + THROW + 1):
            if scores[at] > scores[far]:
                far = at
        near = max(scores[best - 1], scores[best], scores[best + 1])
        gain = min(_FAULT_GAIN, 1.03 - scores[far])
        if scores[far] > max(_FAULT_MATCH, near + gain, _FAULT_SHARE * usual):
            return _vertex(scores, far, expected, 0.0), scores[far] + 0.0
    return pick, match


@fast_helper
def _vertex(scores: Array, at: int, expected: float, stiffness: float) -> float:
    """Return the top of the parabola through three scores, under the stiffness."""
    rise = (scores[at + 1] - scores[at - 1]) / 2 - 2 * stiffness * (at - expected)
    bend = max(2 * scores[at] - scores[at - 1] - scores[at + 1], 1e-6) + 2 * stiffness
    return at + min(max(rise / bend, -1.0), 1.0)


@fast_helper
def _correlate(
    wave: Array, trace: Array, ends: Ends, centre: int, reach: int, taper: Array, scores: Array
) -> None:
    """Put the correlation, for a pick on each sample within reach, at that sample of `scores`.

    Near an end of the record, only the part that both have is compared.
    """
    for at in range(centre - reach, centre + reach + 1):
        first = max(HALF + ends[0] - min(at, centre), 0)
        count = min(HALF + ends[1] - max(at, centre), 2 * HALF) - first
        piece, known, weights = trace[at - HALF + first :], wave[first:], taper[first:]
        product, power, energy = np.float32(0), np.float32(1e-3), np.float32(1e-3)
        for k in range(count if count >= HALF or reach < THROW else 0):
            weighted = weights[k] * piece[k]
            product += weighted * known[k]
            energy += weighted * piece[k]
            power += weights[k] * known[k] * known[k]
        scores[at] = product / np.sqrt(power * energy)
