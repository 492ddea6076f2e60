import numpy as np
import pytest
import segyio
from support import read_segy, refused, run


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


def test_a_cube_thinned_at_random_comes_back_whole():
    run("synth cube -o cube.sgy")
    run("decimate cube.sgy --random 0.7 --drop -o sparse.sgy")
    run("interpolate sparse.sgy --fill-gaps --method sli -o filled.sgy")
    before, after = (read_segy(name, "iline", "xline")[1:] for name in ("cube.sgy", "filled.sgy"))
    np.testing.assert_array_equal(before, after)
