"""Reading a long borehole image from text."""

import os
import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Data, Rows, command

_DEPTHS, _SECTORS = 400_000, 56
_OURS = (
    "from seiskit.io.options import Reading; from seiskit.io.reading import open_image;"
    "open_image('image', Reading(), ['IMG*']).__enter__()"
)
_NAMES = [f"IMG{sector}" for sector in range(_SECTORS)]
# Each layout's heading, and what NumPy needs to be told to read only its numbers.
_LAYOUTS = {
    "CSV, a column for each sector": (f"DEPT,{','.join(_NAMES)}\n", "delimiter=',', skiprows=1"),
    "LAS": (
        "~V\nVERS. 2.0 :\n~C\nDEPT.M :\n" + "".join(f"{name}. :\n" for name in _NAMES) + "~A\n",
        f"skiprows={5 + _SECTORS}",
    ),
    "CSV, a row for each sector": ("well,DEPT,IMG\n", "delimiter=',', skiprows=1, usecols=(1, 2)"),
}


def images(data: Data) -> Rows:
    """Return what 1,000 m of image at 2.5 mm costs, beside a bare `numpy.loadtxt`."""
    rows = []
    for layout, (heading, options) in _LAYOUTS.items():
        with open("image", "w") as file:
            file.write(heading)
            file.writelines(_lines(layout))
        ours = _cost(_OURS.replace("'IMG*'", "") if "row" in layout else _OURS)
        theirs = _cost(f"import numpy; numpy.loadtxt('image', {options})")
        rows.append(
            {
                "Layout": layout,
                "File (MB)": os.path.getsize("image") >> 20,
                "CPU (s)": ours[0],
                "Peak (MB)": round(ours[1]),
                "`loadtxt` CPU (s)": theirs[0],
                "`loadtxt` peak (MB)": round(theirs[1]),
            }
        )
    return rows


def _lines(layout: str) -> Iterator[str]:
    values = np.random.default_rng(0).lognormal(1, 1, (100, _SECTORS))
    pool = [[f"{value:.6f}" for value in row] for row in values]
    for row in range(_DEPTHS):
        depth, cells = f"{1000 + 0.0025 * row:.4f}", pool[row % len(pool)]
        if "row" in layout:
            yield f"A-1,{depth}," + f"\nA-1,{depth},".join(cells) + "\n"
        else:
            yield (" " if layout == "LAS" else ",").join([depth, *cells]) + "\n"


def _cost(script: str) -> tuple[float, float]:
    """Return a whole process's CPU seconds, and its peak memory in MB."""
    before = os.times()
    peak = command(f'{sys.executable} -c "{script}"')[1]
    return sum(os.times()[2:4]) - sum(before[2:4]), peak
