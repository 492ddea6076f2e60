"""Finding a file's geometry in its trace headers."""

import logging
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.errors import DataError
from seiskit.io.options import Reading
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile
from seiskit.survey.geometry import FAST, SLOW, Geometry

log = logging.getLogger(__name__)

_LINE_KEYS = ("cdp", "iline", "xline")
_GATHER_KEYS = ("tracf", "cdpt", "cdp", "xline", "iline", "offset")
_GROUPS = ("fldr", "cdp", "ep", "iline", "xline", "sx", "sy", "gx", "gy", "tracf", "offset")
_LAST_KEYS = ("tracf", "cdpt", "ep", "fldr", "sp", "offset", "tracl", "tracr")
_LARGEST_LINE_NUMBER = 1_000_000  # Larger ones are coordinates, SU's floats or junk.

Fields = dict[str, Array]


def find_geometry(file: TraceFile, reading: Reading, warn: bool = True) -> Geometry:
    """Return how the traces are arranged, honouring the user's choice of fields."""
    if file.shape is not None:
        return _of_array(file.shape, file.count)
    chosen = (reading.key, reading.group_by, reading.inline_field, reading.crossline_field)
    named = [headers.field_named(name) for name in chosen if name and name != "none"]
    fields, coordinates, blank = _read_fields(file, named)
    present = {name: values[~blank] for name, values in fields.items()} if blank.any() else fields
    geometry = _recognise(present, coordinates[:, ~blank], reading)
    if blank.any():
        geometry = _with_blank_traces(geometry, blank)
    if geometry.doubt and warn:
        log.warning(geometry.doubt)
    return geometry


def read_coordinates(block: Array) -> Array:
    """Return (2, traces) x and y: those of the midpoint, or else of the CDP."""
    source, group, cdp = (
        np.stack([headers.true_values(block, name) for name in pair])
        for pair in (("sx", "sy"), ("gx", "gy"), ("cdpx", "cdpy"))
    )
    ends = source.any(axis=0).astype(int) + group.any(axis=0)
    return np.where(ends > 0, (source + group) / np.maximum(ends, 1), cdp)


def _of_array(shape: tuple[int, ...], count: int) -> Geometry:
    length = shape[-1] if len(shape) == 2 else count
    places = np.array(np.divmod(np.arange(count), length), dtype=float)
    if len(shape) == 2:
        return Geometry("cube", places + 1, ("iline", "xline"))
    return Geometry("line", places, (None, "cdp"), np.arange(1, count + 1))


def _read_fields(file: TraceFile, named: list[str]) -> tuple[Fields, Array, Array]:
    """Return the fields that vary, the coordinates, and which traces have wiped headers."""
    names = {*_LINE_KEYS, *_GATHER_KEYS, *_GROUPS, *_LAST_KEYS, *named}
    fields = {name: np.empty(file.count, np.int32) for name in names}
    coordinates, blank = np.empty((2, file.count)), np.empty(file.count, bool)
    for indices in blocks(file.count, samples=0):
        block, rows = file.read_headers(indices), slice(indices[0], indices[-1] + 1)
        for name, values in fields.items():
            values[rows] = headers.view(block, name)
        coordinates[:, rows] = read_coordinates(block)
        blank[rows] = headers.is_blank(block)
    if np.count_nonzero(~blank) < 2:
        blank[:] = False
    for name in names.difference(named):
        values = fields[name][~blank]
        is_junk = name in ("iline", "xline") and np.abs(values).max() > _LARGEST_LINE_NUMBER
        if is_junk or (values == values[0]).all():
            del fields[name]
    return fields, coordinates, blank


