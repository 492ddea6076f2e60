"""Combining the traces around a gap, under the models' weights averaged by their probability.

Smooth data gets weights like a sinc's, noisy data a wide average, and a band of pure noise is
left out.
"""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.line import Window
from seiskit.core.interpolation.soft.bands import BANDS, VIEWS, Cells, weighted_sum
from seiskit.core.interpolation.soft.evidence import Evidence, model_chances
from seiskit.core.interpolation.soft.models import MODELS, Models
from seiskit.core.interpolation.soft.steering import (
    NEAR,
    Warp,
    enter_gap,
    near_trace,
    new_workspace,
    steer,
)
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.lanes import WIDTH, aligned, load, splat, store, total

_HELD = 16


def krige(
    warp: Warp, models: Models, cells: Cells, evidence: Evidence, window: Window, with_error: bool
) -> tuple[Array, Array]:
    """Return a window's targets, and if asked the squared error expected in each of their cells."""
    values = np.empty((len(window.gaps), window.traces.shape[1]), np.float32)
    variances = np.empty((len(window.gaps) * with_error, cells.number), np.float32)
    _krige(warp, models, cells, evidence, window.gaps, window.fractions, values, variances)
    return values, variances


@fast_kernel
def _krige(
    warp: Warp,
    models: Models,
    cells: Cells,
    evidence: Evidence,
    gaps: Array,
    fractions: Array,
    values: Array,
    variances: Array,
) -> None:
    space, length = new_workspace(warp), warp.traces.shape[1]
    views = aligned((VIEWS, NEAR, length))
    chances = np.empty(evidence.scores.shape[1:], np.float32)
    # In an even line, each gap of a group needs the same few sets of weights.
    held = np.full(_HELD, -1)
    weights = np.empty((_HELD, cells.number, BANDS, VIEWS, NEAR), np.float32)
    group = -1
    for target, gap in enumerate(gaps):
        if target == 0 or gap != gaps[target - 1]:
            enter_gap(warp, gap, space)
            if group != evidence.groups[gap]:
                group = evidence.groups[gap]
                chances = model_chances(evidence, group)
                held[:] = -1
            for near in range(NEAR):
                trace = near_trace(warp, gap, near)
                for time in range(0, length, WIDTH):
                    store(views, (1, near, time), load(warp.traces, (trace, time)))
        steer(warp, gap, fractions[target], space, views[0])
        row = models.target_rows[target]
        table, slot = models.weights[row], row % _HELD
        if held[slot] != row:
            held[slot] = row
            _mean_weights(chances, table, weights[slot])
        weighted_sum(views, weights[slot], warp.start, cells, values[target])
        if len(variances):
            _mean_variance(chances, evidence.powers[group], table[NEAR], variances[target])


@fast_kernel
def _mean_weights(chances: Array, table: Array, out: Array) -> None:
    rows, weights = chances.reshape(-1, MODELS), out.reshape(-1, NEAR)
    for row in range(len(rows)):
        for near in range(NEAR):
            weight = splat(0)
            for model in range(0, MODELS, WIDTH):
                weight += load(rows, (row, model)) * load(table, (near, model))
            weights[row, near] = total(weight)


@fast_kernel
def _mean_variance(chances: Array, powers: Array, unexplained: Array, out: Array) -> None:
    for cell in range(len(chances)):
        variance = splat(0)
        for band in range(BANDS):
            for view in range(VIEWS):
                for model in range(0, MODELS, WIDTH):
                    at = cell, band, view, model
                    variance += load(chances, at) * load(powers, at) * load(unexplained, model)
        out[cell] = total(variance)
