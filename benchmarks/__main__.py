"""Run benchmarks, print their tables, and write copies of the manual's pages that hold them."""

import argparse
import contextlib
import os
import re
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command line does.

import numpy as np

from benchmarks.measuring import Data, Rows

ROOT = Path(__file__).resolve().parent.parent
# A comment such as <!-- logs.hurst --> names the function that makes the table below it.
_TABLE = r"(<!-- (\w+\.\w+) -->\n\n)(?:\|.*\n)*"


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
    pages = {path: path.read_text("utf-8") for path in sorted(ROOT.glob("docs/*.md"))}
    tables = {name: path for path, text in pages.items() for _, name in re.findall(_TABLE, text)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT / "sample_data")
    parser.add_argument("names", nargs="*", metavar="NAME", help="a module, or one of its tables")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - {*tables, *(name.split(".")[0] for name in tables)}:
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(tables)}")

    data, results = Data(arguments.data.resolve()), ROOT / "benchmarks/results"
    if not data.folder.is_dir() or not data.sections:
        parser.error(f"{arguments.data} holds no sections; see docs/benchmarks.md")
    results.mkdir(exist_ok=True)
    for name, path in tables.items():
        module, function = name.split(".")
        if arguments.names and not {name, module} & set(arguments.names):
            continue
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            rows = getattr(import_module(f"benchmarks.{module}"), function)(data)
        table = markdown(rows) if rows else ""
        print(f"{name}\n\n{table or 'This folder lacks its data.'}", flush=True)
        if table:
            pages[path] = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)*", rf"\g<1>{table}", pages[path])
            (results / path.name).write_text(pages[path], "utf-8")
    print(f"The pages with these tables are in {results}")


main()
