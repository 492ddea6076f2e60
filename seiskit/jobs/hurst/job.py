"""The Hurst exponent of each of a file's curves or traces."""

from dataclasses import dataclass

import numpy as np

from seiskit.arrays import EVERYTHING, Array, Span, blocks, limited
from seiskit.core.hurst.methods import Options
from seiskit.core.hurst.series import estimate_each
from seiskit.core.numerics.threads import ordered_map
from seiskit.errors import UsageError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.reading import open_input, refuse_table_options
from seiskit.io.tables.curves import chosen_curves, grouped
from seiskit.io.tables.table import Table
from seiskit.jobs.hurst.porosity import Porosity
from seiskit.jobs.hurst.rows import (
    MOST_PANELS,
    Row,
    draw_estimates,
    estimates_table,
    refuse_if_none,
)
from seiskit.jobs.hurst.windows import Series, Windows
from seiskit.running.job import Job
from seiskit.running.messages import progress
from seiskit.running.outputs import Outputs
from seiskit.running.task import Task
from seiskit.survey.inventory import Survey
from seiskit.survey.lines import Lines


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
                return
            refuse_table_options(curve=self.curves, x=self.x, porosity=self.porosity)
            if self.window:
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
