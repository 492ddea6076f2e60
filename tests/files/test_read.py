import os
import pickle
from pathlib import Path

import lasio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import noise, plane_wave, read_segy, run, write_segy

import seiskit
from seiskit import read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@settings(max_examples=16)
@given(st.booleans(), st.sampled_from([1, -1]), st.sampled_from([1, -1]), st.booleans())
def test_any_cube_is_laid_on_its_grid_and_written_back_in_its_order(
    by_crossline, down, across, is_ragged
):
    inline, crossline = np.meshgrid(np.r_[10:22:2][::down], np.r_[5:12][::across], indexing="ij")
    inline, crossline = ((one.T if by_crossline else one).ravel() for one in (inline, crossline))
    kept = (inline + crossline > 17) & (inline != 16) | (not is_ragged)
    inline, crossline = inline[kept], crossline[kept]
    samples = (100 * inline + crossline)[:, None] + np.zeros(3, "f4")
    write_segy("a.sgy", samples, iline=inline, xline=crossline, cdpx=125 * inline, scalco=-10)

    cube = read("a.sgy")
    assert list(cube.axes) == ["inline", "crossline"][:: -1 if by_crossline else 1]
    assert cube.axes["inline"].tolist() == list(range(10, 22, 2))[::down]
    numbers = dict(zip(cube.axes, np.meshgrid(*cube.axes.values(), indexing="ij"), strict=True))
    assert cube.live.sum() == len(samples)
    np.testing.assert_array_equal(
        cube.data[..., 0], cube.live * (100 * numbers["inline"] + numbers["crossline"])
    )
    np.testing.assert_array_equal(
        cube.header("cdpx"), np.where(cube.live, 12.5 * numbers["inline"], np.nan)
    )
    cube.write("b.sgy", 1 - cube.data)
    written = read_segy("b.sgy", "iline", "xline")
    for ours, expected in zip(written, (1 - samples, inline, crossline), strict=True):
        np.testing.assert_array_equal(ours, expected)


