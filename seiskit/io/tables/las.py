"""LAS well logs. lasio reads and writes the sections.

The rows are split here, because lasio pours them into one stream of numbers: a row that lacks a
value would shift every curve after it, and a bad value could not be named by its line.
"""

import copy
import io
import logging
import re
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.tables.cells import is_number, read_column, tidy
from seiskit.io.tables.delimited import Row, apply_null, split_rows
from seiskit.io.tables.table import Column, Table

log = logging.getLogger(__name__)

_NULL = -999.25
_SPOILED = re.compile(r"-?1\.#(IND|INF|QNAN)\d*|\(null\)|\*+", re.IGNORECASE)


def read_las(lines: list[str], null: float | None) -> Table:
    """Return the curves of a LAS 1.2, 2.0 or 3.0 file. Only the declared NULL is null."""
    titles = [at for at, line in enumerate(lines) if line.lstrip().startswith("~")]
    data = [at for at in titles if re.match(r"\s*~(A|LOG_DATA)", lines[at], re.IGNORECASE)]
    if not data:
        raise DataError("is LAS with no ~A section of data; it may be cut, so copy it again")
    start = data[-1] + 1
    stop = min((at for at in titles if at >= start), default=len(lines))
    las = _read_sections(_without_data(lines, titles))

    delimiter = {"COMMA": ",", "TAB": "\t"}.get(str(_value(las.version, "DLM")).upper(), " ")
    if not any(delimiter in line for line in lines[start : min(start + 100, stop)]):
        delimiter = " "
    rows = [
        (start + line, cells)
        for line, cells in split_rows(lines[start:stop], delimiter)
        if not cells[0].startswith(("#", "\x1a"))
    ]
    if not rows or not las.curves:
        raise DataError("is LAS with no curves or no rows; export it again")
    width = len(las.curves)
    is_wrapped = str(_value(las.version, "WRAP")).upper().startswith("Y")
    rows = _unwrapped(rows, width) if is_wrapped else [_checked(row, width) for row in rows]

    # LAS has no thousands separators, so a comma in a number is a decimal one.
    cells = [
        [_plain(cell) for cell in column] for column in zip(*(r[1] for r in rows), strict=True)
    ]
    table = Table([], "las", las.sections)
    for curve, column_cells in zip(las.curves, cells, strict=True):
        column = read_column(curve.mnemonic, column_cells, [line for line, _ in rows], ".")
        column.unit, column.description = curve.unit, curve.descr
        table.columns.append(column)
    declared = _plain(tidy(str(_value(las.well, "NULL"))))
    if is_number(declared):
        apply_null(table, float(declared), is_declared=True)
    apply_null(table, null, is_declared=is_number(declared))
    _warn_if_cut(table.index, _value(las.well, "STOP"))
    return table


def _warn_if_cut(index: Column, stop: Any) -> None:
    """A file that is cut at the end of a line has only its STOP to show it."""
    if not (isinstance(stop, Real) and stop not in (0, _NULL) and index.runs_one_way):
        return
    first, last = index.values[[0, -1]]
    if (stop - last) * np.sign(last - first) > abs(last - first) * max(0.01, 3 / len(index.values)):
        log.warning(f"ends at {last:g}, short of its STOP of {stop:g}; if it is cut, copy it again")


