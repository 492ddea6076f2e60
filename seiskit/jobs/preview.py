"""The part of a file that a picture shows, gathered while the traces go by."""

import os
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.io import headers
from seiskit.io.geometry import FAST, Geometry
from seiskit.io.image import ImageFile
from seiskit.io.traces import TraceFile
from seiskit.jobs.curves import EVERYTHING, Span, limited
from seiskit.jobs.outputs import Outputs
from seiskit.plots.frame import Frame, axis_label

_MOST_TRACES, _MOST_SAMPLES = 2400, 4000  # More than any picture has pixels for.
_AXIS_LABELS = {
    "cdp": "CDP",
    "iline": "Inline",
    "xline": "Crossline",
    "tracf": "Channel",
    "offset": "Offset",
}


class Preview:
    """One line, thinned to a picture's size: the middle one, unless `line` gives its traces."""

    def __init__(
        self,
        file: TraceFile,
        geometry: Geometry,
        axis: int = FAST,
        line: Array | None = None,
        span: Span = EVERYTHING,
    ) -> None:
        self.line = geometry.middle_line(axis) if line is None else line
        # An odd stride does not fall in step with the usual patterns of dead traces.
        step = -(-len(self.line) // _MOST_TRACES) | 1
        self.indices = self.line[::step]
        self._rows = np.argsort(self.indices)
        frame = _frame(file, geometry, axis, self.indices)
        first, last = np.flatnonzero(np.isfinite(limited(frame.times, span)))[[0, -1]].tolist()
        stride = (last - first) // _MOST_SAMPLES + 1
        self._samples = slice(first, last + 1, stride)
        self.frame = replace(
            frame,
            times=frame.times[self._samples],
            trace_stride=step,
            sample_stride=stride,
            first_sample=first,
        )
        self._panels: dict[str, Array] = {}

    def __getitem__(self, panel: str) -> Array:
        shape = len(self.indices), len(self.frame.times)
        return self._panels.setdefault(panel, np.zeros(shape, np.float32))

    def add(self, panel: str, indices: Array, samples: Array) -> None:
        """Keep whichever of these traces the picture shows."""
        rows = self._rows[
            np.searchsorted(self.indices, indices, sorter=self._rows) % len(self._rows)
        ]
        shown = self.indices[rows] == indices
        self[panel][rows[shown]] = samples[shown, self._samples].clip(-3e38, 3e38)

    def read(self, panel: str, file: TraceFile) -> Array:
        """Fill a panel from a file, and return it."""
        for rows in blocks(len(self.indices), file.samples):
            self.add(panel, self.indices[rows], file.read(self.indices[rows]).samples.astype(float))
        return self[panel]

    def draw_change(self, file: TraceFile, outputs: Outputs) -> None:
        """Draw a file beside the `result` panel, and what was taken out to make that."""
        from seiskit.plots.sections import draw_sections

        before, after = self.read("before", file), self["result"]
        panels = {"Before": before, "After": after, "Removed": before - after}
        outputs.picture(draw_sections(self.frame, panels))


def line_number(file: TraceFile, geometry: Geometry, axis: int, trace: int) -> int:
    """Return the number of the cube's line or the gather that holds a trace."""
    field = geometry.fields[1 - axis]
    if geometry.kind == "cube":
        return round(abs(geometry.places[1 - axis, trace])) - (file.format == "npy")
    if field is None:
        return round(geometry.places[1 - axis, trace])
    return int(headers.view(file.read_headers(np.array([trace])), field)[0])


def _frame(file: TraceFile, geometry: Geometry, axis: int, shown: Array) -> Frame:
    title, field = os.path.basename(file.name), geometry.fields[axis]
    first = min(int(shown[0]), file.count - 1)
    if geometry.kind == "cube":
        numbers = np.abs(geometry.places[axis, shown]) - (file.format == "npy")
        title += f", {geometry.axis_name(1 - axis)} {line_number(file, geometry, axis, shown[0])}"
        label = geometry.axis_name(axis).capitalize()
    elif field and geometry.numbers is not None and file.format != "npy":
        numbers, label = geometry.numbers[shown], _AXIS_LABELS.get(field, field)
    else:
        numbers, label = shown, "Sector" if isinstance(file, ImageFile) else "Trace"
    if geometry.kind == "gathers" and geometry.fields[1 - axis] and geometry.count == file.count:
        title += f", {geometry.fields[1 - axis]} {line_number(file, geometry, axis, first)}"
    steps = np.diff(numbers.astype(float))
    if not ((steps > 0).all() or (steps < 0).all()):
        numbers, label = shown, "Trace"
    times = file.times(first)
    if times is None:
        return Frame(title, numbers, label, np.arange(file.samples), "Sample")
    return Frame(title, numbers, label, times, axis_label(*file.axis))
