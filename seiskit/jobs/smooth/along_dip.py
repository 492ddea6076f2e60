"""Smoothing a file's traces along its beds."""

from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from seiskit.core.denoising.average import Smoothing
from seiskit.io.reading import open_traces
from seiskit.jobs.dip.given import check_slopes, open_slopes
from seiskit.running.companions import companion_path
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs
from seiskit.running.results import write_results
from seiskit.running.task import Task
from seiskit.survey.lines import Lines, Results
from seiskit.survey.preview import Preview


@dataclass(frozen=True)
class SmoothAlongDip(Job):
    smoothing: Smoothing
    axis: str | None = None
    dip_file: str | None = None

    def other_inputs(self, task: Task) -> list[str]:
        return [companion_path(self.dip_file, task)] if self.dip_file else []

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_traces(task.input, task.reading) as file, ExitStack() as stack:
            lines = Lines.of(file, task.reading, open_slopes(self.dip_file, task, file, stack))
            axis = lines.geometry.axis_named(self.axis)
            check_slopes(lines, axis)
            preview = Preview(file, lines.geometry, axis) if outputs.wants("plot") else None
            results = lines.in_file_order(self._smoothed(lines, axis), axis, stack)
            write_results(
                lines, results, [None], "smooth --method dip", outputs, preview, is_signal=True
            )
            if preview:
                outputs.picture(preview.change_from(file))

    def _smoothed(self, lines: Lines, axis: int) -> Results:
        for indices, (smoothed,) in lines.apply(self.smoothing.prepare, axis):
            if (is_kept := np.isnan(smoothed)).any():
                smoothed[is_kept] = lines.survey.read(indices)[is_kept]
            yield indices, (smoothed,)
