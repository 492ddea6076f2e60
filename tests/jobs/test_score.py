import numpy as np
import pytest
from support import is_picture, noise, read_segy, refused, run, snr, write_segy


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


def test_padding_is_not_scored():
    truth = noise(6, 9) * (np.arange(6) > 1)[:, None]
    for name, array in {"truth": truth, "mask": truth * (np.arange(6) > 2)[:, None]}.items():
        np.save(name, array)
    assert run("score mask.npy --reference truth.npy --mask mask.npy").column("traces") == [1]