def _recognise(fields: Fields, coordinates: Array, reading: Reading) -> Geometry:
    key = reading.key and headers.field_named(reading.key)
    if reading.inline_field or reading.crossline_field:
        inline = headers.field_named(reading.inline_field or "iline")
        crossline = headers.field_named(reading.crossline_field or "xline")
        if any(name not in fields or not np.ptp(fields[name]) for name in (inline, crossline)):
            raise DataError(f"{inline} and {crossline} do not both vary; see info --headers")
        return _cube(fields, inline, crossline)
    if reading.group_by and reading.group_by != "none":
        return _lines(fields, coordinates, [headers.field_named(reading.group_by)], key)

    is_one_line = reading.group_by == "none"
    may_be_cube = not is_one_line and key in (None, "iline", "xline")
    if may_be_cube and _is_stacked_cube(fields, "iline", "xline"):
        return _cube(fields, "iline", "xline")
    if is_one_line or any(_is_monotonic(fields[name]) for name in _LINE_KEYS if name in fields):
        return _lines(fields, coordinates, [], key)
    # Before revision 1, cubes kept their line numbers in the field record and the CDP.
    if not key and "offset" not in fields and _is_stacked_cube(fields, "fldr", "cdp"):
        return _cube(fields, "fldr", "cdp")
    return _lines(fields, coordinates, _grouping(fields), key)


def _is_monotonic(values: Array) -> bool:
    steps = np.diff(values.astype(np.int64))
    return bool((steps > 0).all() or (steps < 0).all())


def _is_stacked_cube(fields: Fields, inline: str, crossline: str) -> bool:
    if inline not in fields or crossline not in fields:
        return False
    cells = len(np.unique(fields[inline].astype(np.int64) << 32 | fields[crossline].view("u4")))
    rows, columns = len(np.unique(fields[inline])), len(np.unique(fields[crossline]))
    count = len(fields[inline])
    is_prestack = cells < 0.9 * count and "offset" in fields
    # A line that wanders through a cube visits about as many cells as rows and columns together.
    covers_area = cells >= min(1.5 * (rows + columns), 0.75 * rows * columns)
    return covers_area and not is_prestack and cells >= 0.4 * count


def _cube(fields: Fields, inline: str, crossline: str) -> Geometry:
    changes = [np.count_nonzero(np.diff(fields[name])) for name in (inline, crossline)]
    inline_axis = SLOW if changes[0] <= changes[1] else FAST
    names = (inline, crossline) if inline_axis == SLOW else (crossline, inline)
    places = np.array([fields[name] for name in names], dtype=float)
    # Numbers count as falling only where the file clearly runs that way, and not in a shuffled one.
    steps = np.sign(np.diff(places))
    for axis, own in ((SLOW, steps[SLOW]), (FAST, steps[FAST, steps[SLOW] == 0])):
        places[axis] *= -1 if own.sum() < -0.8 * np.count_nonzero(own) else 1
    return Geometry("cube", places, names, inline_axis=inline_axis)


def _breaks(fields: Fields, group: list[str]) -> Array:
    """Return, for each two neighbouring traces, whether a new gather starts between them."""
    return np.any([np.diff(fields[name]) != 0 for name in group], axis=0)


def _grouping(fields: Fields) -> list[str]:
    """Return the fields that are constant within each gather, or none for a single line."""
    pairs = (("iline", "xline"), ("iline", "offset"), ("xline", "offset"), ("sx", "sy"))
    candidates = [[name] for name in _GROUPS[:3]] + [list(pair) for pair in pairs]
    fallback: list[str] = []
    for group in candidates + [[name] for name in _GROUPS[3:]]:
        if not set(group) <= fields.keys():
            continue
        breaks = _breaks(fields, group)
        if 2 * (np.count_nonzero(breaks) + 1) > len(breaks) + 1:
            continue
        # In gathers some number runs along each, and starts again in the next.
        for key in (name for name in _GATHER_KEYS if name in fields):
            if _runs_along(fields[key], breaks) and not _runs_along(fields[key], breaks & False, 1):
                return group
        if "offset" in fields and np.diff(fields["offset"])[~breaks].any():
            fallback = fallback or group
    return fallback


def _runs_along(values: Array, breaks: Array, share: float = 0.9) -> bool:
    """Return whether nearly all steps within each line go that line's way."""
    signs = np.sign(np.diff(values.astype(np.int64)))[~breaks]
    agreeing = np.abs(np.bincount(np.cumsum(breaks)[~breaks], signs)).sum()
    return bool(signs.size) and agreeing >= (2 * share - 1) * signs.size


