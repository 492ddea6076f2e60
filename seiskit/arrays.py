"""What every layer shares about arrays: their type, size limits and blocks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from seiskit.errors import DataError

Array = NDArray[Any]

Span = tuple[float, float]  # A top and a base.
EVERYTHING = (-np.inf, np.inf)

MAX_TRACES = 500_000_000
MAX_SAMPLES = 50_000_000
MAX_GROWTH = 10_000

# About 2 MB of floats: large enough to hide Python's overhead, small enough to stay in cache.
BLOCK_SAMPLES = 1 << 19


def as_array(values: ArrayLike, dtype: DTypeLike | None = None) -> Array:
    """Return a caller's values as a plain array, with NaN for any that are masked."""
    if hasattr(values, "filled") and hasattr(values, "mask") and np.any(values.mask):
        values = np.where(values.mask, np.nan, np.asarray(values))
    return np.asarray(values, dtype)


def block_length(samples: int) -> int:
    """Return how many traces of this length make a block."""
    return max(1, BLOCK_SAMPLES // (samples + 60))


def blocks(stop: int, samples: int, start: int = 0) -> Iterator[Array]:
    """Yield the trace indices from `start` up to `stop`, a block at a time."""
    length = block_length(samples)
    for first in range(start, stop, length):
        yield np.arange(first, min(first + length, stop))


def runs(lengths: Array) -> tuple[Array, Array]:
    """Return, for runs of these lengths laid end to end, each item's run and its place in it."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def spread_indices(count: int, most: int) -> Array:
    """Return up to `most` indices, evenly spread from the first item to the last."""
    return np.unique(np.linspace(0, max(count - 1, 0), most).astype(int))


def spread_runs(count: int, length: int, most: int) -> list[slice]:
    """Return up to `most` runs of `length` items, evenly spread over `count` of them."""
    starts = np.linspace(0, max(count - length, 0), min(most, -(-count // length)))
    return [slice(start, start + length) for start in starts.round().astype(int).tolist()]


def limited(x: Array, span: Span) -> Array:
    """Return depths or times, with NaN beyond the top and the base."""
    is_inside = (x >= span[0]) & (x <= span[1])
    if not is_inside.any() and np.isfinite(x).any():
        whole = f"{np.nanmin(x):g} to {np.nanmax(x):g}"
        raise DataError(f"runs from {whole}; give a --top and --base that take some of that in")
    return np.where(is_inside, x, np.nan)


def check_size(traces: float, samples: int, remedy: str) -> None:
    """Refuse a size that no survey has, before anything is allocated for it."""
    if traces > MAX_TRACES:
        raise DataError(f"{traces:,.0f} traces are over the limit of {MAX_TRACES:,}; {remedy}")
    if samples > MAX_SAMPLES:
        raise DataError(
            f"{samples:,} samples per trace are over the limit of {MAX_SAMPLES:,}; {remedy}"
        )


def has_signal(traces: Array) -> Array:
    """Return, per trace, whether any sample is finite and not zero."""
    return (np.isfinite(traces) & (traces != 0)).any(axis=-1)


def between_mutes(traces: Array) -> Array:
    """Return (traces, samples) with NaN for the zeros at either end, if there are two or more."""
    values = traces.astype(float)
    for view in (values, values[:, ::-1]):
        rows = np.flatnonzero((view[:, :2] == 0).all(axis=1))
        view[rows] = np.where(
            np.logical_and.accumulate(view[rows] == 0, axis=1), np.nan, view[rows]
        )
    return values


def float_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Return the narrowest of float32 and float64 that holds this type's values."""
    return np.dtype("f4" if np.can_cast(dtype, "f4") else "f8")
