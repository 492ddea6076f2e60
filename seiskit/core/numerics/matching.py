"""How likely each lag is between two neighbouring traces a and b, at each time.

A lag L matches a(t - L/2) with b(t + L/2), so it is positive where events get later. The lags
down a trace form a Markov chain, as in dynamic warping (Hale 2013), but summing over its paths
gives every lag a probability, where the best path would give one lag and no doubt.
"""

from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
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
from seiskit.core.numerics.shifts import sinc_taps, split_phases

HOP = WIDTH // 2  # Samples between the nodes at which lags are weighed.

# These were tuned together, on blind tests of real sections: see docs/interpolation.md.
_NEIGHBOUR_WEIGHT = 0.5  # Of each adjacent gap's misfit.
_NODE_WEIGHT = 0.3  # Of each adjacent node's.
_MISFIT_FLOOR = 0.017  # A closer match, relative to the energy, proves nothing more.
_SHARPNESS = 1.7  # The likelihood is the misfit to minus this power.
_SLOPE_PENALTY = 0.29  # In bits per node, for each sample per trace. Flat lines need it.
_JUMP = 1e-6  # The weight of any change of lag, however large.
_MOST_LAGS = 128  # On each side, unless the user gives a steeper dip.
_MOST_CHANGE = 4  # In steps of lag from one node to the next, other than by a jump.


