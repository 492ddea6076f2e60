import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise, plane_wave, snr

import seiskit
from seiskit.core.interpolation.api import fill_lines
from seiskit.core.interpolation.methods import Options
from seiskit.core.interpolation.volume.gaps import unscattered
from seiskit.core.numerics import bricks
from seiskit.core.numerics.threads import thread_limit
from seiskit.core.synthetic import seismic

LINE, TRACE = np.indices((33, 37))
DRAW = np.random.default_rng(0).random(LINE.shape)
PATTERNS = {
    "half": DRAW < 0.5,
    "a fifth": DRAW < 0.2,
    "lattice": (LINE % 2 == 0) & (TRACE % 2 == 0),
    "lines": LINE % 4 == 0,
    "chequers": (LINE + TRACE) % 2 == 0,
    "diagonals": (LINE + TRACE) % 5 < 2,
    "a hole": (abs(LINE - 16) > 5) | (abs(TRACE - 20) > 5),
}


@pytest.fixture(scope="module")
def cube():
    return seismic.cube(33, 37, 80, max_dip=1.5, noise=0.2)


# With white noise and regular gaps, the warp alone is hard to better.
LEADS = {"half": 1, "a fifth": 3, "diagonals": 0.3, "a hole": 0.5}
LEADS |= {"lattice": -0.1, "lines": 0.3, "chequers": 0}


@pytest.mark.parametrize(("pattern", "lead"), LEADS.items())
def test_the_volume_beside_its_lines(cube, pattern, lead):
    known = PATTERNS[pattern]
    filled, by_lines = seiskit.interpolate(cube, known), fill_lines(cube, known, Options())[0]
    np.testing.assert_array_equal(filled[known], cube[known])
    assert snr(cube[~known], filled[~known]) > snr(cube[~known], by_lines[~known]) + lead


@pytest.mark.parametrize("pattern", ["a fifth", "lines"])
def test_aliased_dips_are_unfolded(pattern):
    cube = np.array([plane_wave(0.5, 37, 160)[:, 70 - 2 * line :][:, :80] for line in range(33)])
    known = PATTERNS[pattern]
    assert snr(cube[~known], seiskit.interpolate(cube, known)[~known]) > 10


def test_the_middle_of_a_wide_gap_is_left_to_the_warp():
    cube = np.array([plane_wave(0.3, 37, 40, period=14)] * 33)
    known = (LINE < 6) | (LINE > 26)
    assert snr(cube[15:18], seiskit.interpolate(cube, known)[15:18]) > 20


def test_a_lone_missing_line_is_no_scatter():
    dead = (LINE == 9) | (DRAW < 0.3)
    found = unscattered(~dead, dead, (0, 0))
    np.testing.assert_array_equal(found, LINE == 9)


def test_a_fault_stays_sharp():
    beds, known = seismic.cube(33, 37, 90, noise=0, throw=0), PATTERNS["half"]
    cube = np.where((TRACE < 18)[..., None], beds[..., :-5], beds[..., 5:])
    filled, step = seiskit.interpolate(cube, known), cube[:, 18] - cube[:, 17]
    assert ((filled[:, 18] - filled[:, 17]) * step).sum() > 0.85 * (step**2).sum()


@pytest.mark.parametrize("method", ["dtwi", "sli"])
@pytest.mark.parametrize("pattern", ["half", "lines"])
def test_the_expected_error_has_the_true_ones_size_and_rank(cube, method, pattern):
    known, cube = PATTERNS[pattern], cube * np.linspace(0.2, 2, 80, dtype="f4")
    filled, expected = seiskit.interpolate_with_uncertainty(cube, known, method=method)
    assert not expected[known].any()
    errors, expected = (filled - cube)[~known].ravel(), expected[~known].ravel()
    low, _, high = (part.std() for part in np.array_split(errors[np.argsort(expected)], 3))
    assert high > 2.5 * low and 0.6 < errors.std() / np.sqrt(np.mean(expected**2)) < 1.4


