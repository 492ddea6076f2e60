"""Filling a file's dead traces, and adding new ones."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace

import numpy as np

from seiskit.arrays import Array, blocks, float_type
from seiskit.core.interpolation.api import interpolate_series
from seiskit.core.interpolation.filling import Filled, Filling
from seiskit.core.interpolation.methods import Options
from seiskit.core.numerics.strips import in_traces
from seiskit.errors import DataError, UsageError
from seiskit.io.reading import open_traces
from seiskit.io.streams.scratch import disk_rows
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile, Traces
from seiskit.io.traces.writing import Contents
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs, computed_contents
from seiskit.running.task import Task
from seiskit.survey.detection import find_geometry
from seiskit.survey.geometry import FAST, SLOW, Geometry
from seiskit.survey.insertion import Plan
from seiskit.survey.inventory import Survey
from seiskit.survey.preview import Preview

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Interpolate(Job):
    options: Options
    factor: int = 1
    fill_gaps: bool = False
    step: int = 1
    axis: str | None = None
    mark_filled: bool = False
    ends: str = "nearest"

    def __post_init__(self) -> None:
        if self.step != 1 and not self.fill_gaps:
            raise UsageError("--step belongs to --fill-gaps")
        if self.axis == "time" and (self.factor > 1 or self.fill_gaps):
            raise UsageError("--axis time fills NaN samples; leave out --factor and --fill-gaps")

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_traces(task.input, task.reading) as file, ExitStack() as stack:
            geometry, survey = find_geometry(file, task.reading), Survey.of(file)
            if self.axis == "time":
                self._fill_along_time(survey, geometry, outputs)
                return
            if not survey.live.any():
                raise DataError("has no live trace to interpolate from; check it with info")
            plan = self._plan(survey, geometry)
            known = (plan.source >= 0) & survey.live[plan.source]
            if known.all():
                hint = "" if self.fill_gaps else "; --factor and --fill-gaps add new ones"
                log.info(f"has no trace to fill{hint}")
            filling = Filling(
                lambda indices: survey.read(plan.source[indices]),
                known,
                survey.samples,
                self.options,
                outputs.wants("uncertainty"),
                extend=self.ends == "nearest",
            )
            results = self._results(filling, plan, stack)
            self._write(survey, plan, known, _Queue(results), outputs)

    def _axes(self, geometry: Geometry) -> list[int]:
        is_both = geometry.kind == "cube" and self.axis is None
        return [FAST, SLOW] if is_both else [geometry.axis_named(self.axis)]

    def _plan(self, survey: Survey, geometry: Geometry) -> Plan:
        plan = Plan.of(survey.file, geometry, survey.blank & ~survey.live)
        for axis in self._axes(geometry) if self.fill_gaps else []:
            plan = plan.with_gaps_filled(axis, self.step)
        if self.factor > 1 and geometry.kind == "cube" and self.axis is None:
            log.info(f"--factor adds {geometry.axis_name(FAST)}s; see --axis")
        if self.factor > 1:
            plan = plan.densified(geometry.axis_named(self.axis), self.factor)
        return plan.resequenced() if plan.geometry.count > geometry.count else plan

    def _results(self, filling: Filling, plan: Plan, stack: ExitStack) -> Iterator[Filled]:
        geometry = plan.geometry
        directions = [
            [(line, in_traces(geometry.places[axis, line])) for line in geometry.lines(axis)]
            for axis in self._axes(geometry)
        ]
        if geometry.kind != "cube":
            return filling.along(directions[0])
        store = stack.enter_context(disk_rows(2 * filling.samples, float_type(plan.file.dtype)))
        return filling.across(directions, store)

    def _contents(self, survey: Survey, geometry: Geometry) -> Contents:
        """Describe the output, in floats wide enough to keep the known traces exact."""
        file, history = survey.file, f"interpolate --method {self.options.method}"
        contents = computed_contents(file, geometry.shape_like(file), history)
        if geometry.count > file.count:
            contents = replace(contents, ensemble=geometry.longest_line())
        if not survey.fits_float32:
            contents = replace(contents, sample_format="float64")
        is_wide = not survey.fits_float32 or file.dtype == np.float64
        return replace(contents, dtype=np.dtype("f8")) if is_wide else contents

    def _write(
        self, survey: Survey, plan: Plan, known: Array, queue: "_Queue", outputs: Outputs
    ) -> None:
        file, geometry = survey.file, plan.geometry
        contents = self._contents(survey, geometry)
        writer = outputs.traces(contents, file.format)
        errors = preview = None
        if outputs.wants("uncertainty"):
            described = replace(contents, history="seiskit interpolate --uncertainty")
            errors = outputs.traces(described, file.format, "uncertainty")
        if outputs.wants("plot"):
            axis = geometry.axis_named(self.axis)
            line = _line_to_show(geometry, axis, known)
            preview = Preview(file, geometry, axis, line, read_headers=plan.headers)
        codes = self._filled_codes(survey, plan, known)
        unfilled = 0
        for indices in blocks(geometry.count, file.samples):
            block, is_known = plan.headers(indices), known[indices]
            samples = np.zeros((len(indices), file.samples), contents.dtype)
            samples[is_known] = file.read(plan.source[indices[is_known]]).samples
            error = np.zeros_like(samples) if errors else None
            is_missing = ~is_known
            for filled in queue.before(indices[-1] + 1):
                rows = filled.indices - indices[0]
                samples[rows] = survey.on_own_axes(filled.values, block[rows], is_signal=True)
                headers.view(block, "trid")[rows] = codes[filled.indices]
                is_missing[rows] = False
                if error is not None and filled.error is not None:
                    error[rows] = survey.on_own_axes(filled.error, block[rows])
            headers.view(block, "trid")[is_missing & ~headers.marked_dead(block)] = headers.DEAD
            unfilled += int(is_missing.sum())
            writer.write(Traces(block, samples))
            if errors and error is not None:
                errors.write(Traces(block, error))
            if preview:
                preview.add("Before", indices[is_known], samples[is_known])
                preview.add("After", indices, samples)
        if unfilled and self.ends == "nearest":
            log.warning(f"{unfilled} traces stay dead, as their lines have no live trace")
        if preview:
            _draw(preview, outputs)

    def _filled_codes(self, survey: Survey, plan: Plan, known: Array) -> Array:
        """Return the trace code for each trace if it is filled: that of the known one before."""
        donors = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
        codes = survey.codes[plan.source[donors]].astype(np.int16)
        flag = headers.FILLED_FLAG * self.mark_filled
        return np.where(codes >= 0, codes & ~headers.FILLED_FLAG | flag, codes)

    def _fill_along_time(self, survey: Survey, geometry: Geometry, outputs: Outputs) -> None:
        if outputs.wants("uncertainty"):
            raise UsageError("--uncertainty is for filled traces; leave it out with --axis time")
        file: TraceFile = survey.file
        writer = outputs.traces(self._contents(survey, geometry), file.format)
        preview = Preview(file, geometry) if outputs.wants("plot") else None
        for indices, traces in file.blocks():
            filled = interpolate_series(traces.samples, **asdict(self.options))
            writer.write(Traces(traces.headers, filled))
            if preview:
                preview.add("Before", indices, traces.samples)
                preview.add("After", indices, filled)
        if preview:
            _draw(preview, outputs)


def _line_to_show(geometry: Geometry, axis: int, known: Array) -> Array:
    """Return the line nearest to the middle that has something filled."""
    lines = list(geometry.lines(axis))
    return lines[
        min(range(len(lines)), key=lambda at: (known[lines[at]].all(), abs(at - len(lines) // 2)))
    ]


def _draw(preview: Preview, outputs: Outputs) -> None:
    from seiskit.plots.sections import draw_sections

    outputs.picture(draw_sections(preview.frame, {n: preview[n] for n in ("Before", "After")}))


class _Queue:
    """Filled traces in order of index, handed out in the output's own blocks."""

    def __init__(self, results: Iterator[Filled]) -> None:
        self._results = results
        self._next: Filled | None = None

    def before(self, stop: int) -> Iterator[Filled]:
        while filled := self._next or next(self._results, None):
            count = int(np.searchsorted(filled.indices, stop))
            yield filled.part(slice(count))
            self._next = filled.part(slice(count, None)) if count < len(filled.indices) else None
            if self._next:
                return