class Lags(NamedTuple):
    """The lags tried in each gap, from -`counts` to `counts` steps of 2 / `fineness` samples."""

    fineness: int
    widths: Array  # Of the gaps, in traces.
    counts: Array
    # Each gap's (nodes, lags) table lies between these bounds, times the nodes, in one array.
    bounds: Array
    most: int  # The width of the widest table.

    @classmethod
    def of(cls, widths: Array, samples: int, period: float, max_dip: float | None) -> "Lags":
        """Return lags about a tenth of a period apart, up to the steepest likely dip."""
        fineness = int(np.clip(round(20 / period), 1, 4))
        if max_dip is None:
            steps = (8 + widths) * np.sqrt(period / 8) * fineness / 2
            # The spare lanes of the last vector cost nothing to use.
            steps = np.minimum(np.ceil((steps + 1) / HOP) * HOP, _MOST_LAGS) - 1
        else:
            steps = np.ceil(max_dip * widths * fineness / 2)
        counts = np.minimum(steps, samples * fineness // 2).astype(np.int64)
        columns = (counts // HOP + 1) * WIDTH
        return cls(fineness, widths, counts, np.r_[0, np.cumsum(columns)], int(columns.max()))

    @property
    def longest(self) -> int:
        """An upper bound on the lags, spare lanes included, in samples."""
        return (self.most + 2 * WIDTH) // self.fineness + 1


def lag_probabilities(traces: Array, start: int, nodes: int, lags: Lags) -> Array:
    """Return every gap's table, each row in proportion only. Node n is at `start + n * HOP`."""
    misfits = aligned((int(lags.bounds[-1]) * nodes,))
    energies = np.empty((len(lags.widths), nodes), np.float32)
    _measure_misfits(traces, sinc_taps(lags.fineness), start, lags, misfits, energies)
    probabilities = aligned(misfits.shape)
    _weigh_lags(misfits, energies, lags, probabilities)
    return probabilities


@fast_kernel
def table_of(tables: Array, lags: Lags, gap: int) -> Array:
    """Return one gap's (nodes, lags) table."""
    nodes = len(tables) // lags.bounds[-1]
    return tables[lags.bounds[gap] * nodes : lags.bounds[gap + 1] * nodes].reshape(nodes, -1)


@fast_kernel
def _measure_misfits(
    traces: Array, taps: Array, start: int, lags: Lags, misfits: Array, energies: Array
) -> None:
    """Sum (a - b)^2 around each node for each lag, and a^2 + b^2 for the average lag."""
    fineness, length = lags.fineness, traces.shape[1]
    phases = np.zeros((fineness, length), np.float32)
    # With the first trace stored backward, both are read forward as the lag grows.
    backward, forward = np.zeros(phases.size, np.float32), np.zeros(phases.size, np.float32)
    for gap in range(-1, len(lags.widths)):
        last = np.uint64(len(forward) - 1)
        for index in range(last + np.uint64(1)):
            backward[index] = forward[last - np.uint64(index)]
        split_phases(traces[gap + 1], taps, phases)
        for phase in range(fineness):
            for time in range(length):
                forward[np.uint64(time * fineness + phase)] = phases[phase, time]
        if gap < 0:
            continue
        table, count = table_of(misfits, lags, gap), lags.counts[gap]
        for node in range(len(table)):
            first, energy = (start + node * HOP - HOP // 2) * fineness, splat(0)
            for lag in range(0, table.shape[1], WIDTH):
                misfit = splat(0)
                for sample in range(HOP):
                    time = first + sample * fineness
                    a = load(backward, len(forward) - 1 - time + lag - count)
                    b = load(forward, time + lag - count)
                    misfit += (a - b) * (a - b)
                    energy += a * a + b * b
                store(table, (node, lag), misfit)
            energies[gap, node] = total(energy) / table.shape[1]


@fast_kernel
def _weigh_lags(misfits: Array, energies: Array, lags: Lags, out: Array) -> None:
    step = 2 / lags.fineness
    for gap in range(len(lags.widths)):
        width, count = lags.widths[gap], lags.counts[gap]
        own = table_of(misfits, lags, gap)
        pooled = table_of(out, lags, gap)
        energy = energies[gap].copy()
        for node in range(len(own)):
            for lag in range(0, own.shape[1], WIDTH):
                store(pooled, (node, lag), load(own, (node, lag)))
        for other in (gap - 1, gap + 1):
            if 0 <= other < len(lags.widths):
                # A narrower gap resolves slopes less well, and says less about this one.
                weight = np.float32(_NEIGHBOUR_WEIGHT * min(1.0, lags.widths[other] / width))
                _add_neighbour(table_of(misfits, lags, other), lags, gap, other, weight, pooled)
                for node in range(len(energy)):
                    energy[node] += weight * energies[other, node]
        prior = np.full(pooled.shape[1], -1e4, np.float32)
        for lag in range(2 * count + 1):
            prior[lag] = -_SLOPE_PENALTY * abs(lag - count) * step / width
        usual_change = 0.53 * (width / 4) ** 0.6  # In samples, from one node to the next.
        likelihoods = _likelihoods(pooled, energy, prior)
        _sum_over_paths(likelihoods, np.exp(-step / usual_change), pooled)


@fast_kernel
def _add_neighbour(
    misfits: Array, lags: Lags, gap: int, other: int, weight: np.float32, pooled: Array
) -> None:
    """Add another gap's misfits, at the lags that have the same slope."""
    ratio = lags.widths[other] / lags.widths[gap]
    if abs(ratio - 1) < 1e-6 and lags.counts[gap] == lags.counts[other]:
        for node in range(len(pooled)):
            for lag in range(0, pooled.shape[1], WIDTH):
                at = node, lag
                store(pooled, at, load(pooled, at) + weight * load(misfits, at))
        return
    for lag in range(2 * lags.counts[gap] + 1):
        place = (lag - lags.counts[gap]) * ratio + lags.counts[other]
        place = min(max(place, 0), 2 * lags.counts[other])
        low, upper = int(place), np.float32(weight * (place - int(place)))
        for node in range(len(pooled)):
            pooled[node, lag] += (weight - upper) * misfits[node, low] + upper * misfits[
                node, low + 1
            ]


@fast_kernel
def _likelihoods(misfits: Array, energy: Array, prior: Array) -> Array:
    """Return a power of the relative misfit: the likelihood when the noise's level is unknown."""
    likelihoods, last = aligned(misfits.shape), len(misfits) - 1
    for node in range(last + 1):
        above, below = max(node - 1, 0), min(node + 1, last)
        scale = 1 / (energy[node] + _NODE_WEIGHT * (energy[above] + energy[below]) + 1e-20)
        best = splat(-1e30)
        for lag in range(0, len(prior), WIDTH):
            around = load(misfits, (above, lag)) + load(misfits, (below, lag))
            misfit = scale * (load(misfits, (node, lag)) + _NODE_WEIGHT * around)
            score = load(prior, lag) - _SHARPNESS * log2(misfit + _MISFIT_FLOOR)
            store(likelihoods, (node, lag), score)
            best = maximum(best, score)
        peak = largest(best)
        for lag in range(0, len(prior), WIDTH):
            store(likelihoods, (node, lag), exp2(load(likelihoods, (node, lag)) - peak))
    return likelihoods


@fast_kernel
def _sum_over_paths(likelihoods: Array, decay: float, out: Array) -> None:
    """The forward-backward algorithm. A change of n steps of lag has the weight decay^n."""
    nodes, width = likelihoods.shape
    ratio = np.float32(decay)
    # Going down, and going up.
    beliefs, messages = aligned((2, width + 2 * WIDTH)), aligned((2, nodes, width))
    beliefs[:], masses = 0, np.empty(2, np.float32)
    messages[0, 0] = messages[1, nodes - 1] = 1
    for turn in range(nodes - 1):
        for way in range(2):
            node = nodes - 1 - turn if way else turn
            mass = splat(0)
            for lag in range(0, width, WIDTH):
                belief = load(messages, (way, node, lag)) * load(likelihoods, (node, lag))
                store(beliefs, (way, WIDTH + lag), belief)
                mass += belief
            masses[way] = total(mass)
        for way in range(2):
            node, scale = nodes - 1 - turn if way else turn, np.float32(1) / masses[way]
            for lag in range(WIDTH, WIDTH + width, WIDTH):
                spread, weight = load(beliefs, (way, lag)), ratio
                for change in range(1, _MOST_CHANGE + 1):
                    pair = load(beliefs, (way, lag - change)) + load(beliefs, (way, lag + change))
                    spread, weight = spread + weight * pair, weight * ratio
                store(messages, (way, node + 1 - 2 * way, lag - WIDTH), scale * spread + _JUMP)
    for node in range(nodes):
        for lag in range(0, width, WIDTH):
            both = load(messages, (0, node, lag)) * load(messages, (1, node, lag))
            store(out, (node, lag), both * load(likelihoods, (node, lag)))
