"""The equations of Operti's chapter 3, each on numbers that can be followed by hand."""

import numpy as np
import pytest
from support import noise

import seiskit
from seiskit.core.interpolation.classic import warped_points, warping_path
from seiskit.core.interpolation.scoring import percentage_difference
from seiskit.core.interpolation.study import trials, warped_error

FIRST, SECOND = np.array([0.0, 4, 0, 0]), np.array([0.0, 0, 6, 0])


def test_equation_3_6_moves_both_time_and_value():
    path = warping_path(FIRST, SECOND)
    assert path.tolist() == [[0, 0, 1, 2, 3], [0, 1, 2, 3, 3]]
    times, values = warped_points(FIRST, SECOND, path, 0.25)
    assert times.tolist() == [0, 0.25, 1.25, 2.25, 3] and values.tolist() == [0, 0, 4.5, 0, 0]


def test_equation_3_7_weighs_by_distance():
    section, known = np.array([FIRST, FIRST, SECOND]), np.array([True, False, True])
    filled = seiskit.interpolate(section, known, method="sli", positions=[0, 1, 4])
    assert filled[1].tolist() == [0, 3, 1.5, 0]


def test_equation_3_9_reads_the_truth_at_the_warped_points():
    # At those five times the truth reads 0, 1, 5, 6 and 0.
    section = np.array([FIRST, [0, 4, 8, 0], SECOND])
    expected = (1**2 + (5 - 4.5) ** 2 + 6**2) / 5
    assert warped_error(section, np.array([0.0, 1, 4]), 2) == pytest.approx(expected)


def test_equations_3_8_and_3_10_in_the_experiment():
    section, positions = noise(9, 40), np.arange(9.0)
    found = list(trials(section, positions))
    linear = [trial for trial in found if trial.method == "sli"]
    assert [(trial.known, trial.gap) for trial in linear] == [(2, 8), (3, 4), (5, 2)]
    misses = (section[:-2:2] + section[2::2]) / 2 - section[1::2]
    assert linear[-1].score.mse == pytest.approx(np.square(misses).mean())
    warped = [trial.warped_mse for trial in found if trial.method == "dtwi classic"]
    assert warped == [warped_error(section, positions, gap) for gap in (8, 4, 2)]


def test_equation_3_11_is_a_share_of_the_warps_error():
    assert percentage_difference(10, 13) == pytest.approx(30)