def _lines(fields: Fields, coordinates: Array, group: list[str], key: str | None) -> Geometry:
    count = coordinates.shape[1]
    breaks = _breaks(fields, group) if group else np.zeros(count - 1, bool)
    is_prestack = "offset" in fields and _runs_along(fields["offset"], breaks, 0.75)
    is_chosen, doubt = key is not None, None
    if key is None:
        keys = (_GATHER_KEYS if group or is_prestack else _LINE_KEYS) + _LAST_KEYS
        key = next((k for k in keys if k in fields and _runs_along(fields[k], breaks)), None)
    elif count > 1 and not np.diff(fields[key])[~breaks].any():
        raise DataError(f"{key} is constant along each line; choose another --key")
    if key is None and count > 2:
        doubt = "no header numbers the traces, so they are taken as evenly spaced; see --key"

    numbers = fields[key] if key else np.arange(count)
    steps = np.diff(numbers.astype(float))
    if key and not group and not is_chosen and count > 1:
        # Several 2-D lines in one file: the numbering starts again, by more than a stray swap.
        breaks = steps * np.sign(np.median(steps)) < -4 * np.abs(np.median(steps))
        if breaks.any():
            doubt = f"taken as {breaks.sum() + 1} lines, as {key} starts again; see --key"
    if not is_chosen:
        measured = np.diff(fields["offset"].astype(float)) if is_prestack else None
        steps = _true_steps(steps, np.hypot(*np.diff(coordinates)), measured, breaks)
    usable = np.abs(steps[~breaks & (steps != 0)])
    steps = np.where(breaks | (steps == 0), np.median(usable) if usable.size else 1, np.abs(steps))
    places = np.array([np.r_[0, np.cumsum(breaks)], np.r_[0, np.cumsum(steps)]])
    kind = "gathers" if breaks.any() or is_prestack else "line"
    return Geometry(kind, places, (group[0] if group else None, key), numbers, doubt=doubt)


def _true_steps(counted: Array, distances: Array, offsets: Array | None, breaks: Array) -> Array:
    """Return the steps in offset or on the map where they are uneven, and else those counted.

    Both are rounded in the headers, so where the numbering agrees it is the better measure.
    """
    for measured in (offsets, distances):
        within = ~breaks & (counted != 0)
        if measured is None or not within.any() or not measured[within].all():
            continue
        ratios = np.abs(measured[within] / counted[within])
        ratios /= np.median(ratios)
        # A line drawn through a cube steps by 1 or 1.4 bins, and less at a bend, yet is even.
        is_uneven = ratios.max() > 1.5 or np.mean(ratios < 0.5) > 0.02
        is_uneven |= measured is offsets and np.abs(ratios - 1).mean() > 0.05
        # A step a thousand times the usual one is a missing coordinate, not a gap.
        return measured if is_uneven and ratios.max() < 1000 else counted
    return counted


def _with_blank_traces(geometry: Geometry, blank: Array) -> Geometry:
    """Place the traces whose headers were wiped by their neighbours, in the line before them."""
    present, everyone = np.flatnonzero(~blank), np.arange(len(blank))
    before = np.maximum(np.searchsorted(present, everyone, "right") - 1, 0)
    after = np.minimum(before + 1, len(present) - 1)
    slow = geometry.places[SLOW]
    same_line = np.diff(slow) == 0
    is_inside = (slow[before] == slow[after]) & (before != after)

    def spread(values: Array) -> Array:
        usual = (np.diff(values) / np.diff(present))[same_line]
        slope = (values[after] - values[before]) / np.maximum(present[after] - present[before], 1)
        slope[~is_inside] = np.median(usual) if usual.size else 1
        return values[before] + slope * (everyone - present[before])

    places = np.array([slow[before], spread(geometry.places[FAST])])
    numbers = geometry.numbers
    if numbers is not None:
        numbers = spread(numbers.astype(float)).round()
    return replace(geometry, places=places, numbers=numbers)
