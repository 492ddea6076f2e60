import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from support import noise

import seiskit
from seiskit.core.synthetic.fractional import fractional_series


def slopes(series, **options):
    found = seiskit.hurst_of_each(series, **options)
    return np.array([(one.spectral_slope, one.slope_low, one.slope_high) for one in found]).T


def power_law(slope, samples):
    spectrum = np.fft.rfft(noise(150, 4 * samples).astype(float))
    return np.fft.irfft(spectrum * np.arange(2 * samples + 1).clip(1) ** (-slope / 2))[:, :samples]


@pytest.mark.parametrize(
    ("model", "hurst"), [("fgn", 0.2), ("fgn", 0.8), ("fbm", 0.2), ("fbm", 0.8)]
)
def test_exact_series_give_their_slope_in_a_true_interval(model, hurst):
    truth = 2 * hurst + (1 if model == "fbm" else -1)
    slope, low, high = slopes(fractional_series(400, 1024, hurst=hurst, model=model))
    assert abs(np.median(slope) - truth) < 0.01
    assert 0.92 < np.mean((low < truth) & (truth < high)) < 0.98


@pytest.mark.parametrize("truth", [0.6, 1, 1.3, 1.7, 2.4])
def test_a_blurred_logs_slope_runs_through_the_border_between_the_models(truth):
    slope, low, high = slopes(gaussian_filter1d(power_law(truth, 2068), 1.5)[:, 10:-10])
    assert abs(np.median(slope) - truth) < 0.07 and np.std(slope) < 0.17
    assert np.mean((low < truth) & (truth < high)) > 0.85


def test_the_slope_is_not_held_to_a_models_limits():
    steep = power_law(3.5, 1024)
    assert np.median(slopes(steep, band=(0, 0.1))[0]) == pytest.approx(3.5, abs=0.1)
    white = noise(50, 1024)
    assert np.median(slopes(white, model="fbm", trim=100)[0]) == pytest.approx(0, abs=0.03)


def test_a_short_series_that_may_be_either_gets_an_interval_for_both():
    _, low, high = slopes(fractional_series(300, 128, hurst=0.9))
    assert np.mean((low < 0.8) & (high > 0.8)) > 0.85


def test_white_noise_is_not_taken_for_a_motion_with_h_near_0():
    assert np.abs(slopes(noise(500, 128), trim=100)[0]).max() < 0.6


def test_other_methods_give_the_slope_of_their_h():
    for model, step in (("fgn", -1), ("fbm", 1)):
        found = seiskit.hurst(fractional_series(1, 2048, hurst=0.5, model=model)[0], method="dfa")
        assert found.spectral_slope == 2 * found.hurst + step and np.isnan(found.slope_low)
