from pathlib import Path

import numpy as np
import pytest
from support import is_picture, run

DEPTHS = 1000 + 0.5 * np.arange(100)


def write_csv(heading, *columns):
    np.savetxt("well.csv", np.c_[*columns], delimiter=",", header=heading, comments="")


@pytest.mark.parametrize(
    ("option", "scales"),
    [("", ["linear", "log"]), ("--log", ["log", "log"]), ("--no-log", ["linear", "linear"])],
)
def test_resistivity_is_drawn_in_decades(drawn, option, scales):
    write_csv("depth,GR (api),X (ohm.m)", DEPTHS, DEPTHS / 10, np.r_[0, np.geomspace(0.2, 200, 99)])
    panels = drawn(f"plot well.csv {option}")
    assert [panel.get_xscale() for panel in panels] == scales
    assert ("1 values of X" in panels[0].said) == ("log" in scales)


def test_formations_are_ruled_and_named_apart(drawn):
    write_csv("depth,GR", DEPTHS, np.sin(DEPTHS))
    Path("tops.csv").write_text("name,top\nAbove,800\nA,900\nB,1020\nC,1020.1\nBelow,2000\n")
    (panel,) = drawn("plot well.csv --tops tops.csv")
    assert [line.get_ydata()[0] for line in panel.lines[1:]] == [1020, 1020.1]
    assert [text.get_text() for text in panel.texts] == ["A", "B", "C"]
    assert panel.texts[2].xyann[1] - panel.texts[1].xyann[1] > 0.8
    assert panel.get_ylim() == pytest.approx((1049.5, 1000), abs=0.6)
    Path("tops.csv").write_text("name,top\nA,3300\nB,3350\n")
    assert "3300 to 3350" in drawn("plot well.csv --tops tops.csv")[0].said


def test_an_image_with_a_row_for_each_sector_is_drawn_as_one(drawn):
    image = 1 + np.arange(800.0).reshape(100, 8)
    write_csv("depth,IMG (ohm.m)", np.repeat(DEPTHS, 8), image.ravel())
    for options in ("", "--curve img"):
        (picture,) = drawn(f"plot well.csv {options}")[0].images
        assert np.array_equal(picture.get_array(), image)
        assert picture.norm(np.sqrt(picture.norm.vmin * picture.norm.vmax)) == pytest.approx(0.5)


def test_an_image_can_stand_beside_a_curve():
    write_csv("depth,GR,I[1],I[2],I[3]", DEPTHS, *np.sin(np.outer([1, 2, 3, 4], DEPTHS)))
    Path("tops.csv").write_text("name,top\nA,1010\n")
    svg = run("plot well.csv --tops tops.csv --to svg").out.decode()
    assert "<!-- I -->" in svg and "<!-- GR -->" in svg and "I[1]" not in svg
    run("plot well.csv --curve I --tops tops.csv -o a.png")
    assert is_picture("a.png")


def test_real_wells(drawn, real):
    logs = real / "logs"
    tops = f"--tops {logs}/15_9_19_SR_TOPS_NPD.csv"
    gamma, deep = drawn(f"plot {logs}/15-9-19_SR_COMP.LAS --curve GR,RDEP {tops}")
    assert (gamma.get_xscale(), deep.get_xscale()) == ("linear", "log")
    assert (deep.texts[0].get_text(), deep.texts[0].xy[1]) == ("UTSIRA FM", 846)
    (image,) = drawn(f"plot {real}/formats/dlis/Sample2.dlis --curve BDIM")[0].images
    assert image.get_array().shape[1] == 56
