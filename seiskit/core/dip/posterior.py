"""Bunks's MAP estimate of dip (section 4.2): SPROJ's costs under a prior that dips agree.

The energy is eq. 4.1's, over each pixel's eight neighbours. The thesis prints its prior with the
sign that would reward disagreement. Annealing starts from SPROJ's estimate, as section 4.5.3
found best.
"""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.annealing import accepts, agreement, draws, proposal, temperatures
from seiskit.core.dip.forms import bed_angles
from seiskit.core.dip.methods import Options
from seiskit.core.dip.windowed import angle_costs, cheapest, contrast
from seiskit.core.numerics.kernels import fast_kernel
from seiskit.core.numerics.measures import mean_and_spread
from seiskit.core.numerics.strips import Operator, Section, Strip


def prepare(section: Section, options: Options) -> Operator:
    """Return the method. Data is scaled to about -1 to 1, for which the thesis chose its D."""
    mean, spread = mean_and_spread(section)
    angles = bed_angles(options.angles)
    # Eq. 4.1 counts each pair twice.
    prior = 2 * np.float32(options.smoothness) * agreement(angles)

    def apply(strip: Strip) -> tuple[Array, ...]:
        shape = strip.traces.shape
        costs = np.zeros((strip.traces.size, len(angles)), np.float32)
        for pixels, batch in angle_costs((strip.traces - mean) / (2 * spread), options):
            costs[pixels] = batch
        chosen = cheapest(costs, angles).reshape(shape)
        for sweep, temperature in enumerate(
            temperatures(options.smoothness / 2 + 1e-9, options.sweeps)
        ):
            random = draws(options.seed, strip.first, sweep, (*shape, 2))
            _sweep(costs.reshape(*shape, -1), prior, temperature, random, chosen)
        confidence = contrast(costs, chosen.ravel()).reshape(shape) * np.isfinite(strip.traces)
        return np.tan(angles[chosen]).astype(np.float32), confidence

    return Operator(apply, 3 * options.size, bulk=4)


@fast_kernel
def _sweep(costs: Array, prior: Array, temperature: float, random: Array, chosen: Array) -> None:
    traces, samples = chosen.shape
    for x in range(traces):
        for t in range(samples):
            old, new = chosen[x, t], proposal(chosen, x, t, len(prior), random[x, t, 0])
            if new == old:
                continue
            rise = costs[x, t, new] - costs[x, t, old] - prior[old, old] + prior[new, old]
            for i in range(max(x - 1, 0), min(x + 2, traces)):
                for j in range(max(t - 1, 0), min(t + 2, samples)):
                    rise += prior[old, chosen[i, j]] - prior[new, chosen[i, j]]
            if accepts(rise, temperature, random[x, t, 1]):
                chosen[x, t] = new
