"""What one pass over a file shows of each trace, and reading traces on a common time axis."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seiskit.arrays import Array, between_mutes, blocks, float_type
from seiskit.core.parallel import ordered_map
from seiskit.errors import DataError
from seiskit.io import headers
from seiskit.io.traces import TraceFile

_MOST_PADDING = 20  # In trace lengths.


@dataclass(frozen=True)
class Survey:
    """Arrays with an item for each trace of a file."""

    file: TraceFile
    live: Array
    codes: Array
    blank: Array
    delays: Array  # In milliseconds.
    fits_float32: bool

    @classmethod
    def of(cls, file: TraceFile) -> "Survey":
        """Read the whole file, a block at a time."""

        def look(indices: Array) -> tuple[Array, ...]:
            traces = file.read(indices)
            block, fits = traces.headers, np.ones(1, bool)
            if float_type(file.dtype) != np.float32:
                with np.errstate(over="ignore"):
                    fits[0] = np.array_equal(traces.samples.astype("f4"), traces.samples, True)
            codes, delays = headers.view(block, "trid").copy(), headers.true_values(block, "delrt")
            return traces.live, codes, headers.is_blank(block), delays, fits

        parts = zip(*ordered_map(look, blocks(file.count, file.samples)), strict=True)
        live, codes, blank, delays, fits = map(np.concatenate, parts)
        return cls(file, live, codes, blank, delays, bool(fits.all()))

    @cached_property
    def start(self) -> float:
        """The time in milliseconds at which the earliest live trace starts."""
        return float(self.delays[self.live].min()) if self.live.any() else 0.0

    @cached_property
    def samples(self) -> int:
        """The length of an axis that holds every live trace."""
        latest = self.delays[self.live].max(initial=self.start)
        if latest == self.start:
            return self.file.samples
        padding = (latest - self.start) / (self.file.interval or math.nan)
        if not padding <= _MOST_PADDING * self.file.samples:
            raise DataError(
                f"has delays from {self.start:g} to {latest:g} ms, which cannot be put on one time"
                " axis; mend bytes 109-110, or give --interval"
            )
        return self.file.samples + math.ceil(padding)

    def read(self, indices: Array) -> Array:
        """Return traces on the common axis, with zeros before and after each."""
        return self.aligned(self.file.read(indices).samples, indices)

    def series(self, indices: Array) -> Array:
        """Return traces on the common axis, with NaN for their mutes and for all of a dead one."""
        series = between_mutes(self.read(indices))
        series[~self.live[indices]] = np.nan
        return series

    def times(self) -> Array | None:
        """Return the common axis, if the file says what its samples' times are."""
        if self.file.interval is None:
            return self.file.times()
        return (self.start + self.file.interval * np.arange(self.samples)).round(9)

    def axis(self) -> Array:
        """Return the common axis: times, or else the samples' indices."""
        times = self.times()
        return np.arange(self.samples, dtype=float) if times is None else times

    def aligned(self, traces: Array, indices: Array) -> Array:
        """Return arrays that are on these traces' own axes, on the common one."""
        if self.samples == self.file.samples:
            return traces
        return _shifted(traces, self._offsets(self.delays[indices]), self.samples)

    def on_own_axes(self, traces: Array, block: Array) -> Array:
        """Return traces from the common axis, each cut to the times that its header gives."""
        if self.samples == self.file.samples:
            return traces
        return _shifted(
            traces, -self._offsets(headers.true_values(block, "delrt")), self.file.samples
        )

    def _offsets(self, delays: Array) -> Array:
        return (delays - self.start) / (self.file.interval or 1)


def _shifted(traces: Array, offsets: Array, length: int) -> Array:
    shifted = np.empty((len(traces), length), float_type(traces.dtype))
    for row, trace, offset in zip(shifted, traces, offsets, strict=True):
        row[:] = np.interp(np.arange(length) - offset, np.arange(len(trace)), trace, 0, 0)
    return shifted
