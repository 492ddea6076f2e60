"""A striped borehole image, as a logging tool gives it, through dip, edges and plot."""

import lasio
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from support import is_picture, noise, refused, run

DEPTH, AROUND = 1000 + 0.1 * np.arange(2400), 2 * np.pi * np.arange(16) / 16
TOPS = np.arange(1010, 1160, 9.0)  # Below the last there are stripes alone.
IMAGE = "well.las --curve 'S[0-9]*'"


@pytest.fixture(autouse=True)
def _well():
    """Planes whose sinusoids are 4 m tall, and deepest at the first sector."""
    beds = np.searchsorted(TOPS, DEPTH - 2 * np.cos(AROUND)[:, None]) % 2
    stripes = gaussian_filter1d(noise(16, len(DEPTH)), 1.2, axis=0, mode="wrap")
    las = lasio.LASFile()
    las.well["WELL"].value = "Example"
    las.append_curve("DEPT", DEPTH, "m")
    for sector, values in enumerate(2.3 + 0.2 * beds + 0.1 * stripes):
        las.append_curve(f"S{sector}", values)
    las.append_curve("SMEAN", beds.mean(axis=0))
    las.write("well.las")


def test_the_blur_is_found_and_confidence_falls_where_there_is_no_bed():
    log = run(f"dip {IMAGE} --diameter 0.2")
    is_bedded, true = DEPTH < 1150, np.degrees(np.arctan(20))
    assert np.median(log.column("dip")[is_bedded]) == pytest.approx(true, abs=1)
    confidence = log.column("confidence")
    assert "--blur" in log.said and np.median(confidence[DEPTH > 1170]) < 0.35
    assert np.median(np.interp(TOPS, DEPTH, confidence)) > 0.7
    plain = run(f"dip {IMAGE} --diameter 0.2 --blur 0")
    assert "--blur" not in plain.said


def test_edges_follow_the_sinusoids_and_can_be_drawn_over_them():
    picks = run(f"edges {IMAGE}")
    levels = picks.column("time") - 2 * np.cos(AROUND[picks.column("trace").astype(int)])
    misses = np.abs(levels[:, None] - TOPS)
    assert (misses < 0.3).sum(axis=0).min() >= 14
    assert np.mean(misses.min(axis=1)[levels < 1160] < 0.3) > 0.9
    run(f"edges {IMAGE} -o picks.csv")
    run(f"plot {IMAGE} --overlay picks.csv --top 1020 --base 1060 -o picks.png")
    run(f"plot {IMAGE} --image -o image.png")
    assert is_picture("picks.png") and is_picture("image.png")


def test_sectors_are_taken_in_the_order_of_their_numbers():
    ordered = run(f"dip {IMAGE} --diameter 0.2").out
    names = ",".join(sorted(f"S{sector}" for sector in range(16)))
    run(f"convert well.las --curve {names} -o well.csv")
    assert run("dip well.csv --curve 'S*' --diameter 0.2").out == ordered


def test_slips_are_pointed_out_and_the_well_keeps_its_name():
    said = run("dip well.las --curve 'S*' --diameter 8.5 -o dip.las").said
    assert "takes in SMEAN" in said and "'S[0-9]*'" in said and "8.5 m wide" in said
    well = lasio.read("dip.las").well
    assert well["WELL"].value == "Example" and well["STEP"].value == 0.1
    refused(f"dip {IMAGE} --diameter 0.2 --unit ms-per-m", "--unit", status=2)


def test_an_image_with_more_rows_than_a_picture_is_drawn():
    run("synth borehole --samples 4100 --sectors 12 -o image.las")
    assert len(run("dip image.las --zero high-side --plot a.png").rows) == 4100
    assert is_picture("a.png")
