"""Lines and gathers: which one each trace is in, and how far along it."""

from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.traces import headers
from seiskit.survey.evidence import behaviour
from seiskit.survey.evidence.behaviour import steps_of, usual_size
from seiskit.survey.evidence.grouping import POSITIONS, Evidence
from seiskit.survey.evidence.scanning import Scan, States
from seiskit.survey.geometry import Geometry

_MOST_COMPONENTS = 9


def lines_of(scan: Scan, rounding: float, group: str | None, key: str | None) -> Geometry:
    """Return a file as lines. The user may have chosen the `group`, or `none`, and the `key`."""
    count = len(scan.states.live)
    kinds = None if group == "none" else families(scan.states)
    # Traces of one kind are brought together, so that neighbours in a line are next to each other.
    order = slice(None) if kinds is None else np.argsort(kinds, kind="stable")
    live, fields = scan.states.live[order], {n: one[order] for n, one in scan.fields.items()}
    kinds = np.zeros(count, np.int8) if kinds is None else kinds[order]
    is_main = kinds == np.bincount(kinds).argmax()
    is_blank = scan.states.blank[order]
    unknown = {
        name: behaviour.unknown(values, live, name in POSITIONS)
        | is_blank & (behaviour.unknown(values, live, True) | ~live & (values == 0))
        for name, values in fields.items()
    }
    points = None if scan.points is None else scan.points[:, order]
    is_placed = np.ones(count, bool) if points is None else np.isfinite(points[0])
    if 2 * np.count_nonzero(is_placed & is_main) < np.count_nonzero(live & is_main):
        points, is_placed = None, np.ones(count, bool)
    is_whole = is_main & is_placed & ~np.any([*unknown.values(), ~is_main], axis=0)
    if np.count_nonzero(is_whole) < 2:
        is_whole, points, unknown = is_main, None, dict.fromkeys(fields, ~is_placed & False)
    varying = {n: v for n, one in fields.items() if ((v := one[is_whole]) != v[0]).any()}
    evidence = Evidence(
        varying, None if points is None else points[:, is_whole], rounding, int(is_whole.sum())
    )
    if group is None:
        evidence.find_groups()
    elif group != "none":
        evidence.cut(group)

    breaks = kinds[1:] != kinds[:-1]
    for name in evidence.groups:
        rows = np.flatnonzero(~unknown[name])
        values = fields[name][rows]
        # Auxiliary traces may not say which gather they are of.
        _cut(breaks, rows, (values[1:] != values[:-1]) | (~is_main[rows] & (values == 0))[1:])
    is_chosen, key = key is not None, key or evidence.find_key()
    numbers, doubt = fields[key] if key else np.arange(count), evidence.doubt
    lacks_key = behaviour.unknown(numbers, live, True) | unknown[key] if key else live & False
    if is_chosen and count > 1 and not np.diff(numbers)[~breaks].any():
        raise DataError(f"{key} is constant along each line; choose another --key")
    if key is None and is_whole.sum() > 2:
        doubt = "no header numbers the traces, so they are taken as evenly spaced; see --key"

    measures = [] if points is None else [(points, is_placed, rounding)]
    has_offsets = evidence.is_prestack or ("offset" in varying and bool(evidence.groups))
    if has_offsets and not evidence.follows_map:
        offsets = fields["offset"][None], ~unknown["offset"], 1.0
        measures = [offsets] * evidence.is_prestack
    before = np.count_nonzero(breaks)
    if key and not is_chosen and group != "none":
        _cut_at_leaps(breaks, numbers[None], ~lacks_key, 0, np.arange(count))
    why = f"{key} starts again" if np.count_nonzero(breaks) > before else "the coordinates jump"
    numbers = _with_unknown_spread(numbers, lacks_key, breaks)
    if measures and (group is None or (group != "none" and has_offsets)):
        _cut_at_leaps(breaks, *measures[0], numbers)
    if np.count_nonzero(breaks) > before and not has_offsets:
        doubt = (
            f"taken as {np.count_nonzero(breaks) + 1} lines, as {why}; see --group-by none, or"
            " for a cube --inline-field"
        )

    steps = np.abs(steps_of(numbers))
    steps[breaks | (steps == 0)] = usual_size(steps[~breaks])
    if measures and not is_chosen:
        steps *= _stretches(np.r_[0, np.cumsum(steps)], breaks, *measures[0])
    geometry = Geometry(
        "gathers" if breaks.any() or evidence.is_prestack else "line",
        np.array([np.r_[0, np.cumsum(breaks)], np.r_[0, np.cumsum(steps)]]),
        (evidence.groups[0] if evidence.groups else None, key),
        numbers,
        doubt=doubt,
        lacking=np.any([*unknown.values(), lacks_key], axis=0),
    )
    return geometry if isinstance(order, slice) else _in_file_order(geometry, order)


