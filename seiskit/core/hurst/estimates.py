"""Estimates for series that share their pieces, each with whatever a user should be wary of."""

import math
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.hurst import scaling, whittle
from seiskit.core.hurst.methods import SCALING, SHORTEST, Options
from seiskit.core.hurst.pieces import Pieces
from seiskit.core.hurst.slope import spectral_slopes
from seiskit.core.hurst.spectra import MOTION, TRENDING_NOISE, binned_spectra

_ADVISED = 1024  # The paper's least length.
_BORDER = 0.08  # Noise this near H = 1, or motion this near 0, has a spectrum close to 1/f.

NO_LAW = "no power law fits"
_PARTLY = "scales only from"
_UNSURE = "model unsure: it may be noise or motion"
_TREND = "trend removed"
_NARROW = "too few frequencies in the band; widen it"


class LogLog(NamedTuple):
    """A statistic against frequency, and the law fitted to it, which is NaN outside its band."""

    frequency: Array
    measured: Array
    law: Array


class Hurst(NamedTuple):
    """An estimate. What is unknown is NaN, and frequencies are in cycles per sample."""

    samples: int  # Those that were used.
    method: str
    model: str = ""  # `fgn` for a noise, or `fbm` for a motion.
    hurst: float = math.nan
    ci_low: float = math.nan  # The 95% interval, which only `whittle` has.
    ci_high: float = math.nan
    band_low: float = math.nan
    band_high: float = math.nan
    warning: str = ""
    plot: LogLog | None = None
    spectral_slope: float = math.nan  # The beta of 1 / f^beta, which means the same in each model.
    slope_low: float = math.nan  # Its 95% interval, likewise.
    slope_high: float = math.nan

    @property
    def dimension(self) -> float:
        """The fractal dimension, by eq. 8."""
        return 2 - self.hurst


def estimate_all(pieces: Pieces, count: int, options: Options) -> list[list[Hurst]]:
    """Return, for each of `count` series, an estimate by each method."""
    if not pieces.values:
        warning = f"too short: needs {SHORTEST} values in a row"
        return [[Hurst(0, method, warning=warning) for method in options.methods]] * count
    # Only the ratios matter, and at this size no square overflows.
    size = np.max([np.ptp(piece, axis=1) for piece in pieces.values], axis=0)
    pieces = pieces._replace(values=[piece - piece[:, :1] for piece in pieces.values])
    is_flat = np.ones(count, bool)
    for piece in pieces.values:
        piece /= np.where(size, size, 1)[:, None]
        for part in (piece[:, :4], piece):  # A glance at the start settles nearly every series.
            is_flat[is_flat] = np.abs(np.diff(part[is_flat], 2)).max(axis=1) < 1e-9

    # What the default finds, left to itself, classes the series for the others and qualifies them.
    others = set(options.methods) - {"whittle"}
    found = _by_whittle(pieces, Options(model=options.model)) if others else []
    columns = [
        _by_slope(method, pieces, options, found)
        if method in others
        else _by_whittle(pieces, options)
        for method in options.methods
    ]
    rows = zip(*columns, strict=True)
    return [
        [Hurst(one.samples, one.method, warning="constant, or a straight line") for one in row]
        if flat
        else list(row)
        for row, flat in zip(rows, is_flat, strict=True)
    ]


