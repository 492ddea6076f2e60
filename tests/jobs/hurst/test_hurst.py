from pathlib import Path

import numpy as np
import pytest
from support import is_picture, read_segy, refused, run, write_segy

from seiskit.core.hurst.methods import METHODS
from seiskit.core.synthetic.fractional import fractional_series

COLUMNS = (
    "file,series,samples,method,model,hurst,ci_low,ci_high,dimension,band_low,band_high,warning"
    ",spectral_slope,slope_low,slope_high"
)


def write_log(name, values, heading="depth,RHOB"):
    np.savetxt(
        name,
        np.c_[1000 + 0.5 * np.arange(len(values)), values],
        delimiter=",",
        header=heading,
        comments="",
    )


def halves(count):
    """Return series whose H is 0.2 and then 0.8."""
    return np.hstack([fractional_series(count, 1024, hurst=hurst) for hurst in (0.2, 0.8)])


@pytest.mark.parametrize("model", ["fgn", "fbm"])
def test_a_row_for_each_trace_and_method(model):
    run(f"synth {model} --hurst 0.35 --traces 3 -o a.npy")
    result = run("hurst a.npy --method all --plot a.png")
    assert ",".join(result.rows[0]) == COLUMNS and is_picture("a.png")
    assert [(row["series"], row["method"]) for row in result.rows] == [
        (s, m) for s in "012" for m in METHODS
    ]
    assert np.allclose(result.column("hurst")[:: len(METHODS)], 0.35, atol=0.03)
    assert np.allclose(result.column("dimension"), 2 - result.column("hurst"))


def test_dead_traces_and_mutes_are_left_out():
    traces = fractional_series(3, 600, hurst=0.3)
    traces[0], traces[1, :100] = 0, 0
    write_segy("a.sgy", traces)
    result = run("hurst a.sgy --base 1996")
    assert result.column("samples").tolist() == [0, 400, 500] and result.rows[0]["hurst"] == ""
    assert np.allclose(result.column("hurst")[1:], 0.3, atol=0.08)


@pytest.mark.parametrize(("unit", "water"), [("g/cm3", 1), ("K/M3", 1000), ("", 1000)])
def test_porosity_follows_the_unit(unit, water):
    density = water * (2.32 + 0.001 * fractional_series(1, 500, hurst=0.3)[0])
    write_log("a.csv", density, f"depth,RHOB ({unit})" if unit else "depth,RHOB")
    assert "porosity 0.200" in run("hurst a.csv --porosity").said
    result = run("hurst a.csv --porosity --matrix-density 2720 --fluid-density 1.12")
    assert "porosity 0.250" in result.said and result.column("hurst") == run("hurst a.csv").column(
        "hurst"
    )


def test_top_and_base_choose_an_interval():
    write_log("a.csv", halves(1)[0])
    upper, lower = (
        run(f"hurst a.csv {limit} 1511.7").column("hurst") for limit in ("--base", "--top")
    )
    assert abs(upper - 0.2) < 0.06 and abs(lower - 0.8) < 0.06


def test_windows_along_a_log():
    write_log("a.csv", halves(1)[0])
    result = run("hurst a.csv --window 512 --model fgn --band 0:0.5 --plot a.png")
    depth, hurst = result.column("depth"), result.column("hurst")
    assert (
        hurst[depth < 1380].max() < 0.3 and hurst[depth > 1640].min() > 0.7 and is_picture("a.png")
    )


def test_windows_give_a_section_with_the_inputs_headers():
    write_segy("a.sgy", halves(6), cdp=np.arange(6) + 30)
    run("hurst a.sgy --window 256 --model fgn --trim 100 -o h.sgy --plot a.png")
    section, cdp = read_segy("h.sgy", "cdp")
    assert abs(section[:, :850].mean() - 0.2) < 0.03 and abs(section[:, 1200:].mean() - 0.8) < 0.04
    assert cdp.tolist() == list(range(30, 36)) and is_picture("a.png")


def test_many_wells_give_one_table():
    for seed in (1, 2):
        run(f"synth log --seed {seed} --samples 600 -o {seed}.las")
    result = run("hurst 1.las 2.las --curve rhob --jobs 1")
    assert ",".join(result.rows[0]) == COLUMNS and [row["file"] for row in result.rows] == [
        "1.las",
        "2.las",
    ]


def test_refusals():
    write_log("short.csv", np.arange(9.0) % 4)
    write_log("flat.csv", np.ones(99), "depth,GR (gAPI)")
    np.save("short.npy", np.arange(20.0))
    refused("hurst short.csv", "short.csv", "'RHOB'", "too short")
    refused("hurst short.npy -o a.csv", "trace 0", "too short")
    refused("hurst flat.csv", "constant")
    refused("hurst flat.csv --porosity", "is in gAPI")
    refused("hurst flat.csv --top 5000", "runs from 1000 to 1049")
    refused("hurst flat.csv --band 0.2:0.1", "--band", status=2)
    refused("hurst flat.csv --fluid-density 1.1", "belongs to --porosity", status=2)
    assert not Path("a.csv").exists()


def test_the_study_ranks_whittle_first_and_improves_with_length():
    result = run("study hurst --lengths 6:9 --repeats 12 --plot a.png")
    method, samples = np.array([row["method"] for row in result.rows]), result.column("samples")
    errors = {
        (m, n): result.column("rmse")[(method == m) & (samples == n)].mean()
        for m in METHODS
        for n in (64, 512)
    }
    assert min(errors, key=errors.get) == ("whittle", 512) and is_picture("a.png")
    assert all(errors[m, 512] < errors[m, 64] for m in METHODS)


def test_the_nile_minima(real):
    assert run(f"hurst {real}/logs/NileMin.csv --curve level").column("hurst") == pytest.approx(
        0.84, abs=0.01
    )


def test_wells_in_one_table():
    wells = {"007": 0.2, "A-1": 0.8}
    rows = [
        f"{well},{1000 + at},{value}"
        for well, hurst in wells.items()
        for at, value in enumerate(fractional_series(1, 1024, hurst=hurst)[0])
    ]
    Path("wells.csv").write_text("\n".join(["well,depth,RHOB", *rows]))
    result = run("hurst wells.csv --curve RHOB --group-by well")
    assert [row["series"] for row in result.rows] == ["007 RHOB", "A-1 RHOB"]
    assert np.allclose(result.column("hurst"), [*wells.values()], atol=0.06) and not result.said
    assert run("smooth wells.csv --group-by well --knots 4").rows[0]["well"] == "007"
    for command in ("hurst", "smooth --knots 4 --x depth"):
        assert "starts again" in run(f"{command} wells.csv --curve RHOB").said
