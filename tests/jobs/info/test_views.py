import json

import numpy as np
import pytest
from support import run


def test_info_views(line):
    run("decimate line.sgy --gap 2:4 -o sparse.sgy")
    facts = json.loads(run("info sparse.sgy --json").out)
    assert (facts["traces"], facts["dead_traces"], facts["time_ms"]) == (10, 3, [100, 144])
    assert facts["rms"] == pytest.approx(np.sqrt(np.square(np.delete(line, [2, 3, 4], 0)).mean()))
    assert b"field cdp, from 101, to 110" in run("info sparse.sgy").out
    assert b"seiskit decimate" in run("info sparse.sgy --text").out
    assert run("info sparse.sgy --headers").column("cdp").tolist() == list(range(101, 111))
