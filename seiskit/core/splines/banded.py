"""Symmetric banded systems, which need not be positive. `band[i, d]` is the entry (i, i - d)."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import kernel


@kernel
def factor(band: Array) -> None:
    """Overwrite a matrix with D on its diagonal and L below, where it is L D L'."""
    width, scaled = band.shape[1], np.empty(band.shape[1])
    for row in range(len(band)):
        reach, pivot = min(row, width - 1), band[row, 0]
        for back in range(reach, 0, -1):
            value = band[row, back]
            for further in range(back + 1, reach + 1):
                value -= scaled[further] * band[row - back, further - back]
            scaled[back], band[row, back] = value, value / band[row - back, 0]
            pivot -= value * band[row, back]
        band[row, 0] = pivot


@kernel
def substitute(band: Array, values: Array) -> None:
    """Overwrite a right-hand side with the solution, given the factors."""
    for row in range(len(band)):
        for back in range(1, min(row + 1, band.shape[1])):
            values[row] -= band[row, back] * values[row - back]
    for row in range(len(band)):
        values[row] /= band[row, 0]
    for row in range(len(band) - 1, 0, -1):
        for back in range(1, min(row + 1, band.shape[1])):
            values[row - back] -= band[row, back] * values[row]


@kernel
def inverse_band(band: Array) -> Array:
    """Return the entries of the inverse that lie in the band, by Takahashi's recurrence."""
    inverse = np.zeros(band.shape)
    for column in range(len(band) - 1, -1, -1):
        stop = min(column + band.shape[1], len(band))
        for row in range(stop - 1, column - 1, -1):
            value = 1 / band[row, 0] if row == column else 0.0
            for other in range(column + 1, stop):
                value -= band[other, other - column] * inverse[max(row, other), abs(row - other)]
            inverse[row, row - column] = value
    return inverse
