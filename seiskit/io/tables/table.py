"""A log or any other table: named columns of equal length."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError

_DEPTH_OR_TIME = re.compile(r"(depth?|md|tvd(ss|r?kb)?|time|twt)([_ ]\w+)?")
_NAMELESS = ("column_1", "unnamed", "index")  # As a saved data frame's row numbers are.


@dataclass
class Column:
    """Numbers with NaN for null, or text."""

    name: str
    values: Array
    unit: str = ""
    description: str = ""
    # Why the column cannot be trusted. It matters only to a command that uses the column.
    problem: str | None = None

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "biuf"

    @property
    def runs_one_way(self) -> bool:
        """Whether the values rise or fall, but for a few repeats and splices."""
        steps = np.diff(self.values[np.isfinite(self.values)]) if self.is_numeric else np.zeros(0)
        against, along = sorted([int((steps > 0).sum()), int((steps < 0).sum())])
        return along > max(9 * against, len(steps) / 4)

    def checked(self) -> "Column":
        """Return the column, unless one of its cells could not be read."""
        if self.problem:
            raise DataError(self.problem)
        return self

    def numbers(self) -> Array:
        """Return the values as floats."""
        if not self.checked().is_numeric:
            raise DataError(f"column '{self.name}' holds text; choose one that holds numbers")
        return self.values.astype(float)


@dataclass
class Table:
    """Columns, of which one is a log's depth or time."""

    columns: list[Column]
    format: str = "csv"
    # A LAS file's other sections, as lasio holds them, so that they can be written again.
    sections: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, columns: dict[str, Array]) -> "Table":
        """Return a table of plain columns."""
        return cls([Column(name, values) for name, values in columns.items()])

    @classmethod
    def of_rows(cls, rows: list[dict[str, Any]]) -> "Table":
        """Return a table of one or more rows, which all have the same names."""
        return cls.of({name: np.array([row[name] for row in rows]) for name in rows[0]})

    def __len__(self) -> int:
        return len(self.columns[0].values)

    @property
    def index(self) -> Column:
        """The column of depth or time: the first, unless it cannot be and another is so named."""
        first = self.columns[0]
        if self.format == "las" or (first.runs_one_way and _stem(first.name) not in _NAMELESS):
            return first
        named = (c for c in self.columns if _DEPTH_OR_TIME.fullmatch(_stem(c.name)))
        return next((column for column in named if column.runs_one_way), first)

    @property
    def curves(self) -> list[Column]:
        """Every column but the index."""
        index = self.index
        return [column for column in self.columns if column is not index]

    def matching(self, patterns: Iterable[str]) -> list[Column]:
        """Return the columns that some names or shell patterns choose.

        Commas part names too, and `A|B` is the first of those that the table has.
        """
        chosen: dict[str, Column] = {}
        for pattern in patterns:
            is_literal = any(
                column.name.casefold() == pattern.casefold() for column in self.columns
            )
            for part in [pattern] if is_literal else pattern.split(","):
                part = part if is_literal else self._first_present(part.split("|"))
                found = [c for c in self.curves if fnmatchcase(c.name.casefold(), part.casefold())]
                is_pattern = found and not is_literal and set(part) & set("*?[")
                chosen |= {c.name: c for c in (found if is_pattern else [self.column(part)])}
        return list(chosen.values())

    def _first_present(self, names: list[str]) -> str:
        present = {_stem(column.name) for column in self.columns}
        return next((name for name in names if _stem(name) in present), names[0])

    def column(self, name: str) -> Column:
        """Return the column of this name, in any letter case."""
        wanted = name.strip().casefold()
        matches = (
            [column for column in self.columns if column.name == name]
            or [column for column in self.columns if column.name.casefold() == wanted]
            or [column for column in self.columns if _stem(column.name) == wanted]
        )
        if len(matches) == 1:
            return matches[0].checked()
        names = ", ".join(column.name for column in matches or self.columns)
        cause = "several curves" if matches else "no curve"
        raise DataError(f"has {cause} named '{name}'; choose from {names}")


def _stem(name: str) -> str:
    """Return a name without its unit in brackets, or the number that marks a repeat."""
    for mark in ":([":
        name = name.partition(mark)[0]
    return name.strip().casefold()