def test_a_script_gives_what_the_command_does():
    x = np.arange(41)
    write_segy("a.sgy", plane_wave(0.5, samples=60), format=1, cdp=x + 7, delrt=4 * (x // 15))
    line = read(Path("a.sgy"))
    assert line.times.tolist() == list(range(0, 248, 4)) and line.kind == "line"
    line.write("script.sgy", seiskit.dip(line.data).slope)
    run("dip a.sgy -o command.sgy")
    assert Path("script.sgy").read_bytes()[3200:] == Path("command.sgy").read_bytes()[3200:]


def test_traces_between_the_common_samples_come_back_as_they_were():
    delays = 2 * (np.arange(41) > 30)
    write_segy("a.sgy", plane_wave(0, period=14), cdp=np.arange(41) + 1, delrt=delays)
    line = read("a.sgy")
    line.data[40] *= 2
    line.write("b.sgy")
    before, after = read_segy("a.sgy"), read_segy("b.sgy")
    np.testing.assert_array_equal(after[:40], before[:40])
    np.testing.assert_allclose(after[40, 20:-20], 2 * before[40, 20:-20], atol=0.02)


def test_a_dead_trace_is_zeros_and_once_filled_is_live():
    codes, delays = [4, 4, 2, 4, 2], [100, 100, 0, 100, 0]
    write_segy("a.sgy", noise(5, 9), cdp=np.arange(5) + 1, trid=codes, delrt=delays)
    line = read("a.sgy")
    assert line.data.any(axis=1).tolist() == line.live.tolist() == [1, 1, 0, 1, 0]
    line.data[2] = 1
    line.write("b.sgy")
    _, codes, delays = read_segy("b.sgy", "trid", "delrt")
    assert codes.tolist() == [4, 4, 4, 4, 2] and delays.tolist() == [100] * 4 + [0]


def test_a_filled_trace_gets_the_numbers_that_were_wiped():
    inline, crossline = np.mgrid[1:5, 1:7].reshape(2, -1) * (is_live := np.arange(24) != 9)
    write_segy("a.sgy", noise(24, 4) * is_live[:, None], iline=inline, xline=crossline)
    cube = read("a.sgy")
    cube.write("b.sgy", np.ones(cube.data.shape))
    samples, inline, crossline = read_segy("b.sgy", "iline", "xline")
    assert samples.all() and (inline[9], crossline[9]) == (2, 4)


def test_padding_that_has_no_place_stays_empty():
    inline, crossline = np.insert(np.mgrid[1:5, 1:7].reshape(2, -1), [9, 9], 0, axis=1)
    write_segy("a.sgy", noise(26, 4) * (inline > 0)[:, None], iline=inline, xline=crossline)
    cube = read("a.sgy")
    cube.write("b.sgy", np.ones((4, 6, 4)))
    assert cube.live.all() and np.array_equal(read_segy("b.sgy").any(axis=1), inline > 0)


def test_gathers_are_rows_that_no_method_takes_for_a_cube():
    shot, channel = np.divmod(np.arange(17), 10)
    write_segy("a.sgy", noise(17, 5), fldr=shot + 1, tracf=channel + 1, offset=25 * channel)
    shots = pickle.loads(pickle.dumps(read("a.sgy")))
    assert shots.kind == "gathers" and shots.data.shape == (17, 5)
    assert [shots.header(37)[rows].max() for rows in shots.gathers] == [225, 150]


def test_wide_samples_stay_exact():
    np.save("a.npy", values := np.arange(24).reshape(2, 3, 4) + 2**40)
    read("a.npy").write("b.npy")
    np.testing.assert_array_equal(np.load("b.npy"), values)
    np.save("one.npy", noise(9))
    assert read("one.npy").data.shape == (9,)


def test_warnings_name_the_file_and_point_at_the_script():
    write_segy("a.sgy", noise(4, 9), interval=0, cdp=np.arange(4) + 1)
    with pytest.warns(UserWarning, match=r"a.sgy: gives no sample interval") as heard:
        assert read("a.sgy").times is None
    assert heard[0].filename == __file__
    assert read("a.sgy", interval=2).times[-1] == 16


def test_of_two_traces_in_one_place_the_live_one_is_shown():
    inline, crossline = np.mgrid[1:5, 1:6].reshape(2, -1)[:, np.r_[0:8, 7, 8:20, 19]]
    samples = noise(22, 4) * (np.arange(22) != 7)[:, None]
    write_segy("a.sgy", samples, iline=inline, xline=crossline)
    with pytest.warns(UserWarning, match="1 traces repeat"):
        np.testing.assert_array_equal(read("a.sgy").data[1, 2], samples[8])


def test_a_refused_write_leaves_everything_as_it_was():
    write_segy("a.sgy", noise(4, 9), cdp=np.arange(4) + 1)
    line, before = read("a.sgy"), Path("a.sgy").read_bytes()
    os.mkdir("inner")
    os.chdir("inner")
    with pytest.raises(seiskit.UsageError, match="is an input too"):
        line.write("../a.sgy")
    with pytest.raises(seiskit.DataError, match=r"b.sgy: .* shape \(4, 9\)"):
        line.write("b.sgy", line.data.T)
    with pytest.raises(seiskit.UsageError, match="sample_format"):
        line.write("b.sgy", sample_format="float")
    with pytest.raises(seiskit.DataError, match=r"b.sgy"):
        line.write("b.sgy", 1e6 * line.data, sample_format="int16")
    assert not os.listdir() and Path("../a.sgy").read_bytes() == before


def test_a_log_gains_a_curve_and_keeps_its_header():
    run("synth log --samples 300 -o a.las")
    well, before = read("a.las"), lasio.read("a.las")
    np.testing.assert_array_equal(well["den|rhob"], before["RHOB"])
    np.testing.assert_array_equal(well.index, before.index)
    assert list(dict(well)) == before.keys() and "gr" in well and well["GR,DT"].shape == (2, 300)
    well.write("b.las", {"PHI": well.index * 0 + 0.25, "gr": 2 * well["GR"]}, units={"PHI": "v/v"})
    after = lasio.read("b.las")
    assert after.keys() == [*before.keys(), "PHI"] and after.curves["PHI"].unit == "v/v"
    assert after.well["WELL"].value == before.well["WELL"].value
    assert after.curves["GR"].unit == well.units["GR"] != ""
    np.testing.assert_allclose(after["GR"], 2 * before["GR"], rtol=1e-6)
    with pytest.raises(seiskit.DataError, match=r"a.las: has no curve named 'SP'"):
        well["SP"]
    with pytest.raises(seiskit.DataError, match="each of the 300 rows"):
        well.write("c.las", {"PHI": [1, 2]})


def test_real_files(real):
    cube = read(real / "segy/F3_very_small.sgy")
    np.testing.assert_array_equal(
        cube.data.reshape(121, -1), read_segy(real / "segy/F3_very_small.sgy")
    )
    assert np.hypot(*(np.diff(cube.header(name)) for name in "xy")) == pytest.approx(25, abs=0.2)
    with pytest.warns(UserWarning):
        image = read(real / "formats/dlis/Sample2.dlis", curves="BDIM")
    assert image["BDIM"].shape == (56, len(image.index))
