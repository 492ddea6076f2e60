"""From the corrections that single nodes ask for to a smooth field of slopes."""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.cells import Cells
from seiskit.core.dip.patch import NODE
from seiskit.core.dip.stacks import Comparison
from seiskit.core.numerics.blurs import blur

Widths = tuple[float, float, float]  # A Gaussian's, in lines, traces and samples.

_LEAST_MISFIT = 0.3  # As a share of the energy. A closer match earns no more trust.
_LEAST_TRUST = 0.02  # In noise alone, beside that in beds.
_FAULT = 2.0  # Trust falls fast once a misfit is this many times that of the traces around.
_LEAST_FAULT = 0.05  # It must also be this share of the energy.
_AROUND = 6.0  # In traces.
_DAMPING = 0.01  # The start's weight, beside that of beds in noise as strong as they are.
_RELAXATION = 1.7  # Each later pass overshoots by this factor, which must stay under 2.


def trust_in(comparison: Comparison, cells: Cells, period: float) -> Array:
    """Return each node's weight: 1 over the noise, but little where nothing is layered, and next
    to nothing across a fault.

    All but the fault is judged over many traces. Weights that varied at random from one trace to
    the next would stop their noise from cancelling.
    """
    misfit, energy = (blur(part, 0, 0, period / NODE) for part in comparison[2:])
    is_live = comparison.energy.max(axis=2, keepdims=True) > 0
    usual, whole, live = (blur(x, 0, _AROUND / cells.size[1], 0) for x in (misfit, energy, is_live))
    likeness = ((whole - usual) / (whole + usual + np.float32(1e-9))).clip(0)
    usual /= live + np.float32(1e-6)
    energy += np.float32(1e-8)
    misfit /= np.float32(_FAULT) * usual + np.float32(_LEAST_FAULT) * energy
    doubt = 1 + np.square(np.square(misfit, out=misfit), out=misfit)
    doubt *= usual + np.float32(_LEAST_MISFIT) * energy
    return (np.square(likeness) + np.float32(_LEAST_TRUST)) / doubt


def fitted(
    wanted: Array,
    weights: Array,
    start: Array,
    cells: Cells,
    widths: Widths,
    period: float,
    passes: int,
    is_smooth: bool,
) -> Array:
    """Return a smooth field near `wanted` / `weights`, which is `start` where nothing has weight.

    One weighted mean would flatten folds, and lean toward strong events. Each further pass adds
    the mean of what is still missing, so that the window cuts off sharply: it keeps what is
    broader than itself whole, and still removes what is finer. A start that `is_smooth` is built
    on, and any other is replaced.
    """
    size = widths[0] / cells.size[0], widths[1] / cells.size[1], widths[2] / NODE
    damping = np.float32(_DAMPING * (np.pi / period) ** 2)
    gain = blur(weights + damping, *size)
    np.reciprocal(gain, out=gain)
    field = start.copy() if is_smooth else blur(wanted + damping * start, *size) * gain
    gain *= np.float32(_RELAXATION)
    missing = np.empty_like(field)
    for _ in range(passes - (not is_smooth)):
        np.subtract(wanted, np.multiply(weights, field, out=missing), out=missing)
        blur(missing, *size, out=missing)
        missing *= gain
        field += missing
    return field
