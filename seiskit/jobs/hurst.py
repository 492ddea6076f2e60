"""The Hurst exponent of a file's curves or traces, whole or in windows."""

import logging
import os
from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array, between_mutes, blocks
from seiskit.core.hurst.estimates import NO_LAW
from seiskit.core.hurst.methods import Options
from seiskit.core.hurst.series import along, estimate_each, for_windows
from seiskit.core.parallel import ordered_map
from seiskit.errors import DataError, UsageError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.reading import open_input
from seiskit.io.table import Column, Table
from seiskit.io.traces import TraceFile
from seiskit.jobs.curves import chosen_curves
from seiskit.jobs.hurst_rows import (
    MOST_PANELS,
    Row,
    draw_estimates,
    estimates_table,
    refuse_if_none,
)
from seiskit.jobs.lines import Lines
from seiskit.jobs.messages import progress
from seiskit.jobs.outputs import Outputs
from seiskit.jobs.porosity import Porosity
from seiskit.jobs.preview import Preview
from seiskit.jobs.survey import Survey
from seiskit.jobs.task import Job, Task
from seiskit.plots.frame import axis_label

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HurstJob(Job):
    options: Options
    curves: tuple[str, ...] = ()
    x: str | None = None
    top: float = -np.inf
    base: float = np.inf
    porosity: Porosity | None = None
    window: int | None = None

    @property
    def takes(self) -> tuple[str, ...]:  # type: ignore[override]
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
                self._of_table(content, task.name, outputs)
            elif self.curves or self.x or self.porosity:
                raise DataError("holds traces, not curves; leave out --curve, --x and --porosity")
            elif self.window:
                self._section(content, self.window, task, outputs)
            else:
                self._of_traces(Survey.of(content), outputs)

    def _limited(self, x: Array) -> Array:
        """Return depths or times, with NaN beyond the top and the base."""
        is_inside = (x >= self.top) & (x <= self.base)
        if not is_inside.any() and np.isfinite(x).any():
            span = f"{np.nanmin(x):g} to {np.nanmax(x):g}"
            raise DataError(f"runs from {span}; give a --top and --base that take some of that in")
        return np.where(is_inside, x, np.nan)

    def _of_table(self, table: Table, name: str, outputs: Outputs) -> None:
        index, curves = chosen_curves(table, self.x, self.curves)
        curves = [self.porosity.of(curve) if self.porosity else curve for curve in curves]
        x, values = self._limited(index.numbers()), np.array([curve.numbers() for curve in curves])
        found = estimate_each(x, values, self.options)
        rows: list[Row] = [
            (c.name, one) for c, own in zip(curves, found, strict=True) for one in own
        ]
        refuse_if_none(rows)
        if not self.window:
            outputs.table(estimates_table(name, rows))
            if outputs.wants("plot"):
                draw_estimates(name, rows, outputs)
            return

        rows, middles = [], []
        for curve, series in zip(curves, values, strict=True):
            options = self._for_windows(x, series[None], self.window)
            for middle, own in along(x, series, self.window, options):
                rows += [(curve.name, one) for one in own]
                middles += [round(middle, 6)] * len(own)
        if not rows:
            raise DataError(f"has no {self.window} values in a row; give a shorter --window")
        result = estimates_table(name, rows)
        result.columns.insert(2, Column(index.name, np.array(middles)))
        outputs.table(result)
        if outputs.wants("plot"):
            from seiskit.plots.hurst import draw_hurst_logs

            tracks: dict[str, list[tuple[float, ...]]] = {}
            for middle, (series_name, one) in zip(middles, rows, strict=True):
                label = f"H of {series_name} ({one.method}, {one.model})"
                tracks.setdefault(label, []).append((middle, one.hurst, one.ci_low, one.ci_high))
            drawn = {
                label: np.array(track).T for label, track in list(tracks.items())[:MOST_PANELS]
            }
            outputs.picture(
                draw_hurst_logs(os.path.basename(name), axis_label(index.name, index.unit), drawn)
            )

    def _for_windows(self, x: Array, series: Array, window: int) -> Options:
        wholes = [one for (one,) in estimate_each(x, series, Options(model=self.options.model))]
        options = for_windows(self.options, wholes, window)
        band = f", up to {options.band[1]:.2g} cycles per sample" if options.band else ""
        log.info(f"every window is fitted as {options.model}{band}")
        if 2 * sum(NO_LAW in whole.warning for whole in wholes) > sum(
            bool(w.model) for w in wholes
        ):
            log.warning(f"{NO_LAW}, so H here is only an index of roughness")
        return options

    def _of_traces(self, survey: Survey, outputs: Outputs) -> None:
        file, x = survey.file, self._limited(survey.axis())

        def estimate(indices: Array) -> list[Row]:
            found = estimate_each(x, _series(survey, indices), self.options)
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

    def _section(self, file: TraceFile, window: int, task: Task, outputs: Outputs) -> None:
        if len(self.options.methods) > 1:
            raise UsageError("a section of H takes one --method")
        lines = Lines.of(file, task.reading, warn=False)
        survey, axis = lines.survey, lines.survey.axis()
        x, live = self._limited(axis), np.flatnonzero(survey.live)
        if window > np.isfinite(x).sum() or not live.size:
            raise DataError(f"has no {window} live samples in a row; give a shorter --window")
        options = self._for_windows(x, _series(survey, live[:: len(live) // 64 + 1]), window)

        def local(indices: Array) -> tuple[Array, tuple[Array]]:
            series = _series(survey, indices)
            section = np.zeros(series.shape, np.float32)
            for trace, values in zip(section, series, strict=True):
                found = [
                    (at, one.hurst) for at, (one,) in along(x, values, window, options) if one.model
                ]
                if found:
                    trace[:] = np.interp(axis, *np.array(found).T) * np.isfinite(values + x)
            return indices, (section,)

        preview = Preview(file, lines.geometry) if outputs.wants("plot") else None
        results = ordered_map(local, blocks(file.count, 16 * survey.samples))
        lines.write(results, [None], f"hurst --window {window}", outputs, preview)
        if preview:
            from seiskit.plots.sections import draw_sections

            shown = np.where(preview["result"] == 0, np.nan, preview["result"])
            outputs.picture(draw_sections(preview.frame, {"": shown}, label=f"H ({options.model})"))


def _series(survey: Survey, indices: Array) -> Array:
    """Return traces with NaN for their mutes, and for all of a dead one."""
    series = between_mutes(survey.read(indices))
    series[~survey.live[indices]] = np.nan
    return series
