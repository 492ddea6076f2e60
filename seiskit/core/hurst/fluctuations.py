"""The paper's estimators in time, and DFA. Each gives a statistic against one over a window's size.

The paper names them, and takes their definitions from Mandelbrot and Wallis (1969) and
Bassingthwaighte et al. (1994).
"""

from collections.abc import Callable

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_kernel


def rescaled_range(noise: Array) -> tuple[Array, Array]:
    """Return the mean R/S of windows that do not overlap."""
    return _ranges(noise, is_pox=False, is_detrended=False)


def detrended_range(noise: Array) -> tuple[Array, Array]:
    """Return the same, with a line removed from each window."""
    return _ranges(noise, is_pox=False, is_detrended=True)


def pox(noise: Array) -> tuple[Array, Array]:
    """Return the middle of each column of the pox diagram: log R/S of half-overlapping windows."""
    return _ranges(noise, is_pox=True, is_detrended=False)


def detrended_pox(noise: Array) -> tuple[Array, Array]:
    """Return the same, with a line removed from each window."""
    return _ranges(noise, is_pox=True, is_detrended=True)


def dispersion(noise: Array) -> tuple[Array, Array]:
    """Return the standard deviation of the windows' means, where there are eight or more."""
    return _by_size(noise, 1, 8, lambda windows: windows.mean(axis=2).std(axis=1, ddof=1))


def scaled_variance(motion: Array) -> tuple[Array, Array]:
    """Return the mean of the windows' standard deviations."""
    return _by_size(motion, 4, 2, lambda windows: windows.std(axis=2, ddof=1).mean(axis=1))


def detrended_fluctuation(series: Array) -> tuple[Array, Array]:
    """Return the RMS of the series' sum about a line in each window (Peng et al., 1994)."""

    def fluctuation(windows: Array) -> Array:
        time = np.arange(windows.shape[2]) - (windows.shape[2] - 1) / 2
        sums = np.cumsum(windows - windows.mean(axis=2, keepdims=True), axis=2)
        squares = sums.var(axis=2) - (sums @ time) ** 2 / (time @ time) / len(time)
        return np.sqrt(squares.mean(axis=1).clip(0))

    return _by_size(series, min(8, series.shape[1] // 8), 4, fluctuation)


def _sizes(length: int, smallest: int, fewest_windows: int) -> Array:
    """Return sizes half an octave apart, from the largest down."""
    octaves = np.arange(np.log2(length / fewest_windows), np.log2(smallest) - 1e-9, -0.5)
    return np.unique((2**octaves + 1e-6).astype(int))[::-1]


def _by_size(
    series: Array, smallest: int, fewest: int, statistic: Callable[[Array], Array]
) -> tuple[Array, Array]:
    count, length = series.shape
    sizes = _sizes(length, smallest, fewest)
    windows = (series[:, : length // size * size].reshape(count, -1, size) for size in sizes)
    return 1 / sizes, np.array([statistic(part) for part in windows]).T


def _ranges(noise: Array, is_pox: bool, is_detrended: bool) -> tuple[Array, Array]:
    sizes = _sizes(noise.shape[1], 8, 1)
    out = np.empty((len(noise), len(sizes)))
    _mean_ranges(np.array(noise, order="C"), sizes.copy(), is_pox, is_detrended, out)
    return 1 / sizes, out


@fast_kernel
def _mean_ranges(noise: Array, sizes: Array, is_pox: bool, is_detrended: bool, out: Array) -> None:
    for row, series in enumerate(noise):
        for column, size in enumerate(sizes):
            total = count = 0.0
            for start in range(0, len(series) - size + 1, size // 2 if is_pox else size):
                ratio = _rescaled_range(series[start : start + size], is_detrended)
                if ratio > 0:
                    total, count = total + (np.log(ratio) if is_pox else ratio), count + 1
            mean = total / max(count, 1)
            out[row, column] = np.exp(mean) if is_pox and count else mean


@fast_kernel
def _rescaled_range(window: Array, is_detrended: bool) -> float:
    size, middle = len(window), (len(window) - 1) / 2
    mean = slope = squares = summed = lowest = highest = 0.0
    for at in range(size):
        mean, slope = mean + window[at], slope + window[at] * (at - middle)
    mean, slope = mean / size, is_detrended * 12 * slope / size / (size**2 - 1)
    for at in range(size):
        value = window[at] - mean - slope * (at - middle)
        summed, squares = summed + value, squares + value * value
        lowest, highest = min(lowest, summed), max(highest, summed)
    return (highest - lowest) / np.sqrt(squares / size) if squares > 1e-24 else 0.0
