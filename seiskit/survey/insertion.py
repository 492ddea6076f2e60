"""The traces of an interpolated file: which are the input's, where new ones go, their headers."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seiskit.arrays import MAX_GROWTH, Array, check_size, runs, spread_indices
from seiskit.errors import DataError
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile
from seiskit.survey.geometry import FAST, SLOW, Geometry
from seiskit.survey.new_headers import NUMBERINGS, headers_between

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    """The output's traces. Each way of adding to them returns a new plan on top of this one."""

    file: TraceFile
    geometry: Geometry
    source: Array  # Each trace's index in the input, or -1 if it is new.
    headers: Callable[[Array], Array]

    @classmethod
    def of(cls, file: TraceFile, geometry: Geometry, wiped: Array) -> "Plan":
        """Return the input's own traces, with headers made for the dead ones that were `wiped`."""
        plan = cls(file, geometry, np.arange(file.count), file.read_headers)
        intact = np.flatnonzero(~wiped)
        if not wiped.any() or len(intact) < 2:
            return plan
        slow, fast = geometry.places
        # The two nearest intact traces of the same line: around the trace, or else to one side.
        lines, last = slow[intact], len(intact) - 1
        first = np.searchsorted(lines, slow).clip(0, last)
        final = (np.searchsorted(lines, slow, "right") - 1).clip(first, last)
        left = (np.searchsorted(intact, plan.source) - 1).clip(first, np.maximum(final - 1, first))
        right = np.where(wiped, intact[np.minimum(left + 1, final)], -1)
        left = np.where(wiped, intact[left], plan.source)
        fractions = (fast - fast[left]) / np.where(
            fast[right] == fast[left], 1, fast[right] - fast[left]
        )
        return replace(plan, headers=plan._blend(left, right, fractions, FAST))

    def with_gaps_filled(self, axis: int, step: int) -> "Plan":
        """Return the plan with a trace at each number that the lines skip, counting by `step`."""
        geometry, (left, right) = self.geometry, self._neighbours(axis)
        field = geometry.fields[axis]
        numbers = geometry.places[axis] if geometry.kind == "cube" else geometry.numbers
        if field is None or numbers is None or self.file.format == "npy":
            raise DataError("has no numbering with gaps to fill; use --factor, or name a --key")
        spans = np.abs(numbers[right].astype(float) - numbers[left])
        counts = np.maximum(np.ceil(spans / step) - 1, 0)
        if (usual := np.gcd.reduce(spans.astype(np.int64))) > step:
            if field not in NUMBERINGS and not field.isdecimal() and step == 1:
                raise DataError(f"is ordered by {field}; give its spacing, as in --step {usual}")
            only = f" --axis {geometry.axis_name(axis)}" if geometry.kind == "cube" else ""
            log.info(
                f"{field} steps by {usual} or more; if that is its step, use --step {usual}{only}"
            )
        elif step > 1 and usual and np.median(spans) < step:
            log.warning(f"{field} steps by less than --step {step}, so gaps in it may be left")
        self._check_growth(counts, f"check {field} with info --headers, or give --step or --key")
        pairs, before = runs(counts.astype(np.int64))
        return self._with(axis, left[pairs], right[pairs], (before + 1) * step / spans[pairs])

    def densified(self, axis: int, factor: int) -> "Plan":
        """Return the plan with `factor - 1` traces in each interval."""
        left, right = self._neighbours(axis)
        places = self.geometry.places[axis]
        if self.geometry.kind != "cube":
            counts = np.full(len(left), factor - 1.0)
            self._check_growth(counts, "choose a smaller --factor")
            pairs, before = runs(counts.astype(np.int64))
            return self._renumbered(axis, factor)._with(
                axis, left[pairs], right[pairs], (before + 1) / factor
            )
        # Every line of a cube gets the same new numbers, whatever holes it has.
        grid, rank = np.unique(places, return_inverse=True)
        counts = np.maximum(float(factor) * (rank[right] - rank[left]) - 1, 0)
        self._check_growth(counts, "choose a smaller --factor")
        pairs, before = runs(counts.astype(np.int64))
        left, right = left[pairs], right[pairs]
        new = np.interp(rank[left] + (before + 1) / factor, np.arange(len(grid)), grid)
        fractions = (new - places[left]) / (places[right] - places[left])
        return self._renumbered(axis, factor)._with(axis, left, right, fractions)

    def resequenced(self) -> "Plan":
        """Return the plan with sequence numbers that count on from the first trace's."""
        first = self.headers(np.arange(1))
        starts = {field: max(int(headers.view(first, field)[0]), 1) for field in ("tracl", "tracr")}

        def numbered(indices: Array) -> Array:
            block = self.headers(indices)
            for field, start in starts.items():
                headers.view(block, field)[:] = (start if start < 2**30 else 1) + indices
            return block

        return replace(self, headers=numbered)

    def _neighbours(self, axis: int) -> tuple[Array, Array]:
        order = self.geometry.order(axis)
        in_one_line = np.diff(self.geometry.places[1 - axis, order]) == 0
        return order[:-1][in_one_line], order[1:][in_one_line]

    def _check_growth(self, counts: Array, remedy: str) -> None:
        total = self.geometry.count + counts.sum()
        check_size(total, self.file.samples, remedy)
        if total > MAX_GROWTH * self.file.count:
            raise DataError(
                f"would grow from {self.file.count:,} to {total:,.0f} traces, over the limit of"
                f" {MAX_GROWTH:,} times; {remedy}"
            )

    def _with(self, axis: int, left: Array, right: Array, fractions: Array) -> "Plan":
        """Return the plan with new traces a fraction of the way from `left` to `right`."""
        old, is_cube = self.geometry, self.geometry.kind == "cube"
        if not len(left):
            return self

        def extended(values: Array) -> Array:
            start = values[..., left].astype(float)
            between = start + fractions * (values[..., right] - start)
            return np.concatenate([values, between.round(6) if is_cube else between], axis=-1)

        places = extended(old.places)
        order = np.lexsort((places[FAST], places[SLOW]))
        numbers = None if old.numbers is None else extended(old.numbers)[order]
        geometry = replace(old, places=places[:, order], numbers=numbers)
        none = np.full(old.count, -1)
        source = np.r_[self.source, np.full(len(left), -1)][order]
        blend = self._blend(
            np.r_[np.arange(old.count), left][order],
            np.r_[none, right][order],
            np.r_[none, fractions][order],
            axis,
        )
        return Plan(self.file, geometry, source, blend)

    def _blend(
        self, left: Array, right: Array, shares: Array, axis: int
    ) -> Callable[[Array], Array]:
        """Return a reader of headers that copies `left`, and blends in `right` unless it is -1."""

        def read(indices: Array) -> Array:
            is_new = right[indices] >= 0
            new = indices[is_new]
            needed, rows = np.unique(np.r_[left[indices], right[new]], return_inverse=True)
            both = self.headers(needed)[rows]
            block, others = both[: len(indices)], both[len(indices) :]
            key, su = self.geometry.fields[axis], self.file.format == "su"
            block[is_new] = headers_between(block[is_new], others, shares[new], key, su)
            return block

        return read

    def _renumbered(self, axis: int, factor: int) -> "Plan":
        """Return the plan with its numbers spread out, if too few whole ones lie between them."""
        geometry, key = self.geometry, self.geometry.fields[axis]
        if key is None or (key not in NUMBERINGS and not key.isdecimal()):
            return self
        is_cube = geometry.kind == "cube"
        sample = self.headers(spread_indices(geometry.count, 9))
        left, right = self._neighbours(axis)
        values = geometry.places[axis] if is_cube else geometry.numbers
        assert values is not None
        steps = np.abs(values[right].astype(float) - values[left])
        # A cube's lines must stay evenly numbered. Elsewhere a whole number each will do.
        if not (steps % factor if is_cube else (steps > 0) & (steps < factor)).any():
            return self
        sign = -1 if is_cube and values[0] != headers.view(sample, key)[0] else 1
        origin = round((sign * values).min())
        if origin + np.ptp(values.astype(float)) * factor >= 2**31:
            raise DataError(f"has {key} numbers too large to spread out; choose another --key")
        if self.file.format != "npy":
            hint = "; --fill-gaps keeps the numbering" if np.median(steps) > 1 else ""
            log.info(
                f"some neighbours have too few whole {key} numbers between them, so each n is"
                f" renumbered {origin} + {factor} x (n - {origin}){hint}"
            )
        keys = headers.view(sample, key)
        twins = {key, *(f for f in NUMBERINGS if (headers.view(sample, f) == keys).all())}

        def spread(indices: Array) -> Array:
            block = self.headers(indices)
            for field in twins:
                old = headers.view(block, field)
                old[:] = origin + factor * (old.astype(np.int64) - origin)
            return block

        values = sign * (origin + factor * (sign * values.astype(float) - origin))
        if is_cube:
            places = geometry.places.copy()
            places[axis] = values
            return replace(self, geometry=replace(geometry, places=places), headers=spread)
        return replace(self, geometry=replace(geometry, numbers=values), headers=spread)
