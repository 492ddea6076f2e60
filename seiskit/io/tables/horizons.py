"""Which of a table's columns are a horizon's name, inline, crossline, x, y and time."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.tables.table import Table, stem

log = logging.getLogger(__name__)

PLACES = ("horizon", "inline", "crossline", "x", "y")
_NAMES = {
    "horizon": r"horizon(name)?|surface(name)?",
    "inline": r"in?line(no|number)?|il|inl",
    "crossline": r"(cross|x)line(no|number)?|xl|crl",
    "x": r"(cdp|utm|world)?x(coord\w*)?|east(ing)?",
    "y": r"(cdp|utm|world)?y(coord\w*)?|north(ing)?",
    "time": r"(time|twt|z)(ms|s)?|twtt|depth",
}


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


def only_horizons(table: Table, names: Sequence[str]) -> Table:
    """Return the rows of some horizons, or of some of `edges`' boundaries, in any letter case."""
    labels = with_usual_names(table).matching(["horizon|boundary"])[0].values
    distinct, which = np.unique(labels.astype(str), return_inverse=True)
    known = [label.removesuffix(".0") for label in distinct.tolist()]
    folded = [label.casefold() for label in known]
    if absent := [name for name in names if name.casefold() not in folded]:
        raise DataError(f"has no horizon named '{absent[0]}'; choose from {', '.join(known[:20])}")
    return table.only(np.isin(folded, [name.casefold() for name in names])[which])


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
            is_on_map = size.min() > 2e4 and size.max() > 1e5 and all(np.ptp(pair, axis=1) < size)
            if is_numbered and "inline" not in names and _is_grid(*pair):
                names += ["inline", "crossline"]
            elif is_on_map and "x" not in names:
                names += ["x", "y"]
    if len(names) < 2:
        return table
    names.append("time")
    log.info(f"has no heading, and is taken as a horizon: {', '.join(names)}")
    named = [replace(column, name=name) for column, name in zip(columns, names, strict=False)]
    return Table(named + columns[len(names) :], "xyz")


def _is_grid(first: Array, second: Array) -> bool:
    """Return whether one number mostly stands still while the other steps along."""
    steps = np.diff([first, second])
    along = steps[:, (steps == 0).sum(axis=0) == 1].sum(axis=0)
    usual = np.unique(np.abs(along), return_counts=True)[1].max(initial=0)
    return bool(usual > 0.5 * steps.shape[1])
