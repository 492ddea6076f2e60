import numpy as np
import pytest
from support import every, is_picture, noise, run

import seiskit
from seiskit.core.interpolation.fractal import local_factors
from seiskit.core.interpolation.fractal_study import TABLE_1
from seiskit.core.synthetic.seismic import ricker


def recover(curve, step, **options):
    return seiskit.interpolate_series(np.where(every(len(curve), step), curve, np.nan), **options)


def test_no_scaling_is_linear_interpolation():
    curve = noise(41).astype(float)
    np.testing.assert_allclose(recover(curve, 5, scaling=0), recover(curve, 5, method="sli"))


def test_two_intervals_and_a_quarter_give_a_parabola():
    parabola = np.linspace(-1, 2, 23) ** 2
    np.testing.assert_allclose(recover(parabola, 11, scaling=0.25), parabola, atol=1e-6)


def test_a_fitted_factor_follows_a_smooth_curve():
    curve = np.sin(np.arange(257) / 25)
    errors = [np.abs(recover(curve, 4, scaling=d) - curve).mean() for d in ("fitted", 0)]
    assert errors[0] < 0.5 * errors[1]


@pytest.mark.parametrize("scaling", [0.4, "local"])
def test_values_are_those_of_the_iterated_affine_maps(scaling):
    x, y = np.array([0.0, 5, 12, 20]), np.array([1.0, 3, -1, 2])
    # Eq. 4, where the window takes in every point.
    zetas = 1 + np.random.default_rng(0).random(3)
    d = np.diff(y) / (zetas * np.hypot(np.ptp(y), np.diff(y))) if scaling == "local" else [0.4] * 3
    points = np.array([x, y])
    for _ in range(3):
        share = (points[0] - x[0]) / (x[-1] - x[0])
        detail = points[1] - y[0] - share * (y[-1] - y[0])
        images = [
            [x[n] + share * (x[n + 1] - x[n]), y[n] + share * (y[n + 1] - y[n]) + d[n] * detail]
            for n in range(3)
        ]
        points = np.hstack(images)
    places, firsts = np.unique(points[0].round(11), return_index=True)
    known, curve = np.isin(places, x), points[1, firsts, None]
    filled = seiskit.interpolate(
        curve, known, positions=places, method="fractal", scaling=scaling, neighbours=3
    )
    np.testing.assert_allclose(filled, curve, atol=1e-5)


def test_the_error_against_the_wavelet_is_table_1s():
    """The sampling was chosen for the errors' size. Their growth, 200-fold, is the method's."""
    result = run("study fractal --plot a.png")
    factor, error, papers = map(result.column, ("factor", "error_percent", "paper_error_percent"))
    fixed = np.isfinite(papers)
    assert dict(zip(factor[fixed], papers[fixed], strict=True)) == TABLE_1
    assert np.allclose(error[fixed], papers[fixed], rtol=0.05, atol=0.004) and is_picture("a.png")

    wavelet = ricker(np.linspace(-0.05, 0.05, 320 * 13 + 1), 30)
    misses = (recover(wavelet, 13, scaling=0.55, neighbours=3) - wavelet)[~every(len(wavelet), 13)]
    assert error[factor == 0.55] == pytest.approx(100 * np.abs(misses).mean(), rel=1e-5)
    shot = {row["scaling"]: float(row["r2"]) for row in result.rows if row["signal"] == "shot"}
    assert 0.88 < shot["local"] < shot["linear"]


@pytest.mark.parametrize("shape", ["ricker", "gaussian derivative"])
def test_explicit_factors_recover_the_wavelets(shape):
    t = np.linspace(-0.05, 0.05, 401)
    curve = ricker(t, 30) if shape == "ricker" else -t * np.exp(-((t / 0.015) ** 2))
    local, fixed = (seiskit.score(recover(curve, 5, scaling=d), curve) for d in ("local", 0.55))
    assert local.r > 0.999 and local.r2 > 0.999 and local.mse < fixed.mse / 2


def test_a_step_stays_flat_on_both_sides():
    step = (np.arange(101) > 52).astype(float)
    wrong = np.flatnonzero(np.abs(recover(step, 5) - step) > 1e-9)
    assert set(wrong) <= {51, 52, 53, 54}


def test_equation_4_by_hand():
    factors = local_factors(np.array([[0.0], [1], [4], [2]]), np.array([1.0, 1.5, 2]), 1)
    expected = [1 / np.hypot(4, 1), 3 / (1.5 * np.hypot(4 - 1, 3)), -2 / (2 * np.hypot(4 - 2, 2))]
    assert factors[:, 0] == pytest.approx(expected)
