"""Thinning a file's traces."""

from dataclasses import dataclass, replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.decimation import Pattern
from seiskit.errors import DataError
from seiskit.io.reading import open_traces
from seiskit.io.traces import headers, su
from seiskit.io.traces.file import Traces
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs, copied_contents
from seiskit.running.task import Task
from seiskit.survey.detection import find_geometry
from seiskit.survey.geometry import Geometry
from seiskit.survey.preview import Preview


@dataclass(frozen=True)
class Decimate(Job):
    pattern: Pattern
    drop: bool = False
    axis: str | None = None
    seed: int = 0

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_traces(task.input, task.reading) as file:
            geometry = find_geometry(file, task.reading)
            keep = self._kept(geometry)
            if self.drop and not keep.any():
                raise DataError("would have no trace left; choose a narrower --gap")
            left = geometry.only(keep) if self.drop else geometry
            contents = copied_contents(file, left.shape_like(file), "decimate")
            if self.drop:
                contents = replace(contents, ensemble=left.longest_line())
            writer = outputs.traces(contents, file.format)
            stay = np.flatnonzero(keep[next(geometry.lines())] if file.dialect.floats else [])
            first, step = int(stay[:1].sum()), int(np.gcd.reduce(np.diff(stay)))
            for indices, traces in file.blocks():
                kept = keep[indices]
                if self.drop:
                    traces = Traces(traces.headers[kept], traces.stored[kept], traces.ibm)
                    su.move_axis(traces.headers, file.dialect, first, max(step, 1))
                else:
                    traces.stored[~kept] = 0
                    headers.view(traces.headers, "trid")[~kept] = headers.DEAD
                if len(traces.headers):
                    writer.write(traces)

            if outputs.wants("plot"):
                from seiskit.plots.sections import draw_sections

                preview = Preview(file, geometry, geometry.axis_named(self.axis))
                before = preview.read("before", file)
                after = np.where(keep[preview.indices, None], before, 0)
                outputs.picture(draw_sections(preview.frame, {"Before": before, "After": after}))

    def _kept(self, geometry: Geometry) -> Array:
        random, axis = np.random.default_rng(self.seed), geometry.axis_named(self.axis)
        if geometry.kind != "cube":
            self.pattern.check_fits(geometry.longest_line())
            keep = np.empty(geometry.count, bool)
            for line in geometry.lines():
                keep[line] = self.pattern.kept(len(line), random)
            return keep
        if self.pattern.random is not None and self.axis is None:
            keep = self.pattern.kept(geometry.count, random)
            # From its corners, --fill-gaps can restore a cube's whole outline.
            every = list(geometry.lines())
            keep[np.r_[every[0][[0, -1]], every[-1][[0, -1]]]] = True
            return keep
        # Whole lines go, chosen by their numbers, so that a ragged cube stays on its grid.
        numbers = geometry.grid(axis)
        self.pattern.check_fits(len(numbers))
        kept = self.pattern.kept(len(numbers), random)
        return kept[np.searchsorted(numbers, geometry.places[axis])]
