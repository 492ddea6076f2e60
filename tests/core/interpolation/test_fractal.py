import numpy as np
import pytest
from support import every, noise

import seiskit
from seiskit.core.interpolation.fractal import local_factors
from seiskit.core.synthetic.seismic import ricker

TABLE_1 = {
    0.05: 0.016, 0.15: 0.06, 0.25: 0.12, 0.35: 0.20, 0.45: 0.30,
    0.55: 0.46, 0.65: 0.70, 0.75: 1.13, 0.85: 2.14, 0.90: 3.41,
}  # fmt: skip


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


def test_values_are_those_of_the_iterated_affine_maps():
    x, y, d = np.array([0.0, 5, 12, 20]), np.array([1.0, 3, -1, 2]), 0.4
    points = np.array([x, y])
    for _ in range(3):
        share = (points[0] - x[0]) / (x[-1] - x[0])
        detail = d * (points[1] - y[0] - share * (y[-1] - y[0]))
        images = [
            [x[n] + share * (x[n + 1] - x[n]), y[n] + share * (y[n + 1] - y[n]) + detail]
            for n in range(3)
        ]
        points = np.hstack(images)
    places, firsts = np.unique(points[0].round(11), return_index=True)
    known, curve = np.isin(places, x), points[1, firsts, None]
    filled = seiskit.interpolate(
        curve, known, positions=places, method="fractal", scaling=d, neighbours=3
    )
    np.testing.assert_allclose(filled, curve, atol=1e-5)


def test_error_grows_as_in_table_1():
    """The paper does not define its percentage, so the law is compared: d / (1 - d)."""
    wavelet = ricker(np.linspace(-0.05, 0.05, 40 * 59 + 1), 30)
    linear = recover(wavelet, 59, scaling=0)
    errors = np.array([np.abs(recover(wavelet, 59, scaling=d) - linear).mean() for d in TABLE_1])
    ratios = errors / list(TABLE_1.values())
    assert ratios.max() / ratios.min() < 1.35 and errors[-1] > 100 * errors[0]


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
    assert factors[1, 0] == pytest.approx(3 / (1.5 * np.hypot(4 - 1, 3)))
