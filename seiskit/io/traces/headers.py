"""Trace headers: rows of 240 bytes, big-endian in memory whatever the file's order."""

from itertools import pairwise

import numpy as np
from segyio import tracefield
from segyio.su import words

from seiskit.arrays import Array
from seiskit.errors import UsageError

SIZE = 240
DEAD, DUMMY, FILLED_FLAG = 2, 3, 16384

# Seismic Unix's mnemonics, with each field's first byte counted from 1.
FIELDS: dict[str, int] = {
    name: byte for name, byte in vars(words).items() if isinstance(byte, int) and byte < SIZE
}
_NAMES = {byte: name for name, byte in FIELDS.items()}
_WIDTHS = {byte: after - byte for byte, after in pairwise([*sorted(_NAMES), SIZE + 1])}
_ALIASES = {"inline": 189, "crossline": 193, "channel": 13, "shot": 9, "cmp": 21} | {
    name.lower(): byte for name, byte in tracefield.keys.items()
}

# The fields that each scalar covers.
SCALED = {
    "scalco": ("sx", "sy", "gx", "gy", "cdpx", "cdpy"),
    "scalel": ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"),
    "sctrh": ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "delrt", "muts", "mute"),
    "scalsp": ("sp",),
}
_SCALAR_OF = {field: scalar for scalar, fields in SCALED.items() for field in fields}
_PACKED_DEGREES = 4


def field_named(text: str) -> str:
    """Return the field meant by a mnemonic, a segyio name or a byte number."""
    text = text.strip().lower()
    byte = int(text) if text.isdecimal() else FIELDS.get(text) or _ALIASES.get(text, 0)
    if not 1 <= byte <= SIZE - 3 and byte not in _NAMES:
        raise UsageError(
            f"'{text}' is no trace header field; give a name such as cdp, iline, xline, fldr,"
            " tracf or offset, or a first byte from 1 to 237"
        )
    return _NAMES.get(byte, str(byte))


def view(headers: Array, field: str) -> Array:
    """Return a writable view of one field. A byte that starts no standard field has 4 bytes."""
    byte = FIELDS.get(field) or int(field)
    width = _WIDTHS.get(byte, 4)
    kind = "u" if field in ("ns", "dt") else "i"
    return headers[:, byte - 1 : byte - 1 + width].view(f">{kind}{width}")[:, 0]


def scales(headers: Array, scalar: str) -> Array:
    """Return the factor that a scalar field stands for: negative divides, and 0 means 1."""
    stored = view(headers, scalar).astype(float)
    if FIELDS[scalar] > 180:
        # Before revision 1, and in SU, these bytes were free for any use.
        stored[~np.isin(np.abs(stored), (10, 100, 1000, 10000))] = 1
    return np.maximum(stored, 1) / np.maximum(-stored, 1)


def true_values(headers: Array, field: str) -> Array:
    """Return a field with its scalar applied. Packed degrees become seconds of arc."""
    values = view(headers, field).astype(float)
    if field in _SCALAR_OF:
        values *= scales(headers, _SCALAR_OF[field])
    if (packed := _in_packed_degrees(headers, field)).any():
        values[packed] = _change_base(values[packed].round(6), 100, 60)
    return values


def stored_values(headers: Array, field: str, values: Array) -> Array:
    """Return the whole numbers that stand for true values under these headers' scalars."""
    scale = scales(headers, _SCALAR_OF[field]) if field in _SCALAR_OF else 1.0
    values = np.rint(values / scale) * scale
    if (packed := _in_packed_degrees(headers, field)).any():
        values[packed] = _change_base(values[packed].round(6), 60, 100)
    return np.rint(values / scale)


def marked_dead(headers: Array) -> Array:
    """Return which traces the trace code calls dead or dummy."""
    code = view(headers, "trid")
    return (code == DEAD) | (code == DUMMY)


def is_blank(headers: Array) -> Array:
    """Return which headers were wiped: they hold no record, line number or coordinate."""
    return np.asarray(
        ~np.hstack(
            [headers[:, 8:28], headers[:, 36:40], headers[:, 72:88], headers[:, 180:196]]
        ).any(axis=1)
    )


def is_void(headers: Array) -> Array:
    """Return which headers are of dead traces or were wiped, so that their delays mean nothing."""
    return marked_dead(headers) | is_blank(headers)


def numbered(indices: Array, line_length: int | None = None) -> Array:
    """Return headers for bare traces, numbered from 1, as a cube if lines have a length."""
    headers = np.zeros((len(indices), SIZE), np.uint8)
    view(headers, "trid")[:] = 1
    for field in ("tracl", "tracr", "cdp"):
        view(headers, field)[:] = indices + 1
    if line_length:
        view(headers, "iline")[:] = indices // line_length + 1
        view(headers, "xline")[:] = indices % line_length + 1
    return headers


def byte_reversal(widths: dict[int, int], size: int) -> Array:
    """Return the permutation of bytes that swaps the order of the fields {first byte: width}."""
    order = np.arange(size)
    for byte, width in widths.items():
        order[byte - 1 : byte - 1 + width] = order[byte - 1 : byte - 1 + width][::-1]
    return order


# SEG-Y ends in eight characters. SU ends in six floats, an integer and sixteen shorts.
SWAPS = {
    "segy": byte_reversal({byte: width for byte, width in _WIDTHS.items() if byte < 233}, SIZE),
    "su": byte_reversal(
        {byte: width for byte, width in _WIDTHS.items() if byte < 181}
        | dict.fromkeys(range(181, 209, 4), 4)
        | dict.fromkeys(range(209, SIZE, 2), 2),
        SIZE,
    ),
}


def _in_packed_degrees(headers: Array, field: str) -> Array:
    return (view(headers, "counit") == _PACKED_DEGREES) & (field in SCALED["scalco"])


def _change_base(values: Array, old: int, new: int) -> Array:
    minutes, seconds = np.divmod(np.abs(values), old)
    degrees, minutes = np.divmod(minutes, old)
    return np.sign(values) * ((degrees * new + minutes) * new + seconds)
