"""Drawing a file."""

import os
from dataclasses import dataclass

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.detection import find_geometry
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.geometry import Geometry
from seiskit.io.reading import open_input
from seiskit.io.table import Table
from seiskit.io.traces import TraceFile
from seiskit.jobs.companions import companion_path
from seiskit.jobs.curves import draw_table
from seiskit.jobs.outputs import Outputs
from seiskit.jobs.picks import read_picks
from seiskit.jobs.preview import Preview, line_number
from seiskit.jobs.task import Job, Task
from seiskit.plots.boundaries import draw_boundaries
from seiskit.plots.sections import draw_sections


@dataclass(frozen=True)
class Plot(Job):
    wiggle: bool = False
    clip: float = 99.0
    line: int | None = None
    axis: str | None = None
    overlay: str | None = None
    curves: tuple[str, ...] = ()
    x: str | None = None

    takes = TRACE_FORMATS + TABLE_FORMATS

    def other_inputs(self, task: Task) -> list[str]:
        return [self._overlay_path(self.overlay, task)] if self.overlay else []

    @staticmethod
    def _overlay_path(path: str, task: Task) -> str:
        mirrored = companion_path(path, task)
        return path if mirrored == path else os.path.splitext(mirrored)[0] + ".csv"

    def gives(self, format: str) -> str:
        return "png"

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_input(task.input, task.reading) as file:
            if isinstance(file, Table):
                outputs.picture(draw_table(file, task.name, self.x, self.curves), side=None)
                return
            if self.curves or self.x:
                raise DataError("holds traces, not curves; leave out --curve and --x")
            geometry = find_geometry(file, task.reading)
            axis = geometry.axis_named(self.axis)
            preview = Preview(file, geometry, axis, self._chosen_line(file, geometry, axis))
            section = preview.read("", file)
            if self.overlay:
                path = self._overlay_path(self.overlay, task)
                lines = read_picks(path, file, preview.line)
                figure = draw_boundaries(preview.frame, section, lines, self.clip, self.wiggle)
            else:
                figure = draw_sections(preview.frame, {"": section}, self.clip, self.wiggle)
            outputs.picture(figure, side=None)

    def _chosen_line(self, file: TraceFile, geometry: Geometry, axis: int) -> Array | None:
        if self.line is None:
            return None
        lines = {line_number(file, geometry, axis, line[0]): line for line in geometry.lines(axis)}
        if self.line not in lines:
            raise DataError(f"has no line {self.line}; choose from {min(lines)} to {max(lines)}")
        return lines[self.line]
