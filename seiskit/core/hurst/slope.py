"""The spectral slope: the beta of a power that falls as 1 / f^beta, whatever the model.

It is 2H - 1 for a noise and 2H + 1 for a motion. But the two do not meet at beta = 1, since a
sampled motion with H near 0 is nearly all aliasing, and as white as a noise with H = 0.5. So the
noise is carried on past H = 1, where it is a motion averaged over each step, as a tool would log
it. The motion is carried on too, to beta = 3.8.
"""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.hurst.spectra import EXPONENTS, MOTION, STEP, Spectra
from seiskit.core.hurst.whittle import SURE, Fits, likelihoods, summits

_SLOPES_AT_ZERO = np.array([[-1], [-1], [1]])  # Of each model, at H = 0.
_BLURRED = 0.25  # A band that ends below this frequency has no aliasing to tell the models by.
_STEEP, _DOUBTFUL = 1.5, 0.25  # The slope at which a motion takes over there, give or take.
_NEARLY_WHITE = 1.1  # A sampled motion with a lesser slope does not show it.


def spectral_slopes(spectra: Spectra, fits: Fits) -> Array:
    """Return (series, 3): the slope in each fit's band, and the ends of its interval."""
    found, bands = np.empty((len(fits.stop), 3)), np.c_[fits.first, fits.stop]
    for first, stop in set(map(tuple, bands.tolist())):
        rows = np.flatnonzero((bands == (first, stop)).all(axis=1))
        found[rows] = _in_band(spectra.only(rows, slice(first, stop))).T
    return found


def _in_band(band: Spectra) -> Array:
    """The interval takes in that of each model which cannot be ruled out."""
    likelihood = likelihoods(band, len(EXPONENTS))
    best, shift, bend, peak = summits(likelihood)
    slopes = 2 * (EXPONENTS[best] + STEP * shift) + _SLOPES_AT_ZERO
    reach = 1.96 * 2 * STEP / np.sqrt(bend)
    if band.frequency[2, -1] < _BLURRED:
        # A motion's periodogram is of the increments, and in a few low frequencies differs by
        # chance more than the models do. So it is preferred only as leakage spoils the other.
        as_noise = np.take_along_axis(slopes, peak[:MOTION].argmax(axis=0)[None], 0)[0]
        steepness = ((as_noise + slopes[MOTION]) / 2 - _STEEP) / _DOUBTFUL
        peak[MOTION] = peak[:MOTION].max(axis=0) + SURE * steepness
    else:
        peak[MOTION, slopes[MOTION] < _NEARLY_WHITE] = -np.inf
    is_likely = peak >= peak.max(axis=0) - SURE
    return np.array(
        [
            np.take_along_axis(slopes, peak.argmax(axis=0)[None], 0)[0],
            np.where(is_likely, slopes - reach, np.inf).min(axis=0),
            np.where(is_likely, slopes + reach, -np.inf).max(axis=0),
        ]
    )
