"""The Hurst exponent in windows: along a log's curves, or as a section."""

import logging
import os
from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.core.hurst.estimates import NO_LAW
from seiskit.core.hurst.methods import Options
from seiskit.core.hurst.series import along, estimate_each, for_windows
from seiskit.core.numerics.threads import ordered_map
from seiskit.errors import DataError, UsageError
from seiskit.io.tables.table import Column
from seiskit.jobs.hurst.rows import MOST_PANELS, Row, estimates_table
from seiskit.plots.frame import axis_label
from seiskit.running.outputs import Outputs
from seiskit.running.results import write_results
from seiskit.survey.lines import Lines
from seiskit.survey.preview import Preview

log = logging.getLogger(__name__)

Series = tuple[str, Array, Array]  # A name, depths that are NaN where unwanted, and values.

_SAMPLED_TRACES = 64


@dataclass(frozen=True)
class Windows:
    length: int  # In samples.
    options: Options

    def write_log(self, name: str, index: Column, series: list[Series], outputs: Outputs) -> None:
        """Write a row for each window of each series."""
        rows: list[Row] = []
        middles = []
        for label, x, values in series:
            for middle, own in along(x, values, self.length, self._settled(x, values[None])):
                rows += [(label, one) for one in own]
                middles += [round(middle, 6)] * len(own)
        if not rows:
            raise DataError(f"has no {self.length} values in a row; give a shorter --window")
        table = estimates_table(name, rows)
        table.columns.insert(2, Column(index.name, np.array(middles)))
        outputs.table(table)
        if outputs.wants("plot"):
            _draw_log(name, index, middles, rows, outputs)

    def write_section(self, lines: Lines, x: Array, outputs: Outputs) -> None:
        """Write H as traces. `x` is their time axis, with NaN where no estimate is wanted."""
        if len(self.options.methods) > 1:
            raise UsageError("a section of H takes one --method")
        survey, live, axis = lines.survey, np.flatnonzero(lines.survey.live), lines.survey.axis()
        if self.length > np.isfinite(x).sum() or not live.size:
            raise DataError(f"has no {self.length} live samples in a row; give a shorter --window")
        options = self._settled(x, survey.series(live[:: len(live) // _SAMPLED_TRACES + 1]))

        def local(indices: Array) -> tuple[Array, tuple[Array]]:
            series = survey.series(indices)
            section = np.zeros(series.shape, np.float32)
            for trace, values in zip(section, series, strict=True):
                windows = along(x, values, self.length, options)
                if found := [(at, one.hurst) for at, (one,) in windows if one.model]:
                    trace[:] = np.interp(axis, *np.array(found).T) * np.isfinite(values + x)
            return indices, (section,)

        preview = Preview(lines.file, lines.geometry) if outputs.wants("plot") else None
        results = ordered_map(local, blocks(lines.file.count, 16 * survey.samples))
        write_results(lines, results, [None], f"hurst --window {self.length}", outputs, preview)
        if preview:
            from seiskit.plots.sections import draw_sections

            shown = np.where(preview["result"] == 0, np.nan, preview["result"])
            outputs.picture(draw_sections(preview.frame, {"": shown}, label=f"H ({options.model})"))

    def _settled(self, x: Array, series: Array) -> Options:
        """Return one model and band from whole series, so that the windows can be compared."""
        wholes = [one for (one,) in estimate_each(x, series, Options(model=self.options.model))]
        options = for_windows(self.options, wholes, self.length)
        band = f", up to {options.band[1]:.2g} cycles per sample" if options.band else ""
        log.info(f"every window is fitted as {options.model}{band}")
        lawless = sum(NO_LAW in whole.warning for whole in wholes)
        if 2 * lawless > sum(bool(whole.model) for whole in wholes):
            log.warning(f"{NO_LAW}, so H here is only an index of roughness")
        return options


def _draw_log(
    name: str, index: Column, middles: list[float], rows: list[Row], outputs: Outputs
) -> None:
    from seiskit.plots.hurst import draw_hurst_logs

    tracks: dict[str, list[tuple[float, ...]]] = {}
    for middle, (series, one) in zip(middles, rows, strict=True):
        label = f"H of {series} ({one.method}, {one.model})"
        tracks.setdefault(label, []).append((middle, one.hurst, one.ci_low, one.ci_high))
    drawn = {label: np.array(track).T for label, track in list(tracks.items())[:MOST_PANELS]}
    depth = axis_label(index.name, index.unit)
    outputs.picture(draw_hurst_logs(os.path.basename(name), depth, drawn))
