"""An image log: curves side by side, read as if they were traces."""

import logging
import re
from collections.abc import Sequence
from statistics import mode

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.tables.table import Table
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile, Traces

log = logging.getLogger(__name__)


class ImageFile(TraceFile):
    """Values of (curves, depths) in memory, at even depths that rise."""

    def __init__(self, name: str, values: Array, depths: Array, table: Table) -> None:
        self.name, self.format, self.axis = name, "npy", (table.index.name, table.index.unit)
        self.values, self.depths, self.sections = values, depths, table.sections
        self.count, self.samples = values.shape
        self.shape = (self.count,)
        self.dtype, self.sample_format, self.byte_order = values.dtype, values.dtype.name, "<"

    def read(self, indices: Array) -> Traces:
        return Traces(headers.numbered(indices), self.values[indices])

    def times(self, trace: int = 0) -> Array:
        return self.depths


def image_of(table: Table, curves: Sequence[str], name: str) -> ImageFile:
    """Return the chosen curves, or all of a plain table's. Skipped depths become nulls."""
    index, others = table.index, table.curves
    columns = table.matching(curves) if curves or table.format == "las" else others
    if len(columns) < 2:
        names = ", ".join(column.name for column in others)
        raise DataError(
            f"needs the curves of an image, as in --curve 'A,B,C' or 'A*'; it has {names}"
        )
    if set("".join(curves)) & set("*?"):
        _warn_of_strays([column.name for column in columns])
        if len(curves) == 1 and "," not in curves[0]:
            # Some programs store S10 before S2.
            columns = sorted(columns, key=lambda c: [int(n) for n in re.findall(r"\d+", c.name)])
    depths = index.numbers()
    steps = np.diff(np.unique(depths))
    if not steps.size or not np.isfinite(depths).all():
        raise DataError(f"needs two or more values of {index.name}, and no null; mend that column")
    places = np.r_[0, np.cumsum(np.maximum(np.rint(steps / np.median(steps)), 1))]
    even = np.linspace(depths.min(), depths.max(), int(min(places[-1], 20 * len(depths))) + 1)
    rows = np.rint((depths - even[0]) / (even[1] - even[0])).astype(int)
    if (
        len(np.unique(rows)) < len(rows)
        or np.abs(even[rows] - depths).max() > (even[1] - even[0]) / 4
    ):
        raise DataError(f"has uneven or repeated values of {index.name}; resample it to one step")
    values = np.full((len(columns), len(even)), np.nan)
    values[:, rows] = [column.numbers() for column in columns]
    even[rows] = depths
    return ImageFile(name, values, even, table)


def _warn_of_strays(names: list[str]) -> None:
    """Beside its numbered sectors a tool has averages, which the same pattern often matches."""
    forms = [re.sub(r"\d+", "[0-9]*", name) for name in names]
    usual = mode(forms)
    strays = [name for name, form in zip(names, forms, strict=True) if form != usual]
    if strays and forms.count(usual) > 1:
        log.warning(
            f"the image takes in {', '.join(strays)}; for only the numbered curves,"
            f" use --curve '{usual}'"
        )
