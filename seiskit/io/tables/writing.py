"""Writing tables as CSV or LAS."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import UsageError
from seiskit.io.streams.sink import Sink
from seiskit.io.tables.las import las_text
from seiskit.io.tables.table import Table

_ROWS_AT_ONCE = 4096


def write_table(sink: Sink, format: str, table: Table, header: bool = True) -> None:
    """Write a table, or without `header` add its rows to a CSV file already begun."""
    columns = [column.checked() for column in table.columns]
    if format == "las":
        sink.write(las_text(table).encode())
        return
    if format != "csv":
        raise UsageError(f"this result is a table, which cannot be {format}; write CSV")
    if header:
        sink.write(csv_rows([[inert(column.name) for column in columns]]))
    kinds = [(column.values, _is_whole(column.values)) for column in columns]
    # A lone empty cell is quoted too, or its row would vanish.
    may_need_quotes = len(columns) == 1 or not all(column.is_numeric for column in columns)
    for first in range(0, len(table), _ROWS_AT_ONCE):
        cells = [_cells(values[first : first + _ROWS_AT_ONCE], whole) for values, whole in kinds]
        rows = zip(*cells, strict=True)
        sink.write(
            csv_rows(rows) if may_need_quotes else "\n".join([*map(",".join, rows), ""]).encode()
        )


def csv_rows(rows: Iterable[Sequence[str]]) -> bytes:
    """Return rows of cells as CSV in UTF-8."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def printable(text: str) -> str:
    """Return text that cannot drive a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def inert(text: str) -> str:
    """Return text that a spreadsheet will not take for a formula."""
    text = printable(text)
    return f"'{text}" if re.match(r"\s*[=+\-@]", text) and text != "-" else text


def _is_whole(values: Array) -> bool:
    """Return whether floats are all counts or labels, which read better with no decimal point."""
    there = values[~np.isnan(values)] if values.dtype.kind == "f" else np.zeros(0)
    return bool(((there == there.round()) & (np.abs(there) < 2**24)).all())


def _cells(values: Array, is_whole: bool) -> list[str]:
    if values.dtype.kind not in "biuf":
        texts = values.tolist()
        safe = {text: inert(str(text)) for text in set(texts)}
        return [safe[text] for text in texts]
    if values.dtype.kind != "f":
        return list(map(str, (values + 0).tolist()))
    # Both print the fewest digits that give the same number back. Python is the quicker.
    if is_whole or values.itemsize == 8:
        cells = list(
            map(repr, (np.nan_to_num(values).astype(int) if is_whole else values).tolist())
        )
    else:
        cells = values.astype(str).tolist()
    for row in np.flatnonzero(np.isnan(values)).tolist():
        cells[row] = ""
    return cells
