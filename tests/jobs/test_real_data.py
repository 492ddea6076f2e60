"""Each command on every real survey and log, with no options, judged by what must be true of it."""

import json

import lasio
import numpy as np
import pytest
from support import read_segy, run, snr

SURVEYS = [
    "31_81_PR.sgy",
    "F3_very_small.sgy",
    "penobscot_xl1155.sgy",
    "viking_small.segy",
    "volve10r12-full-twt-arb.sgy",
]
WELLS = {
    "15-9-19_SR_COMP.LAS": "DEN",
    "F03-2_logs.las": "RHOB",
    "L0507_comp.las": "RHOB",
    "L07-01_comp.las": "GR",
}


@pytest.fixture(params=SURVEYS)
def traces(real, request):
    run(f"convert '{real}/segy/{request.param}' -o in.sgy")
    return read_segy(real / "segy" / request.param).astype(float)


@pytest.fixture(params=WELLS.items(), ids=WELLS)
def well(real, request):
    name, curve = request.param
    return f"'{real}/logs/{name}' --curve {curve}", curve, lasio.read(real / "logs" / name)[curve]


def test_info_agrees_with_segyio(traces):
    facts = json.loads(run("info in.sgy --json").out)
    assert (facts["traces"], facts["samples"]) == traces.shape
    assert facts["rms"] == pytest.approx(np.sqrt(np.mean(traces[traces.any(axis=1)] ** 2)), 1e-5)


def test_interpolation_is_no_worse_than_linear(traces):
    run("decimate in.sgy --keep-every 4 -o sparse.sgy")
    known, scores = read_segy("sparse.sgy").any(axis=1), []
    for method in ("dtwi", "sli"):
        run(f"interpolate sparse.sgy --method {method} -o out.sgy")
        filled = read_segy("out.sgy")
        np.testing.assert_array_equal(filled[known], traces[known])
        scores.append(snr(traces[~known], filled[~known]))
    assert scores[0] > max(scores[1], 0)


def test_the_next_trace_is_more_alike_along_the_dip(traces):
    run("dip in.sgy -o out.sgy")
    slopes, time = read_segy("out.sgy"), np.arange(traces.shape[1])
    # To first order, one trace less the next is the slope times their rate of change.
    step, rate = traces[:-1] - traces[1:], np.gradient(traces[:-1] + traces[1:], time, axis=1) / 2
    likeness = np.sign(step * rate * (slopes[:-1] + slopes[1:]))
    assert np.average(likeness, weights=np.abs(step * rate)) > 0.15


def test_peaks_are_picked_on_peaks(traces):
    picks = run("edges in.sgy --event peak")
    trace, sample = (picks.column(name).round().astype(int) for name in ("trace", "sample"))
    assert len(trace) > 10 * len(traces) and np.mean(traces[trace, sample] > 0) > 0.9


def test_what_is_removed_as_noise_does_not_follow_the_beds(traces):
    run("smooth in.sgy --method dip -o out.sgy")
    kept = read_segy("out.sgy")
    removed = traces - kept
    assert snr(traces, kept) > 5
    assert (removed[1:] * removed[:-1]).sum() < 0.3 * (removed**2).sum()


def test_seismic_is_never_given_a_bare_hurst_exponent(traces):
    rows = run("hurst in.sgy").rows
    assert len(rows) == len(traces) and np.mean([bool(row["warning"]) for row in rows]) > 0.99


def test_a_spline_explains_most_of_a_log(well):
    given, curve, values = well
    table = run(f"smooth {given} --knots 30")
    np.testing.assert_array_equal(table.column(curve), values)
    assert np.nanvar(values - table.column(f"{curve}_smooth")) < 0.5 * np.nanvar(values)


def test_a_logs_spectral_slope_is_that_of_its_periodogram(well):
    given, _, values = well
    (row,) = run(f"hurst {given}").rows
    there = values[np.isfinite(values)]
    power = np.abs(np.fft.rfft((there - there.mean()) * np.hanning(len(there)))) ** 2
    frequency = np.fft.rfftfreq(len(there))
    band = (frequency >= float(row["band_low"])) & (frequency <= float(row["band_high"]))
    slope = -np.polyfit(np.log(frequency[band]), np.log(power[band]), 1)[0]
    assert float(row["spectral_slope"]) == pytest.approx(slope, abs=0.3)
