"""How well each trace predicts the next along the dip, and which have the wrong sign.

A dip advances the phase of each frequency by the same angle from one trace to the next. That
angle is measured in each window of time on the pairs nearby. No slope is ever picked, so an
aliased dip predicts as well as any other.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.quality.spectra import usual

PAIRS = 5  # On each side, that show the dip.
LONGEST_RUN = 4  # Of reversed traces.
_WIDEST = 3  # In usual steps. Nothing is predicted across a wider gap.
_CLEAR = 0.25  # The least correlation whose sign is believed.


class Links(NamedTuple):
    """For each pair of traces in turn. NaN where they are too far apart to compare."""

    correlation: Array  # Of one with its prediction from the other.
    shifted: Array  # The greatest under any static shift.
    usual: Array  # Of the pairs around.


def links_of(spectra: Array, positions: Array) -> Links:
    """Compare neighbours, given their `short_spectra`. Each window of time counts alike."""
    norms = np.sqrt((spectra.real**2 + spectra.imag**2).sum(axis=2, keepdims=True))
    units = spectra * (1 / np.maximum(norms, 1e-18))
    crossed = units[1:] * units[:-1].conj()
    steps = np.diff(positions)
    steps = np.rint(steps / usual(steps, PAIRS))

    adjacent = crossed * (steps == 1)[:, None, None]
    around = np.zeros_like(crossed)
    # A pair and the two beside it are left out, as they share its traces.
    for distance in range(2, PAIRS + 1):
        around[distance:] += adjacent[:-distance]
        around[:-distance] += adjacent[distance:]
    advance = around.copy()
    advance[..., 1:] += around[..., :-1] / 2
    advance[..., :-1] += around[..., 1:] / 2
    advance *= 1 / np.maximum(np.abs(advance), 1e-18)
    for step in range(2, _WIDEST + 1):
        advance[steps == step] **= step

    windows = ((norms[1:] > 0) & (norms[:-1] > 0)).sum(axis=(1, 2))
    agreement = (crossed * advance.conj()).sum(axis=1) / windows.clip(1)[:, None]
    length = 4 * (agreement.shape[1] + 1)
    by_shift = np.fft.irfft(np.pad(agreement, ((0, 0), (1, 0))), length) * length / 2
    is_known = (steps >= 1) & (steps <= _WIDEST) & agreement.any(axis=1)
    typical = usual(np.abs(by_shift[:, 0]), PAIRS)
    found = by_shift[:, 0], by_shift.max(axis=1), typical
    return Links(*(np.where(is_known, one, np.nan) for one in found))


def reversed_runs(links: Links) -> Array:
    """Return which traces lie in a short run that disagrees in sign with both its neighbours.

    A fault breaks one link, not two. A static of half a period breaks two, but then a shift
    explains them better than a change of sign does.
    """
    against = np.r_[np.nan, -links.correlation, np.nan]
    shifted = np.r_[np.nan, links.shifted, np.nan]
    needed = np.r_[np.nan, np.maximum(links.usual / 2, _CLEAR), np.nan]
    is_reversed, is_free = np.zeros(len(against) - 1, bool), against > 0
    for length in range(1, LONGEST_RUN + 1):
        ends = np.s_[:-length], np.s_[length:]
        strength, rival, bar = (one[ends[0]] + one[ends[1]] for one in (against, shifted, needed))
        for first in np.flatnonzero((strength > rival) & (strength > bar)):
            if is_free[first] and is_free[first + length]:
                is_reversed[first : first + length] = True
                is_free[first : first + length + 1] = False
    # A trace at an end has one link, which must be clear, and its neighbour's other one sound.
    is_clear = is_free & (against > shifted) & (against > 1.5 * needed)
    is_end, is_sound = np.isnan(against), -against > needed
    is_reversed[:-1] |= is_end[:-2] & is_clear[1:-1] & is_sound[2:]
    is_reversed[1:] |= is_sound[:-2] & is_clear[1:-1] & is_end[2:]
    return is_reversed
