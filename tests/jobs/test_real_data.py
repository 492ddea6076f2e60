"""Every command must go through every real file, with the options that a user would try first."""

import pytest
from support import run


@pytest.mark.parametrize(
    "command",
    [
        "info",
        "dip --confidence confidence.sgy",
        "edges --event peak",
        "hurst --method whittle --method dfa",
        "hurst --top 400 --base 1600",
        "interpolate --factor 2",
        "smooth --method dip",
    ],
)
def test_surveys(real, command):
    paths = sorted(real.glob("segy/*"))
    assert paths
    for path in paths:
        assert run(f"{command} '{path}'").out


@pytest.mark.parametrize(
    "command", ["hurst --method all", "hurst --window 256", "smooth --knots 8", "plot"]
)
def test_logs(real, command):
    paths = sorted(real.glob("logs/*"))
    assert paths
    for path in paths:
        assert run(f"{command} '{path}' --curve '*'").out
