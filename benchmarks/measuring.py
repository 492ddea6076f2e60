"""Timing, running peers and commands, and finding the data."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import seiskit
from seiskit.arrays import Array
from seiskit.io.options import Reading
from seiskit.io.reading import open_traces

Rows = list[dict[str, Any]]

# A child's peak memory starts from its parent's, so a small parent starts each command.
_PEAK = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


@dataclass
class Data:
    """A folder with sections, either in `sections/` or loose, and cubes in `cubes/`."""

    folder: Path

    @cached_property
    def sections(self) -> dict[str, Array]:
        """Each is cut to 16 n + 1 traces."""
        inner = self.folder / "sections"
        paths = sorted((inner if inner.is_dir() else self.folder).iterdir())
        paths = [p for p in paths if p.suffix in (".npy", ".sgy", ".segy") and p.stem != "cube"]
        whole = {path.stem: _read(path) for path in paths}
        return {name: traces[: (len(traces) - 1) // 16 * 16 + 1] for name, traces in whole.items()}

    @cached_property
    def cubes(self) -> dict[str, Array]:
        """Those in `cubes/`, or else the sample cube, each with an RMS of 1."""
        paths = sorted(self.folder.glob("cubes/*.npy"))
        paths = paths or [Path(__file__).parent.parent / "sample_data/cube.sgy"]
        files = {path.stem: seiskit.read(path) for path in paths}
        cubes = {name: one.data for name, one in files.items() if isinstance(one, seiskit.Seismic)}
        return {name: cube / cube.std() for name, cube in cubes.items()}

    def survey(self, *shape: int) -> Array:
        """Return the folder's own `.npz` survey, or else the largest cube, mirrored to a size."""
        own = [np.load(path)["seismic"] for path in self.folder.glob("*.npz")]
        cube = max(own or self.cubes.values(), key=np.size)[tuple(map(slice, shape))]
        padding = [(0, wanted - size) for wanted, size in zip(shape, cube.shape, strict=True)]
        return np.pad(cube, padding, "symmetric").astype(np.float32)

    def tiled(self, traces: int, samples: int) -> Array:
        """Return the section with the longest traces, mirrored out to any size."""
        section = max(self.sections.values(), key=lambda one: one.shape[::-1])[:traces, :samples]
        return np.pad(
            section, ((0, traces - len(section)), (0, samples - section.shape[1])), "reflect"
        )


def seconds(function: Callable[..., object], *arguments: Any, **options: Any) -> float:
    """Return the median time of three calls, after one that loads whatever is needed."""
    times = []
    for _ in range(4):
        start = time.perf_counter()
        function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return float(np.median(times[1:]))


def command(line: str, runs: int = 1) -> tuple[float, float]:
    """Return a whole process's median time in seconds, and its peak memory in MB."""
    arguments = [sys.executable, "-S", "-c", _PEAK, "sh", "-c", line]
    outputs = [subprocess.check_output(arguments).split() for _ in range(runs)]
    times, peaks = np.array(outputs, float).T
    return float(np.median(times)), float(np.median(peaks)) / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def peer(name: str, *arrays: Any) -> tuple[Array | None, float]:
    """Return a peer's result and its seconds, or None and NaN if it is not installed."""
    python = os.environ.get("PEERS_PYTHON", sys.executable)
    script = Path(__file__).with_name("peers.py")
    with tempfile.TemporaryDirectory() as folder:
        np.savez(given := f"{folder}/in.npz", *arrays)
        done = subprocess.run(
            [python, script, name, given, f"{folder}/out.npz"], capture_output=True
        )
        if done.returncode:
            print(
                f"{name} did not run: {done.stderr.decode().strip().splitlines()[-1:]}",
                file=sys.stderr,
            )
            return None, np.nan
        with np.load(f"{folder}/out.npz") as found:
            return found["result"], float(found["seconds"])


def race(task: str, ours: float, other: str, theirs: float) -> dict[str, Any]:
    """Return a row that compares two times."""
    return {
        "Task": task,
        "seiskit (s)": ours,
        "Peer": other,
        "Peer (s)": theirs,
        "Times as fast": theirs / ours,
    }


def rms(values: Array) -> float:
    """Return the root of the mean square."""
    return float(np.sqrt(np.mean(np.square(values, dtype=float))))


def snr(truth: Array, estimate: Array) -> float:
    """Return the signal over the error, in decibels."""
    return float(20 * np.log10(rms(truth) / rms(truth - estimate)))


def _read(path: Path) -> Array:
    with open_traces(str(path), Reading()) as file:
        return file.read(np.arange(min(file.count, 385))).samples.astype(np.float32)
