import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from support import noise, plane_wave, snr

import seiskit


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_smoothing_beats_a_gaussian_and_keeps_a_fault(statistic):
    clean = np.r_[plane_wave(0.8, 30), plane_wave(0.8, 30, seed=1)]
    noisy = clean + 0.3 * noise(60, 160)
    smoothed = seiskit.smooth_along_dip(noisy, statistic=statistic)
    assert (
        snr(clean, smoothed) > max(snr(clean, gaussian_filter(noisy, s)) for s in (0.5, 0.7, 1)) + 1
    )
    assert snr(clean[29:31], smoothed[29:31]) > snr(clean, noisy) + 1


def test_the_median_removes_spikes():
    clean = plane_wave(0.4)
    spiked = clean + 30 * (noise(41, 160) > 2.7)
    assert snr(clean, seiskit.smooth_along_dip(spiked, statistic="median")) > 12


def test_smoothing_leaves_mutes_nulls_and_dead_traces():
    section = plane_wave(0.4)
    section[:, :20], section[7], section[12, 50] = 0, 0, np.nan
    smoothed = seiskit.smooth_along_dip(section, window=9)
    assert not smoothed[section == 0].any() and np.isnan(smoothed).sum() == 1
