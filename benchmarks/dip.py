"""The accuracy of dip, and of smoothing along it."""

import numpy as np
from scipy import ndimage

import seiskit
from benchmarks import made
from benchmarks.measuring import Data, Rows, peer, rms, snr
from seiskit.arrays import Array


def tensor_slopes(section: Array, across: float, down: float) -> Array:
    """Return the slopes of a structure tensor with a Gaussian window."""
    x = ndimage.gaussian_filter(section, 1, (1, 0))
    t = ndimage.gaussian_filter(section, 1, (0, 1))
    doubled = [ndimage.gaussian_filter(part, (across, down)) for part in (2 * x * t, t * t - x * x)]
    return -np.tan(np.arctan2(*doubled) / 2)


def dip(data: Data) -> Rows:
    """Return the RMS error in degrees on made folds, ten samples and more from the borders."""
    rows = []
    for steepest in (1, 3):
        clean, truth = made.folds(steepest, steepest)

        def error(slopes: Array | None, truth: Array = truth) -> float:
            if slopes is None:
                return np.nan
            turn = np.degrees(np.arctan(slopes) - np.arctan(truth))[10:-10, 10:-10]
            return rms((turn + 90) % 180 - 90)

        for noise in (0, 0.5, 1):
            section = clean + noise * made.white(clean)
            windows = [(across, down) for across in (1, 2, 3, 4, 6) for down in (4, 8, 16)]
            rows.append(
                {"Steepest": steepest, "Noise": f"{noise:g}"}
                | {
                    m: error(seiskit.dip(section, method=m).slope)
                    for m in ("auto", "ml", "sproj", "map")
                }
                | {"Tensor, best of 15": min(error(tensor_slopes(section, *w)) for w in windows)}
                | {"pyseistr": error(peer("pyseistr_dip", section)[0])}
            )
    return rows


def denoising(data: Data) -> Rows:
    """Return the gain in SNR, in dB, of sections with white noise added."""
    sections = {
        "Made folds with a fault": [made.folds(0, 1.5, throw=6)[0]],
        "The sections, mean": list(data.sections.values()),
    }
    return [
        {"Data": name, "Noise": f"{noise:g}"}
        | {key: np.mean([one[key] for one in gains]) for key in gains[0]}
        for name, group in sections.items()
        for noise in (0.2, 0.5, 1)
        for gains in [[_gains(clean, noise) for clean in group]]
    ]


def _gains(clean: Array, noise: float) -> dict[str, float]:
    noisy = clean + noise * rms(clean) * made.white(clean)
    widths = [(across, down) for across in (0.5, 0.7, 1, 1.5, 2, 3) for down in (0, 0.5, 0.7, 1)]
    found = {
        "Along dip, mean": snr(clean, seiskit.smooth_along_dip(noisy)),
        "Along dip, median": snr(clean, seiskit.smooth_along_dip(noisy, statistic="median")),
        "Gaussian of 1 sample": snr(clean, ndimage.gaussian_filter(noisy, 1)),
        "Gaussian, best of 24": max(snr(clean, ndimage.gaussian_filter(noisy, w)) for w in widths),
    }
    return {name: value - snr(clean, noisy) for name, value in found.items()}
