"""Traces that start at different times."""

import json

import numpy as np
import pytest
from support import plane_wave, read_segy, run, snr, write_segy

from seiskit.core.numerics.delays import delayed
from seiskit.io.options import Reading
from seiskit.io.reading import open_traces
from seiskit.survey.detection import find_geometry
from seiskit.survey.preview import Preview

X = np.arange(41)
FINE = plane_wave(1, samples=400, period=12)  # At 2 ms, and up to half of Nyquist at 4 ms.


def write_line(delays):
    traces = np.array([row[delay // 2 :: 2][:150] for row, delay in zip(FINE, delays, strict=True)])
    write_segy("line.sgy", traces, cdp=X + 1, delrt=100 + delays)
    return traces


@pytest.mark.parametrize("offset", [3, 2.5, 0.3, -1.75])
def test_a_signal_is_delayed_without_loss_and_its_nulls_do_not_spread(offset):
    time = np.arange(120)
    wave = np.sin(2.4 * time)[None]
    moved = delayed(wave, np.array([offset]), 120, is_signal=True)[0]
    assert np.abs(moved - np.sin(2.4 * (time - offset)))[20:-20].max() < 0.003
    wave[0, :30], wave[0, 60] = 0, np.nan
    moved = delayed(wave, np.array([offset]), 120, is_signal=True)[0]
    assert np.isnan(moved).sum() == 1 and not moved[:27].any()


@pytest.mark.parametrize("delays", [2 * (X // 10), 2 * (X > 0)])
def test_half_a_sample_costs_no_high_frequencies(delays):
    traces = write_line(delays)[:, 20:-20]
    run("smooth line.sgy --method dip -o smooth.sgy")
    run("decimate line.sgy --keep-every 2 -o sparse.sgy")
    run("interpolate sparse.sgy -o filled.sgy")
    for name in ("smooth.sgy", "filled.sgy"):
        assert snr(traces, read_segy(name)[:, 20:-20]) > 25


def test_pictures_reports_and_headerless_outputs_heed_them():
    write_line(4 * np.random.default_rng(0).permutation(41) % 44)
    with open_traces("line.sgy", Reading()) as file:
        preview = Preview(file, find_geometry(file, Reading()))
        np.testing.assert_array_equal(preview.read("", file)[:, 10:150], FINE[:, 20:300:2])
        assert preview.frame.times[0] == 100
    facts = json.loads(run("info line.sgy --json").out)
    assert facts["delay_ms"] == [100, 140] and facts["time_ms"] == [100, 736]
    for format in ("csv", "npy"):
        assert "different times" in run(f"convert line.sgy --to {format}").said
    run("decimate line.sgy --keep-every 2 --drop -o sparse.sgy")
    run("interpolate sparse.sgy --fill-gaps -o filled.sgy")
    assert "start at other times" in run("score filled.sgy --reference line.sgy").said
