"""decimate, score, info, plot, synth and study."""

import json

import numpy as np
import pytest
import segyio
from support import is_picture, noise, read_segy, refused, run, snr, write_segy


@pytest.fixture
def line():
    write_segy("line.sgy", noise(10, 12), format=1, cdp=np.arange(10) + 101, delrt=100)
    return read_segy("line.sgy")


@pytest.mark.parametrize(
    "pattern, kept",
    [("--keep-every 4", [0, 4, 8, 9]), ("--known 4", [0, 3, 6, 9]), ("--gap 2:8", [0, 1, 9])],
)
def test_decimate_marks_or_drops(line, pattern, kept):
    run(f"decimate line.sgy {pattern} -o marked.sgy")
    run(f"decimate line.sgy {pattern} --drop -o dropped.sgy")
    marked, trid = read_segy("marked.sgy", "trid")
    assert np.flatnonzero(trid != 2).tolist() == np.flatnonzero(marked.any(axis=1)).tolist() == kept
    np.testing.assert_array_equal(read_segy("dropped.sgy"), line[kept])


def test_decimate_follows_its_seed(line):
    first, again, other = (run(f"decimate line.sgy --random 0.5 --seed {s}").out for s in (1, 1, 2))
    assert first == again != other


def test_decimate_removes_whole_lines_of_a_cube():
    run("synth cube --lines 5 --traces 4 --samples 9 -o cube.sgy")
    run("decimate cube.sgy --keep-every 2 --axis inline --drop -o out.sgy")
    with segyio.open("out.sgy") as file:
        assert file.ilines.tolist() == [1, 3, 5] and len(file.xlines) == 4


@pytest.mark.parametrize("options", ["", "--known 3 --gap 1:2", "--random 2", "--gap 5", "--nope"])
def test_bad_usage_is_one_line(line, options):
    refused(f"decimate line.sgy {options}", status=2)


def test_score_columns(line):
    run("decimate line.sgy --keep-every 3 -o sparse.sgy")
    run("interpolate sparse.sgy --method sli -o full.sgy")
    scored = run("score full.sgy --reference line.sgy --baseline sparse.sgy --plot score.png")
    assert ",".join(scored.rows[0]) == "file,traces,mse,rmse,snr_db,r,r2,max_error,pct_diff"
    hidden = np.arange(10) % 3 > 0
    expected = snr(line[hidden], read_segy("full.sgy")[hidden])
    assert scored.column("snr_db") == pytest.approx(expected)
    assert scored.column("pct_diff") == pytest.approx(100 * (10 ** (expected / 10) - 1))
    assert is_picture("score.png")
    each = run("score full.sgy --reference line.sgy --mask sparse.sgy --per-trace")
    assert each.column("trace").tolist() == np.flatnonzero(hidden).tolist()
    assert each.column("mse").mean() == pytest.approx(scored.column("mse")[0])


@pytest.mark.parametrize(
    "shape, fields, words",
    [
        ((9, 12), {}, "9 traces"),
        ((10, 11), {}, "11 samples"),
        ((10, 12), {"interval": 2000}, "2 ms"),
        ((10, 12), {"delrt": 0, "cdp": np.arange(10) + 101}, "delrt 0"),
        ((10, 12), {"delrt": 100, "cdp": np.arange(10) + 50}, "cdp 50"),
    ],
)
def test_score_says_how_files_differ(line, shape, fields, words):
    write_segy("other.sgy", noise(*shape), **fields)
    refused("score other.sgy --reference line.sgy", "other.sgy", "line.sgy", words)


def test_info_views(line):
    run("decimate line.sgy --gap 2:4 -o sparse.sgy")
    facts = json.loads(run("info sparse.sgy --json").out)
    assert (facts["traces"], facts["dead_traces"], facts["time_ms"]) == (10, 3, [100, 144])
    assert facts["rms"] == pytest.approx(np.sqrt(np.square(np.delete(line, [2, 3, 4], 0)).mean()))
    assert b"field cdp, from 101, to 110" in run("info sparse.sgy").out
    assert b"seiskit decimate" in run("info sparse.sgy --text").out
    assert run("info sparse.sgy --headers").column("cdp").tolist() == list(range(101, 111))