def families(states: States) -> Array | None:
    """Return a number from 0 for each trace's code, or None if there is but one code.

    A dead trace has lost its own. It gets that of the traces that are in step with it.
    """
    codes = np.where(states.codes > 0, states.codes & ~headers.FILLED_FLAG, states.codes)
    is_known = (codes != headers.DEAD) & (codes != headers.DUMMY) & (states.live | (codes != 0))
    # Many programs write 0, unknown, for seismic data, and some keep other things here.
    codes[(codes == 0) | (codes > 1000) | (codes < -1000)] = 1
    if not (codes[is_known] != codes[is_known.argmax()]).any():
        return None
    known = np.flatnonzero(is_known)
    _, kinds, counts = np.unique(codes[known], return_inverse=True, return_counts=True)

    def changes(period: int) -> int:
        turns = known[:4096] % period
        return sum(int(np.count_nonzero(np.diff(kinds[:4096][turns == t]))) for t in range(period))

    # A longer period has fewer pairs to differ, so it must do much better.
    period = min(range(1, _MOST_COMPONENTS + 1), key=lambda p: (changes(p) + 0.5) * p**0.5)
    found = np.full(len(codes), counts.argmax())
    for turn in np.unique(known % period):
        rows, theirs = np.arange(turn, len(codes), period), known % period == turn
        after = np.searchsorted(known[theirs], rows).clip(max=theirs.sum() - 1)
        before = (np.searchsorted(known[theirs], rows, "right") - 1).clip(0)
        left, right = kinds[theirs][before], kinds[theirs][after]
        found[rows] = np.where(counts[left] >= counts[right], left, right)
    return found


def _cut(breaks: Array, rows: Array, between: Array) -> None:
    """Add the breaks found between some rows. Others go where they make the lines even."""
    lines = np.r_[0, np.cumsum(breaks)][rows]
    is_new = between & (lines[1:] == lines[:-1])
    left, right = rows[:-1][is_new], rows[1:][is_new]
    is_clear = right == left + 1
    breaks[left[is_clear]] = True
    if is_clear.all():
        return
    ends = np.sort(np.r_[np.flatnonzero(breaks), left[~is_clear], len(breaks)])
    starts = np.sort(np.r_[0, np.flatnonzero(breaks) + 1, right[~is_clear]])
    length = max(int(np.median(ends - starts)) + 1, round((len(breaks) + 1) / len(ends)))
    for first, last in zip(left[~is_clear].tolist(), right[~is_clear].tolist(), strict=True):
        line = np.searchsorted(ends, first)
        starts[line + 1] = min(max(starts[line] + length, first + 1), last)
        breaks[starts[line + 1] - 1] = True


def _between(breaks: Array, rows: Array) -> Array:
    return np.diff(np.r_[0, np.cumsum(breaks)][rows]) != 0


def _cut_at_leaps(
    breaks: Array, points: Array, known: Array, rounding: float, numbers: Array
) -> None:
    rows = np.flatnonzero(known)
    between, counted = _between(breaks, rows), np.abs(steps_of(numbers[rows]))
    counted /= usual_size(steps_of(numbers)[~breaks])
    _cut(breaks, rows, behaviour.leaps(points[:, rows], between, counted, rounding))


def _with_unknown_spread(numbers: Array, unknown: Array, breaks: Array) -> Array:
    """Return the numbers, with unknown ones counted on from the others in their line."""
    if not unknown.any() or unknown.all():
        return numbers
    known, rows = np.flatnonzero(~unknown), np.flatnonzero(unknown)
    lines, values = np.r_[0, np.cumsum(breaks)], numbers.astype(float)
    slopes = (np.diff(values[known]) / np.diff(known))[~_between(breaks, known)]
    after = np.searchsorted(known, rows)
    left, right = known[np.maximum(after - 1, 0)], known[np.minimum(after, len(known) - 1)]
    is_inside = (lines[left] == lines[right]) & (left < right)
    slope = (values[right] - values[left]) / np.maximum(right - left, 1)
    slope[~is_inside] = np.median(slopes) if slopes.size else 1
    nearest = np.where(lines[left] == lines[rows], left, right)
    values[rows] = values[nearest] + slope * (rows - nearest)
    return values.round()


def _stretches(along: Array, breaks: Array, points: Array, known: Array, rounding: float) -> Array:
    """Return what each step must be multiplied by to be true to the offsets, or to the map.

    Both are rounded in the headers, so where the numbering agrees it is the better measure.
    """
    rows, even = np.flatnonzero(known), np.ones(len(breaks))
    within = ~_between(breaks, rows)
    counted = np.diff(along[rows])[within]
    measured = np.linalg.norm(steps_of(points[:, rows]), axis=0)[within]
    if not measured.size or not measured.all():
        return even
    expected = counted * np.median(measured / counted)
    # Rounding moves the median too, so take the mean of the steps that are near it.
    is_near = np.abs(measured - expected) <= 1.5 * rounding
    if is_near.any():
        expected = counted * measured[is_near].sum() / counted[is_near].sum()
    ratios = np.where(np.abs(measured - expected) <= rounding, 1, measured / expected)
    # A line drawn through a cube steps by 1 or 1.4 bins, and less at a bend, yet is even.
    is_uneven = ratios.max() > 1.5 or np.mean(ratios < 0.5) > 0.02
    is_uneven |= len(points) == 1 and np.abs(ratios - 1).mean() > 0.05
    # A step a thousand times the usual one is a wrong coordinate, not a gap.
    if is_uneven and ratios.max() < 1000:
        each = np.ones(len(within))
        each[within] = ratios
        even[rows[0] : rows[-1]] = np.repeat(each, np.diff(rows))
    return even


def _in_file_order(geometry: Geometry, order: Array) -> Geometry:
    """Undo a sorting of the traces, and count the lines as they first appear."""
    geometry = geometry.only(np.argsort(order))
    _, firsts, lines = np.unique(geometry.places[0], return_index=True, return_inverse=True)
    return replace(
        geometry, places=np.array([np.argsort(np.argsort(firsts))[lines], geometry.places[1]])
    )
