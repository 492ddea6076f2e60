"""How well each model explains the known traces around each gap.

In each cell and band, a model's score is the Gaussian log likelihood of the six near traces at
its best overall power. They are scored both steered and as they stand. The second view wins
where events cross, and no one lag suits them all.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.soft.bands import BANDS, VIEWS, Cells, split_bands
from seiskit.core.interpolation.soft.models import MODELS, PRIOR, Models
from seiskit.core.interpolation.soft.steering import (
    NEAR,
    Warp,
    enter_gap,
    near_trace,
    new_workspace,
    steer,
)
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.lanes import (
    WIDTH,
    aligned,
    exp2,
    largest,
    load,
    log2,
    maximum,
    splat,
    store,
    total,
)

# Neighbouring gaps share most of their traces, so the middle one speaks for each group.
_GROUP = 3
_POOLED = 1  # Groups on each side whose scores count.
POOL_REACH = _GROUP * _POOLED + _GROUP // 2  # In gaps.

# What a cell's own score counts for, then its neighbourhood's mean, then the mean at all times.
_OWN, _NEARBY, _ALL_TIMES = 1.2, 4.4, 2.8
_ADJACENT_CELL = 0.6
_VIEW_DISCOUNT = 0.13  # Neither view is right everywhere, so a lead in score is only a hint.
_PAIRS = NEAR * (NEAR + 1) // 2


class Evidence(NamedTuple):
    """Arrays of (groups, cells, bands), the first two with (views, models) in each item."""

    scores: Array  # In bits, below the best.
    powers: Array  # The variance that each model gives the traces. Empty unless asked for.
    trust: Array  # Rises slowly with energy, so that mutes count for next to nothing.
    groups: Array  # The group of each gap.


def gather_evidence(
    warp: Warp, models: Models, cells: Cells, first: int, with_powers: bool
) -> Evidence:
    """Score the models for a warp whose first gap is the line's gap number `first`."""
    groups = (first + np.arange(len(warp.traces) - 1)) // _GROUP
    middles = (np.unique(groups) * _GROUP + _GROUP // 2 - first).clip(0, len(groups) - 1)
    shape = len(middles), cells.number, BANDS, VIEWS, MODELS
    powers = np.empty((len(middles) * with_powers, *shape[1:]), np.float32)
    evidence = Evidence(aligned(shape), powers, np.empty(shape[:3], np.float32), groups - groups[0])
    _score_gaps(warp, models, cells, middles, evidence)
    return evidence


@fast_kernel
def _score_gaps(warp: Warp, models: Models, cells: Cells, gaps: Array, out: Evidence) -> None:
    space, steered = new_workspace(warp), aligned((NEAR, warp.traces.shape[1]))
    bands = aligned((cells.number, BANDS, VIEWS, cells.length // WIDTH, NEAR * WIDTH))
    for group, gap in enumerate(gaps):
        enter_gap(warp, gap, space)
        steer(warp, gap, 0.5, space, steered)
        for near in range(NEAR):
            split_bands(steered[near], warp.start, cells, bands, 0, near)
            split_bands(warp.traces[near_trace(warp, gap, near)], warp.start, cells, bands, 1, near)
        _score_cells(_cross_products(bands), models, models.gap_rows[gap], cells.length, out, group)


@fast_kernel
def _cross_products(bands: Array) -> Array:
    """Return the sum of the product of each pair of near traces, then their energy."""
    pieces = bands.reshape(-1, *bands.shape[3:])
    products = np.zeros((len(pieces), _PAIRS + 1), np.float32)
    for row in range(len(pieces)):
        for piece in range(0, pieces.shape[1], 2):
            pair = 0
            for first in range(NEAR):
                early = load(pieces, (row, piece, first * WIDTH))
                late = load(pieces, (row, piece + 1, first * WIDTH))
                for second in range(first, NEAR):
                    product = early * load(pieces, (row, piece, second * WIDTH))
                    summed = total(product + late * load(pieces, (row, piece + 1, second * WIDTH)))
                    products[row, pair] += summed
                    products[row, _PAIRS] += summed if first == second else np.float32(0)
                    pair += 1
    return products.reshape(*bands.shape[:3], -1)


@fast_kernel
def _score_cells(
    products: Array, models: Models, row: int, length: int, out: Evidence, group: int
) -> None:
    precisions, volumes, present = models.precisions[row], models.volumes[row], models.present[row]
    scores, powers, trust = out.scores[group], out.powers, out.trust[group]
    for cell in range(len(products)):
        for band in range(BANDS):
            best = splat(-1e30)
            for view in range(VIEWS):
                # No true misfit is this small, but rounding could make one negative.
                floor = products[cell, band, view, _PAIRS] / 100 + 1e-20
                for model in range(0, MODELS, WIDTH):
                    misfit = splat(0)
                    for pair in range(_PAIRS):
                        misfit += products[cell, band, view, pair] * load(precisions, (pair, model))
                    misfit = maximum(misfit, floor)
                    score = -0.5 * (present * log2(misfit) + load(volumes, model))
                    store(scores, (cell, band, view, model), score)
                    best = maximum(best, score)
                    if len(powers):
                        store(powers, (group, cell, band, view, model), misfit / (present * length))
            peak, energy = largest(best), products[cell, band, VIEWS - 1, _PAIRS]
            for view in range(VIEWS):
                for model in range(0, MODELS, WIDTH):
                    at = cell, band, view, model
                    store(scores, at, (load(scores, at) - peak) * (energy > 1e-16))
            trust[cell, band] = np.sqrt(np.sqrt(np.sqrt(energy + np.float32(1e-20))))


@fast_kernel
def model_chances(evidence: Evidence, group: int) -> Array:
    """Return (cells, bands, views, models) probabilities, which sum to 1 in each cell and band."""
    scores, shares = _pooled_scores(evidence, group), np.empty((2, VIEWS), np.float32)
    peaks, masses = shares[0], shares[1]
    for cell in range(len(scores)):
        for band in range(BANDS):
            for view in range(VIEWS):
                best, mass = splat(-1e30), splat(0)
                for model in range(0, MODELS, WIDTH):
                    best = maximum(
                        best, load(scores, (cell, band, view, model)) + load(PRIOR, model)
                    )
                peaks[view] = largest(best)
                for model in range(0, MODELS, WIDTH):
                    at = cell, band, view, model
                    weight = exp2(load(scores, at) + load(PRIOR, model) - peaks[view])
                    store(scores, at, weight)
                    mass += weight
                masses[view] = total(mass)
            unsteered = 1 / (1 + exp2(min(_VIEW_DISCOUNT * (peaks[0] - peaks[1]), 30.0)))
            for view in range(VIEWS):
                scale = (unsteered if view else 1 - unsteered) / masses[view]
                for model in range(0, MODELS, WIDTH):
                    at = cell, band, view, model
                    store(scores, at, load(scores, at) * scale)
    return scores


@fast_kernel
def _pooled_scores(evidence: Evidence, group: int) -> Array:
    count, cells = evidence.scores.shape[:2]
    scores, trust = evidence.scores.reshape(count, cells, BANDS, -1), evidence.trust
    sums, masses = aligned(scores.shape[1:]), np.zeros((cells, BANDS), np.float32)
    sums[:] = 0
    for other in range(max(group - _POOLED, 0), min(group + _POOLED + 1, count)):
        for cell in range(cells):
            for band in range(BANDS):
                weight = trust[other, cell, band]
                masses[cell, band] += weight
                for item in range(0, VIEWS * MODELS, WIDTH):
                    score = load(scores, (other, cell, band, item))
                    store(sums, (cell, band, item), load(sums, (cell, band, item)) + weight * score)
    pooled = aligned(sums.shape)
    for band in range(BANDS):
        whole_mass = np.float32(0)
        for cell in range(cells):
            whole_mass += masses[cell, band]
        for item in range(0, VIEWS * MODELS, WIDTH):
            whole = splat(0)
            for cell in range(cells):
                whole += load(sums, (cell, band, item))
            whole *= _ALL_TIMES / whole_mass
            for cell in range(cells):
                above, below = max(cell - 1, 0), min(cell + 1, cells - 1)
                around = load(sums, (above, band, item)) + load(sums, (below, band, item))
                nearby = load(sums, (cell, band, item)) + _ADJACENT_CELL * around
                mass = masses[cell, band] + _ADJACENT_CELL * (
                    masses[above, band] + masses[below, band]
                )
                own = _OWN * load(scores, (group, cell, band, item))
                store(pooled, (cell, band, item), own + _NEARBY / mass * nearby + whole)
    return pooled.reshape(evidence.scores.shape[1:])
