import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise, snr

import seiskit
from seiskit.core.interpolation.scoring import Tally, percentage_difference


@given(st.integers(1, 11), st.floats(-1e6, 1e6))
def test_blocks_give_the_textbook_measures(split, offset):
    truth = noise(12, 30).astype(float) + offset
    estimate = truth + 0.3 * noise(12, 30, seed=1)
    score = (
        Tally().add(truth[:split], estimate[:split]).add(truth[split:], estimate[split:]).score()
    )
    mse = np.square(truth - estimate).mean()
    assert (score.mse, score.rmse) == pytest.approx((mse, mse**0.5))
    assert score.snr_db == pytest.approx(snr(truth, estimate))
    assert score.r == pytest.approx(np.corrcoef(truth.ravel(), estimate.ravel())[0, 1])
    assert score.r2 == pytest.approx(1 - mse / truth.var())
    assert score.max_error == np.abs(truth - estimate).max()


def test_only_differing_or_hidden_traces_count():
    truth = noise(6, 10)
    estimate = truth.copy()
    estimate[2] += 2
    assert seiskit.score(estimate, truth).mse == pytest.approx(4)
    assert seiskit.score(estimate, truth, np.arange(6) < 4).mse == pytest.approx(1)


def test_percentage_difference_is_relative_to_the_estimate():
    assert percentage_difference(2.0, 3.0) == 50


@given(st.integers(2, 200), st.data())
def test_patterns_keep_both_ends(count, data):
    known = data.draw(st.integers(2, count))
    assert seiskit.decimate(count, known=known).sum() == known
    for pattern in ({"keep_every": known}, {"known": known}, {"random": 0.7}):
        assert seiskit.decimate(count, **pattern)[[0, -1]].all()
