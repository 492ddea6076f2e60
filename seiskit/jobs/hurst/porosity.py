"""Porosity from a density log, by eq. 9 of Restrepo et al."""

import logging
import re
from dataclasses import dataclass

import numpy as np

from seiskit.errors import DataError, UsageError
from seiskit.io.tables.table import Column

log = logging.getLogger(__name__)

_UNITS = {1: r"g(m|r|rams?)?(cc|c3|cm3|cm-3|ml)", 1000: r"kg?m-?3"}  # With their water's density.
_HEAVIEST = 30  # In g/cm3. No rock is near it, so a larger number is in kg/m3.


@dataclass(frozen=True)
class Porosity:
    """Densities are in g/cm3 or in kg/m3, as their size shows."""

    matrix: float
    fluid: float

    def __post_init__(self) -> None:
        if _in_grams(self.matrix) <= _in_grams(self.fluid):
            raise UsageError("--matrix-density must be above --fluid-density")

    def of(self, curve: Column) -> Column:
        """Return the porosity, as a fraction."""
        values = curve.numbers()
        unit = re.sub(r"[\s/^*.]", "", curve.unit.lower().replace("³", "3"))
        stated = next((water for water, form in _UNITS.items() if re.fullmatch(form, unit)), None)
        if unit and stated is None:
            raise DataError(f"'{curve.name}' is in {curve.unit}; --porosity needs g/cm3 or kg/m3")
        there = values[np.isfinite(values)]
        water = 1000 if there.size and np.median(there) > _HEAVIEST else 1
        if there.size and stated not in (None, water):
            true_unit = "g/cm3" if water == 1 else "kg/m3"
            log.warning(
                f"'{curve.name}' is labelled {curve.unit}, but is read as {true_unit} for its size"
            )
        matrix, fluid = _in_grams(self.matrix), _in_grams(self.fluid)
        porosity = (matrix - values / water) / (matrix - fluid)
        if there.size:
            log.info(f"{curve.name}: median porosity {np.nanmedian(porosity):.3f}")
        return Column(f"{curve.name}_porosity", porosity, "V/V")


def _in_grams(density: float) -> float:
    return density / 1000 if density > _HEAVIEST else density
