from dataclasses import dataclass

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import uniform_filter
from support import noise

from seiskit.core.numerics import bricks
from seiskit.core.numerics.bricks import Volume, apply_to_bricks, apply_to_volume


@dataclass
class BoxMean:
    halo: tuple[int, int]
    step: int = 1
    bulk: int = bricks.BRICK_SAMPLES // 100

    def apply(self, brick):
        starts = np.add(brick.corner, [side.start for side in brick.own])
        assert not (starts % self.step).any()
        size = 2 * self.halo[0] + 1, 2 * self.halo[1] + 1, 1
        return uniform_filter(brick.traces, size, mode="constant")[brick.own], brick.live[brick.own]


@given(
    st.integers(1, 30), st.integers(1, 30), st.integers(0, 3), st.integers(0, 3), st.integers(1, 4)
)
def test_the_cutting_leaves_no_mark(lines, traces, down, along, step):
    live = noise(lines, traces) > -0.5
    cube, size = noise(lines, traces, 4), (2 * down + 1, 2 * along + 1, 1)
    means, seen = apply_to_volume(Volume.of(cube, live), BoxMean((down, along), step))
    expected = uniform_filter(cube * live[..., None], size, mode="constant")
    np.testing.assert_allclose(means, expected, atol=1e-5)
    np.testing.assert_array_equal(seen, live)


def test_the_first_lines_come_before_the_last_are_read():
    cube, read = noise(400, 10, 4), []
    whole = Volume.of(cube)
    volume = Volume(lambda rows: read.append(rows.max()) or whole.source(rows), whole.cells, 4)
    next(apply_to_bricks(volume, BoxMean((1, 1))))
    assert 0 < max(read) < cube[..., 0].size / 2


def test_samples_come_from_where_the_live_traces_are():
    live = np.zeros((60, 60), bool)
    live[45:, :12] = True
    found = Volume.of(noise(60, 60, 4), live).samples_of((4, 4), 5)
    assert len({brick.corner for brick in found}) > 1 and all(b.live.mean() >= 0.5 for b in found)
