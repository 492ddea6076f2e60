"""Periodograms in narrow bins, beside what fractional noise and motion lead one to expect.

What is expected is the mean periodogram of that many samples, and not the spectrum itself, so
that leakage and aliasing cause no bias. A motion's periodogram is that of its increments,
divided by the gain of taking them, so that all are of the series itself.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.synthetic.fractional import noise_covariance

STEP = 0.02
EXPONENTS = np.arange(STEP / 2, 1.4, STEP)  # Only the spectral slope looks beyond H = 1.
BELOW_ONE = round(1 / STEP)
NOISE, TRENDING_NOISE, MOTION = range(3)
BINS_PER_OCTAVE = 8


class Spectra(NamedTuple):
    """The pieces of each series are pooled."""

    frequency: Array  # (3, bins): each bin's lowest, its geometric mean and its highest.
    counts: Array  # Of the periodogram's ordinates in each bin.
    power: Array  # (models, series, bins).
    expected: Array  # (models, exponents, bins), as logarithms.
    pieces: int

    def only(self, series: Array | slice, bins: slice = slice(None)) -> "Spectra":
        """Return some of the series, in a band."""
        power = self.power[:, series, bins]
        return Spectra(
            self.frequency[:, bins], self.counts[bins], power, self.expected[..., bins], self.pieces
        )


def binned_spectra(pieces: list[Array], low: float, high: float) -> Spectra:
    """Return the spectra between two frequencies."""
    layouts = [_layout(piece.shape[1] - 1, low, high) for piece in pieces]
    keys = np.unique(np.concatenate([layout.keys for layout in layouts]))
    counts, frequency = np.zeros(len(keys)), np.tile([[1.0], [0], [0]], len(keys))
    power, expected = (np.zeros((3, rows, len(keys))) for rows in (len(pieces[0]), len(EXPONENTS)))
    for piece, layout in zip(pieces, layouts, strict=True):
        if not (waves := layout.waves).size:
            continue
        bins, length = np.searchsorted(keys, layout.keys), piece.shape[1] - 1
        power[..., bins] += _summed_periodograms(piece, layout)
        expected[..., bins] += layout.expected
        counts[bins] += np.diff(layout.starts, append=len(waves))
        own, lasts = waves / length, np.r_[layout.starts[1:], len(waves)] - 1
        frequency[0, bins] = np.minimum(frequency[0, bins], own[layout.starts])
        frequency[1, bins] += np.add.reduceat(np.log(own), layout.starts)
        frequency[2, bins] = np.maximum(frequency[2, bins], own[lasts])
    frequency[1] = np.exp(frequency[1] / counts)
    return Spectra(
        frequency, counts, power / counts + 1e-100, np.log(expected / counts), len(pieces)
    )


class _Layout(NamedTuple):
    waves: Array  # The ordinates, in cycles per piece.
    keys: Array  # Which bins they fall in,
    starts: Array  # and the first of them in each.
    expected: Array  # Summed over each bin.


@lru_cache(maxsize=512)
def _layout(length: int, low: float, high: float) -> _Layout:
    waves = np.arange(1, (length + 1) // 2)
    waves = waves[(waves >= low * length) & (waves <= high * length)]
    keys, starts = np.unique(np.floor(BINS_PER_OCTAVE * np.log2(waves / length)), return_index=True)
    expected = np.empty((3, len(EXPONENTS), len(keys)))
    # Removing a trend takes a share of the longest waves with it.
    left = 1 - np.square(np.abs(np.fft.rfft(_trends(length))[:, waves])).sum(axis=0) / length
    gains = np.array([1 + 0 * waves, left, 1 / np.square(2 * np.sin(np.pi * waves / length))])
    for row, exponent in enumerate(EXPONENTS if waves.size else ()):
        tapered = noise_covariance(exponent, length) * (1 - np.arange(length) / length)
        # Past H = 1 there is no covariance, but the same sum, negated, gives the power.
        mean = np.abs(2 * np.fft.rfft(tapered).real[waves] - 1)
        expected[:, row] = np.add.reduceat(gains * mean, starts, axis=1)
    return _Layout(waves, keys, starts, expected)


def _trends(length: int) -> Array:
    """Return a line and a parabola, which are orthonormal and have no mean."""
    time = np.arange(length) - (length - 1) / 2
    trends = np.array([time, time**2 - np.mean(time**2)])
    return trends / np.linalg.norm(trends, axis=1, keepdims=True)


def _summed_periodograms(piece: Array, layout: _Layout) -> Array:
    """One transform serves all three models, as only a trend's transform parts them."""
    # A transform takes its input's memory order, and only rows can be viewed as pairs of floats.
    levels, length = np.ascontiguousarray(piece)[:, 1:], piece.shape[1] - 1
    trends, band = _trends(length), slice(2 * layout.waves[0], 2 * layout.waves[-1] + 2)
    transform, shapes = (np.fft.rfft(rows).view(float)[:, band] for rows in (levels, trends))
    drift = (piece[:, -1:] - piece[:, :1]) / length / (trends[0, 1] - trends[0, 0])
    parts = transform, (levels @ trends.T) @ shapes, drift * shapes[0]
    for part in parts[1:]:
        part -= transform
    sums = [np.add.reduceat(np.square(part, out=part), 2 * layout.starts, axis=1) for part in parts]
    return np.array(sums) / length
