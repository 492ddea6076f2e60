"""How a table of text is laid out: its delimiter, its heading and where its rows start."""

import logging
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

import numpy as np

from seiskit.errors import DataError
from seiskit.io.tables.cells import is_null, is_number
from seiskit.io.tables.dates import is_date
from seiskit.io.tables.rows import Row, has_number, is_comment, split_rows

log = logging.getLogger(__name__)

_DELIMITERS = ("\t", ";", "|", ",", " ")


class Layout(NamedTuple):
    delimiter: str
    names: list[str]  # Empty for a column that has none.
    units: list[str]
    width: int  # Of the usual row, which may have lost its last empty cells.
    start: int  # How many lines lie above the data.


def find_layout(lines: list[str], mark: str | None) -> Layout:
    """Return the layout of the table that starts in these lines. `mark` is any decimal mark."""
    delimiter = _delimiter(lines, mark)
    rows, cells = [], 0
    for row in split_rows(lines, delimiter):
        rows.append(row)
        cells += 0 if is_comment(row) else len(row[1])
        if cells > 20_000 and len(rows) > 100:
            break
    counted = _with_dates_as_numbers(rows)
    width = _usual_width(counted)
    start = _first_data_row(counted, width)
    names, units = _heading(rows[:start], width, delimiter)
    if delimiter == "," and not start and mark is None:
        _refuse_if_one_column([row for row in rows if not is_comment(row)])
    above = rows[start - 1][0] if start else 0
    return Layout(delimiter, names, units, width, above)


def _with_dates_as_numbers(rows: list[Row]) -> list[Row]:
    """A row with a date in a column of dates is one of data, though it has no number."""
    last = rows[-20:]
    counts = Counter(at for _, cells in last for at, cell in enumerate(cells) if is_date(cell))
    dated = {at for at, count in counts.items() if 2 * count >= len(last)}
    return [
        (line, ["0" if at in dated and is_date(cell) else cell for at, cell in enumerate(cells)])
        for line, cells in rows
    ]


def _delimiter(lines: list[str], mark: str | None) -> str:
    """Return the delimiter under which the most rows have the same width and hold numbers."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return declared[1]

    def merit(delimiter: str) -> float:
        found = (row for row in split_rows(lines, delimiter) if not is_comment(row))
        rows = list(islice(found, 200))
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


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row[1]) for row in rows if not is_comment(row) and has_number(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _first_data_row(rows: list[Row], width: int) -> int:
    """Return where the data starts: at numbers in the columns that usually hold numbers."""
    full = [row[1] for row in rows[:2000] if len(row[1]) == width and not is_comment(row)]
    numeric = [
        at
        for at in range(width)
        if sum(is_number(cells[at]) for cells in full) * 2
        >= sum(not is_null(cells[at]) for cells in full[1:])
    ]
    for start, row in enumerate(rows):
        cells = [row[1][at] for at in numeric if at < len(row[1])]
        # One bad cell does not make a row of data a heading, if the rest is in its place.
        if not is_comment(row) and any(map(is_number, cells)):
            is_clean = all(is_number(cell) or is_null(cell) for cell in cells)
            is_under_heading = start > 0 and not has_number(rows[start - 1])
            is_title = any(
                not has_number(later) and len(later[1]) >= width > 1 and not is_comment(later)
                for later in rows[start + 1 : start + 2]
            ) and not (is_under_heading and len(rows[start - 1][1]) >= width)
            has_depth = is_number(cells[0]) and len(row[1]) == width
            is_first_row = is_under_heading and len(rows[start - 1][1]) == len(row[1]) == width
            if (is_clean or has_depth or is_first_row) and not is_title:
                return start
    raise DataError("holds text but no table of numbers; check that it is the right file")


def _heading(above: list[Row], width: int, delimiter: str) -> tuple[list[str], list[str]]:
    """Return the columns' names and units, from the last rows above the data."""
    # OpendTect rules a line under its names, and may give them one to a comment.
    above = [row for row in above if not re.fullmatch(r"#?[-= ]{4,}", " ".join(row[1]))]
    listed = [re.fullmatch(r"# ?(\d+) ?: (.+)", " ".join(cells)) for _, cells in above[-width:]]
    if [match and int(match[1]) for match in listed] == list(range(1, width + 1)) and width > 1:
        above = [(0, [match[2].replace('"', "") for match in listed if match])]
    candidates = []
    for _, cells in above[-2:]:
        first = cells[0].lstrip("#/%! ")
        first = first.strip('"') if first != cells[0] else first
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
        if above and not is_comment(above[-1]) and len(above[-1][1]) > 1:
            log.warning(f"line {above[-1][0]} does not name {width} columns, so they are numbered")
        return [""] * width, [""] * width
    first_row, last = candidates[0], candidates[-1]
    if len(candidates) == 2 and first_row and _are_units(first_row, last, above):
        return first_row, [unit.strip("()[]") for unit in last]
    return last, [
        match[1] if (match := re.search(r"[(\[](?!\d+]$)(.+)[)\]]$", n)) else "" for n in last
    ]


def _are_units(names: list[str], units: list[str], above: list[Row]) -> bool:
    is_adjacent = above[-1][0] == above[-2][0] + 1
    is_full = sum(map(bool, names)) >= max(sum(map(bool, units)), 2) and len(names) == len(units)
    known = r"m|ft?|ms|s|met(er|re)s?|feet|g?api|%|.{1,4}/.{1,4}|ohm.?m|[(\[].*[)\]]|-|"
    is_known = any(re.fullmatch(known, unit, re.IGNORECASE) for unit in units if unit)
    return is_known and (is_full or (is_adjacent and len(names) == len(units) == 1))


def _refuse_if_one_column(body: list[Row]) -> None:
    """Without a heading, 2,35 may be one number. An index that rises shows that it is two."""
    if all(len(cells) == 2 and re.fullmatch(r"-?\d+,\d+", ",".join(cells)) for _, cells in body):
        steps = np.diff([float(cells[0]) for _, cells in body])
        if not ((steps > 0).all() or (steps < 0).all()):
            raise DataError(
                f"line {body[0][0]}: '{','.join(body[0][1])}' may be one number or two;"
                " say which with --decimal comma or --decimal point"
            )
