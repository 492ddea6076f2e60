"""What fitting splines to a table and to traces have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seiskit.arrays import Array
from seiskit.core.splines.curves import check_options, fit_spline
from seiskit.core.splines.spline import Spline
from seiskit.io.tables.table import Table


@dataclass(frozen=True)
class Fitting:
    """The counts of knots to fit, with None for auto, and how."""

    counts: tuple[int | None, ...] = (None,)
    loss: str = "robust"
    search: bool = True
    derivative: bool = False

    def __post_init__(self) -> None:
        for count in self.counts:
            check_options(count, self.loss, self.search)

    def fit(self, x: Array, y: Array, count: int | None, is_one_of_many: bool) -> Spline | None:
        """Return a spline, or None for nulls alone. One short curve of many gets fewer knots."""
        places = len(np.unique(x[np.isfinite(x) & np.isfinite(y)]))
        if not places:
            return None
        if count and is_one_of_many and places < count:
            return fit_spline(x, y, knots=places if places > 1 else None, loss=self.loss)
        return fit_spline(x, y, knots=count, loss=self.loss, search=self.search)


def knots_table(splines: Sequence[Spline], names: dict[str, Sequence[Any] | Array]) -> Table:
    """Return a row for each knot, after columns that name its spline."""
    counts = np.array([len(spline.knots) for spline in splines], int)
    columns = {
        name: np.repeat(values, counts) for name, values in (names | {"knots": counts}).items()
    }
    x, y = np.hstack([np.empty((2, 0)), *([spline.knots, spline.values] for spline in splines)])
    return Table.of(columns | {"x": x, "y": y})


def summary(counts: Sequence[int], outliers: int, many: str) -> str:
    """Return how many knots some splines have, and how many outliers they left out."""
    low, high = min(counts), max(counts)
    text = f"{low} knots" if low == high else f"{low} to {high} knots"
    text += f" in each of {len(counts)} {many}" if len(counts) > 1 else ""
    return text + (f", {outliers} outlier{'s' * (outliers > 1)}" if outliers else "")
