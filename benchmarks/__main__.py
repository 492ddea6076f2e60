"""Run benchmarks, print their tables, and write a copy of the manual's page that holds them."""

import argparse
import contextlib
import os
import re
import tempfile
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command line does.

import numpy as np

from benchmarks import dip, edges, interpolation, logs, speed
from benchmarks.measuring import Data, Rows

ROOT = Path(__file__).resolve().parent.parent
BENCHMARKS = {
    function.__name__: function
    for function in (
        *(interpolation.interpolation, interpolation.uncertainty, interpolation.cube),
        *(dip.dip, dip.denoising, edges.edges, logs.splines, logs.hurst, logs.study),
        *(speed.speed, speed.growth, speed.streaming),
    )
}


def markdown(rows: Rows) -> str:
    """Return a table. A peer that did not run leaves a dash."""

    # A column of small values gets a third decimal.
    sizes = {
        name: [abs(row[name]) for row in rows if isinstance(row[name], float)] for name in rows[0]
    }
    digits = {
        name: 3 if own and np.nanmedian([*own, 0]) < 0.1 else 2 for name, own in sizes.items()
    }

    def cell(name: str, value: Any) -> str:
        if not isinstance(value, float):
            return str(value)
        return "–" if np.isnan(value) else f"{value:.{digits[name]}f}"

    lines = [
        list(rows[0]),
        ["---"] * len(rows[0]),
        *([cell(*item) for item in row.items()] for row in rows),
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT / "sample_data")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(BENCHMARKS)}")
    data, result = Data(arguments.data.resolve()), ROOT / "benchmarks/results/benchmarks.md"
    if not data.folder.is_dir() or not data.sections:
        parser.error(f"{arguments.data} holds no sections; see docs/benchmarks.md")
    page = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    result.parent.mkdir(exist_ok=True)
    for name in arguments.names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            table = markdown(BENCHMARKS[name](data))
        print(f"{name}\n\n{table}", flush=True)
        page = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)*", rf"\g<1>{table}", page)
        result.write_text(page, "utf-8")
    print(f"The page with these tables is {result}")


main()
