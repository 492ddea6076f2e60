"""Whether slopes from elsewhere are those of a line."""

import numpy as np

from seiskit.core.dip.adaptive import Estimator
from seiskit.core.dip.following import finely_sampled, side_stacks
from seiskit.core.numerics.measures import dominant_period, standardised, typical_amplitude
from seiskit.core.numerics.strips import Section, without_nulls


def slopes_fit(section: Section) -> bool:
    """Return whether a line's given slopes align its traces nearly as well as a quick estimate."""
    if np.count_nonzero(section.live) < 3:
        return True
    (strip,) = section.samples_of(24, 1)
    assert strip.slopes is not None
    traces = without_nulls(strip.traces)
    amplitude = typical_amplitude(traces)
    own = Estimator(amplitude, dominant_period(traces)).slopes(strip)
    fine, misfits = finely_sampled(standardised(traces, amplitude)), []
    for slopes in (strip.slopes, own):
        left, right, levers = side_stacks(fine, strip.positions, (slopes[1:] + slopes[:-1]) / 2, 1)
        misfit, energy = (((left + sign * right) ** 2)[levers > 0].sum() for sign in (-1, 1))
        # Slopes that lead every bed out of the traces leave nothing to compare.
        misfits.append(misfit / (misfit + energy) if np.mean(levers > 0) > 0.3 and energy else 0.5)
    return bool(misfits[0] < 1.5 * misfits[1] + 0.02)
