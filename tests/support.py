"""Running commands, and making and reading files without seiskit's own code."""

import csv
import io
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from contextlib import redirect_stderr
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import segyio
from segyio import su

from seiskit.cli import main

ROOT = Path(__file__).resolve().parent.parent
REAL_DATA = Path(os.environ.get("SEISKIT_DATA", ROOT.parent / "shared" / "data"))
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}


@dataclass
class Result:
    status: int
    out: bytes
    said: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out.decode())))

    def column(self, name):
        return np.array([float(row[name] or "nan") for row in self.rows])


def run(line, status=0):
    """Run a command in this process, which is quick. A `status` of None allows any."""
    before = sys.stdout, signal.getsignal(signal.SIGTERM)
    with tempfile.TemporaryFile("w+") as out, redirect_stderr(io.StringIO()) as said:
        sys.stdout = out
        try:
            code = main.run(shlex.split(line))
        finally:
            sys.stdout = before[0]
            signal.signal(signal.SIGTERM, before[1])
        out.seek(0)
        result = Result(code, out.buffer.read(), said.getvalue())
    assert status in (None, code) and "internal error" not in result.said, result.said
    return result


def refused(line, *words, status=1):
    """Run a command that must fail with one line that has these words."""
    said = [line for line in run(line, status).said.splitlines() if "compiling" not in line]
    assert len(said) == 1 and all(word in said[0] for word in words), said


def shell(line, status=0):
    """Run a shell line, for what needs real pipes or processes."""
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", line], capture_output=True, env=ENVIRONMENT, timeout=240
    )
    result = Result(done.returncode, done.stdout, done.stderr.decode())
    assert status in (None, result.status) and "Traceback" not in result.said, result.said
    return result


def write_segy(path, samples, format=5, endian="big", interval=4000, **fields):
    """Write SEG-Y with segyio. Each field is one value, or one for each trace."""
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = format, endian, len(samples)
    spec.samples = np.arange(samples.shape[1]) * interval / 1000
    fields = {"ns": samples.shape[1], "dt": interval, "trid": 1} | fields
    with segyio.create(str(path), spec) as file:
        file.bin.update(hdt=interval)
        for index, trace in enumerate(samples):
            file.header[index] = {
                getattr(su, name): int(np.broadcast_to(values, len(samples))[index])
                for name, values in fields.items()
            }
            file.trace[index] = trace.astype(file.dtype)


def read_segy(path, *fields):
    """Return the samples as segyio reads them, followed by any fields asked for."""
    with segyio.open(str(path), ignore_geometry=True) as file:
        values = [file.attributes(getattr(su, name))[:] for name in fields]
        return (file.trace.raw[:], *values) if fields else file.trace.raw[:]


def patch(path, byte, content):
    """Overwrite part of a file, from a byte counted from 1."""
    with open(path, "r+b") as file:
        file.seek(byte - 1)
        file.write(content)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype("f4")


def plane_wave(slope, traces=41, samples=160, period=9.0, seed=0):
    """Return band-limited events that get later by `slope` samples per trace."""
    random = np.random.default_rng(seed)
    x, t = np.ogrid[:traces, :samples]
    waves = zip(random.uniform(0.4, 1.6, 40) / period, random.uniform(0, 7, 40), strict=True)
    section = sum(np.cos(2 * np.pi * f * (t - slope * x) + phase) for f, phase in waves)
    return (section / section.std()).astype("f4")


def every(count, step):
    known = np.arange(count) % step == 0
    known[-1] = True
    return known


def snr(truth, estimate):
    truth = np.asarray(truth, float)
    return 10 * np.log10(np.square(truth).sum() / np.square(truth - estimate).sum())


def is_picture(path):
    return Path(path).read_bytes().startswith(b"\x89PNG") and Path(path).stat().st_size > 10_000


def degrees_off(slopes, truth):
    """Return the angles between beds, which are the same after a half turn."""
    return np.abs((np.degrees(np.arctan(slopes) - np.arctan(truth)) + 90) % 180 - 90)