@pytest.mark.parametrize("pattern", ["half", "lattice"])
def test_threads_change_no_byte_and_bricks_leave_no_seam(pattern, monkeypatch):
    cube, known = seismic.cube(65, 73, 40, noise=0.2), np.tile(PATTERNS[pattern][:32, :36], (3, 3))
    known = known[:65, :73]
    whole = seiskit.interpolate(cube, known)
    monkeypatch.setattr(bricks, "BRICK_SAMPLES", 1000)
    pieces = seiskit.interpolate(cube, known)
    with thread_limit(1):
        np.testing.assert_array_equal(seiskit.interpolate(cube, known), pieces)
    assert np.square(pieces - whole).sum() < 0.003 * np.square(cube - whole).sum()


@pytest.mark.parametrize("method", ["dtwi", "sli"])
@pytest.mark.parametrize(
    "padding",
    [LINE + TRACE < 12, (LINE > 20) & (TRACE > 25), (LINE > 4) & (abs(TRACE - 18) < 12)],
    ids=["corner", "notch", "bay"],
)
def test_nothing_is_invented_outside_the_outline_or_in_a_mute(cube, method, padding):
    known, cube = (DRAW < 0.9) & ~padding, cube * (np.arange(80) >= 12)
    filled = seiskit.interpolate(cube, known, method=method)
    assert not filled[padding].any() and not filled[..., :12].any()
    assert filled[~padding].any(axis=1).mean() > 0.96
    assert seiskit.interpolate(cube, known, method=method, ends="nearest").any(axis=2).all()


@pytest.mark.parametrize("known", [LINE % 3 == 0, DRAW < 0.2, DRAW < 0.5])
def test_a_margin_like_the_gaps_within_is_filled(cube, known):
    assert seiskit.interpolate(cube, known, method="sli").any(axis=2).all()
    assert not seiskit.interpolate(cube, known, method="sli", ends="dead").any(axis=2).all()


@given(st.integers(0, 99), st.floats(0.25, 0.9))
def test_linear_interpolation_keeps_a_plane(seed, share):
    known = np.random.default_rng(seed).random(LINE.shape) < share
    known[[0, -1]] = known[:, [0, -1]] = True
    plane = (1.0 + 2 * LINE - 0.7 * TRACE)[..., None] * [1, 2]
    np.testing.assert_allclose(seiskit.interpolate(plane, known, method="sli"), plane, atol=1e-9)


@pytest.mark.parametrize(("scale", "level"), [(1e-25, 0), (1e25, 0), (1, 300)])
def test_scale_and_level_make_no_difference(cube, scale, level):
    known = PATTERNS["half"]
    moved = seiskit.interpolate((cube + level) * np.float32(scale), known) / scale - level
    assert snr(seiskit.interpolate(cube, known), moved) > 35


@given(st.integers(1, 6), st.integers(1, 9), st.integers(1, 20), st.integers(0, 9))
def test_tiny_cubes_with_bad_samples(lines, traces, samples, seed):
    cube, known = noise(lines, traces, samples), noise(lines, traces, seed=seed) > 0
    known[0, 0], cube[0, 0, 0] = True, np.inf
    filled = seiskit.interpolate(cube, known)
    assert np.isfinite(filled[~known]).all() and np.array_equal(filled[known], cube[known])


@pytest.mark.parametrize(("name", "least"), [("f3", 12.5), ("penobscot", 10), ("real3d", 9)])
def test_real_cubes_from_a_fifth_of_their_traces(real, name, least):
    cube = np.load(real / f"cubes/{name}.npy")
    known = np.random.default_rng(0).random(cube.shape[:2]) < 0.2
    assert snr(cube[~known], seiskit.interpolate(cube, known)[~known]) > least


def test_kriging_betters_the_warp_between_real_lines(real):
    cube = np.load(real / "cubes/real3d.npy")
    known = np.indices(cube.shape[:2])[0] % 4 == 0
    by_lines = snr(cube[~known], fill_lines(cube, known, Options())[0][~known])
    assert snr(cube[~known], seiskit.interpolate(cube, known)[~known]) > by_lines + 0.5
