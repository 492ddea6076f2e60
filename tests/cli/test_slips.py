import numpy as np
from support import noise, refused, run, write_segy


def test_slips_in_naming_the_output():
    write_segy("line.sgy", noise(10, 12), cdp=np.arange(10) + 101)
    refused("plot line.sgy -o line.jpg", "line.jpg", ".png", status=2)
    refused("dip line.sgy --confidence sure.mat -o dip.sgy", "sure.mat", status=2)
    refused("dip line.sgy dip.sgy", "dip.sgy", "-o", status=2)
    assert "milliseconds" in run("convert line.sgy --interval 0.004 -o a.sgy").said
