"""Seismic Unix's own header fields: floats for the two axes, and the count of traces.

Samples lie at `f1 + k d1`, in seconds or in depth, and traces at `f2 + k d2`. In memory `f1` is
also put in the delay, so that nothing else need know of it.
"""

from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.io.traces import headers
from seiskit.io.traces.dialect import Dialect

D1, F1, D2, F2, NTR = 181, 185, 189, 193, 205
DEPTH_CODE = 130

_FLOATS = range(D1, NTR, 4)


def floats(block: Array, byte: int) -> Array:
    """Return a writable view of one of the floats."""
    return block[:, byte - 1 : byte + 3].view(">f4")[:, 0]


def is_in_depth(block: Array) -> bool:
    """Return whether the trace code says that these are traces in depth."""
    return bool((headers.view(block, "trid") & ~headers.FILLED_FLAG == DEPTH_CODE).any())


def with_floats(dialect: Dialect, block: Array, count: int) -> tuple[Dialect, float | None]:
    """Return the dialect of some headers of a file of `count` traces, and any interval in `d1`.

    A file that was made from SEG-Y has whole numbers in these bytes, which are absurd as floats.
    """

    def is_float(byte: int) -> bool:
        sizes = np.abs(floats(block, byte))
        return bool(((sizes == 0) | (sizes > 1e-7) & (sizes < 1e10)).all())

    # Only a large northing could pass for a float, and its easting would not.
    used = [at for at in _FLOATS if is_float(at) and (at != F1 or is_float(D1))]
    used = [at for at in used if floats(block, at).any()]
    stated = np.unique(headers.view(block, f"{NTR}:4"))
    is_count = len(stated := stated[stated != 0]) == 1 and (used or stated[0] == count)
    widths = {at: size for at, size in dialect.widths.items() if not {at, at - 2} & set(used)}
    dialect = replace(
        dialect, widths=widths, floats=tuple(used), traces=int(stated[0]) if is_count else 0
    )
    unit, has_dt = 1.0 if is_in_depth(block) else 1000.0, bool(headers.view(block, "dt").any())
    interval = None
    if D1 in used and floats(block, D1).max() > 0 and (unit == 1 or not has_dt):
        interval = float(f"{unit * float(floats(block, D1).max()):.7g}")
        dialect = replace(dialect, has_dt=False)
    if (F1 in used or interval) and is_float(F1) and not headers.view(block, "delrt").any():
        dialect = replace(dialect, ms_per_f1=unit)
    return dialect, interval


def set_delays(block: Array, dialect: Dialect) -> None:
    """Put `f1` in the delay, under the scalar that keeps most of it."""
    delays = (floats(block, F1).astype(float) * dialect.ms_per_f1).round(3)
    delays = np.nan_to_num(delays).clip(-3e8, 3e8)
    digits = np.floor(np.log10(32767 / np.maximum(np.abs(delays), 3))).clip(-4, 4)
    digits[(delays == delays.round()) & (digits > 0)] = 0
    headers.view(block, "sctrh")[:] = -np.sign(digits) * 10 ** np.abs(digits)
    headers.view(block, "delrt")[:] = np.rint(delays * 10**digits)


def restore(block: Array, dialect: Dialect, interval: float | None) -> None:
    """Make the fields true of an output in SU."""
    if dialect.ms_per_f1:
        delays, before = headers.true_values(block, "delrt"), block.copy()
        set_delays(before, dialect)
        has_moved = delays != headers.true_values(before, "delrt")
        floats(block, F1)[has_moved] = delays[has_moved] / dialect.ms_per_f1
        headers.view(block, "delrt")[:] = headers.view(block, "sctrh")[:] = 0
    if interval and D1 in dialect.floats and not dialect.has_dt:
        steps = floats(block, D1)
        wanted = interval / (dialect.ms_per_f1 or (1 if is_in_depth(block) else 1000))
        steps[np.abs(steps - wanted) > 1e-6 * wanted] = wanted
    if dialect.traces:
        headers.view(block, f"{NTR}:4")[:] = max(dialect.traces, 0)


def clear(block: Array, dialect: Dialect) -> None:
    """Wipe the fields that SEG-Y would take for coordinates and line numbers."""
    for byte in dialect.floats + (NTR,) * bool(dialect.traces):
        block[:, byte - 1 : byte + 3] = 0


def move_axis(block: Array, dialect: Dialect, first: Array | int = 0, step: float = 1) -> None:
    """Keep `f2` and `d2` true of traces that start at number `first`, `step` old ones apart."""
    if D2 in dialect.floats:
        floats(block, F2)[:] += first * floats(block, D2)
        floats(block, D2)[:] *= step
