"""Reading horizon exports as tables of horizon, inline, crossline, x, y and time."""

import logging
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from seiskit.errors import DataError
from seiskit.io.tables.cells import read_column
from seiskit.io.tables.table import Column, Table, stem
from seiskit.io.tables.text import Block

log = logging.getLogger(__name__)

IRAP_NULL = 9999900.0
PLACES = ("horizon", "inline", "crossline", "x", "y")
_NAMES = {
    "horizon": r"horizon(name)?|surface(name)?",
    "inline": r"in?line(no|number)?|il|inl",
    "crossline": r"(cross|x)line(no|number)?|xl|crl",
    "x": r"(cdp|utm|world)?x(coord\w*)?|east(ing)?",
    "y": r"(cdp|utm|world)?y(coord\w*)?|north(ing)?",
    "time": r"(time|twt|z)(ms|s)?|twtt|depth",
}
_CHARISMA = re.compile(r"\s*INLINE\s*:?\s*(\S+)\s+XLINE\s*:?\s*(\S+)\s+(\S+)\s+(\S+)\s+(\S+)\s*")
# Its fields have fixed widths, so a full one runs into the one before it.
_IESX = re.compile(
    r"\s*(?P<x>-?\d\.\d+E[-+]\d\d|-?[\d.]+)\s*(?P<y>-?\d\.\d+E[-+]\d\d|-?[\d.]+)[\s\d]+?"
    r"\s*(?P<time>-?\d{1,6}\.\d\d+?|\d\.\d+E[-+]\d\d)\s+-?\d+\.\d\d\d*?\s*(?P<crossline>-?\d+\.\d\d)"
    r".*?\s(?P<kind>[A-Z])\s*(?P<inline>\d+)(\s.*)?"
)


def is_iesx_or_charisma(head: Block) -> bool:
    return re.search(r"(?m)^\s*(PROFILE\s.*TYPE|INLINE.*\d\s+XLINE)", head.text[:4000]) is not None


def read_picks(blocks: Iterable[Block]) -> Table:
    """Return the points of an IESX or Charisma file."""
    name, rows, lines = "", list[list[str]](), []
    for block in blocks:
        for number, line in enumerate(block.lines, block.line):
            # OpendTect ends each point with EOD and no newline.
            line = line.strip().removeprefix("EOD").strip()
            if title := re.match(r"PROFILE\s+(.*?)\s*TYPE", line):
                name = title[1]
            elif point := _CHARISMA.fullmatch(line):
                rows.append([name, *point.groups()])
                lines.append(number)
            elif (point := _IESX.fullmatch(line)) and point["kind"] in "IX":
                rows.append([name, *point.group(*list(_NAMES)[1:])])
                lines.append(number)
            elif lines and lines[-1] == number - 1 and _is_finer(line.split(), rows[-1][-1]):
                rows[-1][-1] = line.split()[0]
            elif line and not line.startswith(("SNAPPING", "#")):
                raise DataError(
                    f"line {number} is not a point of a 3-D horizon in IESX or Charisma;"
                    " mend it, or export x, y and z as columns"
                )
    if not rows:
        raise DataError("is a horizon with no points; export it again")
    names, *cells = zip(*rows, strict=True)
    columns = [Column("horizon", np.array(names, object))] * any(names)
    for heading, own in zip(list(_NAMES)[1:], cells, strict=True):
        column = read_column(heading, [cell.replace(",", ".") for cell in own], lines, ".")
        columns.append(replace(column, exact=True))
    return Table(columns, "xyz")


def _is_finer(words: list[str], time: str) -> bool:
    """Under each point OpendTect gives its time again, in full, and any attributes."""
    try:
        numbers = [float(word) for word in words]
        return bool(numbers) and bool(np.isclose(numbers[0], float(time), 1e-6, 0.01))
    except ValueError:
        return False


