"""A well log, or any other table, in memory."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from seiskit.arrays import Array, as_array
from seiskit.errors import DataError
from seiskit.files.guards import Path, speaking_of, written
from seiskit.io.options import Writing
from seiskit.io.tables.table import Column, Table


class Log:
    """What `read` gives for a table. `well["RHOB"]` is a curve, with NaN for its nulls.

    A name matches in any letter case, and `"RHOB|DEN"` is whichever is there. Rows stay in the
    file's order. Iterating gives the names, so that `dict(well)` holds every column.
    """

    def __init__(self, source: str, table: Table) -> None:
        self._source, self._table = source, table

    @property
    def index(self) -> Array:
        """The depth or time of each row."""
        return self._table.index.numbers()

    @property
    def units(self) -> dict[str, str]:
        """Each column's unit, or an empty string."""
        return {column.name: column.unit for column in self._table.columns}

    def keys(self) -> list[str]:
        """Return the columns' names."""
        return [column.name for column in self._table.columns]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self)

    def __getitem__(self, name: str) -> Array:
        """Return a curve. Several, as of an image or a pattern, come as (curves, rows)."""
        with speaking_of(os.path.basename(self._source)):
            columns = self._table.matching([name])
            if len(columns) == 1:
                return columns[0].checked().values
            return np.array([column.numbers() for column in columns])

    def __repr__(self) -> str:
        return f"<Log of {len(self._table)} rows: {', '.join(self)}>"

    def write(
        self,
        path: Path,
        curves: Mapping[str, ArrayLike] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Write the log in the format of the path's extension. LAS keeps its header sections.

        curves: to add, or to put in the place of those with the same names.
        units:  of any of those. A curve that is replaced keeps its unit otherwise.
        """
        with speaking_of(os.fspath(path)), written(path, self._source, Writing()) as outputs:
            columns = list(self._table.columns)
            for name, values in (curves or {}).items():
                new = Column(name, as_array(values), (units or {}).get(name, ""))
                if new.values.shape != (len(self._table),):
                    raise DataError(
                        f"'{name}' has shape {new.values.shape}; give a value for each of the"
                        f" {len(self._table)} rows, with NaN for none"
                    )
                alike = [n for n, c in enumerate(columns) if c.name.casefold() == name.casefold()]
                if alike:
                    old = columns[alike[0]]
                    unit = (units or {}).get(name, old.unit)
                    columns[alike[0]] = replace(
                        old, values=new.values, unit=unit, problem=None, exact=False
                    )
                else:
                    columns.append(new)
            default = "las" if self._table.format == "las" else "csv"
            outputs.table(replace(self._table, columns=columns), default=default)
