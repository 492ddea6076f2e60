"""A fitted spline, in the data's own units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import bare_kernel


@dataclass(frozen=True)
class Spline:
    """The natural cubic spline through (`knots`, `values`), which is straight beyond its ends."""

    knots: Array
    values: Array
    slopes: Array
    outliers: Array  # For each point given, whether it was left with under half of its weight.
    is_logarithmic: bool = (
        False  # The spline is then through the values' logarithms, as `slopes` are.
    )

    def __call__(self, x: ArrayLike, derivative: int = 0) -> Array:
        """Return the spline at x, or its first or second derivative."""
        if derivative not in (0, 1, 2):
            raise ValueError("the derivative is 0, 1 or 2")
        x = np.asarray(x, float)
        if not self.is_logarithmic:
            return evaluate(self.knots, self.values, self.slopes, x, derivative)
        level, slope, bend = (
            evaluate(self.knots, np.log(self.values), self.slopes, x, order) for order in range(3)
        )
        return np.exp(level) * (1, slope, bend + slope**2)[derivative]


def evaluate(knots: Array, values: Array, slopes: Array, x: Array, derivative: int = 0) -> Array:
    """Return the curve that has these values and slopes at its knots."""
    out = np.empty(x.size)
    _evaluate(np.array([knots, values, slopes]), np.array(x).ravel(), derivative, out)
    return out.reshape(x.shape)


@bare_kernel
def _evaluate(nodes: Array, x: Array, derivative: int, out: Array) -> None:
    knots, values, slopes = nodes[0], nodes[1], nodes[2]
    piece = 0
    for at in range(len(x)):
        while piece + 1 < len(knots) and x[at] >= knots[piece + 1]:
            piece += 1
        while piece > 0 and x[at] < knots[piece]:
            piece -= 1
        u, slope, square, cube = x[at] - knots[piece], slopes[piece], 0.0, 0.0
        if u > 0 and piece + 1 < len(knots):
            length = knots[piece + 1] - knots[piece]
            chord = (values[piece + 1] - values[piece]) / length
            square = (3 * chord - 2 * slope - slopes[piece + 1]) / length
            cube = (slope + slopes[piece + 1] - 2 * chord) / (length * length)
        if derivative == 0:
            out[at] = values[piece] + u * (slope + u * (square + u * cube))
        elif derivative == 1:
            out[at] = slope + u * (2 * square + 3 * u * cube)
        else:
            out[at] = 2 * square + 6 * u * cube
