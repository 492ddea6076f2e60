import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import every, noise, plane_wave

import seiskit
from seiskit import arrays
from seiskit.core.dip.following import finely_sampled, neighbours_along
from seiskit.core.synthetic import seismic


def test_neighbours_along_a_plane_wave_are_alike():
    section = plane_wave(0.7, 9, 90)
    values, weights = neighbours_along(finely_sampled(section), np.full((8, 90), 0.7), 3)
    assert np.abs((values - section) * weights)[..., 9:-9].max() < 0.06
    assert weights[:, 0, 40].tolist() == [0, 0, 0, 1, 1, 1, 1]


@settings(max_examples=15)
@given(st.floats(-4, 4), st.sampled_from([7, 12, 30]), st.sampled_from([1e-25, 1, 1e25]))
def test_plane_waves_of_any_slope_period_and_scale(slope, period, scale):
    estimate = seiskit.dip(plane_wave(slope, 31, 220, period) * np.float32(scale))
    assert np.abs(estimate.slope - slope)[:, 25:-25].mean() < 0.03
    assert np.median(estimate.confidence) > 0.98


def test_dead_traces_get_their_neighbours_dip():
    section = plane_wave(-1.3, 61) * every(61, 3)[:, None]
    section[20:30] = np.nan
    estimate = seiskit.dip(section)
    assert np.abs(estimate.slope + 1.3)[:, 25:-25].max() < 0.1 and not estimate.confidence[1].any()


def test_noise_widens_the_window_and_lowers_the_confidence():
    estimate = seiskit.dip(plane_wave(0.8, 80) + noise(80, 160))
    assert np.abs(estimate.slope - 0.8).mean() < 0.03
    assert np.median(estimate.confidence) == pytest.approx(0.5, abs=0.1)
    assert np.median(seiskit.dip(noise(80, 160)).confidence) < 0.2


def test_strips_leave_no_visible_seam(monkeypatch):
    section = seismic.section(700, 100, noise=0.3)
    whole = seiskit.dip(section).slope
    monkeypatch.setattr(arrays, "BLOCK_SAMPLES", 1000)
    np.testing.assert_allclose(seiskit.dip(section).slope, whole, atol=0.005)
