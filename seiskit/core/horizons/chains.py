"""The odds of each offset from a guide, given all the evidence along a line.

The offset is a hidden Markov chain, and the forward and backward sums give its exact marginals.
"""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_bare_kernel


def hearsay(odds: Array, drift: Array, wander: float, jump: float) -> Array:
    """Return what all the other traces of its line say of each trace's offset. Rows sum to 1.

    odds:   (lines, traces, offsets): each trace's own evidence, which must be positive.
    drift:  the same shape: the mean step to the next trace, within half a sample.
    wander: the chance of one step up or down, beyond that.
    jump:   the chance of a step to anywhere.
    """
    odds, drift = (np.ascontiguousarray(array, np.float32) for array in (odds, drift))
    out, room = np.empty_like(odds), np.zeros((4, odds.shape[2] + 2), np.float32)
    _sweep(odds, drift, np.array([wander / 2, jump / odds.shape[2]], np.float32), room, out)
    return out


@fast_bare_kernel
def _sweep(odds: Array, drift: Array, rates: Array, room: Array, out: Array) -> None:
    lines, traces, count = odds.shape
    zero, one, wander, jump = np.float32(0), np.float32(1), rates[0], rates[1]
    # All but `passed` have a zero at each end, so that offset k is at k + 1.
    passed, belief, later, earlier = room[0], room[1], room[2], room[3]
    for line in range(lines):
        for backward in range(2):
            for k in range(count):
                passed[k] = one
            for step in range(traces):
                trace = traces - 1 - step if backward else step
                total = overlap = zero
                for k in range(count):
                    belief[k + 1] = passed[k] * odds[line, trace, k]
                    total += belief[k + 1]
                    if backward:
                        passed[k] *= out[line, trace, k]
                    overlap += passed[k]
                for k in range(count):
                    out[line, trace, k] = passed[k] / overlap
                slopes, scale = drift[line, max(trace - backward, 0)], one / total
                for k in range(count):
                    belief[k + 1] *= scale
                    later[k + 1] = wander + max(slopes[k], zero)
                    earlier[k + 1] = wander + max(-slopes[k], zero)
                    passed[k] = belief[k + 1] * (one - later[k + 1] - earlier[k + 1]) + jump
                if backward:
                    for k in range(count):
                        passed[k] += later[k + 1] * belief[k + 2] + earlier[k + 1] * belief[k]
                else:
                    for k in range(count):
                        passed[k] += later[k] * belief[k] + earlier[k + 2] * belief[k + 2]
