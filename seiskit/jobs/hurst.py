"""The Hurst exponent of each of a file's curves or traces."""

from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.core.hurst.methods import Options
from seiskit.core.hurst.series import estimate_each
from seiskit.core.parallel import ordered_map
from seiskit.errors import DataError, UsageError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.reading import open_input
from seiskit.io.table import Table
from seiskit.jobs.curves import EVERYTHING, Span, chosen_curves, grouped, limited
from seiskit.jobs.hurst_rows import (
    MOST_PANELS,
    Row,
    draw_estimates,
    estimates_table,
    refuse_if_none,
)
from seiskit.jobs.hurst_windows import Series, Windows
from seiskit.jobs.lines import Lines
from seiskit.jobs.messages import progress
from seiskit.jobs.outputs import Outputs
from seiskit.jobs.porosity import Porosity
from seiskit.jobs.survey import Survey
from seiskit.jobs.task import Job, Task


@dataclass(frozen=True)
class HurstJob(Job):
    options: Options
    curves: tuple[str, ...] = ()
    x: str | None = None
    span: Span = EVERYTHING
    porosity: Porosity | None = None
    window: int | None = None

    @property
    def takes(self) -> tuple[str, ...]:
        return TABLE_FORMATS if self.curves or self.x else TRACE_FORMATS + TABLE_FORMATS

    def gives(self, format: str) -> str:
        return super().gives(format) if self.window else "csv"

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_input(task.input, task.reading) as content:
            if (isinstance(content, Table) or not self.window) and outputs.format("csv") != "csv":
                raise UsageError(
                    "estimates are a table, except for traces with --window; write CSV"
                )
            if isinstance(content, Table):
                self._of_table(content, task, outputs)
            elif self.curves or self.x or self.porosity:
                raise DataError("holds traces, not curves; leave out --curve, --x and --porosity")
            elif self.window:
                lines = Lines.of(content, task.reading, warn=False)
                x = limited(lines.survey.axis(), self.span)
                Windows(self.window, self.options).write_section(lines, x, outputs)
            else:
                self._of_traces(Survey.of(content), outputs)

    def _of_table(self, table: Table, task: Task, outputs: Outputs) -> None:
        keys, groups = grouped(table, task.reading.group_by)
        index, curves = chosen_curves(table, self.x, self.curves, keys)
        curves = [self.porosity.of(curve) if self.porosity else curve for curve in curves]
        x, columns = limited(index.numbers(), self.span), [curve.numbers() for curve in curves]
        series: list[Series] = []
        rows: list[Row] = []
        for group in groups:
            # Each group's series are named for it, as in "A-1 RHOB".
            label = "".join(f"{_spelled(key.values[group[0]])} " for key in keys)
            values = np.array([column[group] for column in columns])
            found = estimate_each(x[group], values, self.options)
            for curve, own, estimates in zip(curves, values, found, strict=True):
                series.append((label + curve.name, x[group], own))
                rows += [(label + curve.name, one) for one in estimates]
        refuse_if_none(rows)
        if self.window:
            Windows(self.window, self.options).write_log(task.name, index, series, outputs)
            return
        outputs.table(estimates_table(task.name, rows))
        if outputs.wants("plot"):
            draw_estimates(task.name, rows, outputs)

    def _of_traces(self, survey: Survey, outputs: Outputs) -> None:
        file, x = survey.file, limited(survey.axis(), self.span)

        def estimate(indices: Array) -> list[Row]:
            found = estimate_each(x, survey.series(indices), self.options)
            return [
                (at, one) for at, own in zip(indices.tolist(), found, strict=True) for one in own
            ]

        shown: list[Row] = []
        with progress(file.count, "trace") as advance:
            for rows in ordered_map(estimate, blocks(file.count, 2 * survey.samples)):
                outputs.table(estimates_table(file.name, rows), header=rows[0][0] == 0)
                advance(len(rows) // len(self.options.methods))
                if not any(one.model for _, one in shown):
                    shown = [row for row in rows if row[1].model][:MOST_PANELS] or shown or rows[:1]
        refuse_if_none(shown)
        if outputs.wants("plot"):
            draw_estimates(file.name, shown, outputs)


def _spelled(label: object) -> str:
    return f"{label:.15g}" if isinstance(label, float) else str(label)
