"""Estimating a file's dip: as traces like its own, or as a log with a row for each depth."""

from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.borehole import mean_slope, sinusoids
from seiskit.core.dip.methods import Options
from seiskit.core.strips import Section, apply_whole
from seiskit.errors import DataError, UsageError
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.geometry import FAST, SLOW
from seiskit.io.image import ImageFile
from seiskit.io.reading import open_image
from seiskit.io.table import Column, Table
from seiskit.jobs.dip_units import Units
from seiskit.jobs.lines import Lines, Results
from seiskit.jobs.outputs import Outputs
from seiskit.jobs.preview import Preview, line_number
from seiskit.jobs.task import Job, Task

_WRAPS = 3  # Copies of a borehole's sectors side by side, so that the middle one has no edge.


@dataclass(frozen=True)
class Dip(Job):
    options: Options
    units: Units
    axis: str | None = None
    curves: tuple[str, ...] = ()
    diameter: float | None = None
    ticks: bool = False

    @property
    def takes(self) -> tuple[str, ...]:
        return TABLE_FORMATS if self.curves else TRACE_FORMATS

    def run(self, task: Task, outputs: Outputs) -> None:
        if outputs.wants("bed_frequency") and self.options.method != "binary":
            raise UsageError("--bed-frequency belongs to --method binary")
        if outputs.wants("azimuth") and self.axis != "true":
            raise UsageError("--azimuth belongs to --axis true")
        with open_image(task.input, task.reading, self.curves) as file, ExitStack() as stack:
            lines = Lines.of(file, task.reading)
            if np.count_nonzero(lines.survey.live) < 2:
                raise DataError("has fewer than two live traces, and so no dip; check it with info")
            axis = FAST if self.axis == "true" else lines.geometry.axis_named(self.axis)
            is_log = (
                outputs.format("csv" if isinstance(file, ImageFile) else "npy") in TABLE_FORMATS
            )
            if self.axis == "true" and (is_log or lines.geometry.kind != "cube"):
                raise DataError("--axis true needs a cube, and gives one; leave it out for a line")
            preview = Preview(file, lines.geometry, axis) if outputs.wants("plot") else None

            # Results are dip, confidence and slope, then any azimuth or bed frequency.
            if self.axis == "true":
                results = self._true_dip(lines, stack)
            else:
                results = self._dip_along(lines, axis, outputs if is_log else None)
                results = lines.in_file_order(results, axis, stack)
            extra = "azimuth" if self.axis == "true" else "bed_frequency"
            sides = ["dip" if is_log else None, "confidence", "slope", extra]
            lines.write(results, sides, f"dip --unit {self.units.unit}", outputs, preview)
            if preview:
                from seiskit.plots.dips import draw_dip

                shown = preview["slope"] if self.ticks else preview["dip" if is_log else "result"]
                section = preview.read("section", file)
                label = None if self.ticks else self.units.label
                outputs.picture(
                    draw_dip(preview.frame, section, shown, preview["confidence"], label)
                )

    def _dip_along(self, lines: Lines, axis: int, log: Outputs | None) -> Results:
        factors = self.units.factors(lines, axis)
        results = (
            self._whole_lines(lines, axis, factors, log)
            if log or self.diameter
            else lines.apply(self.options.prepare, axis)
        )
        for indices, (slopes, confidence, *rest) in results:
            yield (
                indices,
                (self.units.finish(slopes * factors[indices, None]), confidence, slopes, *rest),
            )

    def _whole_lines(self, lines: Lines, axis: int, factors: Array, log: Outputs | None) -> Results:
        for number, line in enumerate(lines.geometry.lines(axis)):
            section = lines.section(line, axis)
            parts = (
                self._around_borehole(section)
                if self.diameter
                else apply_whole(section, self.options.prepare)
            )
            if log:
                table = self._log(lines, line, axis, parts[0], parts[1], float(factors[line[0]]))
                if number and log.format("csv") == "las":
                    raise DataError("has several lines, whose dip logs LAS cannot hold; write CSV")
                log.table(table, header=number == 0)
            yield line, parts

    def _around_borehole(self, section: Section) -> tuple[Array, ...]:
        count = len(section.indices)
        wrapped = section.only(np.tile(np.arange(count), _WRAPS))
        wrapped = replace(wrapped, positions=np.arange(_WRAPS * count, dtype=float))
        options = self.options
        if options.method == "auto" and options.window is None:
            # A plane's slope changes sign in half a turn, so a wide window would flatten it.
            options = replace(options, window=max(count // 4, 1))
        return tuple(part[count : 2 * count] for part in apply_whole(wrapped, options.prepare))

    def _log(
        self, lines: Lines, line: Array, axis: int, slopes: Array, confidence: Array, factor: float
    ) -> Table:
        file, times = lines.file, lines.survey.times()
        index = (
            Column("sample", np.arange(slopes.shape[1]))
            if times is None
            else Column(file.axis[0], times, file.axis[1])
        )
        if self.diameter:
            amplitudes, azimuths = sinusoids(slopes, confidence)
            step = 1 if times is None else times[1] - times[0]
            dips = np.degrees(np.arctan(2 * step * amplitudes / self.diameter))
            columns = [
                Column("dip", dips.astype("f4"), "deg"),
                Column("azimuth", azimuths.astype("f4"), "deg"),
            ]
        else:
            columns = [
                Column(
                    "dip", self.units.finish(factor * mean_slope(slopes, confidence)).astype("f4")
                )
            ]
        columns = [index, *columns, Column("confidence", confidence.mean(axis=0).astype("f4"))]
        if len(line) < file.count:
            number = line_number(file, lines.geometry, axis, line[0])
            columns.insert(0, Column("line", np.full(slopes.shape[1], number)))
        return Table(columns)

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