def _by_whittle(pieces: Pieces, options: Options) -> list[Hurst]:
    samples = sum(piece.shape[1] for piece in pieces.values)
    cut = (100 - (options.trim or 100)) / 400
    is_chosen = options.band is not None or options.trim is not None
    highest = max(pieces.highest, min(2 * whittle.FEWEST / pieces.longest.shape[1], 0.5))
    limits = (options.band or (cut, 0.5 - cut)) if is_chosen else (0, highest)
    spectra = binned_spectra(pieces.values, *limits)
    if spectra.counts.sum() < whittle.FEWEST or len(spectra.counts) < 3:
        return [Hurst(samples, "whittle", warning=_NARROW)] * len(pieces.longest)
    bins = len(spectra.counts)
    if is_chosen:
        fits = whittle.fit_band(spectra, options.model, 0, bins)
    else:
        fits = whittle.fit_scaling_band(spectra, options.model)
    is_whole = (fits.first == 0) & (fits.stop == bins) & fits.is_sound
    is_limited = whittle.is_band_limited(spectra, fits)
    slopes = spectral_slopes(spectra, fits)
    slopes[is_limited | ~fits.is_sound, 1:] = np.nan

    lows, highs, estimates = spectra.frequency[0].tolist(), spectra.frequency[2].tolist(), []
    for row, (model, hurst, error, odds, is_sound, first, stop) in enumerate(
        zip(*(column.tolist() for column in fits[:-1]), strict=True)
    ):
        low, high, slope = lows[first], highs[stop - 1], slopes[row].tolist()
        interval, doubts = (max(hurst - 1.96 * error, 0), min(hurst + 1.96 * error, 1)), []
        if is_limited[row] or not is_sound:
            cause = ": it is band-limited, as seismic is" if is_limited[row] else ""
            cause = cause or ("" if options.model == "auto" else f" as {options.model}")
            interval, doubts = (math.nan, math.nan), [f"{NO_LAW}{cause}"]
        else:
            if not is_whole[row]:
                doubts.append(f"{_PARTLY} {low:.2g} to {high:.2g} cycles per sample")
            is_near = hurst < _BORDER if model == MOTION else hurst > 1 - _BORDER
            if odds < whittle.SURE or (is_near and options.model == "auto"):
                doubts.append(_UNSURE)
            doubts += ["H is at the limit of the model"] * (not 0.004 < hurst < 0.996)
            doubts += [_TREND] * (model == TRENDING_NOISE)
        plot = LogLog(spectra.frequency[1], spectra.power[model, row], fits.law[row])
        name, warning = "fbm" if model == MOTION else "fgn", "; ".join(doubts + pieces.notes)
        estimates.append(
            Hurst(samples, "whittle", name, hurst, *interval, low, high, warning, plot, *slope)
        )
    return estimates


def _by_slope(method: str, pieces: Pieces, options: Options, found: list[Hurst]) -> list[Hurst]:
    series, samples = pieces.longest, pieces.longest.shape[1]
    notes = [f"under {_ADVISED} samples: unreliable"] * (samples < _ADVISED) + pieces.notes
    notes += ["only the longest piece used"] * (len(pieces.values) > 1)
    estimates = [Hurst(samples, method, warning=_NARROW)] * len(series)
    classes_itself = SCALING[method][2] == "series" and options.model == "auto"
    motions = np.array([(one.model or options.model) == "fbm" for one in found])
    for is_motion in set(motions.tolist()):
        rows = np.flatnonzero(motions == is_motion)
        frequencies, values = scaling.statistic(method, series[rows], is_motion)
        used = scaling.in_band(frequencies, options.band, options.trim)
        if used.sum() < 3:
            continue
        line = scaling.fit_line(
            method, frequencies[used], values[:, used], None if classes_itself else is_motion
        )
        laws = np.full(values.shape, np.nan)
        laws[:, used] = line.law
        low, high = float(line.frequency[0]), min(float(line.frequency[-1]), 0.5)
        for at, row in enumerate(rows):
            hurst, model = float(line.hurst[at]), "fbm" if line.is_motion[at] else "fgn"
            doubts = _doubts(found[row], model, hurst, high)
            plot = LogLog(frequencies, values[at], laws[at])
            warning, slope = "; ".join(doubts + notes), 2 * hurst + (1 if model == "fbm" else -1)
            estimates[row] = Hurst(
                samples, method, model, hurst, math.nan, math.nan, low, high, warning, plot, slope
            )
    return estimates


def _doubts(default: Hurst, model: str, hurst: float, high: float) -> list[str]:
    """Return the default's doubts that apply to another method's estimate too."""
    said = default.warning.split("; ")
    doubts = [doubt for doubt in said if doubt.startswith(NO_LAW)]
    doubts += [
        doubt for doubt in said if doubt.startswith(_PARTLY) and high > 1.5 * default.band_high
    ]
    if _UNSURE in said or default.model not in (model, ""):
        doubts.append(_UNSURE)
    doubts += ["has a trend"] * (_TREND in said)
    return doubts + ["H is outside 0 to 1"] * (not 0 < hurst < 1)
