import numpy as np
import pytest
from support import noise, read_segy, run, write_segy

from seiskit.running.outputs import Outputs


@pytest.fixture
def line():
    write_segy("line.sgy", noise(10, 12), format=1, cdp=np.arange(10) + 101, delrt=100)
    return read_segy("line.sgy")


@pytest.fixture
def drawn(monkeypatch):
    """Run a command, and return its picture's panels. Each has what was said, too."""
    figures = []
    monkeypatch.setattr(Outputs, "picture", lambda _, figure, side=None: figures.append(figure))

    def panels(line):
        said = run(line).said
        for panel in figures[-1].axes:
            panel.said = said
        return figures[-1].axes

    return panels
