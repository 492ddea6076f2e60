import numpy as np
from support import read_segy, run


def test_traces_come_back_from_a_table(line):
    run("convert line.sgy -o line.csv")
    run("convert line.csv -o back.sgy")
    samples, delays, intervals = read_segy("back.sgy", "delrt", "dt")
    np.testing.assert_array_equal(samples, line)
    assert set(delays) == {100} and set(intervals) == {4000}
