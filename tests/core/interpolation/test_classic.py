import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import lil_array
from scipy.sparse.csgraph import dijkstra
from support import noise

import seiskit
from seiskit.core.interpolation import classic
from seiskit.core.interpolation.study import warped_error


def dijkstra_cost(a, b, band):
    count, costs = len(a), np.abs(a[:, None] - b) + 1e-300
    graph = lil_array((count**2, count**2))
    for i, j in np.ndindex(count, count):
        for k, m in ((i + 1, j), (i, j + 1), (i + 1, j + 1)):
            if max(k, m) < count and (band is None or abs(k - m) <= band):
                graph[i * count + j, k * count + m] = costs[k, m]
    return costs[0, 0] + dijkstra(graph.tocsr(), indices=0)[-1]


@given(st.integers(1, 18), st.none() | st.integers(0, 6), st.integers(0, 99))
def test_path_costs_what_dijkstras_does(count, band, seed):
    a, b = noise(2, count, seed=seed).astype(float)
    i, j = path = classic.warping_path(a, b, band)
    assert path[:, 0].tolist() == [0, 0] and path[:, -1].tolist() == [count - 1] * 2
    assert set(map(tuple, np.diff(path).T)) <= {(0, 1), (1, 0), (1, 1)}
    assert np.abs(a[i] - b[j]).sum() == pytest.approx(dijkstra_cost(a, b, band))


def test_segments_find_the_same_path(monkeypatch):
    a, b = noise(2, 700)
    whole = classic.warping_path(a, b)
    monkeypatch.setattr(classic, "_MOVE_BYTES", 1)
    np.testing.assert_array_equal(classic.warping_path(a, b), whole)


def test_long_traces_need_no_dense_matrix():
    a, b = noise(2, 15_000)
    tracemalloc.start()
    classic.warping_path(a, b)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15_000**2 / 4


def test_a_moving_pulse_is_moved_and_not_faded():
    section = np.array([np.exp(-(((np.arange(60) - 20 - 2 * x) / 2.5) ** 2)) for x in range(5)])
    filled = seiskit.interpolate(section, np.arange(5) % 4 == 0, warp="classic")
    np.testing.assert_allclose(filled, section, atol=1e-6)
    assert warped_error(section, np.arange(5.0), 4) < 1e-12


def test_a_band_of_no_dip_is_linear_interpolation():
    section, known = noise(7, 30), np.arange(7) % 3 == 0
    banded = seiskit.interpolate(section, known, warp="classic", max_dip=0)
    np.testing.assert_allclose(banded, seiskit.interpolate(section, known, method="sli"), atol=1e-6)