def las_text(table: Table) -> str:
    """Return a table as LAS 2.0, with the sections of the file that it came from."""
    las = _lasio().LASFile()
    for title in ("Well", "Parameter", "Other"):
        if title in table.sections:
            las.sections[title] = copy.deepcopy(table.sections[title])
    for item in _lasio().LASFile().well[:4]:
        if item.mnemonic not in las.well:
            las.well.append(item)
    columns = [table.index, *table.curves]
    values = [column.numbers() for column in columns]
    if not np.isfinite(values[0]).all():
        raise DataError(f"'{columns[0].name}' has nulls, so it cannot index LAS; write CSV")
    null = _NULL
    while any((curve == null).any() for curve in values[1:]):
        null = 10 * (null + 0.25) - 9.25
    las.well["NULL"].value = null
    for column, curve in zip(columns, values, strict=True):
        name = re.sub(r"[\s.:~#]+", "_", re.sub(r":\d+$|\s*[(\[].*", "", column.name)) or "CURVE"
        if column.values.dtype == np.float32:
            curve = column.values.astype(str).astype(float)
        las.append_curve(name, curve, column.unit.replace(" ", ""), column.description)

    span = {"STRT": values[0][0], "STOP": values[0][-1], "STEP": _step(values[0])}
    text = io.StringIO()
    las.write(text, version=2, wrap=False, fmt="%s", len_numeric_field=14, **span)
    return text.getvalue()


def _step(depths: Array) -> float:
    """Return the step of depths that are even but for rounding, and else 0."""
    if len(depths) < 2:
        return 0.0
    even, step = np.linspace(depths[0], depths[-1], len(depths), retstep=True)
    return float(f"{step:.7g}") if np.abs(depths - even).max() <= 0.01 * abs(step) else 0.0


def las_header_text(table: Table) -> list[str]:
    """Return the lines of a LAS file's sections, without its data."""
    lines = []
    for title, section in table.sections.items():
        lines.append(f"~{title}")
        if isinstance(section, str):
            lines += section.splitlines()
        else:
            lines += [f"{i.mnemonic:<8}.{i.unit:<8} {i.value!s:<24} : {i.descr}" for i in section]
    return lines


def _lasio() -> Any:
    import lasio  # Only here, to spare other formats its start-up time.

    logging.getLogger("lasio").setLevel(logging.ERROR)
    return lasio


def _without_data(lines: list[str], titles: list[int]) -> list[str]:
    """Return the sections that describe the well and its log, under their LAS 2.0 titles."""
    kept = []
    for start, stop in pairwise([*titles, len(lines)]):
        title = re.sub("^~LOG_", "~", lines[start].strip().upper()).replace("~DEFINITION", "~C")
        if re.match("~[VWCPO]", title) and not re.match(r"~\w+_(DATA|DEF|PAR)", title):
            kept += [title[:2], *lines[start + 1 : stop]]
    return kept


def _read_sections(lines: list[str]) -> Any:
    try:
        return _lasio().read(
            io.StringIO("\n".join(lines) + "\n"), ignore_data=True, mnemonic_case="preserve"
        )
    except Exception as error:  # lasio raises whatever its parsing runs into.
        cause = " ".join(str(error).split())[:120]
        raise DataError(f"has a LAS header that cannot be read ({cause}); mend it") from None


def _value(section: Any, mnemonic: str) -> Any:
    return next((item.value for item in section if item.mnemonic.upper() == mnemonic), "")


def _plain(cell: str) -> str:
    if "," in cell and is_number(cell):
        return cell.replace(",", ".")
    return "" if _SPOILED.fullmatch(cell) else cell


def _checked(row: Row, width: int) -> Row:
    line, cells = row
    if len(cells) < width:
        # In fixed-width files a minus sign may be all that parts two numbers.
        cells = [part for cell in cells for part in re.split(r"(?<=\d)(?=-\d)", cell)]
    if len(cells) > width:
        cells = [cell for cell in cells if cell]  # Tabs may be doubled, to line columns up.
    if len(cells) != width:
        joined = [cell for cell in cells if re.fullmatch(r"-?\d*\.\d+\.\d+", cell)]
        cause = f", as two run together in {joined[0]}" if joined else ""
        raise DataError(
            f"line {line} has {len(cells)} values for {width} curves{cause}; mend that line"
        )
    return line, cells


def _unwrapped(rows: list[Row], width: int) -> list[Row]:
    """Join the lines of each depth, which must end where a line does."""
    joined: list[Row] = []
    for line, cells in rows:
        if not joined or len(joined[-1][1]) >= width:
            joined.append((line, []))
        joined[-1][1].extend(cells)
    return [_checked(row, width) for row in joined]
