"""Slices, maps, and horizons over a cube."""

from pathlib import Path

import numpy as np
import pytest
from support import is_picture, refused, run, write_segy

INLINE, CROSSLINE = np.mgrid[110:98:-2, 20:30].reshape(2, -1)
# Bins of 25 by 12.5 m, turned by 37 degrees.
X, Y = 5e5 + 10 * CROSSLINE - 7.5 * INLINE, 6e6 + 7.5 * CROSSLINE + 10 * INLINE
TIME = 130.0 + INLINE - 100 + 2 * (CROSSLINE - 20)
DEAD = 13


@pytest.fixture(autouse=True)
def _cube():
    """Each sample holds its own time, and its trace's index in thousandths."""
    delays = 100 + 6 * (INLINE > 105)
    samples = delays[:, None] + 4 * np.arange(30) + np.arange(60)[:, None] / 1000
    places = {"iline": INLINE, "xline": CROSSLINE, "cdpx": 10 * X, "cdpy": 10 * Y, "scalco": -10}
    write_segy("cube.sgy", samples, delrt=delays, trid=1 + (np.arange(60) == DEAD), **places)


def write_table(path, **columns):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    Path(path).write_text("\n".join(",".join(map(str, row)) for row in [columns, *rows]))


def colours_at(panel, x, y):
    """Return the values that the picture shows at places on its axes."""
    image = panel.images[0]
    own = (image.get_transform() - panel.transData).inverted().transform(np.c_[x, y])
    left, right, bottom, top = image.get_extent()
    grid = image.get_array().filled(np.nan)
    cells = (own - (left, bottom)) / (right - left, top - bottom) * grid.shape[::-1]
    assert np.allclose(cells % 1, 0.5, atol=0.01)
    return grid[cells[:, 1].astype(int), cells[:, 0].astype(int)]


def test_a_slice_is_at_its_time_and_on_the_ground(drawn):
    panel = drawn("plot cube.sgy --slice 151")[0]
    expected = np.where(np.arange(60) == DEAD, np.nan, 151 + np.arange(60) / 1000)
    np.testing.assert_allclose(colours_at(panel, X, Y), expected, atol=1e-4)
    assert panel.get_aspect() == 1 and "IL 110\nXL 29" in [text.get_text() for text in panel.texts]
    early = colours_at(drawn("plot cube.sgy --slice 102")[0], X, Y)
    assert np.array_equal(np.isnan(early), INLINE > 105)
    refused("plot cube.sgy --slice 0.15", "runs from 100 to 222 ms")


def test_an_array_is_sliced_by_sample_and_drawn_by_its_indices(drawn):
    np.save("a.npy", cube := np.arange(60.0).reshape(3, 4, 5) + 1)
    inline, crossline = np.mgrid[:3, :4].reshape(2, -1)
    panel = drawn("plot a.npy --slice 4")[0]
    assert np.array_equal(colours_at(panel, crossline, inline), cube[..., 4].ravel())


def test_a_base_map_shows_the_dead_trace(drawn):
    assert np.flatnonzero(colours_at(drawn("plot cube.sgy --map")[0], X, Y) == 0).tolist() == [DEAD]


def test_a_horizon_is_contoured_with_its_seeds(drawn):
    write_table("h.csv", horizon="A", inline=INLINE, crossline=CROSSLINE, x=X, y=Y, time=TIME)
    write_table("seeds.csv", horizon=["A", "B"], inline=[104, 100], crossline=25, time=0)
    panel = drawn("plot h.csv --map --overlay seeds.csv")[0]
    assert np.array_equal(colours_at(panel, X, Y), TIME)
    assert np.allclose(panel.lines[0].get_xydata(), [[X[35], Y[35]]], rtol=0, atol=0.01)
    contours = panel.collections[0]
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        east, north = (path.vertices - (X[0], Y[0])).T
        inlines, crosslines = np.linalg.solve([[-7.5, 10], [10, 7.5]], [east, north])
        assert np.allclose(TIME[0] + inlines + 2 * crosslines, level, atol=1e-3)
    assert sum(len(path.vertices) > 0 for path in contours.get_paths()) > 6


def test_a_cube_lends_its_coordinates_to_a_horizon_and_its_slice_cuts_it(drawn):
    write_table("h.csv", IL=INLINE, XL=CROSSLINE, TWT=TIME)
    assert np.array_equal(colours_at(drawn("plot cube.sgy --map --overlay h.csv")[0], X, Y), TIME)
    (cut,) = drawn("plot cube.sgy --slice 140 --overlay h.csv")[0].collections[0].get_paths()
    for trace in np.flatnonzero(TIME == 140)[1:-1]:
        assert np.hypot(*(cut.vertices - (X[trace], Y[trace])).T).min() < 0.01


def test_several_horizons_get_a_map_each_or_are_chosen(drawn):
    names = np.repeat(["Top", "Base"], 60)
    write_table("h.csv", horizon=names, x=np.r_[X, X], y=np.r_[Y, Y], time=np.r_[TIME, TIME + 9])
    assert [panel.get_title() for panel in drawn("plot h.csv")] == ["Top", "Base"]
    assert [panel.get_title() for panel in drawn("plot h.csv --map --horizon base")] == ["Base"]
    refused("plot h.csv --map --horizon Sand", "h.csv", "choose from Base, Top")


