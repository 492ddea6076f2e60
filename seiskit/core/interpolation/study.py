"""Operti's experiment (2015, section 3.3): rebuild a section from m = 2^k + 1 of its traces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.api import fill_array
from seiskit.core.interpolation.classic import warped_points, warping_path
from seiskit.core.interpolation.methods import Options
from seiskit.core.interpolation.scoring import Score, score

BASELINE, CLASSIC = "sli", "dtwi classic"
CONTENDERS = {
    BASELINE: Options("sli"),
    "dtwi": Options(),
    CLASSIC: Options(warp="classic"),
    "fractal": Options("fractal"),
    "fractal fitted": Options("fractal", scaling="fitted"),
}


@dataclass(frozen=True)
class Trial:
    """One method's result from some known traces."""

    method: str
    known: int
    gap: int
    score: Score
    by_trace: Array  # The mean squared error of each trace, which is 0 where it is known.
    warped_mse: float  # Eq. 3.9 for the classic warp, and NaN for the rest.
    pattern: str = "regular"


def trials(section: Array, positions: Array, seed: int = 0) -> Iterator[Trial]:
    """Yield every method's trial for each m of eq. 3.8. The section has 2^K + 1 traces."""
    gap = len(section) - 1
    while gap > 1:
        known = np.arange(len(section)) % gap == 0
        for method, options in CONTENDERS.items():
            filled = fill_array(section, known, replace(options, seed=seed), positions)[0]
            by_trace = np.square(filled - section, dtype=float).mean(axis=1)
            warped = warped_error(section, positions, gap) if method == CLASSIC else np.nan
            yield Trial(
                method, int(known.sum()), gap, score(filled, section, ~known), by_trace, warped
            )
        gap //= 2


def warped_error(section: Array, positions: Array, gap: int) -> float:
    """Return eq. 3.9: the squared error at the warped points, against linearly read truth."""
    time, errors, count = np.arange(section.shape[1]), 0.0, 0
    for left in range(0, len(section) - 1, gap):
        first, second = section[left], section[left + gap]
        path, width = warping_path(first, second), positions[left + gap] - positions[left]
        for trace in range(left + 1, left + gap):
            fraction = (positions[trace] - positions[left]) / width
            times, values = warped_points(first, second, path, fraction)
            errors += np.square(values - np.interp(times, time, section[trace])).sum()
            count += len(times)
    return errors / count
