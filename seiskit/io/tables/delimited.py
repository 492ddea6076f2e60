"""Reading CSV and column text, however it was saved."""

import csv
import logging
import re
import shlex
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from seiskit.errors import DataError
from seiskit.io.tables.cells import decimal_mark, is_null, is_number, read_column, tidy
from seiskit.io.tables.table import Column, Table

log = logging.getLogger(__name__)

Row = tuple[int, list[str]]  # A line number counted from 1, and that line's cells.

_DELIMITERS = ("\t", ";", "|", ",", " ")
_USUAL_NULL = -999.25
# Names are text, though a well may be called 007.
_LABEL = re.compile(r"well(bore)?[ _]?(name|id|no)?|uwi|name|file", re.IGNORECASE)


class NoRowsError(DataError):
    """A table is empty, as that of a section with no boundaries is."""


def read_delimited(lines: list[str], null: float | None, decimal: str | None) -> Table:
    """Return the table in these lines, below any title and with any units row understood."""
    mark = {"comma": ",", "point": "."}.get(decimal or "")
    if re.fullmatch(r"[a-z_]+(,[a-z_]+)+", "\n".join(lines).strip(), re.IGNORECASE):
        raise NoRowsError("has a heading but no rows; check the step that made it")
    delimiter = _delimiter(lines, mark)
    rows = list(split_rows(lines, delimiter))
    width = _usual_width(rows)
    start = _first_data_row(rows, width)
    above, body = rows[:start], [row for row in rows[start:] if not _is_comment(row)]
    names, units = _heading(above, width, delimiter)
    body = [_fitted(row, len(names), width) for row in body if row[1] != names]
    if delimiter == "," and not above and mark is None:
        _refuse_if_one_column(body)

    mark = mark or decimal_mark(body, delimiter)
    numbers = [line for line, _ in body]
    columns = []
    for at, name in enumerate(_distinct(names)):
        own = [cells[at] for _, cells in body]
        is_label = _LABEL.fullmatch(name) and len(names) > 1
        columns.append(
            Column(name, np.array(own, object))
            if is_label
            else read_column(name, own, numbers, mark)
        )
    for column, unit in zip(columns, units, strict=True):
        column.unit = unit
    # Spreadsheets save the empty columns beside a table.
    columns = [
        column
        for column, name in zip(columns, names, strict=True)
        if name or not column.is_numeric or not np.isnan(column.values).all()
    ]
    table = Table(columns)
    apply_null(table, null, is_declared=False)
    return table


def apply_null(table: Table, null: float | None, is_declared: bool) -> None:
    """Make `null` NaN in every column but a log's depth, and warn of an undeclared one."""
    has_depth = table.curves and (table.format == "las" or table.index.runs_one_way)
    for column in table.curves if has_depth else table.columns:
        if not column.is_numeric:
            continue
        if null is not None:
            column.values = np.where(column.values == null, np.nan, column.values)
        elif not is_declared and (column.values == _USUAL_NULL).any():
            log.warning(
                f"'{column.name}' holds {_USUAL_NULL}, which is taken as a value;"
                f" if it means null, add --null {_USUAL_NULL}"
            )
            return


def split_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Yield the rows that hold anything."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    split = ((number, _words(line)) for number, line in enumerate(lines, 1))
    try:
        for number, cells in split if delimiter == " " else ((reader.line_num, c) for c in reader):
            cells = [tidy(cell) for cell in cells]
            if any(cells):
                yield number, cells
    except csv.Error:
        raise DataError(f"line {reader.line_num}: a quote is never closed; mend it") from None


def _words(line: str) -> list[str]:
    if line.count('"') and line.count('"') % 2 == 0 and not re.search(r"['\\]", line):
        return shlex.split(line)
    return line.split()


