"""Drawing a file."""

import os
from dataclasses import dataclass

from matplotlib.figure import Figure

from seiskit.arrays import EVERYTHING, Array, Span
from seiskit.errors import DataError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.image import ImageFile, image_of
from seiskit.io.reading import open_input, refuse_table_options
from seiskit.io.tables.table import Table
from seiskit.io.traces.file import TraceFile
from seiskit.jobs.plot.logs import draw_table
from seiskit.jobs.plot.overlay import read_picks
from seiskit.plots.boundaries import draw_boundaries
from seiskit.plots.sections import draw_sections
from seiskit.running.companions import companion_path
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs
from seiskit.running.task import Task
from seiskit.survey.detection import find_geometry
from seiskit.survey.geometry import Geometry
from seiskit.survey.history import quantity
from seiskit.survey.preview import Preview, line_number


@dataclass(frozen=True)
class Plot(Job):
    wiggle: bool = False
    clip: float = 99.0
    line: int | None = None
    axis: str | None = None
    overlay: str | None = None
    curves: tuple[str, ...] = ()
    x: str | None = None
    image: bool = False
    span: Span = EVERYTHING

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
        with open_input(task.input, task.reading) as content:
            if not isinstance(content, Table):
                refuse_table_options(curve=self.curves, x=self.x)
                figure = self._draw_traces(content, task)
            elif self.image or self.overlay:
                figure = self._draw_traces(image_of(content, self.curves, task.name), task)
            else:
                figure = draw_table(content, task.name, self.x, self.curves, self.span)
            outputs.picture(figure, side=None)

    def _draw_traces(self, file: TraceFile, task: Task) -> Figure:
        geometry = find_geometry(file, task.reading)
        axis = geometry.axis_named(self.axis)
        preview = Preview(file, geometry, axis, self._chosen_line(file, geometry, axis), self.span)
        section = preview.read("", file)
        if self.overlay:
            lines = read_picks(self._overlay_path(self.overlay, task), file, geometry, preview)
            return draw_boundaries(preview.frame, section, lines, self.clip, self.wiggle)
        label = "Value" if isinstance(file, ImageFile) else quantity(file)
        return draw_sections(preview.frame, {"": section}, self.clip, self.wiggle, label)

    def _chosen_line(self, file: TraceFile, geometry: Geometry, axis: int) -> Array | None:
        if self.line is None:
            return None
        lines = {line_number(file, geometry, axis, line[0]): line for line in geometry.lines(axis)}
        if self.line not in lines:
            kind, hint = "line", ""
            if geometry.kind == "cube":
                kind = geometry.axis_name(1 - axis)
                hint = f", or for {geometry.axis_name(axis)} {self.line} give --axis {kind}"
            raise DataError(
                f"has no {kind} {self.line}; choose from {min(lines)} to {max(lines)}{hint}"
            )
        return lines[self.line]
