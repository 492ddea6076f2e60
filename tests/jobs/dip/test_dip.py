from pathlib import Path

import numpy as np
import pytest
from support import is_picture, noise, plane_wave, read_segy, refused, run, snr, write_segy

import seiskit


@pytest.mark.parametrize(
    "options, expected",
    [
        ("", -0.5),
        ("--unit degrees", -26.565),
        ("--unit ms-per-trace", -1),
        ("--unit ms-per-m", -1 / 12.5),
        ("--unit ms-per-m --spacing 50", -0.02),
        ("--unit degrees --velocity 2500", -5.711),
    ],
)
def test_sign_and_unit(options, expected):
    x = np.arange(41)
    write_segy(
        "in.sgy",
        plane_wave(-0.5),
        interval=2000,
        cdp=x + 9,
        cdpx=75 * x,
        cdpy=100 * x + 7,
        scalco=-10,
    )
    run(f"dip in.sgy -o out.sgy --confidence sure.sgy {options}")
    dip, cdp = read_segy("out.sgy", "cdp")
    assert np.median(dip) == pytest.approx(expected, rel=0.01) and cdp[0] == 9
    assert np.median(read_segy("sure.sgy")) > 0.95


def test_units_that_the_file_cannot_give():
    np.save("in.npy", plane_wave(1))
    refused("dip in.npy --unit ms-per-trace", "--interval")
    refused("dip in.npy --unit ms-per-m --interval 4", "--spacing")
    refused("dip in.npy --rho 0.5", "ml, ri", status=2)


@pytest.mark.parametrize("transposed", [False, True])
def test_a_cubes_components_true_dip_and_azimuth(transposed):
    inline, crossline = (g.T.ravel() if transposed else g.ravel() for g in np.mgrid[:9, :12])
    time = np.arange(100) - (0.6 * inline - 0.4 * crossline)[:, None]
    # Inlines advance 25 m east, and crosslines 12.5 m south: 0.024 and 0.032 samples per metre.
    write_segy(
        "in.sgy",
        np.sin(0.7 * time) + np.sin(0.45 * time),
        iline=2 * inline + 1,
        xline=crossline + 1,
        cdpx=250 * inline + 9000,
        cdpy=9000 - 125 * crossline,
        scalco=-10,
    )
    for axis, expected in {
        "inline": 0.6 / 25,
        "crossline": -0.4 / 12.5,
        "true --azimuth way.sgy": 0.04,
    }.items():
        run(f"dip in.sgy -o out.sgy --unit ms-per-m --axis {axis}")
        assert np.median(read_segy("out.sgy")) == pytest.approx(4 * expected, rel=0.01)
    assert np.median(read_segy("way.sgy")) == pytest.approx(36.87, abs=0.5)


def test_a_borehole_image_gives_its_planes():
    depth, around = 100 + 0.01 * np.arange(400), 2 * np.pi * np.arange(16) / 16
    # Planes that dip 30 degrees toward azimuth 90, in a hole 0.2 m wide.
    age = depth[:, None] - 0.1 * np.tan(np.pi / 6) * np.cos(around - np.pi / 2)
    image = 2.3 + 0.1 * np.sin(55 * age) + 0.1 * np.sin(31 * age)
    image[200:260] = image[:50, 3] = np.nan
    heading = "depth," + ",".join(f"S{sector}" for sector in range(16))
    np.savetxt("image.csv", np.c_[depth, image][::-1], delimiter=",", header=heading, comments="")
    log = run("dip image.csv --curve 's*' --diameter 0.2 --plot image.png")
    assert (
        log.column("depth") == pytest.approx(depth) and np.isnan(log.column("dip")[200:260]).all()
    )
    assert np.nanmedian(log.column("dip")) == pytest.approx(30, abs=1.5)
    assert np.nanmedian(log.column("azimuth")) == pytest.approx(90, abs=2) and is_picture(
        "image.png"
    )


def test_a_section_as_a_dip_log_with_ticks():
    np.save("in.npy", plane_wave(0.5))
    log = run("dip in.npy --to csv --interval 4 --plot ticks.png --ticks")
    assert log.column("time")[1] == 4 and np.median(log.column("dip")) == pytest.approx(
        0.5, abs=0.01
    )
    assert is_picture("ticks.png")


def test_made_fields_and_their_bed_frequency():
    run("synth mrf -o field.npy --truth truth.npy")
    run("dip field.npy --method binary -o dip.npy --bed-frequency beds.npy")
    assert np.median(np.load("dip.npy") - np.load("truth.npy")) == pytest.approx(0, abs=0.07)
    assert np.median(np.load("beds.npy")) == pytest.approx(0.25, abs=0.06)
    assert run("dip field.npy --method binary").out == Path("dip.npy").read_bytes()


