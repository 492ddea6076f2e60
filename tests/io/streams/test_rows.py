import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seiskit.io.streams.scratch import disk_rows
from seiskit.io.streams.source import Source

TABLE = np.random.default_rng(0).integers(1, 256, (600, 4000), dtype="u1")


@given(st.lists(st.sampled_from([1, 1, 1, 0, 2, 5, 6, 200, -3]), max_size=300))
def test_rows_come_back_in_any_order_and_with_any_gaps(steps):
    rows = np.cumsum(steps, dtype=int) % 600
    TABLE.tofile("table")
    with open("table", "rb") as file:
        np.testing.assert_array_equal(Source("", file, "npy").read_rows(0, 4000, rows), TABLE[rows])
    with disk_rows(4000, "u1") as store:
        store[np.arange(300)] = TABLE[:300]
        np.testing.assert_array_equal(store[rows], TABLE[rows] * (rows < 300)[:, None])
