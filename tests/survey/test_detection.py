import json

import numpy as np
import pytest
from support import noise, run, write_segy

ROW, COLUMN = (grid.ravel() for grid in np.mgrid[:4, :6])
INDEX = np.arange(24)


def found(options="", **fields):
    write_segy("in.sgy", noise(24, 4), **fields)
    return json.loads(run(f"info in.sgy --json {options}").out)


@pytest.mark.parametrize(
    "fields, kind, lines",
    [
        ({"cdp": INDEX, "fldr": ROW}, "line", 1),
        ({"cdp": 7, "iline": INDEX, "xline": 7}, "line", 1),
        ({"cdp": INDEX, "iline": INDEX // 2, "xline": INDEX // 3}, "line", 1),
        ({"cdp": INDEX, "iline": 6_000_000 + ROW, "xline": 5_000_000 + COLUMN}, "line", 1),
        ({"cdp": INDEX, "iline": 20 - 2 * ROW, "xline": COLUMN}, "cube", 4),
        ({"iline": COLUMN, "xline": ROW}, "cube", 4),
        ({"iline": ROW, "xline": COLUMN + ROW % 2}, "cube", 4),
        ({"fldr": ROW, "cdp": COLUMN}, "cube", 4),
        ({"fldr": ROW, "tracf": COLUMN, "offset": 25 * COLUMN, "cdp": ROW + COLUMN}, "gathers", 4),
        ({"cdp": ROW, "offset": 50 * COLUMN}, "gathers", 4),
        ({"iline": ROW // 2, "xline": ROW % 2, "offset": COLUMN}, "gathers", 4),
    ],
)
def test_geometry_from_headers(fields, kind, lines):
    facts = found(**fields)
    assert (facts["geometry"], facts["lines"]) == (kind, lines)


def test_overrides_by_name_and_by_byte():
    assert found("--inline-field 233 --crossline-field ep", uint1=ROW, ep=COLUMN)["lines"] == 4
    assert found("--group-by fldr", cdp=INDEX, fldr=ROW)["geometry"] == "gathers"
    assert found("--key 17", cdp=INDEX, ep=2 * INDEX)["key"]["step"] == 2


def test_a_guess_names_its_option():
    write_segy("in.sgy", noise(24, 4))
    assert "--key" in run("info in.sgy").said
