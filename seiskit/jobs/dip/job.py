"""Estimating a file's dip: as traces like its own, or as a log with a row for each depth."""

import logging
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from seiskit.arrays import Array
from seiskit.core.borehole.dip_log import likeness_around, sinusoids
from seiskit.core.dip.methods import Options
from seiskit.core.numerics.strips import Section, apply_whole
from seiskit.errors import DataError, UsageError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.image import ImageFile
from seiskit.io.reading import open_image
from seiskit.io.tables.table import Column
from seiskit.jobs.dip.log import DipLog
from seiskit.jobs.dip.stripes import suited_blur
from seiskit.jobs.dip.units import Units
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs
from seiskit.running.results import write_results
from seiskit.running.task import Task
from seiskit.survey.geometry import FAST, SLOW
from seiskit.survey.history import DIP_LABELS
from seiskit.survey.lines import Lines, Results
from seiskit.survey.preview import Preview, line_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

_WRAPS = 3  # Copies of a borehole's sectors side by side, so that the middle one has no edge.


@dataclass(frozen=True)
class Dip(Job):
    options: Options
    units: Units
    axis: str | None = None
    curves: tuple[str, ...] = ()
    diameter: float | None = None
    ticks: bool = False
    finds_blur: bool = False  # For an image log.

    @property
    def takes(self) -> tuple[str, ...]:
        return TABLE_FORMATS if self.curves else TRACE_FORMATS

    def run(self, task: Task, outputs: Outputs) -> None:
        if outputs.wants("bed_frequency") and self.options.method != "binary":
            raise UsageError("--bed-frequency belongs to --method binary")
        if outputs.wants("azimuth") and self.axis != "true":
            raise UsageError("--azimuth belongs to --axis true")
        with open_image(task.input, task.reading, self.curves) as file, ExitStack() as stack:
            lines, job = Lines.of(file, task.reading), self
            lines.check_has_neighbours("dip")
            DipLog(self.units, self.diameter).check(file)
            if self.finds_blur and (self.diameter or isinstance(file, ImageFile)):
                job = replace(self, options=replace(self.options, blur=suited_blur(lines)))
            job._write(lines, outputs, stack)

    def _write(self, lines: Lines, outputs: Outputs, stack: ExitStack) -> None:
        file, geometry = lines.file, lines.geometry
        axis = FAST if self.axis == "true" else geometry.axis_named(self.axis)
        is_log = outputs.format("csv" if isinstance(file, ImageFile) else "npy") in TABLE_FORMATS
        if self.axis == "true" and (is_log or geometry.kind != "cube"):
            raise DataError("--axis true needs a cube, and gives one; leave it out for a line")
        if geometry.kind == "cube" and self.axis != "true":
            way = "falls" if geometry.places[axis].min() < 0 else "rises"
            log.info(f"this is the dip as the {geometry.axis_name(axis)} number {way}; see --axis")
        preview = Preview(file, geometry, axis) if outputs.wants("plot") else None

        # Results are dip, confidence and slope, then any azimuth or bed frequency.
        if self.axis == "true":
            results = self._true_dip(lines, stack)
        else:
            results = self._dip_along(lines, axis, outputs if is_log else None)
            results = lines.in_file_order(results, axis, stack)
        extra = "azimuth" if self.axis == "true" else "bed_frequency"
        sides = ["dip" if is_log else None, "confidence", "slope", extra]
        write_results(lines, results, sides, f"dip --unit {self.units.unit}", outputs, preview)
        if preview:
            outputs.picture(self._figure(lines, preview, preview["dip" if is_log else "result"]))

    def _figure(self, lines: Lines, preview: Preview, dip: Array) -> "Figure":
        from seiskit.plots.dips import draw_dip, draw_dip_log

        frame, section = preview.frame, preview.read("section", lines.file)
        slopes, confidence = preview["slope"], preview["confidence"]
        if self.ticks:
            return draw_dip(frame, section, slopes, confidence, None)
        if self.diameter:
            planes = DipLog(self.units, self.diameter).of(lines, slopes, confidence, 1)
            return draw_dip_log(frame, section, *(column.values for column in planes.columns[1:]))
        return draw_dip(frame, section, dip, confidence, DIP_LABELS[self.units.unit])

    def _dip_along(self, lines: Lines, axis: int, logs: Outputs | None) -> Results:
        factors = self.units.factors(lines, axis)
        if logs or self.diameter:
            results = self._whole_lines(lines, axis, factors, logs)
        else:
            results = lines.apply(self.options.prepare, axis)
        for indices, (slopes, confidence, *rest) in results:
            dips = self.units.finish(slopes * factors[indices, None])
            yield indices, (dips, confidence, slopes, *rest)

    def _whole_lines(
        self, lines: Lines, axis: int, factors: Array, logs: Outputs | None
    ) -> Results:
        for number, line in enumerate(lines.geometry.lines(axis)):
            section = lines.section(line, axis)
            if self.diameter:
                parts = self._around_borehole(section)
            else:
                parts = apply_whole(section, self.options.prepare)
            if logs:
                if number and logs.format("csv") == "las":
                    raise DataError("has several lines, whose dip logs LAS cannot hold; write CSV")
                table = DipLog(self.units, self.diameter).of(
                    lines, parts[0], parts[1], float(factors[line[0]])
                )
                if len(line) < lines.file.count:
                    name = line_number(lines.file, lines.geometry, axis, line[0])
                    table.columns.insert(0, Column("line", np.full(len(table), name)))
                logs.table(table, header=number == 0)
            yield line, parts

    def _around_borehole(self, section: Section) -> tuple[Array, ...]:
        count = len(section.indices)
        wrapped = section.only(np.tile(np.arange(count), _WRAPS))
        wrapped = replace(wrapped, positions=np.arange(_WRAPS * count, dtype=float))
        options = self.options
        if options.method == "auto" and options.window is None:
            # A plane's slope changes sign in half a turn, so a wide window would flatten it.
            options = replace(options, window=max(count // 4, 1))
        slopes, confidence, *rest = (
            part[count : 2 * count] for part in apply_whole(wrapped, options.prepare)
        )
        image = section.strip(0, count).traces
        likeness = likeness_around(image, options.blur, *sinusoids(slopes, confidence))
        # Never 0, which stands for no data.
        return slopes, confidence * np.maximum(likeness, 1e-3), *rest

    def _true_dip(self, lines: Lines, stack: ExitStack) -> Results:
        to_dip, to_map = self.units.true_dip(lines)
        both = [
            lines.through_disk(lines.apply(self.options.prepare, axis), stack)
            for axis in (SLOW, FAST)
        ]
        for (indices, slow), (_, fast) in zip(*both, strict=True):
            slopes = np.array([slow[0], fast[0]])
            dips = self.units.finish(np.hypot(*np.tensordot(to_dip, slopes, 1)))
            azimuths = np.degrees(np.arctan2(*np.tensordot(to_map, slopes, 1))) % 360
            yield indices, (dips, np.minimum(slow[1], fast[1]), fast[0], azimuths)
