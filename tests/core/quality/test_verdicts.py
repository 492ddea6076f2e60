import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise, plane_wave

from seiskit import arrays
from seiskit.core.numerics.strips import Section, apply_whole
from seiskit.core.quality.verdicts import COLUMNS, VERDICTS, prepare


def judged(section):
    return dict(zip(COLUMNS, apply_whole(Section.of(section), prepare)[0].T, strict=True))


def suspects(section):
    found = judged(section)["verdict"].astype(int)
    return {int(index): VERDICTS[found[index]] for index in np.flatnonzero(found)}


def line(slope=1.0, traces=60):
    return plane_wave(slope, traces, 400) + 0.1 * noise(traces, 400)


def test_statistics_are_those_of_a_sinusoid():
    wave = 2 + 3 * np.cos(2 * np.pi * np.arange(400) / 10)
    found = judged(np.tile(wave, (11, 1)) * np.where(np.arange(11) == 5, 2, 1)[:, None])
    expected = {"rms": 8.5**0.5, "peak": 5, "mean": 2, "frequency": 0.1, "correlation": 1}
    assert {name: found[name][0] for name in expected} == pytest.approx(expected, rel=0.01)
    assert found["level_db"][5] == pytest.approx(6.02, abs=0.01) and not found["verdict"].any()


# At 4.5 samples per trace, each trace looks like the last one turned over.
@pytest.mark.parametrize("slope", [0, -2, 4.5])
@pytest.mark.parametrize("scale", [1, 1e-30, 1e30])
def test_each_fault_gets_its_verdict(slope, scale):
    section = line(slope, 100)
    section[5], section[12] = 0, section[12] / 15
    section[20] += 3 * noise(400, seed=1)
    section[30] += 3 * np.sin(2.0 * np.arange(400))
    section[40, 77] = 100
    section[50] *= -1
    section[60] = plane_wave(0, 1, 400, seed=5)[0]
    section[70] *= 4
    section[80, 100:110] = np.nan
    expected = {5: "dead", 12: "weak", 50: "reversed"} | dict.fromkeys((20, 30, 40, 60), "noisy")
    assert suspects(section * np.float32(scale)) == expected


@pytest.mark.parametrize("turned", [[0], [59], [1], [20, 21, 22], [20, 22], [29], [31]])
def test_reversed_traces_at_ends_in_runs_and_by_a_gap(turned):
    section = line(3)
    section[turned] *= -1
    section[30] = 0
    assert suspects(section) == dict.fromkeys(turned, "reversed") | {30: "dead"}


def test_a_long_run_of_weak_traces_is_found():
    section = line()
    section[20:30] /= 100
    assert suspects(section) == dict.fromkeys(range(20, 30), "weak")


def test_a_fault_a_static_a_source_and_a_mute_are_no_faults():
    section = line(0, 100)
    section[20:] = np.roll(section[20:], 4, axis=1)
    section[40] = np.roll(section[40], 4)
    section *= 1 + 60 / (1 + np.abs(np.arange(100) - 70))[:, None] ** 2
    section[np.arange(400) < 3 * np.arange(100)[:, None]] = 0
    assert suspects(section) == {} == suspects(noise(200, 100))


def test_half_a_period_of_static_on_ringing_traces_is_no_reversal():
    section = sum(np.roll(line(0), shift, axis=1) for shift in (0, 9, 18))
    section[20], section[40] = np.roll(section[20], 4), -section[40]
    assert suspects(section) == {40: "reversed"}


def test_blocks_leave_no_mark(monkeypatch):
    section = plane_wave(1, 700, 64) + 0.3 * noise(700, 64)
    section[::17] *= -1
    section[::23] /= 50
    whole = judged(section)
    monkeypatch.setattr(arrays, "BLOCK_SAMPLES", 1)
    for name, column in judged(section).items():
        np.testing.assert_allclose(column, whole[name], atol=1e-5)


@given(st.integers(1, 14), st.integers(1, 40), st.integers(0, 99))
def test_any_small_line_is_judged(traces, samples, seed):
    section = noise(traces, samples, seed=seed)
    kinds = np.random.default_rng(seed).integers(0, 5, traces)
    section[kinds == 0], section[kinds == 1] = 0, 7
    found = judged(section)
    assert ((found["verdict"] == 1) == (kinds == 0)).all()
    assert np.isfinite(found["rms"][kinds > 0]).all()
