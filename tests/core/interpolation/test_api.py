"""What holds of every method."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import every, noise, snr

import seiskit
from seiskit import arrays
from seiskit.core.interpolation.study import CONTENDERS
from seiskit.core.numerics.threads import thread_limit
from seiskit.core.synthetic import seismic

methods = pytest.mark.parametrize("options", [*map(vars, CONTENDERS.values())], ids=[*CONTENDERS])


@methods
@given(st.lists(st.booleans(), min_size=1, max_size=24).filter(any), st.integers(1, 70))
def test_known_traces_are_exact_and_the_rest_bounded(options, known, samples):
    known, section = np.array(known), noise(len(known), samples)
    filled = seiskit.interpolate(np.where(known[:, None], section, np.nan), known, **options)
    np.testing.assert_array_equal(filled[known], section[known])
    assert np.abs(filled).max() <= 3 * np.abs(section).max()


@methods
@pytest.mark.parametrize("scale", [2.0**-90, -4.0, 2.0**90])
def test_amplitude_scale_does_not_matter(options, scale):
    if scale < 0 and options["method"] == "fractal" and options["scaling"] == "local":
        scale = -scale  # Eq. 4 has the sign of the data's steps.
    section, known = seismic.section(33, 90), every(33, 4)
    scaled = seiskit.interpolate(section * np.float32(scale), known, **options)
    np.testing.assert_allclose(
        scaled / scale, seiskit.interpolate(section, known, **options), atol=1e-4
    )


@methods
def test_blocks_and_threads_leave_no_mark(options, monkeypatch):
    section, known = seismic.section(260, 70), seiskit.decimate(260, random=0.6)
    known[100:130] = False
    whole = seiskit.interpolate_with_uncertainty(section, known, **options)
    monkeypatch.setattr(arrays, "BLOCK_SAMPLES", 400)
    for threads in (1, 3):
        with thread_limit(threads):
            pieces = seiskit.interpolate_with_uncertainty(section, known, **options)
        np.testing.assert_array_equal(pieces, whole)


@methods
def test_bad_samples_do_not_spread(options):
    section, known = seismic.section(17, 60), every(17, 2)
    section[4, 10], section[8, 20:23] = np.inf, np.nan
    assert np.isfinite(seiskit.interpolate(section, known, **options)[~known]).all()


def test_linear_weights_follow_true_positions():
    positions = np.array([10, 9, 6, 5.5, 0])
    section = np.outer(positions, [1, -2]) + 3
    filled = seiskit.interpolate(section, every(5, 4), positions=positions, method="sli")
    np.testing.assert_allclose(filled, section)


def test_ends_copy_the_nearest_known_trace():
    section = noise(7, 9)
    section[[0, 1, 6]] = 0
    np.testing.assert_array_equal(seiskit.interpolate(section)[[0, 1, 6]], section[[2, 2, 5]])


def test_both_directions_beat_either_in_a_cube():
    cube = seismic.cube(15, 15, 80, noise=0.3)
    known = np.random.default_rng(0).random((15, 15)) < 0.5
    both, *single = (
        snr(cube, seiskit.interpolate(cube, known, axis=axis)) for axis in (None, 0, 1)
    )
    assert both > max(single) + 0.5


def test_the_crossing_of_two_missing_lines_is_filled():
    cube = np.add.outer(np.arange(5.0), np.arange(6.0))[..., None] + np.ones(4)
    known = np.ones((5, 6), bool)
    known[2] = known[:, 3] = False
    np.testing.assert_allclose(seiskit.interpolate(cube, known, method="sli"), cube)


@pytest.mark.parametrize(
    "arguments",
    [{"known": np.zeros(4, bool)}, {"known": [0, 3]}, {"positions": [0, 2, 1, 3]}, {"method": "x"}],
)
def test_bad_arguments_are_value_errors(arguments):
    with pytest.raises(ValueError):
        seiskit.interpolate(noise(4, 5), **arguments)
