"""The cost of each angle in Bunks (1987), chapter 4: a quadratic form s'Ks + c of a window.

An angle is that of the beds, from the trace axis toward later samples, so its tangent is the
slope. The thesis's dip vector d is the normal to that. A window's pixels are in the order of a
(traces, samples) array.
"""

from functools import lru_cache

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.methods import Options


def bed_angles(count: int) -> Array:
    """Return angles pi / count apart that include 0, and none of which is quite vertical."""
    angles = (np.arange(count) - count // 2) * np.pi / count
    return angles.clip(-np.pi / 2 + np.pi / count / 4)


def window_axes(size: int, angles: Array) -> tuple[Array, Array]:
    """Return (angles, pixels) distances from a window's centre: across the beds, and along."""
    x, t = (axis.ravel() - size // 2 for axis in np.mgrid[:size, :size])
    cosine, sine = np.cos(angles)[:, None], np.sin(angles)[:, None]
    return t * cosine - x * sine, x * cosine + t * sine


@lru_cache(maxsize=128)
def forms_for(options: Options, present: bytes) -> tuple[Array, Array]:
    """Return K for each angle, folded onto its upper triangle, and c.

    Pixels that are not `present`, beyond a border or null, are left out of the model. The
    rotating methods have one form, that of flat beds, and turn the data instead.
    """
    size, used = options.size, np.frombuffer(present, bool)
    angles = np.zeros(1) if options.method in ("ri", "ari") else bed_angles(options.angles)
    across, along = (axis[:, used] for axis in window_axes(size, angles))
    constants = np.zeros(len(angles))
    if options.method in ("ml", "ri"):
        covariances = _covariances(across, along, options)
        matrices, constants = np.linalg.inv(covariances), np.linalg.slogdet(covariances)[1]
    else:
        in_order = _banded_form(int(used.sum()), size, options)
        # Eq. 4.2's permutation. Pixels level with each other are taken in turn along the bed.
        ranks = np.lexsort((along, across.round(9))).argsort()
        matrices = in_order[ranks[:, :, None], ranks[:, None, :]]
    folded = np.zeros((len(angles), size**2, size**2), np.float32)
    rows = np.flatnonzero(used)
    folded[:, rows[:, None], rows] = np.triu(matrices) + np.triu(matrices, 1)
    return folded, constants.astype(np.float32)


def _covariances(across: Array, along: Array, options: Options) -> Array:
    """Eq. 4.11 and 4.12, with the absolute values that they omit."""
    covariances = options.rho ** np.abs(across[:, :, None] - across[:, None, :]).round(9)
    if options.model == "rho-gamma":
        covariances *= options.gamma ** np.abs(along[:, :, None] - along[:, None, :])
    return covariances + options.noise_variance * np.eye(across.shape[1])


def _banded_form(count: int, size: int, options: Options) -> Array:
    """Return K for pixels in order across the beds: eq. 4.63, or when smoothed eq. 4.70."""
    matrix, is_smoothed = np.zeros((count, count)), options.method not in ("ari", "proj")
    for start in range(max(count - size, 0) + 1) if is_smoothed else range(0, count, size):
        length = min(size, count - start)
        if options.model == "rho":
            row = np.eye(length) / length - 1 / length**2  # Eq. 4.64: the sample variance.
        else:
            steps = np.diff(np.eye(length), axis=0)  # Eq. 4.66: the squared differences.
            row = steps.T @ steps
        matrix[start : start + length, start : start + length] += row
    return matrix
