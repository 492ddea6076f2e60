"""A cube's dip: along one axis, or its true dip and azimuth."""

from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.cubes import CubeSlopes
from seiskit.core.dip.methods import Options
from seiskit.core.numerics.bricks import Brick, Runner
from seiskit.jobs.dip.units import Units
from seiskit.survey.bricks import Grid
from seiskit.survey.geometry import FAST, SLOW
from seiskit.survey.lines import Lines, Results


@dataclass(frozen=True)
class TrueDip:
    """What makes a true dip of two slopes. See `Units.true_dip` for the matrices."""

    units: Units
    to_dip: Array
    to_map: Array

    def parts(self, slow: Array, fast: Array, wanted: tuple[str, ...]) -> dict[str, Array]:
        """Return the `dip` and the `slope` along lines, and the `azimuth` if it is wanted."""
        first, second = (a * slow + b * fast for a, b in self.to_dip.astype(np.float32))
        first *= first
        first += np.square(second, out=second)
        parts = {"dip": self.units.finish(np.sqrt(first, out=first)), "slope": fast}
        if "azimuth" in wanted:
            east, north = (a * slow + b * fast for a, b in self.to_map.astype(np.float32))
            parts["azimuth"] = np.degrees(np.arctan2(east, north)) % 360
        return parts


@dataclass(frozen=True)
class _BrickDip:
    """A volume method that gives only the wanted arrays, since a row of bricks is kept."""

    slopes: CubeSlopes
    steps: tuple[float, float]  # The cells in a usual step between lines, and between traces.
    true_dip: TrueDip | None
    wanted: tuple[str, ...]
    step, bulk = CubeSlopes.step, CubeSlopes.bulk

    @property
    def halo(self) -> tuple[int, int]:
        return self.slopes.halo

    def apply(self, brick: Brick) -> tuple[Array, ...]:
        results = self.slopes.apply(brick)
        for axis, slopes in zip(self.slopes.estimators, results, strict=False):
            if self.steps[axis] != 1:
                slopes *= self.steps[axis]
        parts = {"dip": results[0], "slope": results[0]}
        if self.true_dip:
            parts = self.true_dip.parts(results[0], results[1], self.wanted)
        parts["confidence"] = results[-1]
        return tuple(parts[name] for name in self.wanted)


def on_bricks(
    lines: Lines,
    options: Options,
    units: Units,
    axis: int | None,
    wanted: tuple[str, ...],
    stack: ExitStack,
    runner: Runner,
) -> Results:
    """Return the default method's `wanted` arrays, dip first. No `axis` means the true dip."""
    grid, axes = Grid.of(lines.geometry), (SLOW, FAST) if axis is None else (axis,)
    cells = np.divmod(grid.cell_of, grid.shape[FAST])
    slow, fast = (float(np.median(np.diff(np.unique(each)))) for each in cells)
    true_dip = TrueDip(units, *units.true_dip(lines)) if axis is None else None
    factors = None if axis is None else units.factors(lines, axis, cells[axis] / (slow, fast)[axis])
    volume = grid.volume(lines.survey)
    slopes = CubeSlopes.of(volume, options, axes, axes if "confidence" in wanted else ())
    results = grid.apply(volume, _BrickDip(slopes, (slow, fast), true_dip, wanted), stack, runner)
    if factors is None:
        return results
    return (
        (indices, (units.finish(dips * factors[indices, None]), *rest))
        for indices, (dips, *rest) in results
    )


def true_dip_by_lines(
    lines: Lines, options: Options, units: Units, wanted: tuple[str, ...], stack: ExitStack
) -> Results:
    """Yield the `wanted` arrays for one of Bunks's methods, which knows only lines."""
    true_dip = TrueDip(units, *units.true_dip(lines))
    both = [lines.through_disk(lines.apply(options.prepare, axis), stack) for axis in (SLOW, FAST)]
    for (indices, slow), (_, fast) in zip(*both, strict=True):
        parts = true_dip.parts(slow[0], fast[0], wanted)
        parts["confidence"] = np.minimum(slow[1], fast[1])
        yield indices, tuple(parts[name] for name in wanted)
