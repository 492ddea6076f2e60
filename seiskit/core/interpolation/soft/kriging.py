"""Combining the traces around a gap, under the models' weights averaged by their probability.

Smooth data gets weights like a sinc's, noisy data a wide average, and a band of pure noise is
left out.
"""


import numpy as np

from seiskit.arrays import Array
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
from seiskit.core.kernels import fast_kernel
from seiskit.core.lanes import WIDTH, load, splat, store, total


@fast_kernel
def krige(
    warp: Warp,
    models: Models,
    cells: Cells,
    evidence: Evidence,
    gaps: Array,
    fractions: Array,
    values: Array,
    variances: Array,
) -> None:
    """Estimate the trace a fraction of the way across each of these gaps.

    If `variances` has rows, it gets the squared error that kriging expects in each cell.
    """
    space, length = new_workspace(warp), warp.traces.shape[1]
    views = np.empty((VIEWS, NEAR, length), np.float32)
    chances = np.empty(evidence.scores.shape[1:], np.float32)
    for target, gap in enumerate(gaps):
        if target == 0 or gap != gaps[target - 1]:
            enter_gap(warp, gap, space)
            chances = model_chances(evidence, gap)
            for near in range(NEAR):
                trace = near_trace(warp, gap, near)
                for time in range(0, length, WIDTH):
                    store(views, (1, near, time), load(warp.traces, (trace, time)))
        steer(warp, gap, fractions[target], space, views[0])
        table = models.weights[models.target_rows[target]]
        weighted_sum(views, _mean_weights(chances, table), warp.start, cells, values[target])
        if len(variances):
            _mean_variance(chances, evidence.powers[gap], table[NEAR], variances[target])


@fast_kernel
def _mean_weights(chances: Array, table: Array) -> Array:
    rows = chances.reshape(-1, MODELS)
    weights = np.empty((len(rows), NEAR), np.float32)
    for row in range(len(rows)):
        for near in range(NEAR):
            weight = splat(0)
            for model in range(0, MODELS, WIDTH):
                weight += load(rows, (row, model)) * load(table, (near, model))
            weights[row, near] = total(weight)
    return weights.reshape(-1, BANDS, VIEWS, NEAR)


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
