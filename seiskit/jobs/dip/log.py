"""A line's dip as a log, with a row for each depth."""

import logging
from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array
from seiskit.core.borehole.dip_log import mean_slope, sinusoids
from seiskit.errors import DataError
from seiskit.io.image import ImageFile
from seiskit.io.tables.table import Column, Table
from seiskit.io.traces.file import TraceFile
from seiskit.jobs.dip.units import Units
from seiskit.survey.lines import Lines

log = logging.getLogger(__name__)

_WIDEST_HOLE = {"m": 1.5, "f": 5, "ft": 5}


@dataclass(frozen=True)
class DipLog:
    """The mean dip at each depth, or with a borehole's `diameter` the dip of planes."""

    units: Units
    diameter: float | None

    def check(self, file: TraceFile) -> None:
        """Refuse a diameter for seismic, and doubt one that looks like inches or millimetres."""
        if self.diameter and file.format != "npy":
            raise DataError("is seismic, not a borehole image; leave out --diameter")
        unit = file.axis[1].lower()
        if self.diameter and self.diameter > _WIDEST_HOLE.get(unit, np.inf):
            log.warning(
                f"the hole is taken as {self.diameter:g} {unit} wide; give --diameter in {unit}"
            )

    def of(self, lines: Lines, slopes: Array, confidence: Array, factor: float) -> Table:
        """Return one line's log. `factor` is that of its unit."""
        file, times = lines.file, lines.survey.times()
        index = Column("sample", np.arange(slopes.shape[1]))
        if times is not None:
            index = Column(file.axis[0], times, file.axis[1])
        if self.diameter:
            amplitudes, azimuths = sinusoids(slopes, confidence)
            step = 1 if times is None else times[1] - times[0]
            dips = np.degrees(np.arctan(2 * step * amplitudes / self.diameter))
            columns = [
                Column("dip", dips.astype("f4"), "deg", "Relative to the hole"),
                Column("azimuth", azimuths.astype("f4"), "deg", "From the first sector"),
            ]
        else:
            dips = self.units.finish(factor * mean_slope(slopes, confidence))
            columns = [Column("dip", dips.astype("f4"))]
        columns = [index, *columns, Column("confidence", confidence.mean(axis=0).astype("f4"))]
        return Table(columns, sections=file.sections if isinstance(file, ImageFile) else {})