def read_irap(blocks: Iterable[Block]) -> Table:
    """Return the defined nodes of an IRAP classic ASCII grid."""
    try:
        numbers = np.concatenate([np.array(block.text.split(), float) for block in blocks])
    except ValueError as error:
        raise DataError(f"is an IRAP grid with a bad value ({error}); mend it") from None
    _, rows, x_step, y_step, *_, columns, turn, x, y = numbers[:12]
    values = numbers[19:]
    if len(values) != rows * columns or not len(values):
        raise DataError(
            f"is an IRAP grid of {columns:g} by {rows:g} nodes with {len(values)} values;"
            " copy it again"
        )
    nodes = np.flatnonzero(values < IRAP_NULL)
    if not nodes.size:
        raise DataError("is a horizon with no points; export it again")
    row, column = np.divmod(nodes, int(columns))
    places = x + 1j * y + (column * x_step + 1j * row * y_step) * np.exp(1j * np.radians(turn))
    named = {"x": places.real.round(3), "y": places.imag.round(3), "time": values[nodes]}
    return Table([Column(name, own, exact=True) for name, own in named.items()], "irap")


def with_usual_names(table: Table) -> Table:
    """Return a table whose columns for a horizon's name, places and time have our names."""
    columns = list(table.columns)
    for name, pattern in _NAMES.items():
        words = [re.sub(r"[\W_]", "", stem(column.name)) for column in columns]
        alike = [at for at, word in enumerate(words) if re.fullmatch(pattern, word)]
        if alike and all(column.name != name for column in columns):
            at = min(alike, key=lambda at: (words[at] != name, words[at] in ("z", "depth")))
            unit = columns[at].unit or "s" * bool(re.fullmatch("(time|twt|z)s", words[at]))
            columns[at] = replace(columns[at], name=name, unit=unit)
    return replace(table, columns=columns)


def as_horizon(table: Table) -> Table:
    """Return a table with the usual names, and with times in milliseconds that grow downward."""
    table = with_usual_names(table)
    for at, column in enumerate(table.columns):
        if column.name == "time" and column.is_numeric:
            values, unit = column.values, column.unit
            if unit.lower() in ("s", "sec", "seconds"):
                values, unit = (1000 * values).round(9), "ms"
            if (values < 0).any() and not (values >= 0).any():
                log.info("its times are all negative, and are taken as heights")
                values = -values
            table.columns[at] = replace(column, values=values, unit=unit)
    return table


def recognised(table: Table) -> Table:
    """Name the columns of a table with no heading, if they can only be a horizon's."""
    columns = table.columns
    is_nameless = all(re.fullmatch(r"column_\d+", column.name) for column in columns)
    names = [] if columns[0].is_numeric else ["horizon"]
    if not is_nameless or len(table) < 4 or not all(c.is_numeric for c in columns[len(names) :]):
        return table
    for _ in range(2):
        pair = [column.values for column in columns[len(names) : len(names) + 3]][:-1]
        if len(pair) == 2 and np.isfinite(pair).all():
            is_numbered = (np.mod(pair, 1) == 0).all() and np.abs(pair).max() < 1e5
            size = np.abs(pair).min(axis=1)
            if is_numbered and "inline" not in names and _is_grid(*pair):
                names += ["inline", "crossline"]
            elif size.min() > 2e4 and (np.ptp(pair, axis=1) < size).all() and "x" not in names:
                names += ["x", "y"]
    if len(names) < 2:
        return table
    names.append("time")
    log.info(f"has no heading, and is taken as a horizon: {', '.join(names)}")
    named = [replace(column, name=name) for column, name in zip(columns, names, strict=False)]
    return Table(named + columns[len(names) :], "xyz")


def _is_grid(first: np.ndarray, second: np.ndarray) -> bool:
    """Return whether one number mostly stands still while the other steps along."""
    steps = np.diff([first, second])
    along = steps[:, (steps == 0).sum(axis=0) == 1].sum(axis=0)
    usual = np.unique(np.abs(along), return_counts=True)[1].max(initial=0)
    return bool(usual > 0.5 * steps.shape[1])
