import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter
from support import noise

from seiskit.core.numerics.blurs import blur


@given(st.integers(1, 30), st.integers(1, 150), st.floats(0, 6), st.floats(0, 9))
def test_blur_is_scipys(traces, samples, across, down):
    values = noise(traces, samples)
    expected = gaussian_filter(values, (across, down), mode="constant", truncate=3)
    np.testing.assert_allclose(blur(values, across, down), expected, atol=1e-5)


@given(st.lists(st.tuples(st.integers(1, 9), st.floats(0, 4)), min_size=1, max_size=4))
def test_blur_takes_any_axes_and_can_work_in_place(axes):
    shape, widths = zip(*axes, strict=True)
    values = noise(*shape)
    expected = gaussian_filter(values, widths, mode="constant", truncate=3)
    np.testing.assert_allclose(blur(values, *widths, out=values), expected, atol=1e-5)
