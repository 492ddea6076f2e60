"""The accuracy of splines and of the Hurst exponent."""

import numpy as np
from scipy.interpolate import make_smoothing_spline
from scipy.ndimage import gaussian_filter1d

import seiskit
from benchmarks import made
from benchmarks.measuring import Data, Rows, command, peer, rms
from seiskit.core.synthetic.fractional import fractional_series


def splines(data: Data) -> Rows:
    """Return the error against the clean curve over SciPy's: a geometric mean of eight draws."""
    x, shapes = made.curves(1000)
    rows = []
    for share in (0, 0.05):
        ratios = {}
        for name, clean in shapes.items():
            logarithms = []
            for random in map(np.random.default_rng, range(8)):
                spikes = (random.random(1000) < share) * random.choice([-3, -2, -1, 1, 2, 3], 1000)
                y = clean + random.normal(0, 0.15, 1000) + spikes
                ours, theirs = (
                    rms(fit(x, y)(x) - clean) for fit in (seiskit.fit_spline, make_smoothing_spline)
                )
                logarithms.append(np.log(ours / theirs))
            ratios[name.capitalize()] = np.exp(np.mean(logarithms))
        rows.append(
            {"Outliers": f"{share:.0%}"}
            | ratios
            | {"All four": np.prod([*ratios.values()]) ** 0.25}
        )
    return rows


def hurst(data: Data) -> Rows:
    """Return errors over 100 series for each H from 0.1 to 0.9. The model is given to both."""
    rows, truth = [], np.repeat(np.arange(1, 10) / 10, 100)
    for model, samples, blur in (
        ("fgn", 256, 0),
        ("fgn", 1024, 0),
        ("fbm", 4096, 0),
        ("fbm", 4096, 1),
    ):
        series = np.vstack(
            [
                fractional_series(100, samples, hurst=tenths / 10, model=model, seed=tenths)
                for tenths in range(1, 10)
            ]
        )
        series = gaussian_filter1d(series, blur) if blur else series
        ours, low, high = np.array([seiskit.hurst(row, model=model)[3:6] for row in series]).T
        theirs = peer("whittlehurst_exponents", np.diff(series) if model == "fbm" else series)[0]
        rows.append(
            {"Series": f"{model}, {samples} samples" + ", blurred over 1 sample" * blur}
            | {
                "RMS error": rms(ours - truth),
                "Interval covers": f"{np.mean((low <= truth) & (truth <= high)):.1%}",
            }
            | {"whittlehurst's RMS error": np.nan if theirs is None else rms(theirs - truth)}
        )
    return rows


def study(data: Data) -> Rows:
    """Return RMS errors from `seiskit study hurst`, in the columns of the paper's table 4."""
    command("seiskit study hurst -o study.csv")
    table = np.genfromtxt("study.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    is_noise, hurst = table["model"] == "fgn", table["hurst"]
    kinds = {
        "fGn, H ≥ 0.5": is_noise & (hurst >= 0.5),
        "fBm, H ≤ 0.5": ~is_noise & (hurst <= 0.5),
        "fBm, H > 0.5": ~is_noise & (hurst > 0.5),
    }

    def error(method: str, rows: np.ndarray, samples: int = 1024, trim: int = 100) -> float:
        rows = (
            rows
            & (table["method"] == method)
            & (table["samples"] == samples)
            & (table["trim"] == trim)
        )
        return rms(table["rmse"][rows]) if rows.any() else np.nan

    return [
        {"Method": method}
        | {name: error(method, rows) for name, rows in kinds.items()}
        | {"The same, trim 80": error(method, kinds["fBm, H > 0.5"], trim=80)}
        | {
            f"All fGn, {samples}": error(method, is_noise, samples)
            for samples in (256, 1024, 16384)
        }
        for method in dict.fromkeys(table["method"])
    ]