def test_smoothing_with_its_own_dip_or_a_files():
    clean = plane_wave(1)
    write_segy("in.sgy", clean + 0.5 * noise(41, 160), cdp=np.arange(41))
    run("dip in.sgy -o dip.sgy")
    run("smooth in.sgy --method dip --window 9 -o own.sgy --plot smooth.png")
    run("smooth in.sgy --method dip --dip dip.sgy -o given.sgy")
    np.testing.assert_array_equal(read_segy("own.sgy"), read_segy("given.sgy"))
    assert snr(clean, read_segy("own.sgy")) > 13 and is_picture("smooth.png")
    run("dip in.sgy --unit degrees -o dip.sgy")
    refused("smooth in.sgy --method dip --dip dip.sgy", "dip.sgy", "degrees")


def test_a_mute_has_no_dip_and_no_confidence():
    section = plane_wave(0.5) + 1
    section[:, :60] = 0
    write_segy("in.sgy", section, cdp=np.arange(41))
    run("dip in.sgy -o dip.sgy --confidence sure.sgy")
    dip, confidence = read_segy("dip.sgy"), read_segy("sure.sgy")
    assert not dip[:, :40].any() and not confidence[:, :60].any()
    assert np.median(dip[:, 70:]) == pytest.approx(0.5, abs=0.01) and confidence[:, 80:].min() > 0.9
    refused("smooth in.sgy --method dip --dip sure.sgy", "sure.sgy", "confidence")
    refused("dip in.sgy --diameter 0.2 --to csv", "not a borehole")
    refused("dip in.sgy --unit degrees --velocity 2.5", "--velocity", status=2)


def test_a_given_dip_that_the_beds_do_not_follow_is_pointed_out():
    np.save("in.npy", plane_wave(0.5) + 0.3 * noise(41, 160))
    run("dip in.npy -o right.npy")
    run("dip in.npy --unit degrees -o degrees.npy")
    np.save("reversed.npy", -np.load("right.npy"))
    for command in ("smooth in.npy --method dip", "edges in.npy --event peak"):
        assert "do not follow" not in run(f"{command} --dip right.npy").said
        for name in ("degrees", "reversed", "in"):
            assert f"do not follow {name}.npy" in run(f"{command} --dip {name}.npy").said


@pytest.mark.parametrize("size", [1e200, 1e-200])
@pytest.mark.parametrize("command", ["dip", "edges", "smooth --method dip", "study interpolation"])
def test_samples_beyond_4_byte_floats_are_refused(command, size):
    np.save("in.npy", plane_wave(0.5).astype(float) * size)
    refused(f"{command} in.npy", "rescale")


@pytest.mark.parametrize("seed", range(4))
def test_a_shuffled_cube_counts_as_rising(seed):
    inline, crossline = np.divmod(np.random.default_rng(seed).permutation(60), 6)
    write_segy("cube.sgy", plane_wave(0.5)[inline], iline=inline + 1, xline=crossline + 1)
    assert "inline number rises" in run("dip cube.sgy --axis inline -o dip.sgy").said
    assert np.median(read_segy("dip.sgy")) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("lines", [1, 12])
def test_made_folds_have_their_true_slopes_and_the_command_is_the_function(lines):
    run(f"synth folds --lines {lines} --traces 40 --samples 120 -o in.npy --truth truth.npy")
    run("dip in.npy -o dip.npy --confidence sure.npy --height 20 --plot dip.png")
    found, truth = seiskit.dip(np.load("in.npy"), height=20), np.load("truth.npy")
    np.testing.assert_array_equal([np.load("dip.npy"), np.load("sure.npy")], found[:2])
    assert np.abs(found.slope - truth).mean() < 0.1 * np.abs(truth).mean() and is_picture("dip.png")
    refused("dip in.npy --method sproj --height 9", "--height", status=2)
    refused("dip in.npy --height 0", "--height", status=2)


@pytest.mark.parametrize(("method", "error"), [("auto", 0.01), ("sproj", 0.15)])
def test_a_cubes_slopes_are_per_usual_step_where_lines_are_missing(method, error):
    numbers = np.r_[0:20:2, 21, 26]
    inline, crossline = np.repeat(numbers, 10), np.tile(np.arange(10), 12)
    time = np.arange(90) - (0.3 * inline + 0.8 * crossline)[:, None]
    places = {"cdpx": 9000 + 10 * inline, "cdpy": 9000 + 20 * crossline}
    waves = np.sin(0.7 * time) + np.sin(0.45 * time)
    write_segy("in.sgy", waves, iline=inline + 1, xline=crossline + 1, **places)
    for options, expected in {
        "--axis inline": 0.6,
        "--axis inline --unit ms-per-m": 4 * 0.03,
        "--axis true --unit ms-per-m --confidence sure.sgy": 4 * 0.05,
    }.items():
        run(f"dip in.sgy -o out.sgy --method {method} {options}")
        assert np.median(read_segy("out.sgy")) == pytest.approx(expected, rel=error)
    assert 0.8 < np.median(read_segy("sure.sgy")) <= 1
