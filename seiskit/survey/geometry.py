"""How a file's traces are arranged: one line, many gathers or a cube."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.traces.file import TraceFile

SLOW, FAST = 0, 1


@dataclass(frozen=True)
class Geometry:
    """Each trace's place on two axes. The fast one runs along a line, the slow one across lines.

    `places` are (2, traces) and rise in the file's order. A line's fast place is its true
    distance along the line, in any unit, and its slow place counts the lines. A cube's places
    are its line numbers, negated where they descend.
    """

    kind: str  # line, gathers or cube
    places: Array
    # The header fields that number the two axes, and the values of the fast one.
    fields: tuple[str | None, str | None] = (None, None)
    numbers: Array | None = None
    inline_axis: int = SLOW
    doubt: str | None = None  # What was assumed, and which option changes it.

    @property
    def count(self) -> int:
        return self.places.shape[1]

    def axis_named(self, name: str | None) -> int:
        """Return the axis along which the inline or crossline number varies."""
        if name is None:
            return FAST
        if self.kind != "cube":
            if self.fields[FAST] == {"inline": "iline", "crossline": "xline"}.get(name):
                return FAST
            raise DataError(
                f"is {'a line' if self.kind == 'line' else 'gathers'}, not a cube; leave out"
                " --axis, or name its line numbers with --inline-field and --crossline-field"
            )
        return self.inline_axis if name == "inline" else 1 - self.inline_axis

    def axis_name(self, axis: int) -> str:
        """Return what a cube's axis is called."""
        return "inline" if axis == self.inline_axis else "crossline"

    def order(self, axis: int) -> Array:
        """Return the traces sorted into lines that run along an axis."""
        if self.kind != "cube":
            return np.arange(self.count)
        return np.lexsort((self.places[axis], self.places[1 - axis]))

    def lines(self, axis: int = FAST) -> Iterator[Array]:
        """Yield the indices of the traces in each line that runs along an axis."""
        order = self.order(axis)
        yield from np.split(order, np.flatnonzero(np.diff(self.places[1 - axis, order])) + 1)

    def middle_line(self, axis: int = FAST) -> Array:
        """Return the line that stands for the file in a picture or a study."""
        lines = list(self.lines(axis))
        return lines[len(lines) // 2]

    def longest_line(self) -> int:
        """Return the most traces that any line or gather has."""
        return int(np.unique(self.places[SLOW], return_counts=True)[1].max())

    def only(self, kept: Array) -> "Geometry":
        """Return the geometry of some of the traces."""
        numbers = None if self.numbers is None else self.numbers[kept]
        return replace(self, places=self.places[:, kept], numbers=numbers)

    def shape(self) -> tuple[int, ...]:
        """Return (lines, traces) for a full, sorted cube, and else (traces,)."""
        if self.kind == "cube":
            slow, fast = np.unique(self.places[SLOW]), np.unique(self.places[FAST])
            if len(slow) * len(fast) == self.count:
                grid = self.places.reshape(2, len(slow), len(fast))
                if (grid[SLOW] == slow[:, None]).all() and (grid[FAST] == fast).all():
                    return len(slow), len(fast)
        return (self.count,)

    def shape_like(self, file: TraceFile) -> tuple[int, ...]:
        """Return the shape of an array of these traces, made from a file. One series stays one."""
        return () if file.shape == () and self.count == 1 else self.shape()