@pytest.mark.parametrize("format", ["png", "svg", "pdf"])
def test_pictures_are_the_same_every_time(line, format):
    first, second = (run(f"plot line.sgy --wiggle --to {format}").out for _ in range(2))
    assert first == second and format.encode() in first[:400].lower()


def test_plot_picks_a_line_by_its_number():
    run("synth cube --lines 3 --traces 8 --samples 30 -o cube.sgy")
    assert b"inline 3" in run("plot cube.sgy --line 3 --to svg").out
    refused("plot cube.sgy --line 4 -o out.png", "no inline 4", "1 to 3")


@pytest.mark.parametrize(
    "kind, geometry", [("section", "line"), ("gather", "gathers"), ("cube", "cube")]
)
def test_made_files_have_their_geometry(kind, geometry):
    run(f"synth {kind} --traces 20 --samples 50 -o made.sgy --plot made.png")
    assert json.loads(run("info made.sgy --json").out)["geometry"] == geometry
    assert read_segy("made.sgy").std() == pytest.approx(1, abs=0.1) and is_picture("made.png")


def test_ricker_has_its_peak_frequency():
    run("synth ricker --samples 1000 --interval 1 --frequency 30 -o wavelet.npy")
    assert np.abs(np.fft.rfft(np.load("wavelet.npy"))).argmax() == 30


def test_study_repeats_the_thesis():
    run("synth section --traces 40 --samples 100 --max-dip 1.5 -o line.sgy")
    study = run("study interpolation line.sgy --plot study.png")
    assert sorted(set(study.column("known"))) == [2, 3, 5, 9, 17]
    rows = {row["method"]: row for row in study.rows if row["known"] == "9"}
    assert float(rows["dtwi"]["pct_diff"]) > 50 and float(rows["sli"]["pct_diff"]) == 0
    assert rows["dtwi classic"]["warped_mse"] and not rows["dtwi"]["warped_mse"]
    assert is_picture("study.png")


def test_traces_come_back_from_a_table(line):
    run("convert line.sgy -o line.csv")
    run("convert line.csv -o back.sgy")
    samples, delays, intervals = read_segy("back.sgy", "delrt", "dt")
    np.testing.assert_array_equal(samples, line)
    assert set(delays) == {100} and set(intervals) == {4000}


def test_slips_in_naming_the_output(line):
    refused("plot line.sgy -o line.jpg", "line.jpg", ".png", status=2)
    refused("dip line.sgy --confidence sure.mat -o dip.sgy", "sure.mat", status=2)
    refused("dip line.sgy dip.sgy", "dip.sgy", "-o", status=2)
    assert "milliseconds" in run("convert line.sgy --interval 0.004 -o a.sgy").said


def test_a_cube_thinned_at_random_comes_back_whole():
    run("synth cube -o cube.sgy")
    run("decimate cube.sgy --random 0.7 --drop -o sparse.sgy")
    run("interpolate sparse.sgy --fill-gaps --method sli -o filled.sgy")
    before, after = (read_segy(name, "iline", "xline")[1:] for name in ("cube.sgy", "filled.sgy"))
    np.testing.assert_array_equal(before, after)


def test_plot_names_what_it_draws_and_can_enlarge_a_part(line):
    run("dip line.sgy --unit degrees -o dip.sgy")
    picture = run("plot dip.sgy --top 120 --base 140 --to svg").out.decode()
    assert "Dip (degrees)" in picture and "<!-- 130" in picture and "<!-- 115" not in picture
    refused("plot line.sgy --top 900", "runs from 100 to 144")


def test_picks_of_other_traces_are_pointed_out():
    run("synth section -o line.sgy")
    run("edges line.sgy --event peak -o picks.csv")
    run("interpolate line.sgy --factor 2 --method sli -o dense.sgy")
    assert "warning" not in run("plot line.sgy --overlay picks.csv").said
    assert "is not that of dense.sgy" in run("plot dense.sgy --overlay picks.csv").said
