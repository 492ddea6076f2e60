"""Each trace's statistics and verdict.

The tests run from the crudest to the finest, and a trace that fails one is no neighbour in the
next. They need no compiled kernel, so that `info` starts at once.
"""

from functools import partial

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.measures import dominant_period
from seiskit.core.numerics.strips import Operator, Section, Strip, without_nulls
from seiskit.core.quality.prediction import LONGEST_RUN, PAIRS, links_of, reversed_runs
from seiskit.core.quality.spectra import excess, short_spectra, usual

VERDICTS = ("good", "dead", "weak", "noisy", "reversed")
GOOD, DEAD, WEAK, NOISY, REVERSED = range(len(VERDICTS))
# The columns of a result. The frequency is in cycles per sample.
COLUMNS = ("verdict", "rms", "peak", "mean", "frequency", "level_db", "excess_db", "correlation")
VERDICT, RMS, PEAK, MEAN, FREQUENCY, LEVEL, EXCESS, CORRELATION = range(len(COLUMNS))

_NEAR, _FAR = 5, 12  # Neighbours on each side. The far ones show up a longer run of bad traces.
_WEAK, _WEAK_FAR = -20.0, -30.0  # In dB, as is the next.
_LOUD = 20.0
_EXCESS = 3.5  # In dB, and more where good traces differ too.
_COHERENT, _UNLIKE = 0.6, 0.4  # Where traces correlate so well, one must reach this share of it.
_FEWEST_TRACES, _FEWEST_SAMPLES = 5, 16


def prepare(section: Section) -> Operator:
    """Return the operator that gives a row of `COLUMNS` for each trace of a line."""
    sample = [without_nulls(strip.traces) for strip in section.samples_of(2, 8)]
    period = dominant_period(np.concatenate(sample)) if sample else 0.0
    reach = 2 * (_FAR + _NEAR + 2 * PAIRS + LONGEST_RUN)
    return Operator(partial(_apply, period), reach)


def _apply(period: float, strip: Strip) -> tuple[Array]:
    rows, live = np.full((len(strip.traces), len(COLUMNS)), np.nan), strip.live
    rows[:, VERDICT] = DEAD
    if live.any():
        rows[live] = _judge(strip.traces[live], strip.positions[live], period)
    return (rows,)


def _judge(traces: Array, positions: Array, period: float) -> Array:
    rows, swings, sizes = _statistics(traces)
    verdicts = rows[:, VERDICT]
    if len(traces) < _FEWEST_TRACES or traces.shape[1] < _FEWEST_SAMPLES:
        return rows

    levels = 20 * np.log10(sizes)
    rows[:, LEVEL] = levels - usual(levels, _NEAR)
    verdicts[(rows[:, LEVEL] < _WEAK) | (levels - usual(levels, _FAR) < _WEAK_FAR)] = WEAK
    peaks = 20 * np.log10(sizes * np.abs(swings).max(axis=1).clip(1))
    verdicts[_stands_out(peaks) & (verdicts == GOOD)] = NOISY

    spectra, kept = short_spectra(swings, period), np.flatnonzero(verdicts != WEAK)
    rows[kept, EXCESS] = found = excess(spectra[kept], sizes[kept], _NEAR)
    verdicts[kept[found > _EXCESS + 3 * usual(found, _FAR)]] = NOISY

    kept = np.flatnonzero(verdicts == GOOD)
    if len(kept) >= _FEWEST_TRACES:
        links = links_of(spectra[kept], positions[kept])
        rows[kept, CORRELATION] = _of_both_sides(links.correlation)
        typical, best = _of_both_sides(links.usual), np.fmax(*_sides(links.shifted))
        verdicts[kept[(typical > _COHERENT) & (best < _UNLIKE * typical)]] = NOISY
        verdicts[kept[reversed_runs(links)]] = REVERSED
    return rows


def _statistics(traces: Array) -> tuple[Array, Array, Array]:
    """Return the rows of good traces, the traces with mean 0 and RMS 1, and their divisors."""
    rows = np.full((len(traces), len(COLUMNS)), np.nan)
    traces = without_nulls(traces)
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    swings = (traces / np.where(peaks > 0, peaks, 1)).astype(np.float32, copy=False)
    means = swings.mean(axis=1)
    swings -= means[:, None]
    spreads = np.sqrt(np.square(swings).mean(axis=1))
    swings /= np.where(spreads > 0, spreads, 1)[:, None]
    roughness = np.square(np.diff(swings)).sum(axis=1) / max(traces.shape[1] - 1, 1)
    scales = peaks[:, 0].astype(float)
    rows[:, VERDICT], rows[:, PEAK], rows[:, MEAN] = GOOD, scales, scales * means
    rows[:, RMS] = scales * np.hypot(means, spreads)
    rows[:, FREQUENCY] = np.arcsin((np.sqrt(roughness) / 2).clip(max=1)) / np.pi
    sizes = scales * spreads
    return rows, swings, sizes.clip(max(1e-15 * np.median(sizes), 1e-300))


def _stands_out(peaks: Array) -> Array:
    """Return which peaks are far above the usual and above one next to them, as no source's is."""
    beside = np.fmin(np.r_[np.nan, peaks[:-1]], np.r_[peaks[1:], np.nan])
    return np.asarray((peaks - usual(peaks, _NEAR) > _LOUD) & (peaks - beside > _LOUD))


def _sides(links: Array) -> tuple[Array, Array]:
    return np.r_[np.nan, links], np.r_[links, np.nan]


def _of_both_sides(links: Array) -> Array:
    left, right = _sides(links)
    return np.asarray((np.fmin(left, right) + np.fmax(left, right)) / 2)
