import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import noise

from seiskit.plots.gain import balanced, with_agc


@given(st.integers(1, 60), st.integers(1, 40), st.sampled_from([1e-200, 1.0, 1e200]))
def test_agc_is_the_plain_formula_however_the_amplitude_falls(samples, half, size):
    trace = noise(samples) * np.geomspace(1, 1e-20, samples)
    trace[: samples // 4] = 0
    windows = (trace[max(at - half, 0) : at + half + 1] for at in range(samples))
    levels = [np.sqrt(np.mean(part[part != 0] ** 2)) if part.any() else 1 for part in windows]
    np.testing.assert_allclose(with_agc(size * trace[None], 2 * half)[0], trace / levels)


def test_nulls_and_dead_traces_stay_as_they_are():
    traces = np.array([[0, 0, 3, np.nan, -3], [0] * 5, [np.inf, 2, 2, 2, 2]])
    expected = [[0, 0, 1, np.nan, -1], [0] * 5, [np.nan, 1, 1, 1, 1]]
    np.testing.assert_allclose(balanced(traces), expected)
    np.testing.assert_allclose(with_agc(traces, 4), expected)
