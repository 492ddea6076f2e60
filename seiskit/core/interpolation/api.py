"""Interpolation of whole arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seiskit.arrays import Array, as_array, float_type, has_signal
from seiskit.core.interpolation.filling import Course, Filling
from seiskit.core.interpolation.methods import Options
from seiskit.core.numerics.strips import in_traces
from seiskit.errors import DataError, UsageError


def interpolate(
    section: ArrayLike,
    known: ArrayLike | None = None,
    *,
    positions: ArrayLike | None = None,
    axis: int | None = None,
    method: str = "dtwi",
    warp: str = "soft",
    max_dip: float | None = None,
    scaling: str | float = "local",
    neighbours: int = 1,
    seed: int = 0,
) -> Array:
    """Return a copy of a section or cube with its missing traces filled.

    section:    (traces, samples) or (lines, traces, samples).
    known:      a boolean per trace; by default, those that are not all zeros or NaN. Known
                traces come out exact. Traces beyond the last known one copy it.
    positions:  of a section's traces, in any unit, rising or falling; by default even.
    axis:       the axis of a cube to fill along, 0 or 1; by default both.
    method:     `dtwi` (dynamic time warping), `sli` (linear) or `fractal`.
    warp:       `soft`, or Operti's `classic` single path.
    max_dip:    the steepest event that `dtwi` follows, in samples per trace.
    scaling:    `fractal`'s vertical scaling: `local` (Liu et al., eq. 4), `fitted` or a number.
    neighbours: the known traces in `fractal`'s window on each side of a gap's own two.
    seed:       for eq. 4's random term.
    """
    options = Options(method, warp, max_dip, scaling, neighbours, seed)
    return fill_array(section, known, options, positions, axis)[0]


def interpolate_with_uncertainty(
    section: ArrayLike,
    known: ArrayLike | None = None,
    *,
    positions: ArrayLike | None = None,
    axis: int | None = None,
    **options: Any,
) -> tuple[Array, Array]:
    """Return `interpolate`'s result, and each sample's expected RMS error (0 where known)."""
    return fill_array(section, known, Options(**options), positions, axis, with_error=True)


def interpolate_series(series: ArrayLike, *, method: str = "fractal", **options: Any) -> Array:
    """Return a copy of a trace or log, or of several, with NaN samples filled along time."""
    if method == "dtwi":
        raise UsageError("dtwi works across traces; along time choose --method fractal or sli")
    series = as_array(series)
    filled = np.array(series, float_type(series.dtype), order="C")
    for trace in filled.reshape(-1, filled.shape[-1]):
        if (finite := np.isfinite(trace)).any() and not finite.all():
            trace[:] = interpolate(trace[:, None], finite, method=method, **options)[:, 0]
    return filled


def fill_array(
    section: ArrayLike,
    known: ArrayLike | None,
    options: Options,
    positions: ArrayLike | None = None,
    axis: int | None = None,
    with_error: bool = False,
) -> tuple[Array, Array]:
    """Return the filled array and its error, which is all zeros unless asked for."""
    section = as_array(section)
    if section.ndim not in (2, 3) or not section.size or section.dtype.kind not in "biuf":
        raise DataError("give real numbers as (traces, samples) or (lines, traces, samples)")
    known = has_signal(section) if known is None else np.asarray(known)
    if known.shape != section.shape[:-1] or known.dtype != bool:
        raise DataError(f"`known` must be booleans of shape {section.shape[:-1]}")
    if not known.any():
        raise DataError("has no known trace to interpolate from")
    if axis not in (None, *range(known.ndim)) or (positions is not None and known.ndim > 1):
        raise UsageError("`positions` are for a section, and `axis` is 0 or 1 for a cube")

    traces = section.reshape(known.size, -1).astype(float_type(section.dtype))
    error = np.zeros(traces.shape, traces.dtype)
    filling = Filling(traces.__getitem__, known.ravel(), traces.shape[1], options, with_error)
    if known.ndim == 1:
        results = filling.along([_course(len(traces), positions)])
    else:
        grid = np.arange(known.size).reshape(known.shape)
        directions = [
            [(line, np.arange(len(line), dtype=float)) for line in np.moveaxis(grid, along, -1)]
            for along in ((1, 0) if axis is None else (axis,))
        ]
        store = np.zeros((len(traces), 2 * traces.shape[1]), traces.dtype)
        results = filling.across(directions, store)
    for filled in results:
        traces[filled.indices] = filled.values
        if filled.error is not None:
            error[filled.indices] = filled.error
    return traces.reshape(section.shape), error.reshape(section.shape)


def _course(count: int, positions: ArrayLike | None) -> Course:
    places = np.arange(count, dtype=float) if positions is None else np.asarray(positions, float)
    if places.shape == (count,) and np.isfinite(places).all():
        places = places if places[-1] >= places[0] else -places
        if (np.diff(places) > 0).all():
            return np.arange(count), in_traces(places)
    raise DataError(f"`positions` must be {count} numbers that all rise or all fall")