@pytest.mark.parametrize(
    "places",
    [
        {"trace": np.arange(60)},
        {"Inline": INLINE, "Xline": CROSSLINE},
        {"x": X + 3, "y": Y - 2},
        {"trace": np.arange(60)[::-1], "inline": INLINE, "crossline": CROSSLINE},
    ],
    ids=["index", "numbers", "coordinates", "another file's index"],
)
@pytest.mark.parametrize("line", ["--line 106", "--axis inline --line 22"])
def test_a_horizon_lies_on_a_line_however_it_is_placed(drawn, places, line):
    write_table("h.csv", horizon="Top", **places, time=TIME)
    panel = drawn(f"plot cube.sgy {line} --overlay h.csv")[0]
    rows, across = (CROSSLINE == 22, INLINE) if "axis" in line else (INLINE == 106, CROSSLINE)
    assert np.allclose(panel.lines[0].get_xydata(), np.c_[across[rows], TIME[rows]])
    assert panel.lines[0].get_label() == "Top" and not panel.said


def test_of_a_finer_grid_each_trace_gets_the_nearest_point(drawn):
    write_table("h.csv", x=np.r_[X + 4, X], y=np.r_[Y, Y], time=np.r_[TIME + 9, TIME])
    points = drawn("plot cube.sgy --line 104 --overlay h.csv")[0].lines[0].get_xydata()
    assert np.allclose(points[:, 1], TIME[INLINE == 104])


def test_samples_count_from_each_traces_own_start(drawn):
    write_table("h.csv", trace=np.arange(60), sample=5)
    points = drawn("plot cube.sgy --axis inline --overlay h.csv")[0].lines[0].get_xydata()
    assert np.allclose(points[:, 1], [126] * 3 + [120] * 3)


def test_a_wide_gap_in_a_horizon_is_left_open(drawn):
    write_table("h.csv", inline=104, crossline=[20, 21, 22, 28, 29], time=150)
    points = drawn("plot cube.sgy --overlay h.csv")[0].lines[0].get_xydata()
    assert np.flatnonzero(np.isnan(points[:, 0])).tolist() == [3]


def test_picks_still_fit_after_a_crop(drawn):
    places = {"trace": np.arange(60), "inline": INLINE, "crossline": CROSSLINE}
    write_table("h.csv", horizon=1, **places, sample=(TIME - 100) / 4, time=TIME)
    run("crop cube.sgy --inlines :104 --crosslines 24: --top 120 -o part.sgy")
    points = drawn("plot part.sgy --line 102 --overlay h.csv")[0].lines[0].get_xydata()
    assert np.allclose(points, np.c_[CROSSLINE, TIME][(INLINE == 102) & (CROSSLINE >= 24)])


def test_picks_that_are_elsewhere_are_pointed_out(drawn):
    write_table("far.csv", inline=[7, 8], crossline=9, time=150)
    refused("plot cube.sgy --overlay far.csv", "far.csv", "inline 7", "inline 100 to 110")
    write_table("one.csv", inline=[100], crossline=22, time=150)
    assert "none of its picks" in drawn("plot cube.sgy --overlay one.csv")[0].said
    write_table("moved.csv", inline=INLINE, crossline=CROSSLINE, x=X + 5000, y=Y, time=TIME)
    assert "placed by inline,crossline" in drawn("plot cube.sgy --overlay moved.csv")[0].said


def test_picks_find_their_place_on_a_renumbered_line(drawn):
    run("synth section --traces 30 --samples 60 -o line.sgy")
    run("interpolate line.sgy --factor 2 --method sli -o dense.sgy")
    picks = run("edges line.sgy --event peak --strongest 1")
    Path("picks.csv").write_bytes(picks.out)
    (path,) = drawn("plot dense.sgy --overlay picks.csv")[0].collections[0].get_segments()
    assert np.allclose(path, np.c_[2 * picks.column("cdp") - 1, picks.column("time")], atol=0.01)


def test_every_export_of_a_horizon_gives_the_same_line(drawn, real):
    folder = real / "formats/opendtect"
    x, y, inline, crossline, time = np.loadtxt(
        folder / "Segment_XY-and-ILXL_Multi-line-header.dat", usecols=range(5), unpack=True
    )
    places = {"iline": inline, "xline": crossline, "cdpx": 10 * x, "cdpy": 10 * y, "scalco": -10}
    write_segy("f3.sgy", np.ones((len(x), 30)), delrt=600, **places)
    paths = [path for path in folder.glob("Segment*") if "NULLs" not in path.name]
    for path in paths:
        points = drawn(f"plot f3.sgy --line 410 --overlay {path}")[0].lines[0].get_xydata()
        assert np.allclose(points, np.c_[crossline, time][inline == 410], atol=0.01), path
    assert len(paths) == 7


@pytest.mark.parametrize("view", ["--map", "--slice 150 --agc 50 --balance"])
def test_the_pictures_can_be_saved(view):
    run(f"plot cube.sgy {view} -o a.png")
    assert is_picture("a.png")