def _delimiter(lines: list[str], mark: str | None) -> str:
    """Return the delimiter under which the most rows have the same width and hold numbers."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return declared[1]

    def merit(delimiter: str) -> float:
        rows = [
            row for row in islice(split_rows(lines[:2000], delimiter), 500) if not _is_comment(row)
        ]
        width = _usual_width(rows)
        alike = [cells for _, cells in rows if len(cells) == width]
        # A row such as "1,5 2,5" splits on commas too, into cells that are not numbers.
        clean = [cells for cells in alike if not any(map(_is_two_numbers, cells))]
        with_numbers = sum(any(map(is_number, cells)) for cells in clean)
        has_heading = bool(alike) and not any(map(is_number, alike[0]))
        if width == 1:
            return with_numbers + has_heading - 0.5
        return with_numbers + has_heading

    allowed = [delimiter for delimiter in _DELIMITERS if delimiter != mark]
    return max(allowed, key=merit)


def _is_two_numbers(cell: str) -> bool:
    parts = re.split(r"[\s;|]+", cell)
    is_grouped = re.fullmatch(r"[-+]?\d{1,3}( \d{3})+([.,]\d*)?", cell)
    return len(parts) > 1 and all(map(is_number, parts)) and not is_grouped


def _is_comment(row: Row) -> bool:
    is_error_value = re.fullmatch(r"#[A-Z/0]+[!?]|#+", row[1][0]) and _has_number(row)
    return row[1][0].startswith(("#", "//", "%")) and not is_null(row[1][0]) and not is_error_value


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row[1]) for row in rows if not _is_comment(row) and _has_number(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _has_number(row: Row) -> bool:
    return any(map(is_number, row[1]))


def _first_data_row(rows: list[Row], width: int) -> int:
    """Return where the data starts: at numbers in the columns that usually hold numbers."""
    full = [row[1] for row in rows[:2000] if len(row[1]) == width and not _is_comment(row)]
    numeric = [
        at
        for at in range(width)
        if sum(is_number(cells[at]) for cells in full) * 2
        >= sum(not is_null(cells[at]) for cells in full[1:])
    ]
    for start, row in enumerate(rows):
        cells = [row[1][at] for at in numeric if at < len(row[1])]
        # One bad cell does not make a row of data a heading, if the rest is in its place.
        if not _is_comment(row) and any(map(is_number, cells)):
            is_clean = all(is_number(cell) or is_null(cell) for cell in cells)
            is_under_heading = start > 0 and not _has_number(rows[start - 1])
            is_title = any(
                not _has_number(later) and len(later[1]) >= width > 1 and not _is_comment(later)
                for later in rows[start + 1 : start + 2]
            ) and not (is_under_heading and len(rows[start - 1][1]) >= width)
            has_depth = is_number(cells[0]) and len(row[1]) == width
            is_first_row = is_under_heading and len(rows[start - 1][1]) == len(row[1]) == width
            if (is_clean or has_depth or is_first_row) and not is_title:
                return start
    raise DataError("holds text but no table of numbers; check that it is the right file")


def _heading(above: list[Row], width: int, delimiter: str) -> tuple[list[str], list[str]]:
    """Return the columns' names and units, from the last rows above the data."""
    candidates = []
    for _, cells in above[-2:]:
        first = cells[0].lstrip("#/% ")
        cells = [first, *cells[1:]] if first or delimiter != " " else cells[1:]
        if delimiter == " " and len(cells) > width:
            cells = re.findall(r"\S+(?: [(\[].*?[)\]])?", " ".join(cells))
        while len(cells) > width and not cells[-1]:
            cells = cells[:-1]
        # A title has one cell filled. Rows of data may have lost their trailing empty cells.
        is_wide = len(cells) == width or (len(cells) > width and delimiter != " ")
        is_heading = sum(map(bool, cells)) > 1 or width == 1
        is_short = len(cells) == width - 1 and delimiter != " " and is_heading
        candidates.append([*cells, ""][: max(width, len(cells))] if is_wide or is_short else None)
    if not candidates or candidates[-1] is None:
        if above and not _is_comment(above[-1]) and len(above[-1][1]) > 1:
            log.warning(f"line {above[-1][0]} does not name {width} columns, so they are numbered")
        return [""] * width, [""] * width
    first_row, last = candidates[0], candidates[-1]
    if len(candidates) == 2 and first_row and _are_units(first_row, last, above):
        return first_row, [unit.strip("()[]") for unit in last]
    return last, [match[1] if (match := re.search(r"[(\[](.+)[)\]]$", n)) else "" for n in last]


def _are_units(names: list[str], units: list[str], above: list[Row]) -> bool:
    is_adjacent = above[-1][0] == above[-2][0] + 1
    is_full = sum(map(bool, names)) >= max(sum(map(bool, units)), 2) and len(names) == len(units)
    known = r"m|ft?|ms|s|met(er|re)s?|feet|g?api|%|.{1,4}/.{1,4}|ohm.?m|[(\[].*[)\]]|-|"
    is_known = any(re.fullmatch(known, unit, re.IGNORECASE) for unit in units if unit)
    return is_known and (is_full or (is_adjacent and len(names) == len(units) == 1))


def _fitted(row: Row, named: int, usual: int) -> Row:
    """Return a row with one cell for each column, unless that would mean guessing."""
    line, cells = row
    if (len(cells) < usual and cells[-1]) or any(cells[named:]):
        raise DataError(
            f"line {line} has {len(cells)} cells where the table has {named} columns;"
            " mend or remove that line"
        )
    return line, (cells + [""] * named)[:named]


def _refuse_if_one_column(body: list[Row]) -> None:
    """Without a heading, 2,35 may be one number. An index that rises shows that it is two."""
    if all(len(cells) == 2 and re.fullmatch(r"-?\d+,\d+", ",".join(cells)) for _, cells in body):
        steps = np.diff([float(cells[0]) for _, cells in body])
        if not ((steps > 0).all() or (steps < 0).all()):
            raise DataError(
                f"line {body[0][0]}: '{','.join(body[0][1])}' may be one number or two;"
                " say which with --decimal comma or --decimal point"
            )


def _distinct(names: list[str]) -> list[str]:
    """Number the columns that have no name, and those that share one, as lasio does."""
    counts, seen = Counter(names), Counter[str]()
    distinct = []
    for at, name in enumerate(names):
        seen[name] += 1
        repeated = f"{name}:{seen[name]}" if counts[name] > 1 else name
        distinct.append(" ".join(repeated.split()) if name else f"column_{at + 1}")
    return distinct
