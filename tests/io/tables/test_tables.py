from pathlib import Path

import lasio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import refused, run

CLEAN = "depth,rho\n1000.0,2.31\n1000.5,\n1001.0,-2.5\n"
LAS = """~Version
VERS. 2.0 :
WRAP. NO :
~Well
STRT.M 999.0 :
STOP.M 999.5 :
STEP.M 0 :
NULL. 999.25 :
WELL. Example : WELL
~Curve
DEPT.M : Depth
RHOB.G/C3 : Density
GR.API : Gamma
~A
999.0 2.1 -999.25
999.25 999.25 50
999.5 2.3 60
"""


def converted(content, options="", status=0):
    Path("table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return run(f"convert table {options}", status)


@given(
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Well Å-1\n", "# exported in 2020\n\n"]),
    st.sampled_from(["", "m,g/cm³\n"]),
)
def test_however_it_was_saved(marks, encoding, newline, title, units):
    body = CLEAN.replace("\n", "\n" + units, 1).translate(str.maketrans(",.", marks))
    assert converted((title + body).replace("\n", newline).encode(encoding)).out.decode() == CLEAN


def test_columns_of_spaces_with_no_heading():
    assert converted("  1  2.5e1\n  2  3D0\n").out == b"column_1,column_2\n1,25\n2,3\n"


@pytest.mark.parametrize(
    "content, words",
    [
        ("x,y\n1,2\n2,oops\n3,4\n", "line 3"),
        ("x,y\nabout 1,2\n2,3\n3,4\n", "line 2"),
        ("x,y\n#DIV/0!,2\n2,3\n3,4\n", "line 2"),
        ("x,y\n1,2\n2,3,4\n3,4\n", "line 3"),
        ("x\ty\n1\t1,234\n2\t2,345\n", "--decimal"),
        ("2,35\n2,41\n2,38\n", "--decimal"),
        (LAS.replace(" 50\n", "\n"), "line 16"),
    ],
)
def test_doubts_are_named(content, words):
    Path("table").write_text(content)
    refused("convert table", "table", words)


def test_only_the_declared_null_is_null_and_never_a_depth():
    assert converted(LAS).out == b"DEPT,RHOB,GR\n999.0,2.1,-999.25\n999.25,,50.0\n999.5,2.3,60.0\n"


def test_las_comes_back_through_lasio():
    converted(LAS, "--curve rhob -o out.las")
    las = lasio.read("out.las")
    assert las.keys() == ["DEPT", "RHOB"] and las.well.WELL.value == "Example"
    np.testing.assert_array_equal(las["RHOB"], [2.1, np.nan, 2.3])
    refused("convert table --curve DEN", "DEPT, RHOB, GR")


def test_curves_become_traces():
    converted(LAS, "--curve RHOB -o out.npy")
    np.testing.assert_array_equal(np.load("out.npy"), [2.1, np.nan, 2.3])


def test_text_cannot_drive_a_spreadsheet_or_terminal():
    out = converted("x,=name\n1,@cmd\n2,\x1b[31mred\n").out
    assert b"'=name" in out and b"'@cmd" in out and b"\x1b" not in out


@settings(max_examples=200)
@given(
    st.sampled_from([CLEAN, LAS]),
    st.integers(0, 200),
    st.integers(0, 9),
    st.text(',;."\n\t ~#-e1A:', max_size=6),
)
def test_damaged_text_gives_a_result_or_one_line(text, at, length, inserted):
    at %= len(text)
    result = converted(text[:at] + inserted + text[at + length :], status=None)
    assert result.status == 0 or result.said.splitlines()[-1].startswith("seiskit: table: ")
    assert run("info table", None).status <= result.status


def test_real_logs_match_lasio(real):
    for path in (real / "logs").glob("*.[lL][aA][sS]"):
        run(f"convert {path} -o out.npy")
        np.testing.assert_array_equal(np.load("out.npy"), lasio.read(str(path)).data.T)


def test_every_public_las_file(real):
    refusals = {"null_policy_ERR.las": "line 46", "null_policy_runon.las": "line 33"}
    for path in (real / "formats" / "lasio").rglob("*.las"):
        if path.name in refusals:
            refused(f"convert -q '{path}'", refusals[path.name])
        elif "utf16" not in path.name:
            ours, theirs = run(f"convert '{path}'"), lasio.read(str(path))
            assert (len(ours.rows), len(ours.rows[0])) == theirs.data.shape, path


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_long_preamble_of_comments(newline):
    assert converted(("# note\n" * 200 + CLEAN).replace("\n", newline)).out.decode() == CLEAN


def test_las_fields_padded_with_nuls():
    assert converted(LAS.replace("Example", "Example\0\0")).out == converted(LAS).out


@pytest.mark.parametrize("order", ["DT,GR,DEPT", ",GR,DEPT,DT", "well,DEPT,DT,GR", "GR,DEPT,DT"])
@pytest.mark.parametrize(
    "command",
    [
        "smooth table --curve GR --knots 5",
        "hurst table --curve '[GD][RT]' --top 1010",
        "convert table --curve GR",
        "convert table --curve GR,DT --to las",
    ],
)
def test_depth_is_found_in_any_column(order, command):
    gamma, sonic = np.random.default_rng(0).normal(80, 9, (2, 200)).round(2)
    gamma[7] = -1
    columns = {"DEPT": 1000 + np.arange(200) / 2, "GR": gamma, "DT": sonic}
    columns |= {"": np.arange(200), "well": ["A-1"] * 200}

    def result(heading):
        rows = zip(*(columns[name] for name in heading.split(",")), strict=True)
        Path("table").write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
        return sorted(run(f"{command} --null -1").out.splitlines())

    assert result(order) == result("DEPT,GR,DT")


def test_an_x_out_of_order_is_pointed_out():
    np.savetxt("table", np.random.default_rng(0).random((50, 3)), header="a b c")
    assert "'a' is taken as depth" in run("smooth table --curve c").said
    assert "taken as depth" not in run("smooth table --curve c --x a").said


def test_las_that_is_cut_between_lines():
    whole = LAS.replace("STOP.M 999.5", "STOP.M 1100") + "".join(
        f"{depth} 2 3\n" for depth in range(1000, 1101)
    )
    assert "STOP" not in converted(whole).said
    assert "ends at 1049, short of its STOP" in converted(whole[: whole.index("1050")]).said
