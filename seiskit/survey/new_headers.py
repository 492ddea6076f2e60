"""Headers for the traces that lie between others."""

import numpy as np

from seiskit.arrays import Array
from seiskit.io.traces import headers

NUMBERINGS = ("cdp", "iline", "xline", "tracf", "cdpt", "ep", "fldr", "tracl", "tracr")
_INT32 = np.iinfo(np.int32)


def headers_between(
    left: Array, right: Array, fractions: Array, key: str | None, su: bool
) -> Array:
    """Return headers a fraction of the way from each `left` one to its `right` one.

    Coordinates, elevations, statics, mutes, the offset and the numberings are interpolated as
    true values. Everything else is the left trace's, the delay too, which keeps the new trace on
    that one's sample grid. With `su`, bytes from 181 on are floats, and are only copied.
    """
    new = left.copy()
    differs = (left != right).any(axis=0)

    def varies(field: str) -> bool:
        byte = headers.FIELDS.get(field) or int(field)
        is_readable = not su or byte < 181 or field in (key, "iline", "xline")
        return is_readable and bool(differs[byte - 1 : byte + 3].any())

    def interpolate(field: str, shares: Array | float = fractions) -> None:
        start, end = headers.true_values(left, field), headers.true_values(right, field)
        stored = headers.stored_values(new, field, start + shares * (end - start))
        headers.view(new, field)[:] = stored.clip(_INT32.min, _INT32.max)

    for scalar, fields in headers.SCALED.items():
        is_mixed = varies(scalar)
        if is_mixed:
            headers.view(new, scalar)[:] = _finer_scalar(left, right, scalar)
        for field in fields:
            if varies(field) or (is_mixed and (not su or headers.FIELDS[field] < 181)):
                interpolate(field, 0.0 if field == "delrt" else fractions)
    scaled = {field for fields in headers.SCALED.values() for field in fields}
    for field in {*NUMBERINGS, "offset", key or "cdp"} - scaled:
        if varies(field):
            interpolate(field)
    return new


def _finer_scalar(left: Array, right: Array, scalar: str) -> Array:
    is_left_finer = headers.scales(left, scalar) <= headers.scales(right, scalar)
    return np.where(is_left_finer, headers.view(left, scalar), headers.view(right, scalar))
