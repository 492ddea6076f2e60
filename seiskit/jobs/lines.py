"""Running a method along each line of a file, and writing its results as traces."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.core.interpolation.filling import in_traces
from seiskit.core.strips import Operator, Section, apply_along
from seiskit.io.detection import find_geometry
from seiskit.io.geometry import Geometry
from seiskit.io.options import Reading
from seiskit.io.scratch import disk_rows
from seiskit.io.traces import TraceFile, Traces
from seiskit.jobs.outputs import Outputs, computed_contents
from seiskit.jobs.preview import Preview
from seiskit.jobs.survey import Survey

log = logging.getLogger(__name__)

Results = Iterator[tuple[Array, tuple[Array, ...]]]  # Trace indices, and arrays with a row each.


@dataclass(frozen=True)
class Lines:
    """A file as lines. `slopes` is a file of the same traces that holds their dip."""

    file: TraceFile
    geometry: Geometry
    survey: Survey
    slopes: TraceFile | None = None

    @classmethod
    def of(
        cls, file: TraceFile, reading: Reading, slopes: TraceFile | None = None, warn: bool = True
    ) -> "Lines":
        lines = cls(file, find_geometry(file, reading, warn), Survey.of(file), slopes)
        lines.survey.check_size()
        return lines

    def check_slopes(self, axis: int) -> None:
        """Warn if the given slopes are not this file's along this axis, in samples per trace."""
        if self.slopes is None:
            return
        from seiskit.core.dip.checking import slopes_fit

        if not slopes_fit(self.section(self.geometry.middle_line(axis), axis)):
            log.warning(
                f"its beds do not follow {self.slopes.name}; make that with dip --unit samples"
                " and the same --axis, or leave out --dip"
            )

    def section(self, line: Array, axis: int) -> Section:
        """Return one line. Of traces that share a position, each is put a step after the last."""
        steps = np.diff(in_traces(self.geometry.places[axis, line]))
        positions = np.r_[0, np.cumsum(np.where(steps > 0, steps, 1))]
        survey, slopes = self.survey, self.slopes
        given = (lambda rows: survey.aligned(slopes.read(rows).samples, rows)) if slopes else None
        return Section(survey.read, line, positions, survey.live[line], survey.samples, given)

    def apply(self, prepare: Callable[[Section], Operator], axis: int) -> Results:
        """Yield a method's results, line by line."""
        return apply_along(
            (self.section(line, axis) for line in self.geometry.lines(axis)), prepare
        )

    def in_file_order(self, results: Results, axis: int, stack: ExitStack) -> Results:
        """Return results in the file's order, through the disk if their lines cross its own."""
        order = self.geometry.order(axis)
        if (np.diff(order) == 1).all():
            return results
        return self.through_disk(results, stack)

    def through_disk(self, results: Results, stack: ExitStack) -> Results:
        """Return results in the file's order, in blocks that are always the same."""
        first = next(results)
        stores = [stack.enter_context(disk_rows(part.shape[1], part.dtype)) for part in first[1]]
        for indices, parts in chain([first], results):
            for store, part in zip(stores, parts, strict=True):
                store[indices] = part
        everything = blocks(self.file.count, self.file.samples)
        return ((indices, tuple(store[indices] for store in stores)) for indices in everything)

    def write(
        self,
        results: Results,
        sides: Iterable[str | None],
        history: str,
        outputs: Outputs,
        preview: Preview | None,
        is_signal: bool = False,
    ) -> None:
        """Write those of the results' arrays that are wanted, with the input's headers.

        `sides` names their outputs and their panels, with None for the main `result`.
        """
        file = self.file
        names, writers = list(sides), {}
        for side in (side for side in names if side is None or outputs.wants(side)):
            own = f"{history.split()[0]} --{side.replace('_', '-')}" if side else history
            contents = computed_contents(file, file.shape_for(self.geometry), own)
            writers[side] = outputs.traces(contents, file.format, side)
        for indices, parts in results:
            block = file.read_headers(indices)
            for side, part in zip(names, parts, strict=False):
                part = self.survey.on_own_axes(part, block, is_signal)
                if side in writers:
                    writers[side].write(Traces(block, part.astype(np.float32, copy=False)))
                if preview:
                    preview.add(side or "result", indices, part)
