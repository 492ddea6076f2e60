"""The experiments of Liu et al. (2012), sections 4 and 5."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.api import interpolate
from seiskit.core.synthetic.seismic import gather, ricker

# Each fixed scaling factor, and the paper's error for it, in percent.
TABLE_1 = {
    0.05: 0.016, 0.15: 0.06, 0.25: 0.12, 0.35: 0.20, 0.45: 0.30,
    0.55: 0.46, 0.65: 0.70, 0.75: 1.13, 0.85: 2.14, 0.90: 3.41,
}  # fmt: skip
_STEP = 13  # From one known point to the next. A prime, so that no map stops early on one.


class Recovery(NamedTuple):
    """Arrays are (points, 1) for a curve, and (traces, samples) for the shot."""

    signal: str
    scaling: str | float  # 0 is linear interpolation.
    truth: Array
    known: Array
    rebuilt: Array

    @property
    def error(self) -> float:
        """The mean size of the error at the hidden points, in percent of the peak."""
        misses = (self.rebuilt - self.truth)[~self.known]
        return float(100 * np.abs(misses).mean() / np.abs(self.truth).max())


def recoveries(intervals: int, neighbours: int, seed: int) -> Iterator[Recovery]:
    """Yield each signal as each scaling rebuilds it. Only the Ricker wavelet gets table 1's."""
    time = np.linspace(-0.05, 0.05, intervals * _STEP + 1)[:, None]
    signals = {
        "ricker": ricker(time, 30),
        "step": (time > 0.05 / intervals).astype(float),
        "gaussian derivative": -time * np.exp(0.5 - (time / 0.01) ** 2 / 2) / 0.01,
        "shot": gather(97, spacing=5, noise=0, seed=seed),
    }
    for name, truth in signals.items():
        known = np.arange(len(truth)) % (2 if name == "shot" else _STEP) == 0
        scalings: list[str | float] = [
            0.0,
            *(TABLE_1 if name == "ricker" else ()),
            "local",
            "fitted",
        ]
        for scaling in scalings:
            rebuilt = interpolate(
                truth, known, method="fractal", scaling=scaling, neighbours=neighbours, seed=seed
            )
            yield Recovery(name, scaling, truth, known, rebuilt)
